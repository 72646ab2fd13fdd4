"""The starts that a plan better than the best known could still use."""

import numpy as np

from .._dock.dock import spread
from .._model.values import Ints
from .._prices.grid import time_unit
from .._staffing.staffing import Staffing

_MOST_STARTS = 8_000_000


class Candidates:
    """Reads what it needs from the staffing at once, so that `starts` can run on another thread."""

    def __init__(self, staffing: Staffing) -> None:
        self.dock, self.cost, self.room = staffing.dock, staffing.cost(), staffing.room()
        self.slack = self.cost - 1 - self.room.least_wages - self.dock.plain_bound
        self._tests = [(prices, excess + 1e-9 * self.cost + 1e-6) for prices, excess in self.room.tests]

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
