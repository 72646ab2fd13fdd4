from support.days import random_day
from support.engine import solve
from support.files import EXAMPLE
from support.references import brute_force

import xdock_fast as xd


def test_max_teams_limits_the_choice():
    day = random_day(3, 5, chosen=True, team_cost=0)
    result = solve(day, max_teams=(1, 1))
    assert result.cost == brute_force(day, most_teams=(1, 1)) > brute_force(day)


def test_comparing_teams_solves_the_neighbours():
    thesis = xd.read(EXAMPLE)
    options = solve(thesis, teams="auto", compare_teams=True, iterations=300).team_options
    assert [(option.inbound_teams, option.outbound_teams) for option in options] == [
        (1, 1),
        (1, 2),
        (2, 1),
        (2, 2),
        (3, 1),
        (3, 2),
    ]
    costs = {(option.inbound_teams, option.outbound_teams): option.cost for option in options}
    assert (costs[2, 1], costs[2, 2]) == (3809, 4206)
    assert all(option.lower_bound <= option.cost for option in options)


def test_idle_teams_are_not_hired():
    result = solve(xd.Instance({"duration": [3, 3, 3, 3], "due": [3, 3, 9, 20]}, team_cost=0))
    assert (result.schedule.inbound_teams, result.schedule.outbound_teams) == (2, 0)
