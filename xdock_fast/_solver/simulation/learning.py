"""This module chooses a policy for the lowest mean cost: first a lead for each side, and then an evolution strategy.

Its values are every job's rank and then every job's not-before time, all in units of time.
"""

import math
from functools import partial
from itertools import product
from typing import NamedTuple

import numpy as np

from ..kernels.arrays import Flags, Floats, Ints
from ..kernels.simulation.learning import Perturbation, measure_slopes
from ..kernels.simulation.state import Policy
from ..running.run import Run
from ..running.task import Merge, Task, TaskContext
from .simulator import Simulator, sortable
from .tuning import LEARNING


def scatter(simulator: Simulator) -> float:
    """Return about how far a job's end strays from its plan."""
    spread = simulator.spread
    of_duration = spread.duration / 100 * simulator.dock.typical_duration
    return max(1.0, math.hypot(spread.arrival, of_duration))


def trial_days(simulator: Simulator) -> int:
    return max(1, LEARNING.trial_jobs // len(simulator.dock))


def trial_cost(simulator: Simulator, policy: Policy, seed: int) -> float:
    return float(simulator.costs(policy, seed, trial_days(simulator)).mean())


def policy_of(simulator: Simulator, values: Floats) -> Policy:
    rank, not_before = values.reshape(2, -1)
    return simulator.policy(rank, np.rint(not_before.clip(0, 2.0**55)).astype(np.int64))


def _with_leads(simulator: Simulator, start: Ints, leads: list[float]) -> Floats:
    lead = np.array(leads)[simulator.dock.side] * scatter(simulator)
    return np.concatenate([start, start - lead])


class Guess(NamedTuple):
    values: Floats
    mean_cost: float  # infinite if the run stopped before any trial


def first_values(simulator: Simulator, start: Ints, seed: int, run: Run) -> Guess:
    """Return the plan's order, with each side's not-before times as far ahead of its starts as is best."""
    leads = [float(np.median(LEARNING.leads))] * 2
    lowest = math.inf
    for side, lead in product((0, 1), LEARNING.leads):
        if run.must_stop():
            break
        tried = leads.copy()
        tried[side] = lead
        policy = policy_of(simulator, _with_leads(simulator, start, tried))
        cost = trial_cost(simulator, policy, seed)
        if cost < lowest:
            lowest = cost
            leads = tried
    return Guess(_with_leads(simulator, start, leads), lowest)


def _adam_step(values: Floats, moments: Floats, slope: Floats, rate: float) -> None:
    """Take a step, in place. The mean square begins at the first slope's, so it needs no correction for bias."""
    mean, square = moments
    mean += (1 - LEARNING.momentum) * (slope - mean)
    square += np.where(square > 0, 1 - LEARNING.memory, 1) * (slope**2 - square)
    values -= rate * mean / np.sqrt(square + 1e-12)


class EvolutionStrategy:
    """It is a source of tasks. Each takes a few of Adam's steps from the latest values, and their changes add up."""

    def __init__(self, simulator: Simulator, values: Floats, run: Run, may_change: Flags) -> None:
        self._simulator = simulator
        self.values = values
        self._run = run
        self._scale = scatter(simulator)
        self._nudge = self._scale * np.repeat([LEARNING.rank_nudge, LEARNING.not_before_nudge], len(simulator.dock))
        self._sides = [
            np.tile(may_change & (simulator.dock.side == side), 2) for side in simulator.dock.sides_with_jobs
        ]
        self._moments = np.zeros((2, len(values)))
        self._tasks = 0
        self._seconds = run.seconds_left()

    def is_finished(self) -> bool:
        return False

    def _progress(self) -> float:
        """Tell how much of the iterations or the time has gone, whichever is more."""
        by_tasks = self._tasks / self._run.iterations if self._run.iterations else 0.0
        if math.isinf(self._seconds):
            return by_tasks
        return max(by_tasks, 1 - max(0.0, self._run.seconds_left()) / self._seconds)

    def next_task(self) -> Task:
        self._tasks += 1
        rate = LEARNING.first_rate + (LEARNING.last_rate - LEARNING.first_rate) * self._progress()
        nudge = self._nudge * LEARNING.first_boldness ** (1 - self._progress())
        learn = partial(self._learn, self.values.copy(), self._moments.copy(), rate * self._scale, nudge)
        return Task(learn, len(self._simulator.dock), "learn")

    def _perturbation(self, values: Floats, policy: Policy) -> Perturbation:
        dock = self._simulator.dock
        start = self._simulator.nominal_day(policy).start
        in_time = np.argsort(start)
        felt_from = start - LEARNING.before * dock.typical_duration
        felt_until = start + LEARNING.after * dock.typical_duration + 1
        return Perturbation(
            values=values,
            nudge=self._nudge,
            slope=np.zeros(len(values)),
            in_time=in_time,
            near=np.searchsorted(start[in_time], np.stack([felt_from, felt_until], axis=1).ravel()),
            sums=np.zeros(len(dock) + 1),
            ranking=sortable(policy.by_rank),
            places=np.zeros(len(dock), dtype=np.int64),
        )

    def _learn(self, values: Floats, moments: Floats, rate: float, nudge: Floats, context: TaskContext) -> Merge:
        simulator = self._simulator
        before = values.copy()
        policy = policy_of(simulator, values)
        perturbation = self._perturbation(values, policy)
        day = simulator.day()
        jobs_a_day = 2 * len(simulator.dock)  # it is played both ways
        days = min(LEARNING.step_days, max(1, LEARNING.task_jobs // jobs_a_day))
        steps = max(1, LEARNING.task_jobs // (jobs_a_day * days * len(self._sides)))
        slope = np.zeros(len(values))
        with context.phase("ranks and gates"):
            for _ in range(steps):
                for is_nudged in self._sides:  # a side at a time, so that it is no noise to the other
                    if context.must_stop():
                        return partial(self._merge, values - before, moments)
                    own = perturbation._replace(nudge=np.where(is_nudged, nudge, 0), slope=np.zeros(len(values)))
                    seed = int(context.random.integers(2**63))
                    measure_slopes(simulator.timetable, policy, simulator.quantiles, day, own, seed, days)
                    simulator.count_days(2 * days)
                    slope[is_nudged] = own.slope[is_nudged]
                _adam_step(values, moments, slope, rate)
        return partial(self._merge, values - before, moments)

    def _merge(self, change: Floats, moments: Floats) -> None:
        self.values = self.values + change
        self._moments = moments
