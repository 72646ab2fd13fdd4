from support.days import random_day
from support.engine import solve
from support.references import brute_force

import xdock_fast as xd


def test_max_teams_limits_the_choice():
    day = random_day(3, 5, chosen=True, team_cost=0)
    result = solve(day, max_teams=(1, 1))
    assert result.cost == brute_force(day, most_teams=(1, 1)) > brute_force(day)


def test_idle_teams_are_not_hired():
    result = solve(xd.Instance({"duration": [3, 3, 3, 3], "due": [3, 3, 9, 20]}, team_cost=0))
    assert (result.schedule.inbound_teams, result.schedule.outbound_teams) == (2, 0)
