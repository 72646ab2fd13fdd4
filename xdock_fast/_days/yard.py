"""A staffed dock, made ready to be played through days that vary."""

import math
from functools import cache
from statistics import NormalDist

import numpy as np

from .._dock.dock import Dock
from .._kernels.arrays import Floats, Ints, blank
from .._kernels.board.state import NONE
from .._kernels.days.simulating import CAUSES, simulate_days
from .._kernels.days.state import Day, Draws, Lateness, Orders, Side, Stay, Truck, Yard
from .._kernels.duty import Duty
from .._model.spread import Spread

_QUANTILES = 2**13  # they reach 3.8 standard deviations, and fit the processor's cache


@cache
def _normal_quantiles() -> Floats:
    return np.array([NormalDist().inv_cdf((index + 0.5) / _QUANTILES) for index in range(_QUANTILES)])


def draws_for(spread: Spread) -> Draws:
    normal, width = _normal_quantiles(), math.sqrt(math.log(1 + (spread.duration / 100) ** 2))
    stretches = np.exp(width * normal)
    return Draws(np.rint(spread.arrival * normal).astype(np.int64), stretches / stretches.mean())


def _side(dock: Dock, side: int) -> Side:
    pools = [index for index, pool in enumerate(dock.pools) if pool.side == side and dock.pool_sizes[index]]
    if dock.shifts or not pools:
        duties = [dock.duty(side)]
    else:
        duties = [dock.crews.duty(side, dock.pool_sizes * (np.arange(len(dock.pools)) == pool)) for pool in pools]
    duty = Duty(*map(np.concatenate, zip(*duties, strict=True)))
    lanes, steps = np.append(0, np.cumsum(dock.pool_sizes[pools])), np.cumsum([0, *(len(one.begins) for one in duties)])
    first, last = (dock.inbound_count, len(dock)) if side else (0, dock.inbound_count)
    has_started = np.any(dock.home_pool[first:last] != NONE)
    return Side(first, last, lanes, steps, duty, np.searchsorted(pools, dock.home_pool[: len(dock) * has_started]))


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
        self.yard, self.draws = (
            Yard(trucks, dock.source, (_side(dock, 0), _side(dock, 1)), dock.transfer),
            draws_for(spread),
        )

    def orders(self, rank: Ints | Floats, not_before: Ints) -> Orders:
        return Orders(np.lexsort((rank, self.dock.side)), np.array(not_before, dtype=np.int64))

    def no_plan(self) -> Orders:
        return self.orders(self.yard.trucks["due"], np.zeros(len(self.dock), dtype=np.int64))

    def day(self, orders: Orders) -> Day:
        """One thread's own. Its arrivals are in about the right order, since the kernel sorts by insertion."""
        dock, trucks = self.dock, self.yard.trucks
        ready = np.maximum(np.maximum(trucks["earliest"], trucks["release"]), orders.not_before)
        np.maximum.at(ready, dock.target, ready[dock.source] + dock.duration[dock.source])
        arrivals = np.lexsort((ready[orders.by_rank], dock.side))
        ready, waiting, passed = np.zeros((3, len(dock)), dtype=np.int64)
        return Day(blank(Stay, len(dock)), arrivals, ready, waiting, passed, np.zeros(max(dock.teams) + 1, np.int64))

    def lateness(self) -> Lateness:
        return Lateness(np.zeros(CAUSES * len(self.dock), dtype=np.int64), np.zeros(len(self.dock)))

    def costs(self, orders: Orders, seed: int, days: int) -> Floats:
        costs = np.empty(days)
        simulate_days(self.yard, orders, self.draws, self.day(orders), seed, 0, costs, self.lateness())
        return costs

    def calm_day(self, orders: Orders) -> tuple[Ints, Ints]:
        """The starts, and the pools as each side counts those that have teams, when nothing varies."""
        day = self.day(orders)
        simulate_days(self.yard, orders, draws_for(Spread(0, 0)), day, 0, 0, np.empty(1), self.lateness())
        return day.stays["start"].copy(), day.stays["pool"].copy()
