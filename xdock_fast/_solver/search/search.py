"""What every method keeps for one staff: the best plan, and ways to work on a part of it."""

from collections.abc import Callable

import numpy as np

from ..dock.dock import Dock, Plan
from ..dock.linear_bound import LinearBound
from ..dock.plans.excerpt import ALL_TIME, Excerpt, Period, cut
from ..dock.plans.splice import splice
from ..prices.prices import Prices
from ..prices.section_bounds import SectionBounds
from ..running.context import TaskContext
from ..running.run import Merge, Run, Task
from .incumbent import Incumbent

_PERIOD_JOBS = 1000  # few enough to stay in the processor's cache
_PERIOD_JOBS_A_TEAM = 8  # but every team must have a few
_LEEWAYS_A_PERIOD = 3  # a cut may move by a third of a period to find a lull, so that periods stay much alike
_LULL = 2  # typical durations in which few jobs start

OnGain = Callable[[int, TaskContext], None]  # is told what a task has gained, once that is merged
Improver = Callable[[Excerpt, TaskContext], Plan]


class Search:
    """`shared` has the sections and bounds that it shares with the searches for other staffs."""

    is_priced = False

    def __init__(self, dock: Dock, plan: Plan, run: Run, shared: SectionBounds | None = None) -> None:
        self.dock = dock
        self._incumbent = Incumbent(dock, plan)
        self.run = run
        self.shared = shared or SectionBounds()
        self.tasks_done = 0
        self.period_jobs = max(_PERIOD_JOBS, _PERIOD_JOBS_A_TEAM * sum(dock.teams))

    @property
    def plan(self) -> Plan:
        """The best so far. Only for the leading thread, which changes its arrays in place."""
        return self._incumbent.plan

    def next_task(self) -> Task | None:
        raise NotImplementedError

    def spare_task(self) -> Task:
        """For a thread that would otherwise wait, where `next_task` can be None."""
        raise NotImplementedError

    def is_settled(self) -> bool:
        """Whether the work that gains quickly is done."""
        raise NotImplementedError

    def is_comparable(self) -> bool:
        """Whether enough is known of this staff to say which to try next."""
        return self.is_settled()

    def linear_bound(self) -> LinearBound | None:
        return None

    def bound(self) -> int:
        """On earliness and tardiness, with this staff. Each of the two is true by itself, so the larger is."""
        linear_bound = self.linear_bound()
        return max(self.dock.plain_bound, linear_bound.bound(self.dock) if linear_bound else 0)

    def prices(self) -> Prices | None:
        """If one set covers every job."""
        return None

    def offer(self, plan: Plan) -> None:
        self._incumbent.offer(plan)

    def improving(self, period: Period, improve: Improver, on_gain: OnGain | None = None) -> Task:
        """A task that improves one period of the present best plan."""
        excerpt = cut(self.dock, self.plan, *period)
        version = self._incumbent.version

        def task(context: TaskContext) -> Merge:
            found = excerpt.plan
            if len(excerpt.jobs):
                found = splice(excerpt.dock, excerpt.plan, improve(excerpt, context))

            def merge() -> None:
                before = self.plan.cost
                self._incumbent.merge(excerpt, found, version)
                self.tasks_done += 1
                if on_gain:
                    on_gain(before - self.plan.cost, context)

            return merge

        return task

    def tiling(self) -> list[Period]:
        """Periods that cover the best plan, with other seams each time.

        A seam follows a lull, since a new plan seldom fits against the pinned jobs of a rush.
        """
        if len(self.dock) <= self.period_jobs:
            return [ALL_TIME]
        starts = np.sort(self.plan.start)
        recent = np.arange(len(starts)) - np.searchsorted(starts, starts - _LULL * self.dock.typical_duration)
        leeway = self.period_jobs // _LEEWAYS_A_PERIOD
        firsts = range(self.run.random.integers(leeway, self.period_jobs), len(starts), self.period_jobs)
        quietest = [first + recent[first : first + leeway].argmin() for first in firsts]
        seams = np.unique(starts[quietest]).tolist()
        return list(zip([ALL_TIME[0], *seams], [*seams, ALL_TIME[1]], strict=True))
