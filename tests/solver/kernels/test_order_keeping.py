"""Kernels that keep things in order, against NumPy and plain loops."""

import numpy as np
from hypothesis import given
from support.days import random_day, seeds
from support.engine import dock_of, solve

from xdock_fast._solver.dock.live.holds import Holds
from xdock_fast._solver.dock.plans.team_numbers import Wishes, deal_teams
from xdock_fast._solver.kernels.arrays import Ints
from xdock_fast._solver.kernels.duty import occupy
from xdock_fast._solver.kernels.jit import kernel
from xdock_fast._solver.kernels.simulation.sorting import Sortable, sort_by_key
from xdock_fast._solver.simulation.simulator import sortable


@kernel
def sort_part(pairs: Sortable, first: int, end: int) -> None:
    sort_by_key(pairs, first, end)


@kernel
def occupy_first(free: Ints, end: int) -> None:
    occupy(free, len(free), end)


@given(seeds)
def test_the_sort_is_stable_and_keeps_to_its_part(seed):
    random = np.random.default_rng(seed)
    keys = np.arange(700) // 3 + random.integers(0, 2 ** random.integers(1, 12), 700)
    first, end = sorted(random.integers(0, 701, 2).tolist())
    pairs = sortable(np.arange(700))
    pairs.keys[:] = keys
    sort_part(pairs, first, end)
    expected = [*range(first), *(first + np.argsort(keys[first:end], kind="stable")), *range(end, 700)]
    assert (pairs.entries.tolist(), pairs.keys.tolist()) == (expected, keys[expected].tolist())


@given(seeds)
def test_lanes_stay_sorted_however_many(seed):
    random = np.random.default_rng(seed)
    free = np.sort(random.integers(0, 100, random.integers(1, 200)))
    end = int(random.integers(free[0], 110))
    expected = sorted([*free[1:], end])
    occupy_first(free, end)
    assert free.tolist() == expected


@given(seeds)
def test_each_job_gets_the_lowest_free_team_unless_it_wishes_for_one(seed):
    day = random_day(seed, 30, inbound_teams=4, outbound_teams=4)
    dock = dock_of(day)
    start = solve(day, iterations=0).schedule.start
    plan = dock.plan(start, dock.side * (len(dock.pools) - 1))
    expected = np.zeros(len(day), int)
    free_at = np.zeros((2, 5), int)
    for job in np.argsort(start, kind="stable"):
        expected[job] = next(team for team in range(1, 5) if free_at[dock.side[job], team] <= start[job])
        free_at[dock.side[job], expected[job]] = start[job] + day.duration[job]
    assert deal_teams(dock, plan).tolist() == expected.tolist()
    wishes = Wishes(5 - expected, 0 * expected, Holds(*np.zeros((4, 0), int)))
    assert deal_teams(dock, plan, wishes).tolist() == (5 - expected).tolist()
