"""Chooses ranks and gates for the lowest mean cost: first a lead for each side, and then an evolution strategy."""

import math
from functools import partial
from itertools import product
from typing import NamedTuple

import numpy as np

from .._kernels.arrays import Floats, Ints
from .._kernels.days.learning import Lesson, measure_slopes
from .._kernels.days.state import Orders
from .._moves.worker import Worker
from .._search.run import Merge, Run, Task
from .tuning import LEARNING
from .yard import Player, sortable


def scatter(player: Player) -> float:
    """About how far a job's end strays from its plan."""
    return max(1.0, math.hypot(player.spread.arrival, player.spread.duration / 100 * player.dock.typical_duration))


def trial_days(player: Player) -> int:
    return max(1, LEARNING.trial_jobs // len(player.dock))


def orders_of(player: Player, values: Floats) -> Orders:
    rank, gate = values.reshape(2, -1)
    return player.orders(rank, np.rint(gate.clip(0, 2.0**55)).astype(np.int64))


def _with_leads(player: Player, start: Ints, leads: list[float]) -> Floats:
    return np.concatenate([start, start - np.array(leads)[player.dock.side] * scatter(player)])


class Guess(NamedTuple):
    values: Floats
    mean_cost: float  # infinite if the run stopped before any trial


def first_values(player: Player, start: Ints, seed: int, run: Run) -> Guess:
    """The plan's order, with the gates of each side as far ahead of its starts as is best."""
    leads = [float(np.median(LEARNING.leads))] * 2
    lowest = math.inf
    for side, lead in product((0, 1), LEARNING.leads):
        if run.must_stop():
            break
        tried = leads.copy()
        tried[side] = lead
        orders = orders_of(player, _with_leads(player, start, tried))
        if (cost := float(player.costs(orders, seed, trial_days(player)).mean())) < lowest:
            lowest, leads = cost, tried
    return Guess(_with_leads(player, start, leads), lowest)


class Learner:
    """A source of tasks. Each takes a few of Adam's steps from the latest values, and their changes add up."""

    def __init__(self, player: Player, values: Floats, run: Run) -> None:
        self._player, self.values, self._run, self._scale = player, values, run, scatter(player)
        self._nudge = self._scale * np.repeat([LEARNING.rank_nudge, LEARNING.gate_nudge], len(player.dock))
        self._groups = [np.tile(player.dock.side, 2) == side for side in np.unique(player.dock.side)]
        self._moments, self._tasks, self._seconds = np.zeros((2, len(values))), 0, run.seconds_left()

    def is_finished(self) -> bool:
        return False

    def _progress(self) -> float:
        if self._run.iterations is not None:
            return self._tasks / self._run.iterations
        return 1 - max(0.0, self._run.seconds_left()) / self._seconds

    def next_task(self) -> Task:
        self._tasks += 1
        rate = LEARNING.first_rate + (LEARNING.last_rate - LEARNING.first_rate) * self._progress()
        nudge = self._nudge * LEARNING.first_boldness ** (1 - self._progress())
        return partial(self._learn, self.values.copy(), self._moments.copy(), rate * self._scale, nudge)

    def _lesson(self, values: Floats, orders: Orders) -> Lesson:
        dock, start = self._player.dock, self._player.calm_day(orders).start
        in_time, typical = np.argsort(start), dock.typical_duration
        reach = np.stack([start - LEARNING.before * typical, start + LEARNING.after * typical + 1], axis=1)
        near, jobs = np.searchsorted(start[in_time], reach.ravel()), len(dock)
        scratch = np.zeros(jobs + 1), sortable(orders.by_rank), np.zeros(jobs, dtype=np.int64)
        return Lesson(values, self._nudge, np.zeros(2 * jobs), in_time, near, *scratch)

    def _learn(self, values: Floats, moments: Floats, rate: float, nudge: Floats, worker: Worker) -> Merge:
        player, before, orders = self._player, values.copy(), orders_of(self._player, values)
        lesson, day, (mean, square) = self._lesson(values, orders), player.day(), moments
        days = min(LEARNING.step_days, max(1, LEARNING.task_jobs // (2 * len(player.dock))))
        with worker.phase("ranks and gates"):
            for _ in range(max(1, LEARNING.task_jobs // (2 * days * len(self._groups) * len(player.dock)))):
                lesson.slope[:] = 0
                for nudged in self._groups:  # a side at a time, so that it is no noise to the other
                    if worker.must_stop():
                        return partial(self._merge, values - before, moments)
                    own = lesson._replace(nudge=nudge * nudged, slope=np.zeros(len(values)))
                    measure_slopes(
                        player.yard, orders, player.draws, day, own, int(worker.random.integers(2**63)), days
                    )
                    lesson.slope[nudged] = own.slope[nudged]
                mean += (1 - LEARNING.momentum) * (lesson.slope - mean)
                square += np.where(square > 0, 1 - LEARNING.memory, 1) * (lesson.slope**2 - square)
                values -= rate * mean / np.sqrt(square + 1e-12)
        return partial(self._merge, values - before, moments)

    def _merge(self, change: Floats, moments: Floats) -> None:
        self.values, self._moments = self.values + change, moments
