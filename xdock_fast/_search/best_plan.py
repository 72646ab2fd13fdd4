"""The best plan so far. It is changed in place, so that a merge costs no more than the jobs that it touches."""

from dataclasses import dataclass

import numpy as np

from .._dock.dock import Dock, Plan
from .._dock.excerpt import Excerpt
from .._dock.splice import splice
from .._kernels.arrays import Ints


@dataclass
class Version:
    """A state of the plan. Once it is past, it says what the next one changed, and how those jobs stood before."""

    change: tuple[Ints, Ints, Ints] | None = None  # jobs, starts and pools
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
        while version.change and version.next:
            changes.append(version.change)
            version = version.next
        # The task's whole plan differs from today's in these jobs. The first mention of each is the one that holds.
        jobs, start, pool = (np.concatenate(column) for column in zip(*changes, strict=True))
        jobs, first = np.unique(jobs, return_index=True)
        self._take(jobs, Plan(start[first], pool[first], 0), is_better=len(changes) == 1)

    def _take(self, jobs: Ints, other: Plan, is_better: bool = False) -> None:
        dock, (start, pool, cost) = self._dock, self.plan
        before = Plan(start[jobs], pool[jobs], 0)
        after = other if is_better else splice(dock.subset(jobs), before, other)
        start[jobs], pool[jobs] = after.start, after.pool
        self.plan = Plan(
            start, pool, cost + int((dock.costs(after.start, jobs) - dock.costs(before.start, jobs)).sum())
        )
        self.version.change, self.version.next = (jobs, before.start, before.pool), Version()
        self.version = self.version.next
