"""What a team more or fewer would cost."""

import pytest
from hypothesis import given, settings
from support.days import seeds, shift_day
from support.engine import solve
from support.files import EXAMPLE, sample
from support.processes import xdock
from support.references import brute_force_with_shifts

import xdock_fast as xd

FEWER = settings(max_examples=1 + settings.default.max_examples // 3)  # each example is several whole solves
DAILY = ["06:00-14:00", "14:00-22:00", "22:00-06:00"]
TWO_RUSHES = xd.Instance(
    {"duration": [10] * 4, "release": [0, 0, 100, 100], "due": [10, 10, 110, 110], "tardiness_cost": [9, 9, 2, 2]},
    shifts=[xd.Shift(0, 100), xd.Shift(100, 200)],
    team_cost=50,
)


def test_comparing_teams_solves_the_neighbours():
    options = solve(xd.read(EXAMPLE), teams="auto", compare_teams=True, iterations=300).team_options
    costs = {(option.inbound_teams, option.outbound_teams): option.cost for option in options}
    assert list(costs) == [(1, 1), (1, 2), (2, 1), (2, 2), (3, 1), (3, 2)]
    assert (costs[2, 1], costs[2, 2]) == (3809, 4206)
    assert all(option.lower_bound <= option.cost for option in options)


@pytest.mark.parametrize("limit", [{"iterations": 12}, {"work_limit": 0.3}], ids=str)
@pytest.mark.parametrize("method", ["auto", "rgts"])
@pytest.mark.parametrize("shifts", [{}, {"shifts": DAILY}], ids=["two counts", "shifts"])
def test_comparing_leaves_the_plan_as_it_is(shifts, method, limit):
    day = xd.generate(25, 25, seed=2, **shifts)
    alone, compared = (solve(day, method, teams="auto", threads=2, compare_teams=on, **limit) for on in (False, True))
    assert (alone.schedule, alone.lower_bound) == (compared.schedule, compared.lower_bound)
    assert not alone.team_options and not alone.shift_options
    assert len(compared.shift_options if shifts else compared.team_options) > 1


@pytest.mark.parametrize("work_limit", [0.02, 0.05, 0.1])
def test_comparing_leaves_the_teams_of_a_replan_as_they_are(work_limit):
    day = xd.generate(100, 100, seed=2)
    again = {"from_plan": solve(day, teams="auto", iterations=0), "now": 200, "work_limit": work_limit}
    alone, compared = (solve(day, teams="auto", compare_teams=on, **again) for on in (False, True))
    assert alone.schedule == compared.schedule


def test_each_shift_says_what_a_team_fewer_or_more_adds():
    result = solve(TWO_RUSHES, compare_teams=True)
    assert result.schedule.shifts == ((2, 0), (1, 0))
    assert result.shift_options == (
        xd.ShiftOption(1, "inbound", one_fewer=90 - 50, one_more=50),
        xd.ShiftOption(2, "inbound", one_fewer=None, one_more=50 - 20),  # the last shift needs a team
    )


@FEWER
@given(seeds)
def test_no_figure_is_below_what_that_staff_must_cost(seed):
    day = shift_day(seed, 4, chosen=True)
    result = solve(day, iterations=200, compare_teams=True)
    wages = [day.team_cost if shift.team_cost is None else shift.team_cost for shift in day.shifts]
    for option in result.shift_options:
        for teams, extra_cost in ((-1, option.one_fewer), (1, option.one_more)):
            if extra_cost is None:
                continue
            counts = [list(pair) for pair in result.schedule.shifts]
            counts[option.shift - 1][option.side == "outbound"] += teams
            shifts = [
                xd.Shift(one.start, one.end, *pair, breaks=one.breaks)
                for one, pair in zip(day.shifts, counts, strict=True)
            ]
            paid = sum(wage * sum(pair) for wage, pair in zip(wages, counts, strict=True))
            assert result.cost + extra_cost >= paid + brute_force_with_shifts(day.replace(shifts=shifts))
        assert option.one_more is None or option.one_more <= wages[option.shift - 1]


def test_a_shift_that_has_begun_is_not_compared():
    result = solve(TWO_RUSHES, from_plan=solve(TWO_RUSHES), now=50, compare_teams=True)
    assert [option.shift for option in result.shift_options] == [2]


def test_a_shift_without_which_work_waits_for_days_gets_its_figure():
    day = xd.Instance({"duration": [10], "due": [10]}, shifts=[xd.Shift(0, 50), xd.Shift(9000, 9050)], team_cost=5)
    assert solve(day, compare_teams=True).shift_options[0].one_fewer == 9000 * day.tardiness_cost - 5


def test_the_command_shows_them():
    lines = xdock("teams", sample("lean-45x35.json"), "--work-limit", 3, "--threads", 1).stdout.splitlines()
    heading = next(place for place, line in enumerate(lines) if "one inbound fewer" in line)
    assert lines[heading + 3].split()[-3:-1] == ["560", "-"]  # a team more is idle, and the only one cannot go
