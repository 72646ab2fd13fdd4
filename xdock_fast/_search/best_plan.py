"""The best plan so far. It is changed in place, so that a merge costs no more than the jobs that it touches."""

from dataclasses import dataclass

import numpy as np

from .._dock.dock import Dock, Plan
from .._dock.excerpt import ALL_TIME, Excerpt, Period
from .._dock.splice import splice
from .._kernels.arrays import Ints


@dataclass
class Version:
    """A state of the plan. Once it is past, it says what the next one changed, and how those jobs stood before."""

    change: tuple[Ints, Ints, Ints] | None = None  # jobs, starts and pools
    period: Period = ALL_TIME  # which holds those jobs, before and after
    next: "Version | None" = None


class BestPlan:
    def __init__(self, dock: Dock, plan: Plan) -> None:
        self._dock, self.plan, self.version = dock, Plan(plan.start.copy(), plan.pool.copy(), plan.cost), Version()

    def offer(self, plan: Plan) -> None:
        self._take(np.arange(len(self._dock)), plan)

    def merge(self, excerpt: Excerpt, found: Plan, version: Version) -> None:
        """Splice in a plan for an excerpt that was cut from an earlier version."""
        moved = np.flatnonzero((found.start != excerpt.plan.start) | (found.pool != excerpt.plan.pool))
        if not len(moved):
            return
        changes = [(excerpt.jobs[moved], found.start[moved], found.pool[moved])]
        opens, closes = self._period_of(changes[0][0], found.start[moved], excerpt.plan.start[moved])
        is_apart = True
        while version.change and version.next:
            changes.append(version.change)
            is_apart &= closes <= version.period[0] or version.period[1] <= opens
            version = version.next
        if is_apart:
            self._take(changes[0][0], Plan(*changes[0][1:], 0), is_better=True)
            return
        # The task's whole plan differs from today's in these jobs. The first mention of each is the one that holds.
        jobs, start, pool = (np.concatenate(column) for column in zip(*changes, strict=True))
        jobs, first = np.unique(jobs, return_index=True)
        self._take(jobs, Plan(start[first], pool[first], 0))

    def _period_of(self, jobs: Ints, start: Ints, other_start: Ints) -> Period:
        """Until the freight of these jobs has crossed the dock, at either of their starts."""
        ends = np.maximum(start, other_start) + self._dock.duration[jobs]
        return int(np.minimum(start, other_start).min()), int(ends.max()) + self._dock.transfer

    def _take(self, jobs: Ints, other: Plan, is_better: bool = False) -> None:
        dock, (start, pool, cost) = self._dock, self.plan
        before = Plan(start[jobs], pool[jobs], 0)
        after = other if is_better else splice(dock.subset(jobs), before, other)
        start[jobs], pool[jobs] = after.start, after.pool
        self.plan = Plan(
            start, pool, cost + int((dock.costs(after.start, jobs) - dock.costs(before.start, jobs)).sum())
        )
        self.version.change = jobs, before.start, before.pool
        self.version.period = self._period_of(jobs, before.start, after.start)
        self.version.next = Version()
        self.version = self.version.next
