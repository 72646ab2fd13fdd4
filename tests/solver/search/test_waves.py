"""Whole solves of days on which the links decide."""

import pytest
from hypothesis import given
from support.days import as_dicts, seeds, wave_day
from support.engine import solve
from support.files import INSTANCES
from support.references import brute_force, brute_force_with_shifts

import xdock_fast as xd
from xdock_fast._model.options import MOVES

SORT = xd.read(INSTANCES / "sort-40x40.json")
THREE_WAVES = xd.read(INSTANCES / "three-waves-180x180.json")
CHOSEN = {"inbound_teams": None, "outbound_teams": None, "team_cost": 4}
EARLY = {"start": 0, "end": 300}
LATE = {"start": 300, "end": 2000}


def test_a_wave_gets_a_good_plan_and_a_real_bound():
    result = solve(SORT, iterations=20)
    assert result.cost < 1.06 * xd.check(SORT, xd.read_plan(INSTANCES / "plans" / "sort-40x40.json", SORT)).cost
    assert result.lower_bound > 0.35 * result.cost


def test_waves_repeat_on_two_threads():
    first, second = (solve(THREE_WAVES, iterations=22, threads=2) for _ in range(2))
    assert (first.schedule, first.lower_bound) == (second.schedule, second.lower_bound)
    assert first.cost < 300_000  # with any wave left out, it is over 350,000


@pytest.mark.parametrize(
    "changes",
    [
        {"breaks": [{"start": 200, "end": 230}], "transfer_time": 15},
        {"breaks": [{"start": 200, "end": 260, "teams": [1, 2]}]},
        CHOSEN | {"team_cost": 30_000},
        CHOSEN
        | {
            "shifts": [
                EARLY | {"inbound_teams": 4, "outbound_teams": 2},
                LATE | {"inbound_teams": 3, "outbound_teams": 4},
            ]
        },
        CHOSEN | {"shifts": [EARLY, LATE], "team_cost": 20_000},
    ],
    ids=["break", "own breaks", "chosen", "shifts", "chosen shifts"],
)
def test_a_wave_with_other_features_and_its_replan(changes):
    day = xd.Instance(**as_dicts(SORT) | changes)
    first = solve(day, iterations=0)
    result = solve(day, work_limit=0.4)
    assert result.cost < first.cost
    again = solve(day, work_limit=0.1, from_plan=result, now=100)
    started = result.schedule.start < 100
    assert again.schedule.start[started].tolist() == result.schedule.start[started].tolist()
    assert result.lower_bound <= again.cost <= result.cost


def test_a_wave_with_a_spread():
    assert xd.solve(SORT, iterations=6, arrival_spread=5).simulation.mean_cost > 0


def test_the_profile_has_a_row_for_the_queue():
    (row,) = (move for move in xd.profile(SORT, iterations=4).moves if move.name == "queue")
    assert row.tried > row.accepted > row.improving > 0
    assert row.nanoseconds > 0 and row.jobs_shifted > 1
    assert not any(move.tried for move in xd.profile(SORT, iterations=4, without=MOVES).moves)


@pytest.mark.parametrize("staff", ["fixed", "chosen", "chosen shifts"])
@given(seeds)
def test_the_bound_is_true_for_any_staff(staff, seed):
    if staff == "chosen shifts":
        day = wave_day(seed, 4, **CHOSEN, shifts=[{"start": 0, "end": 4}, {"start": 3, "end": 9}])
        optimum = brute_force_with_shifts(day)
    else:
        day = wave_day(seed, 4, **CHOSEN) if staff == "chosen" else wave_day(seed)
        optimum = brute_force(day)
    result = solve(day, iterations=16)
    assert result.lower_bound <= optimum <= result.cost
