"""These searches go over the whole day, pass after pass, with a task for each period. `sa` is the plainest."""

import math
from collections.abc import Callable

import numpy as np

from ...dock.dock import Dock, Plan
from ...dock.plans.excerpt import Excerpt, Period
from ...moves.editor import BoardEditor
from ...moves.improve import annealed
from ...prices.section_bounds import SectionBounds
from ...running.run import Run
from ...running.scheduler import Operator
from ...running.task import Task, TaskContext
from ...work import WORK
from ..hiring import hiring_operators
from ..search import Search

_HEAT_RANGE = 5  # from the coolest pass to the hottest: no one heat suits all days


class PASSES:
    """Steps are for each job."""

    least_steps = 100  # however little time is left
    first_steps = 3000  # a short pass gives a good plan soon
    growth = 3.0  # from one cooling pass to the next, since longer ones end lower
    steps_for_heat = 13_000  # a shorter search has no time to come down again, and stays cooler


Cooling = Callable[[BoardEditor, TaskContext, float, int], Plan]  # from a heat, in so many steps


def drawn_heat(random: np.random.Generator, hottest: float, steps_per_job: float) -> float:
    return random.uniform(hottest / _HEAT_RANGE, hottest) * min(1.0, steps_per_job / PASSES.steps_for_heat)


class Passes(Search):
    def __init__(self, dock: Dock, plan: Plan, run: Run, shared: SectionBounds | None = None) -> None:
        super().__init__(dock, plan, run, shared)
        self._periods: list[Period] = []
        self._periods_a_pass = math.ceil(len(dock) / self.period_jobs)
        self._passes = 0
        self._steps_per_job = 0.0
        self._cooling_steps = 0.0

    def _operators(self) -> dict[str, Operator]:
        """The passes get as much work as the hiring, if there is any."""
        return {"pass": Operator(self._next_task), **hiring_operators(self)}

    def _next_task(self) -> Task:
        raise NotImplementedError

    def _begin_pass(self, steps_per_job: float) -> None:
        """Cut the day into periods. A pass that would leave too little time for a longer one takes all that is left."""
        self._periods = self.tiling()[::-1]
        self._passes += 1
        steps_left = self.run.work_left() / WORK.board_step * min(self.run.threads, len(self._periods))
        fitting = steps_left / len(self.dock)
        is_last = fitting < (1 + PASSES.growth) * steps_per_job
        self._steps_per_job = max(PASSES.least_steps, fitting if is_last else steps_per_job)

    def _cooling(self, search: Cooling) -> Task:
        """Return the next task of ever longer passes, each of which heats the best plan and lets it cool."""
        parameters = self.run.repertoire.parameters
        if not self._periods or not self._cooling_steps:
            longer = max(PASSES.growth * self._cooling_steps, PASSES.first_steps)
            self._cooling_steps = min(longer, parameters["pass_steps"])
            self._begin_pass(self._cooling_steps)
        steps_per_job = self._steps_per_job
        heat = drawn_heat(self.run.random, parameters["heat"], steps_per_job)

        def improve(excerpt: Excerpt, context: TaskContext) -> Plan:
            editor = BoardEditor.holding(excerpt.dock, excerpt.plan, context.random)
            return search(editor, context, heat, int(steps_per_job * len(excerpt.dock)))

        return self.improving(self._periods.pop(), improve)


class Annealing(Passes):
    """It is simulated annealing alone, from the list schedule."""

    def _next_task(self) -> Task:
        return self._cooling(annealed).named("anneal")
