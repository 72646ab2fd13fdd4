"""Reactive GRASP (`rg`), and tabu search after it (`rgts`)."""

from functools import partial

import numpy as np

from .._kernels.construct import construct
from .._kernels.moves import EJECTION_CHAIN
from .._kernels.state import NONE
from .._model.options import GREEDY_FUNCTIONS, MOVES
from .._model.values import Ints
from .dock import Dock, Plan
from .improve import tabu_searched, time_exactly
from .layout import Layout
from .menu import CONSTRUCTION_CHAINS
from .run import Merge, Run, Task, Worker
from .search import Search, Window

_WIDTHS = (1, 2, 3, 6, 12)
_LEADS = (0, 0.5, 1.5, 5)
_CONSTRUCTIONS_TO_SETTLE = 4
_FIRST_STEPS_PER_JOB, _GROWTH, _MOST_STEPS_PER_JOB = 8000, 1.5, 200_000


def _latest_start(dock: Dock) -> Ints:
    """That makes neither the job nor any that it feeds late."""
    latest_start = dock.ideal.copy()
    np.minimum.at(latest_start, dock.source, dock.ideal[dock.target] - dock.duration[dock.source] - dock.transfer)
    return latest_start


def _greedy_order(dock: Dock, function: str) -> Ints:
    """The jobs that are not pinned: inbound first, each side by the greedy function."""
    latest_start = _latest_start(dock)
    key = {
        "due-time": dock.ideal + dock.duration,
        "latest-start": latest_start,
        # Slack alone would jump about the day: it only orders jobs that are due at about the same time.
        "slack": latest_start + np.minimum(latest_start - dock.earliest, dock.typical_duration // 2),
        "marginal-cost": np.maximum(latest_start, dock.earliest),  # the kernel then picks by cost
    }[function]
    order = np.lexsort((dock.duration / np.maximum(dock.late_rate, 0.1), key, dock.side))
    return order[dock.home_pool[order] == NONE]


def constructed(
    dock: Dock, worker: Worker, function: str, width: int, lead: float = 0, ejecting: bool = True
) -> Layout | None:
    """One greedy randomized plan; None if the run stops first.

    Jobs aim `lead` typical durations ahead of time, to leave room for those to come. Exact timing takes it back.
    """
    with worker.phase("construction"):
        layout, order = Layout(dock, worker.random), _greedy_order(dock, function)
        layout.dispatch(dock.earliest, dock.home_pool, only=np.flatnonzero(dock.home_pool != NONE))
        jobs = layout.board.nodes[: len(dock)]
        jobs["rest"] = np.maximum(
            dock.earliest, np.minimum(jobs["rest"], _latest_start(dock)) - int(lead * dock.typical_duration)
        )
        by_cost, tally = function == "marginal-cost", worker.tallies[CONSTRUCTION_CHAINS:]
        while layout.trial.position < len(order):
            if worker.must_stop() or not construct(
                layout.board, order, width * (1 + 3 * by_cost), by_cost, ejecting, tally
            ):
                return None
    return layout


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
    def __init__(self, dock: Dock, plan: Plan, run: Run) -> None:
        super().__init__(dock, plan, run)
        self._functions = [name for name in GREEDY_FUNCTIONS if name not in run.without]
        self._choices = [_Reactive(len(options)) for options in (self._functions, _WIDTHS, _LEADS)]

    def is_settled(self) -> bool:
        return self.tasks_done >= _CONSTRUCTIONS_TO_SETTLE

    def next_task(self) -> Task | None:
        function, width, lead = drawn = [choice.draw(self.run.random) for choice in self._choices]
        ejecting = MOVES[EJECTION_CHAIN] not in self.run.without

        def task(worker: Worker) -> Merge:
            layout = constructed(self.dock, worker, self._functions[function], _WIDTHS[width], _LEADS[lead], ejecting)
            if layout is None:
                return lambda: None
            time_exactly(layout, worker)
            return partial(merge, layout.plan())

        def merge(plan: Plan) -> None:
            for choice, option in zip(self._choices, drawn, strict=True):
                choice.record(option, plan.cost)
            self.offer(plan)
            self.tasks_done += 1

        return task


class GraspTabu(Grasp):
    """A few constructions, then ever longer rounds of tabu search over the best plan, window by window."""

    def __init__(self, dock: Dock, plan: Plan, run: Run) -> None:
        super().__init__(dock, plan, run)
        # Once one pair of team counts has been searched, the next starts from its plan, which few constructions beat.
        self._constructions = 2 if run.tallies["tried"].any() else max(2, min(24, 20_000 // len(dock)))
        self._tasks_given = 0
        self._windows: list[Window] = []
        self._steps_per_job = _FIRST_STEPS_PER_JOB / _GROWTH

    def is_settled(self) -> bool:
        return self.tasks_done >= self._constructions + 2 + len(self.dock) // self.window_jobs

    def next_task(self) -> Task | None:
        self._tasks_given += 1
        if self._tasks_given <= self._constructions:
            return super().next_task()
        if not self._windows:
            self._windows = self.tiling()[::-1]
            affordable = self.run.seconds_left() * 5e7 / len(self.dock) * min(self.run.threads, len(self._windows))
            self._steps_per_job = max(100, min(self._steps_per_job * _GROWTH, _MOST_STEPS_PER_JOB, affordable))
        heat, steps_per_job = self.run.random.uniform(0.15, 0.75), self._steps_per_job

        def improve(dock: Dock, plan: Plan, worker: Worker) -> Plan:
            return tabu_searched(Layout(dock, worker.random).load(plan), worker, heat, int(steps_per_job * len(dock)))

        return self.improving(self._windows.pop(), improve)
