"""This module holds reactive GRASP (`rg`), and tabu search after it (`rgts`)."""

import math

import numpy as np

from ...dock.dock import Dock, Plan
from ...dock.plans.excerpt import Excerpt
from ...moves.construction import construct_on
from ...moves.editor import BoardEditor
from ...moves.improve import descended, tabu_searched
from ...prices.section_bounds import SectionBounds
from ...running.run import Run
from ...running.task import Task, TaskContext
from .passes import Passes

_NARROWING = (12, 6, 4, 2, 1)  # the candidate lists are so many times narrower than the widest
_LEADS = (0, 0.5, 1.5, 5)  # typical durations by which jobs aim ahead of time, from a quiet day to a rush


class GRASP:
    amplification = 4  # the exponent on an option's mean cost, since those differ by only a few percent
    least_weight = 0.02  # so that every option is still tried
    descent_steps = 13_000  # for each job, at most: a descent that stops sooner leaves too much to gain
    steps_before_tabu = 300  # the same in `rgts`, where tabu search does the rest
    passes = 2  # of construction in `rgts`, whose tabu search soon gains more
    time_share = 0.35  # `rgts` starts no construction after that, so that a long day gets to its tabu search


class _Reactive:
    """It draws among options, each as often as its plans have been good."""

    def __init__(self, count: int) -> None:
        self._total = np.zeros(count)
        self._uses = np.zeros(count)

    def draw(self, random: np.random.Generator) -> int:
        if not self._uses.all():
            return int(random.choice(np.flatnonzero(self._uses == 0)))
        mean = self._total / self._uses
        weights = (mean.min() / mean) ** GRASP.amplification + GRASP.least_weight
        return int(random.choice(len(mean), p=weights / weights.sum()))

    def note(self, option: int, cost: float) -> None:
        self._total[option] += cost
        self._uses[option] += 1


class Grasp(Passes):
    """Each task constructs a period afresh, and takes it down to a local optimum.

    On a day of several periods, every other pass descends from the best plan instead. The first does, since the list
    schedule is a greedy construction that is already paid for.
    """

    def __init__(self, dock: Dock, plan: Plan, run: Run, shared: SectionBounds | None = None) -> None:
        super().__init__(dock, plan, run, shared)
        parameters = run.repertoire.parameters
        self._functions = run.repertoire.greedy_functions
        choices = _NARROWING[-int(parameters["rcl_choices"]) :]
        self._widths = sorted({math.ceil(parameters["rcl_width"] / narrowing) for narrowing in choices})
        self._reactives = [_Reactive(len(options)) for options in (self._functions, self._widths, _LEADS)]
        self._first_costs = dock.costs(plan.start)
        self._descent_steps = GRASP.descent_steps

    def _next_task(self) -> Task:
        if not self._periods:
            self._begin_pass(self._descent_steps)
        if self._periods_a_pass > 1 and self._passes % 2:
            return self._descending().named("descent")
        return self._constructing().named("construct")

    def _descending(self) -> Task:
        steps_per_job = self._steps_per_job

        def improve(excerpt: Excerpt, context: TaskContext) -> Plan:
            editor = BoardEditor.holding(excerpt.dock, excerpt.plan, context.random)
            return descended(editor, context, int(steps_per_job * len(excerpt.dock)))

        return self.improving(self._periods.pop(), improve)

    def _constructing(self) -> Task:
        drawn = [reactive.draw(self.run.random) for reactive in self._reactives]
        function, width, lead = drawn
        depth = self.run.repertoire.chain_depth
        steps_per_job = self._steps_per_job
        costs: list[float] = []  # of a new plan, over the first plan's, since periods differ

        def improve(excerpt: Excerpt, context: TaskContext) -> Plan:
            dock = excerpt.dock
            editor = BoardEditor(dock, context.random, rival=excerpt.plan)
            if not construct_on(editor, context, self._functions[function], self._widths[width], depth, _LEADS[lead]):
                return excerpt.plan
            plan = descended(editor, context, int(steps_per_job * len(dock)))
            costs.append((plan.cost + 1) / (self._first_costs[excerpt.jobs].sum() + 1))
            return plan

        def note() -> None:
            for cost in costs:
                for reactive, option in zip(self._reactives, drawn, strict=True):
                    reactive.note(option, cost)

        return self.improving(self._periods.pop(), improve).then(note)


class GraspTabu(Grasp):
    """It makes a few passes of construction, then ever longer ones of tabu search over the best plan."""

    def __init__(self, dock: Dock, plan: Plan, run: Run, shared: SectionBounds | None = None) -> None:
        super().__init__(dock, plan, run, shared)
        self._descent_steps = GRASP.steps_before_tabu
        self._constructions = GRASP.passes * self._periods_a_pass
        if run.iterations is not None:
            self._constructions = min(self._constructions, run.iterations // 2)
        self._constructing_stage = run.next_stage(GRASP.time_share)
        self._constructed = 0

    def _next_task(self) -> Task:
        if self._constructed < self._constructions and self._constructing_stage.seconds_left() > 0:
            self._constructed += 1
            return super()._next_task()
        return self._cooling(tabu_searched).named("tabu")
