"""The staffs and starts that a plan better than the best known could still use."""

from collections import deque

import numpy as np

from .._dock.dock import spread
from .._model.values import Ints
from .._prices.grid import time_unit
from .._prices.prices import Prices
from .._prices.supply import Choice
from .._staffing.bounds import proven_by
from .._staffing.staffing import Staffing
from .._staffing.tree import halves

_MOST_STARTS = 8_000_000
_MOST_HALVINGS = 500  # narrower ranges of counts leave fewer starts


def _ranges(staffing: Staffing, cost: int) -> list[Choice]:
    """They hold every staff that could beat this cost. There must be one."""
    bounds, dock = staffing.bounds(), staffing.dock
    ranges = deque(node.choice for node in staffing.tree.nodes(cost))
    for _ in range(0 if staffing.tree.is_priced else _MOST_HALVINGS):
        choice = ranges.popleft()
        ranges += [choice] if choice.is_fixed else [half for half in halves(choice) if bounds.within(half) < cost]
    affordable = []
    for choice in ranges:
        spare = cost - 1 - dock.plain_bound - int(choice.wage @ choice.least)
        most = np.where(choice.wage > 0, choice.least + spare // np.maximum(choice.wage, 1), choice.most)
        affordable.append(choice._replace(most=np.minimum(choice.most, most)))
    return affordable


def _tests(staffing: Staffing, ranges: list[Choice], cost: int) -> list[tuple[Prices, float]]:
    """Prices and excesses, within at least one of which a better plan is. Each range is held to its best prices."""
    found = [*(search.prices() for search in staffing.searches.values()), staffing.hiring and staffing.hiring.prices]
    prices = [one for one in found if one]
    if not prices:
        return []
    base = np.array([one.linear_bound.base for one in prices])
    rent = np.array([one.linear_bound.rent for one in prices])
    proven = np.array([proven_by(staffing.dock, choice, base, rent) + choice.wage @ choice.least for choice in ranges])
    best = proven.argmax(axis=1)
    room = cost - 1 + 1e-9 * cost + 1e-6  # for rounding
    return [(prices[index], room - proven[best == index, index].min()) for index in np.unique(best).tolist()]


class Candidates:
    """Reads what it needs from the staffing at once, so that `starts` can run on another thread."""

    def __init__(self, staffing: Staffing) -> None:
        self.dock, self.cost = staffing.dock, staffing.cost()
        ranges = _ranges(staffing, self.cost)
        least, most, wage = (np.array(column) for column in zip(*ranges, strict=True))
        self.choice = Choice(least.min(axis=0), most.max(axis=0), wage[0])
        self.slack = self.cost - 1 - int((least @ wage[0]).min()) - self.dock.plain_bound
        self._tests = _tests(staffing, ranges, self.cost)

    def starts(self) -> tuple[Ints, Ints] | None:
        """Jobs (ascending) and their starts (ascending); None if there are too many to list."""
        dock, unit = self.dock, time_unit(self.dock)
        slack = np.full(len(dock), self.slack)
        if self._tests:
            most = np.max([prices.most_own_cost(excess) for prices, excess in self._tests], axis=0)
            slack = np.minimum(slack, np.ceil(np.clip(most, 0, 2.0**61)).astype(np.int64))
        first, last = dock.affordable_windows(slack)
        first += (dock.earliest - first) % unit
        counts = np.maximum((last - first) // unit + 1, 0)
        if counts.sum(dtype=float) > _MOST_STARTS:
            return None
        jobs = np.repeat(np.arange(len(dock)), counts)
        starts = first[jobs] + unit * spread(np.zeros_like(counts), counts)
        if not self._tests:
            return jobs, starts
        kept = np.any([prices.excess(jobs, starts) <= excess for prices, excess in self._tests], axis=0)
        return jobs[kept], starts[kept]
