"""Every method keeps the best plan, its operators' scheduler, and ways to work on a part of the plan."""

from collections.abc import Callable
from functools import cached_property, partial
from typing import Protocol

import numpy as np

from ..dock.dock import Dock, Plan, WarmStart
from ..dock.linear_bound import LinearBound
from ..dock.plans.excerpt import ALL_TIME, Excerpt, Period, cut
from ..dock.plans.lulls import busy_jobs, quiet_places
from ..dock.plans.splice import splice
from ..dock.staff import Staff
from ..kernels.arrays import Ints
from ..moves.first_plan import list_schedules
from ..moves.repair import FURTHER, widened
from ..prices.prices import Prices
from ..prices.section_bounds import SectionBounds
from ..running.run import Run
from ..running.scheduler import Operator, Scheduler
from ..running.task import Merge, Task, TaskContext, TaskSource
from .incumbent import Incumbent

_LEAST_PERIOD_JOBS = 400  # a longer day is cut in two at least, so that one rush cannot spoil a new plan for another
_MOST_PERIOD_JOBS = 1000  # few enough to stay in the processor's cache
_PERIOD_JOBS_A_TEAM = 8  # but every team must have a few
_LEEWAYS_A_PERIOD = 3  # a cut may move by a third of a period to find a lull, so that periods stay much alike

Improver = Callable[[Excerpt, TaskContext], Plan]
JobImprover = Callable[[Dock, Plan, Ints, TaskContext], Plan]  # of these jobs, in a plan for this dock


class Planner(TaskSource, Protocol):
    """A solve runs one `Search`, or a `Staffing` that chooses counts for the whole day. Costs include wages."""

    proven: int  # a bound from elsewhere

    def cost(self) -> int: ...

    def bound(self) -> int: ...

    def best_search(self) -> "Search": ...

    def adopt(self, staff: Staff, warm_start: WarmStart) -> None: ...


def opening_plan(dock: Dock, run: Run, warm_start: WarmStart | None, first_wages: int | None = None) -> Plan:
    """Return the best list schedule. With `first_wages` it is a solve's first plan, which tries every rule."""
    plans = []
    for plan in list_schedules(dock, run.random, warm_start, run.must_stop):
        plans.append(plan)
        if warm_start and run.iterations == 0:
            break  # an earlier plan is only repaired, so that as little as possible moves
        if first_wages is not None:
            run.on_rough_cost(plan.cost + first_wages)
        elif run.must_stop():
            break
    return min(plans, key=lambda plan: plan.cost)


class Search:
    """`shared` has the sections and bounds that it shares with the searches for other staffs."""

    is_priced = False

    def __init__(self, dock: Dock, plan: Plan, run: Run, shared: SectionBounds | None = None) -> None:
        self._incumbent = Incumbent(dock, plan)
        self.run = run
        self.shared = shared or SectionBounds()
        self.tasks_given = 0
        self.tasks_done = 0
        self.proven = 0
        half = min(len(dock) // 2, _MOST_PERIOD_JOBS)
        self.period_jobs = max(half, _LEAST_PERIOD_JOBS, _PERIOD_JOBS_A_TEAM * sum(dock.teams))

    @property
    def dock(self) -> Dock:
        """Return the dock with the best plan's staff."""
        return self._incumbent.dock

    @property
    def plan(self) -> Plan:
        """Return the best so far. It is only for the leading thread, which changes its arrays in place."""
        return self._incumbent.plan

    def cost(self) -> int:
        return self._incumbent.total

    def best_search(self) -> "Search":
        return self

    def is_finished(self) -> bool:
        return self.bound() >= self.cost()

    def next_task(self) -> Task:
        task = self._scheduler.next_task()
        assert task, "every method has an operator that always has one"
        return self._counted(task)

    def comparing_task(self) -> Task | None:
        """Return a task that brings it nearer to being comparable, if it has one now."""
        return None

    def _counted(self, task: Task) -> Task:
        self.tasks_given += 1
        return task.then(self._count_task)

    def _operators(self) -> dict[str, Operator]:
        """On a tie, the first of them goes first."""
        raise NotImplementedError

    @cached_property
    def _scheduler(self) -> Scheduler:
        return Scheduler(self._operators(), self)

    def _count_task(self) -> None:
        self.tasks_done += 1

    def is_comparable(self) -> bool:
        """Tell whether its prices, if it has any, can say which staff to try next."""
        return True

    def credit(self) -> float:
        """Return how far prices have shown that they see this day's cost, from 0 to 1."""
        return 0.0

    def linear_bound(self) -> LinearBound | None:
        return None

    def bound(self) -> int:
        """Return a bound on earliness and tardiness with this staff, or on the whole cost if it may hire."""
        staffs = self.dock.staffs
        return max(self.dock.plain_bound + (staffs.least_wages if staffs else 0), self.proven)

    def prices(self) -> Prices | None:
        """Return the prices, if one set covers every job."""
        return None

    def adopt(self, staff: Staff, warm_start: WarmStart) -> None:
        """Take in a plan from elsewhere, for a staff that this search has or may hire."""
        dock = self.dock.staffed_near(staff)
        self.offer(dock.trimmed(opening_plan(dock, self.run, warm_start)))

    def offer(self, plan: Plan) -> None:
        self._incumbent.offer(plan)

    def improving(self, period: Period, improve: Improver) -> Task:
        """Return a task that improves one period of the present best plan."""
        excerpt = cut(self.dock, self.plan, *period)
        version = self._incumbent.version
        cost_before = self.cost()

        def merge(found: Plan, context: TaskContext) -> None:
            self._incumbent.merge(excerpt, found, version)
            context.saved = cost_before - self.cost()

        def task(context: TaskContext) -> Merge:
            found = excerpt.plan
            if len(excerpt.jobs):
                found = splice(excerpt.dock, excerpt.plan, excerpt.dock.trimmed(improve(excerpt, context)))
            return partial(merge, found, context)

        return Task(task, len(excerpt.jobs))

    def improving_jobs(self, jobs: Ints, period: Period, improvement: JobImprover) -> Task:
        """Work on an excerpt that holds these jobs, the period that they may go to, and room for those they push."""
        start = self.plan.start[jobs]
        first = min(period[0], int(start.min()))
        last = max(period[1], int(start.max())) + int(self.dock.duration[jobs].max())
        opens, closes = widened(self.dock, (first, last))
        closes += int(FURTHER[-1] * (closes - opens))

        def improve(excerpt: Excerpt, context: TaskContext) -> Plan:
            return improvement(excerpt.dock, excerpt.plan, np.searchsorted(excerpt.jobs, jobs), context)

        return self.improving((opens, closes), improve)._replace(jobs=len(jobs))

    def tiling(self) -> list[Period]:
        """Return periods that cover the best plan, with other seams each time.

        A seam follows a lull, since a new plan seldom fits against the pinned jobs of a rush.
        """
        if len(self.dock) <= self.period_jobs:
            return [ALL_TIME]
        order = np.argsort(self.plan.start)
        leeway = self.period_jobs // _LEEWAYS_A_PERIOD
        first = int(self.run.random.integers(leeway, self.period_jobs)) - self.period_jobs
        places = quiet_places(busy_jobs(self.dock, self.plan.start, order), first, len(order), self.period_jobs, leeway)
        seams = np.unique(self.plan.start[order[places]]).tolist()
        return list(zip([ALL_TIME[0], *seams], [*seams, ALL_TIME[1]], strict=True))
