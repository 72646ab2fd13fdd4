"""A bound and an order for a long backlog, on which a grid would need either very long cells or very many.

Each link has one price: a part of its truck's tardiness rate, which its source takes over. The sides are then apart,
and the fluid that does the most urgent work first is the best that either can do (Goemans' mean busy times).
"""

import math
from collections.abc import Callable

import numpy as np

from .._dock.dock import Dock
from .._dock.rules import urgent_targets
from .._kernels.arrays import Floats, Ints
from .._kernels.duty import Duty
from .._kernels.prices.fluid import pour
from .tuning import BACKLOG

_ROUNDING = 1e-9  # far above float64's error in these sums, as a share of their size


def is_backlog(dock: Dock, start: Ints, jobs: Ints) -> bool:
    if len(jobs) < BACKLOG.least_jobs:
        return False
    return bool((start[jobs] - dock.best_start[jobs]).mean() > BACKLOG.least_wait * dock.typical_duration)


class Backlog:
    """Times count from the first release."""

    def __init__(self, dock: Dock) -> None:
        self._dock = dock
        origin = dock.earliest.min()
        self._ready, self._best_start = dock.earliest - origin, dock.best_start - origin
        self._sides = [np.flatnonzero(dock.side == side) for side in (0, 1)]
        self._arrivals = [np.argsort(self._ready[jobs]) for jobs in self._sides]
        self._duties = [Duty(duty.begins - origin, duty.teams) for duty in map(dock.duty, (0, 1))]
        self._link_price = np.zeros(len(dock.source))
        self._wait = np.zeros(len(dock))  # of each job, over the last steps
        self._steps = 0
        self.bound = dock.plain_bound

    def _fluid_starts(self, rate: Floats) -> Floats:
        """Half a duration before the mean time of each job's work, as a real start is."""
        duration, start = self._dock.duration, np.empty(len(rate))
        for jobs, arrivals, duty in zip(self._sides, self._arrivals, self._duties, strict=True):
            order = np.argsort(-rate[jobs] / duration[jobs])
            rank = np.empty_like(order)
            rank[order] = np.arange(len(order))
            ranked, moment = jobs[order], np.zeros(len(jobs))
            pour(self._ready[ranked], rank[arrivals], duty, duration[ranked].astype(float), order, moment)
            start[ranked] = moment / duration[ranked] - duration[ranked] / 2
        return start

    def _step(self) -> None:
        """Along the subgradient: a link's price rises while its truck would start before its cargo is ready."""
        dock, price = self._dock, self._link_price
        handed_on = np.bincount(dock.target, price, len(dock))
        start = self._fluid_starts(dock.late_rate + np.bincount(dock.source, price, len(dock)) - handed_on)
        cargo_ready = start[dock.source] + dock.duration[dock.source] + dock.transfer
        too_soon = cargo_ready - start[dock.target]
        proven = dock.late_rate @ (start - self._best_start) + price @ too_soon
        size = dock.late_rate @ (np.abs(start) + self._best_start + dock.duration) + price @ np.abs(cargo_ready)
        self.bound = max(self.bound, dock.plain_bound + math.ceil(proven - _ROUNDING * size))
        self._steps += 1
        self._wait += max(1 / self._steps, BACKLOG.forgetting) * (start - self._ready - self._wait)
        long_wait = BACKLOG.long_wait * max(dock.typical_duration, float(self._wait.mean()))
        length = BACKLOG.first_step / self._steps**BACKLOG.step_exponent
        price = np.maximum(0, price + length * dock.late_rate[dock.target] * np.clip(too_soon / long_wait, -1, 1))
        # No truck hands on more than it has.
        handed_on = np.maximum(np.bincount(dock.target, price, len(dock)) * (1 + _ROUNDING), 1e-300)
        self._link_price = price * (np.minimum(dock.late_rate, handed_on) / handed_on)[dock.target]

    def price(self, must_stop: Callable[[], bool]) -> None:
        for _ in range(BACKLOG.steps if len(self._dock.source) else 1):
            self._step()
            if must_stop():
                break

    def targets(self) -> Ints:
        """Those that the fluid lets wait the least go first."""
        return urgent_targets(self._dock, -self._wait)
