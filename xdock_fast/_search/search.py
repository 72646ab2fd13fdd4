"""What every method keeps for one pair of team counts: the best plan, and ways to work on a part of it."""

from collections.abc import Callable

import numpy as np

from .._model.values import Ints
from .dock import Dock, Plan
from .layout import Layout
from .plane import Plane
from .priority import backlog_targets
from .run import Merge, Run, Task, Worker
from .stretch import cut, splice

Window = tuple[int, int]
ALL_TIME: Window = (-(2**59), 2**59)
Improver = Callable[[Dock, Plan, Worker], Plan]


def first_plan(
    dock: Dock, random: np.random.Generator, hint: tuple[Ints, Ints] | None = None, hint_only: bool = False
) -> Plan:
    """The best of a few list schedules: on time, ahead of time, by urgency, and as `hint` (starts, pools) has it."""
    layout, plans = Layout(dock, random), []
    if hint is not None:
        plans += [layout.plan() for bound in (True, False) if layout.dispatch(*hint, bound=bound)]
    if plans and hint_only:
        return plans[0]
    if not layout.dispatch(dock.best_start, dock.home_pool):
        raise AssertionError("the horizon is too short for a list schedule")
    plans.append(layout.plan())
    backlog = int((plans[-1].start - dock.best_start).mean())
    for lead in (dock.typical_duration, backlog):
        if layout.dispatch(dock.best_start - lead, dock.home_pool):
            plans.append(layout.plan())
    if backlog > 2 * dock.typical_duration and layout.dispatch(backlog_targets(dock), dock.home_pool):
        plans.append(layout.plan())
    return min(plans, key=lambda plan: plan.cost)


class Search:
    def __init__(self, dock: Dock, plan: Plan, run: Run) -> None:
        self.dock, self.best, self.run = dock, plan, run
        self.tasks_done = 0
        # Enough jobs to give every team a few, and few enough to stay in the processor's cache.
        self.window_jobs = max(1000, 8 * sum(dock.teams))

    def next_task(self) -> Task | None:
        raise NotImplementedError

    def spare_task(self) -> Task | None:
        """For a thread that would otherwise wait."""
        return None

    def is_settled(self) -> bool:
        """Whether the best plan is good enough to compare with those for other team counts."""
        raise NotImplementedError

    def plane(self) -> Plane | None:
        return None

    def offer(self, plan: Plan) -> None:
        self.best = splice(self.dock, self.best, plan)

    def improving(self, window: Window, improve: Improver, then: Callable[[int, Worker], None] | None = None) -> Task:
        """A task that improves one window of the present best plan. `then` hears what it gained."""
        snapshot = self.best

        def task(worker: Worker) -> Merge:
            stretch = cut(self.dock, snapshot, *window)
            better = stretch.plan
            if len(stretch.dock):
                better = splice(stretch.dock, stretch.plan, improve(stretch.dock, stretch.plan, worker))
            found = stretch.pasted(snapshot, better)

            def merge() -> None:
                before = self.best.cost
                self.offer(found)
                self.tasks_done += 1
                if then:
                    then(before - self.best.cost, worker)

            return merge

        return task

    def tiling(self) -> list[Window]:
        """Windows that cover the best plan, with other seams each time."""
        if len(self.dock) <= self.window_jobs:
            return [ALL_TIME]
        first = self.run.random.integers(self.window_jobs // 4, self.window_jobs)
        seams = np.unique(np.sort(self.best.start)[first :: self.window_jobs]).tolist()
        return list(zip([ALL_TIME[0], *seams], [*seams, ALL_TIME[1]], strict=True))
