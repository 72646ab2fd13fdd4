"""This module bounds and orders a long backlog, on which a grid would need either very long cells or very many.

It is a Lagrangian relaxation of the links. Each has one price: a part of its truck's tardiness rate, which its source
takes over. The sides are then apart, and the fluid that does the most urgent work first is the best that either can do
(the bound from mean busy times).
"""

import math
from collections.abc import Callable

import numpy as np

from ..dock.dock import Dock
from ..dock.plans.priority_rules import line_of, urgent_starts
from ..kernels.arrays import Floats, Ints
from ..kernels.bounds.fluid import pour
from ..kernels.duty import Duty
from ..work import WORK, count

_ROUNDING = 1e-9  # as a share of a sum's size: above float64's worst error in adding up millions of terms


class BACKLOG:
    """Lengths of time are in typical durations."""

    least_jobs = 2000  # in a section: a grid is quick enough on a smaller one
    least_wait = 4  # on average: the fluid's bound loses about one for each job
    steps = 100  # later ones add under 0.3% to the bound
    first_step = 0.3  # of a truck's tardiness rate, so that a few steps can hand all of it on
    step_exponent = 0.7  # steps shrink, but so slowly that their sum has no limit
    long_wait = 5  # times the mean wait: a link that is broken by more gets no longer step
    forgetting = 0.1  # of the waits in each step, since single steps swing


def is_backlog(dock: Dock, start: Ints, jobs: Ints) -> bool:
    if len(jobs) < BACKLOG.least_jobs:
        return False
    return bool((start[jobs] - dock.best_start[jobs]).mean() > BACKLOG.least_wait * dock.typical_duration)


class Backlog:
    """Times count from the first release."""

    def __init__(self, dock: Dock) -> None:
        self._dock = dock
        origin = dock.earliest.min()
        self._ready = dock.earliest - origin
        self._late_from = np.clip(dock.curves.ideal, dock.earliest, dock.latest) - origin
        self._sides = [np.flatnonzero(dock.side == side) for side in (0, 1)]
        self._arrivals = [np.argsort(self._ready[jobs]) for jobs in self._sides]
        self._duties = [Duty(duty.begins - origin, duty.teams) for duty in map(dock.duty, (0, 1))]
        self._link_price = np.zeros(len(dock.source))
        self._wait = np.zeros(len(dock))  # of each job, over the last steps
        self._steps = 0
        self.bound = dock.plain_bound

    def _fluid_starts(self, rate: Floats) -> Floats:
        """Start each job half a duration before the mean time of its work, as a real start is."""
        duration = self._dock.duration
        start = np.empty(len(rate))
        for jobs, arrivals, duty in zip(self._sides, self._arrivals, self._duties, strict=True):
            order = np.argsort(-rate[jobs] / duration[jobs])
            rank = np.empty_like(order)
            rank[order] = np.arange(len(order))
            ranked = jobs[order]
            moment = np.zeros(len(jobs))
            pour(line_of(self._ready[ranked], rank[arrivals]), duty, duration[ranked].astype(float), moment)
            start[ranked] = moment / duration[ranked] - duration[ranked] / 2
        return start

    def _proven(self, start: Floats, too_soon: Floats) -> int:
        """Return the bound, from the fluid's priced starts and how far each link's target is ahead of its cargo.

        A job costs at least its best, plus its tardiness rate for the time from `_late_from` on, even if that is
        negative. A real plan breaks no link, so adding the priced violations can only lower that sum. It is then a sum
        of starts at rates that are not negative, and of all ways to do the work, the fluid makes that least.
        """
        dock = self._dock
        beyond_best = dock.curves.late_rate @ (start - self._late_from) + self._link_price @ too_soon
        size = dock.curves.late_rate @ (np.abs(start) + self._late_from + dock.duration)
        size += self._link_price @ np.abs(dock.cargo_ready(start))
        return dock.plain_bound + math.ceil(beyond_best - _ROUNDING * size)

    def _step(self) -> None:
        """Step along the subgradient: a link's price rises while its truck would start before its cargo is ready."""
        dock = self._dock
        count(WORK.fluid_job, len(dock))
        taken_over = np.bincount(dock.source, self._link_price, len(dock))
        handed_on = np.bincount(dock.target, self._link_price, len(dock))
        start = self._fluid_starts(dock.curves.late_rate + taken_over - handed_on)
        too_soon = dock.cargo_ready(start) - start[dock.target]
        self.bound = max(self.bound, self._proven(start, too_soon))
        self._steps += 1
        self._wait += max(1 / self._steps, BACKLOG.forgetting) * (start - self._ready - self._wait)
        long_wait = BACKLOG.long_wait * max(dock.typical_duration, float(self._wait.mean()))
        length = BACKLOG.first_step / self._steps**BACKLOG.step_exponent
        change = length * dock.curves.late_rate[dock.target] * np.clip(too_soon / long_wait, -1, 1)
        self._link_price = self._within_rates(np.maximum(0, self._link_price + change))

    def _within_rates(self, price: Floats) -> Floats:
        """Scale the prices down, so that no truck hands on more than it has, even after rounding."""
        dock = self._dock
        handed_on = np.maximum(np.bincount(dock.target, price, len(dock)) * (1 + _ROUNDING), 1e-300)
        scale = np.minimum(dock.curves.late_rate, handed_on) / handed_on
        return price * scale[dock.target]

    def price(self, must_stop: Callable[[], bool]) -> None:
        for _ in range(BACKLOG.steps if len(self._dock.source) else 1):
            self._step()
            if must_stop():
                break

    def target_starts(self) -> Ints:
        """The jobs that the fluid lets wait the least go first."""
        return urgent_starts(self._dock, -self._wait)
