"""Reactive GRASP (`rg`), and tabu search after it (`rgts`)."""

from functools import partial

import numpy as np

from .._dock.dock import Dock, Plan
from .._dock.excerpt import Excerpt, Period
from .._kernels.moves.neighbourhood import EJECTION_CHAIN
from .._model.options import GREEDY_FUNCTIONS, MOVES
from .._moves.construction import constructed
from .._moves.editor import BoardEditor
from .._moves.improve import descended, tabu_searched
from .._moves.worker import Worker
from .run import Merge, Run, Task
from .search import Search
from .tuning import OPERATORS

_WIDTHS = (1, 2, 3, 6, 12)  # of the candidate list
_LEADS = (0, 0.5, 1.5, 5)  # typical durations by which jobs aim ahead of time
_CONSTRUCTIONS_TO_SETTLE = 4
_FIRST_DESCENT_STEPS = 2000
_CONSTRUCTION_SHARE = 0.25  # of the time: `rgts` starts no construction after that
_FIRST_STEPS_PER_JOB, _GROWTH, _MOST_STEPS_PER_JOB = 8000, 1.5, 200_000


class _Reactive:
    """Draws among options, each as often as its plans have been good."""

    def __init__(self, count: int) -> None:
        self._total, self._uses = np.zeros(count), np.zeros(count)

    def draw(self, random: np.random.Generator) -> int:
        if not self._uses.all():
            return int(random.choice(np.flatnonzero(self._uses == 0)))
        mean = self._total / self._uses + 1
        weights = (mean.min() / mean) ** 8 + 0.02
        return int(random.choice(len(mean), p=weights / weights.sum()))

    def record(self, option: int, cost: int) -> None:
        self._total[option] += cost
        self._uses[option] += 1


class Grasp(Search):
    """Each task constructs a plan and takes it down to a local optimum."""

    _descent_steps = 20_000  # for each job, at most: the first tasks take fewer, so that a long day soon has a plan

    def __init__(self, dock: Dock, plan: Plan, run: Run) -> None:
        super().__init__(dock, plan, run)
        self._functions = [name for name in GREEDY_FUNCTIONS if name not in run.without]
        self._choices = [_Reactive(len(options)) for options in (self._functions, _WIDTHS, _LEADS)]

    def is_settled(self) -> bool:
        return self.tasks_done >= _CONSTRUCTIONS_TO_SETTLE

    def next_task(self) -> Task | None:
        function, width, lead = drawn = [choice.draw(self.run.random) for choice in self._choices]
        steps = min(self._descent_steps, _FIRST_DESCENT_STEPS * (1 + self.tasks_done))
        ejecting = MOVES[EJECTION_CHAIN] not in self.run.without

        def task(worker: Worker) -> Merge:
            editor = constructed(self.dock, worker, self._functions[function], _WIDTHS[width], _LEADS[lead], ejecting)
            if editor is None:
                return skip
            return partial(merge, descended(editor, worker, steps * len(self.dock)))

        def skip() -> None:
            self.tasks_done += 1

        def merge(plan: Plan) -> None:
            for choice, option in zip(self._choices, drawn, strict=True):
                choice.record(option, plan.cost)
            self.offer(plan)
            self.tasks_done += 1

        return task


class GraspTabu(Grasp):
    """A few constructions, then ever longer rounds of tabu search over the best plan, period by period."""

    _descent_steps = 300  # tabu search does the rest

    def __init__(self, dock: Dock, plan: Plan, run: Run) -> None:
        super().__init__(dock, plan, run)
        # Once one pair of team counts has been searched, the next starts from its plan, which few constructions beat.
        self._constructions = 2 if run.tallies["tried"].any() else max(2, min(24, 20_000 // len(dock)))
        if run.iterations is not None:
            self._constructions = min(self._constructions, run.iterations // 2)
        self._tabu_by = (1 - _CONSTRUCTION_SHARE) * run.seconds_left()
        self._tasks_given = 0
        self._periods: list[Period] = []
        self._steps_per_job = _FIRST_STEPS_PER_JOB / _GROWTH

    def is_settled(self) -> bool:
        return self.tasks_done >= self._constructions + 2 + len(self.dock) // self.period_jobs

    def next_task(self) -> Task | None:
        self._tasks_given += 1
        if self._tasks_given <= self._constructions and self.run.seconds_left() >= self._tabu_by:
            return super().next_task()
        if not self._periods:
            self._periods = self.tiling()[::-1]
            steps_left = self.run.seconds_left() * OPERATORS.steps_a_second
            affordable = steps_left / len(self.dock) * min(self.run.threads, len(self._periods))
            self._steps_per_job = max(100, min(self._steps_per_job * _GROWTH, _MOST_STEPS_PER_JOB, affordable))
        heat, steps_per_job = self.run.random.uniform(0.15, 0.75), self._steps_per_job

        def improve(excerpt: Excerpt, worker: Worker) -> Plan:
            dock, plan, _ = excerpt
            return tabu_searched(
                BoardEditor(dock, worker.random).load(plan), worker, heat, int(steps_per_job * len(dock))
            )

        return self.improving(self._periods.pop(), improve)
