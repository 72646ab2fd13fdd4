"""The incumbent: the best plan so far. It is changed in place, so a merge costs only the jobs that it touches."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..dock.dock import Dock, Plan
from ..dock.plans.excerpt import ALL_TIME, Excerpt, Period
from ..dock.plans.splice import splice
from ..kernels.arrays import Ints


class _Placed(NamedTuple):
    """Some jobs, and where they are."""

    jobs: Ints
    start: Ints
    pool: Ints


@dataclass
class Version:
    """A state of the plan. Once it is past, it says what the next one changed, and how those jobs stood before."""

    changed: _Placed | None = None
    period: Period = ALL_TIME  # which holds those jobs, before and after
    next: "Version | None" = None


class Incumbent:
    def __init__(self, dock: Dock, plan: Plan) -> None:
        self._dock = dock
        self.plan = Plan(plan.start.copy(), plan.pool.copy(), plan.cost)
        self.version = Version()

    def offer(self, plan: Plan) -> None:
        self._splice_in(_Placed(np.arange(len(self._dock)), plan.start, plan.pool))

    def merge(self, excerpt: Excerpt, found: Plan, version: Version) -> None:
        """Splice in a plan for an excerpt that was cut from an earlier version."""
        moved = np.flatnonzero((found.start != excerpt.plan.start) | (found.pool != excerpt.plan.pool))
        if not len(moved):
            return
        own = _Placed(excerpt.jobs[moved], found.start[moved], found.pool[moved])
        opens, closes = self._period_of(own.jobs, own.start, excerpt.plan.start[moved])
        changed_since = []
        is_apart = True
        while version.changed and version.next:
            changed_since.append(version.changed)
            is_apart &= closes <= version.period[0] or version.period[1] <= opens
            version = version.next
        if is_apart:
            self._take(own)
            return
        # The task's whole plan differs from today's in these jobs. The first mention of each is the one that holds.
        jobs, start, pool = (np.concatenate(column) for column in zip(own, *changed_since, strict=True))
        jobs, first = np.unique(jobs, return_index=True)
        self._splice_in(_Placed(jobs, start[first], pool[first]))

    def _period_of(self, jobs: Ints, start: Ints, other_start: Ints) -> Period:
        """Until the freight of these jobs has crossed the dock, at either of their starts."""
        ends = np.maximum(start, other_start) + self._dock.duration[jobs]
        return int(np.minimum(start, other_start).min()), int(ends.max()) + self._dock.transfer

    def _splice_in(self, other: _Placed) -> None:
        jobs = other.jobs
        present = Plan(self.plan.start[jobs], self.plan.pool[jobs], 0)
        better = splice(self._dock.subset(jobs), present, Plan(other.start, other.pool, 0))
        self._take(_Placed(jobs, better.start, better.pool))

    def _take(self, after: _Placed) -> None:
        jobs = after.jobs
        start, pool, cost = self.plan
        before = _Placed(jobs, start[jobs], pool[jobs])
        start[jobs] = after.start
        pool[jobs] = after.pool
        change = self._dock.costs(after.start, jobs) - self._dock.costs(before.start, jobs)
        self.plan = Plan(start, pool, cost + int(change.sum()))
        self.version.changed = before
        self.version.period = self._period_of(jobs, before.start, after.start)
        self.version.next = Version()
        self.version = self.version.next
