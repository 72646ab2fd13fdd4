"""The incumbent is the best plan so far. It is changed in place, so a merge costs only the jobs that it touches."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..dock.dock import Dock, Plan
from ..dock.plans.excerpt import ALL_TIME, Excerpt, Period
from ..dock.plans.splice import splice
from ..dock.staff import Staff
from ..kernels.arrays import Ints
from ..kernels.infinity import NEVER


class _Placed(NamedTuple):
    """It holds some jobs, and where they are."""

    jobs: Ints
    start: Ints
    pool: Ints


@dataclass
class Version:
    """Once this state of the plan is past, it says what the next one changed, and how those jobs stood before."""

    changed: _Placed | None = None
    period: Period = ALL_TIME  # which holds those jobs, before and after, and the shifts whose counts it changed
    next: "Version | None" = None


class Incumbent:
    """`dock` has the plan's staff, and `total` is its cost with the wages that it pays."""

    def __init__(self, dock: Dock, plan: Plan) -> None:
        self.dock = dock
        self.version = Version()
        self._use(plan._replace(start=plan.start.copy(), pool=plan.pool.copy()))

    def _use(self, plan: Plan) -> None:
        if plan.staff != self.dock.shift_teams:
            self.dock = self.dock.staffed(plan.staff)
        self.plan = plan
        self.total = self.dock.total(plan)

    def offer(self, plan: Plan) -> None:
        self._splice_in(_Placed(np.arange(len(self.dock)), plan.start, plan.pool), plan.staff)

    def merge(self, excerpt: Excerpt, found: Plan, version: Version) -> None:
        """Splice in a plan for an excerpt that was cut from an earlier version."""
        moved = np.flatnonzero((found.start != excerpt.plan.start) | (found.pool != excerpt.plan.pool))
        if not len(moved) and found.staff == excerpt.plan.staff:
            return
        own = _Placed(excerpt.jobs[moved], found.start[moved], found.pool[moved])
        hired = np.subtract(found.staff, excerpt.plan.staff)
        opens, closes = self._period_of(own, excerpt.plan.start[moved], hired)
        changed_since = []
        is_apart = True
        while version.changed and version.next:
            changed_since.append(version.changed)
            is_apart &= closes <= version.period[0] or version.period[1] <= opens
            version = version.next
        if is_apart:
            self._take(own, tuple((self.plan.staff + hired).tolist()))
            return
        # The task's whole plan differs from today's in these jobs. The first mention of each is the one that holds.
        jobs, start, pool = (np.concatenate(column) for column in zip(own, *changed_since, strict=True))
        jobs, first = np.unique(jobs, return_index=True)
        self._splice_in(_Placed(jobs, start[first], pool[first]), found.staff)

    def _period_of(self, placed: _Placed, other_start: Ints, hired: Ints) -> Period:
        """Return the time until these jobs' freight has crossed the dock, at either start, and that of these counts."""
        dock = self.dock
        opens = np.minimum(placed.start, other_start)
        closes = np.maximum(placed.start, other_start) + dock.duration[placed.jobs] + dock.transfer
        if dock.hiring:
            opens = np.append(opens, dock.hiring.opens[hired != 0])
            closes = np.append(closes, dock.hiring.closes[hired != 0])
        return int(opens.min(initial=NEVER)), int(closes.max(initial=-NEVER))

    def _splice_in(self, other: _Placed, staff: Staff) -> None:
        jobs = other.jobs
        better = splice(self.dock.subset(jobs), self.plan.of(jobs), Plan(other.start, other.pool, 0, staff))
        self._take(_Placed(jobs, better.start, better.pool), better.staff)

    def _take(self, after: _Placed, staff: Staff) -> None:
        jobs = after.jobs
        start, pool, cost, earlier_staff = self.plan
        before = _Placed(jobs, start[jobs], pool[jobs])
        start[jobs] = after.start
        pool[jobs] = after.pool
        change = self.dock.costs(after.start, jobs) - self.dock.costs(before.start, jobs)
        self._use(Plan(start, pool, cost + int(change.sum()), staff))
        self.version.changed = before
        self.version.period = self._period_of(before, after.start, np.subtract(staff, earlier_staff))
        self.version.next = Version()
        self.version = self.version.next
