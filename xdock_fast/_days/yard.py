"""A staffed dock, made ready to be played through days that vary."""

import math
from functools import cache, cached_property
from statistics import NormalDist

import numpy as np

from .._dock.crews import crews_with
from .._dock.dock import Dock, Plan, Pool
from .._kernels.arrays import Floats, Ints, blank
from .._kernels.board.state import NONE
from .._kernels.days.simulating import CAUSES, simulate_days
from .._kernels.days.state import Day, Draws, Lateness, Orders, Side, Stay, Truck, Yard
from .._kernels.duty import NEVER, Duty
from .._kernels.sorting import Sortable
from .._model.spread import Spread

_QUANTILES = 2**13  # they reach 3.8 standard deviations, and fit the processor's cache


@cache
def _normal_quantiles() -> Floats:
    return np.array([NormalDist().inv_cdf((index + 0.5) / _QUANTILES) for index in range(_QUANTILES)])


def draws_for(spread: Spread) -> Draws:
    normal, width = _normal_quantiles(), math.sqrt(math.log(1 + (spread.duration / 100) ** 2))
    stretches = np.exp(width * normal)
    return Draws(np.rint(spread.arrival * normal).astype(np.int64), stretches / stretches.mean())


def sortable(entries: Ints) -> Sortable:
    keys, spare_keys, spare_entries = np.empty((3, len(entries)), dtype=np.int64)
    return Sortable(keys, entries, spare_keys, spare_entries)


def _side(dock: Dock, side: int, pools: Ints) -> Side:
    if dock.shifts or not len(pools):
        duties = [dock.duty(side)]
    else:
        duties = [_pool_duty(dock.pools[pool], int(dock.pool_sizes[pool])) for pool in pools]
    duty = Duty(*map(np.concatenate, zip(*duties, strict=True)))
    lanes, steps = np.append(0, np.cumsum(dock.pool_sizes[pools])), np.cumsum([0, *(len(one.begins) for one in duties)])
    first, last = (dock.inbound_count, len(dock)) if side else (0, dock.inbound_count)
    has_started = np.any(dock.home_pool[first:last] != NONE)
    return Side(first, last, lanes, steps, duty, is_plain=len(duty.begins) <= 3 and not has_started)


def _pool_duty(pool: Pool, teams: int) -> Duty:
    return crews_with([pool.side], [pool.breaks]).duty(pool.side, np.array([teams]))


class Player:
    """`release` has the planned arrivals, of which those up to `now` have happened."""

    def __init__(self, dock: Dock, release: Ints, now: int, spread: Spread) -> None:
        self.dock, self.spread, trucks, is_started = dock, spread, blank(Truck, len(dock)), dock.home_pool != NONE
        trucks["release"], trucks["is_started"] = np.where(release > now, release, 0), is_started
        trucks["earliest"] = np.where(is_started, dock.earliest, now)
        trucks["duration"], trucks["due"] = dock.duration, dock.ideal + dock.duration
        trucks["early_rate"], trucks["late_rate"] = dock.early_rate, dock.late_rate
        trucks["first_source"], trucks["end_sources"] = (
            np.searchsorted(dock.target, np.arange(len(dock)), end) for end in ("left", "right")
        )
        trucks["is_done"] = is_started & (dock.earliest + dock.duration <= now)
        pool_sides = np.array([pool.side for pool in dock.pools])
        self._hired = [np.flatnonzero((pool_sides == side) & (dock.pool_sizes > 0)) for side in (0, 1)]
        sides = _side(dock, 0, self._hired[0]), _side(dock, 1, self._hired[1])
        self.yard = Yard(trucks, dock.source, sides, dock.transfer)
        self.draws = draws_for(spread)

    def orders(self, rank: Ints | Floats, not_before: Ints, pool: Ints | None = None) -> Orders:
        """`pool` is that of each job's own team."""
        dock = self.dock
        pool = dock.home_pool if pool is None else np.where(dock.home_pool != NONE, dock.home_pool, pool)
        as_counted = np.full(len(dock.pools) + 1, NONE)  # the last entry is for NONE
        for hired in self._hired:
            as_counted[hired] = np.arange(len(hired))
        return Orders(self._by_side(rank), np.array(not_before, dtype=np.int64), as_counted[pool])

    def _by_side(self, keys: Ints | Floats) -> Ints:
        inbound = self.dock.inbound_count
        return np.append(np.argsort(keys[:inbound], kind="stable"), inbound + np.argsort(keys[inbound:], kind="stable"))

    @cached_property
    def no_plan(self) -> Orders:
        return self.orders(self.yard.trucks["due"], np.zeros(len(self.dock), dtype=np.int64))

    def day(self) -> Day:
        """One thread's own."""
        jobs = len(self.dock)
        waiting_tree = np.full(2 << (jobs - 1).bit_length(), NEVER)
        free = np.zeros(max(self.dock.teams) + 1, np.int64)
        return Day(blank(Stay, jobs), sortable(np.arange(jobs)), np.zeros(jobs, np.int64), waiting_tree, free)

    def lateness(self) -> Lateness:
        return Lateness(np.zeros(CAUSES * len(self.dock), dtype=np.int64), np.zeros(len(self.dock)))

    def costs(self, orders: Orders, seed: int, days: int) -> Floats:
        costs = np.empty(days)
        simulate_days(self.yard, orders, self.draws, self.day(), seed, 0, costs, self.lateness())
        return costs

    def calm_day(self, orders: Orders) -> Plan:
        """What happens when nothing varies."""
        day = self.day()
        simulate_days(self.yard, orders, draws_for(Spread(0, 0)), day, 0, 0, np.empty(1), self.lateness())
        first_pool = self.dock.side * len(self._hired[0])
        return self.dock.plan(day.stays["start"].copy(), np.concatenate(self._hired)[first_pool + day.stays["pool"]])
