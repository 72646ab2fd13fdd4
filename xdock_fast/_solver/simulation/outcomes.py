"""Many days of one plan are played on all threads, and summed up beside the same days with no plan."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ..._model.instance import Instance, side_of
from ..._model.spread import Risk, Simulation, Spread
from ..kernels.arrays import Flags, Floats
from ..kernels.simulation.simulating import CAUSES, simulate_days
from ..kernels.simulation.state import Lateness, Policy
from ..running.run import Run
from ..running.task import Merge, Task, TaskContext
from .simulator import Simulator

_CAUSES = (
    "it arrives too late",
    "its cargo is not ready",
    "the plan holds it back",
    "no team is free",
    "its work takes longer than planned",
    "it waits out a break, or hours with no team",
    "it began too late",
)
_BATCH_JOBS = 100_000  # jobs times days, about 10 ms: batches do not depend on the threads, so neither does the result
_LEAST_DAYS = 2  # however short the time is, since one day has no standard error
_MOST_RISKS = 10  # as many as a planner will read
_BAD_DAY = 0.9  # a quantile: one day in ten is dearer


class Played(NamedTuple):
    costs: Floats  # for each day, without wages
    lateness: Lateness


class _Playing:
    """It is a source of tasks, each of which plays the next few days with the plan and with no plan."""

    def __init__(
        self, simulator: Simulator, policy: Policy, seed: int, days: int, must_stop: Callable[[], bool]
    ) -> None:
        self._simulator = simulator
        self._seed = seed
        self._days = days
        self._must_stop = must_stop
        self._policies = policy, simulator.no_plan
        self._days_given = 0
        self.days_done = 0
        self.totals = [Played(np.empty(days), simulator.lateness()) for _ in self._policies]

    def is_finished(self) -> bool:
        return self.days_done == self._days

    def next_task(self) -> Task | None:
        first = self._days_given
        if first == self._days or (first >= _LEAST_DAYS and self._must_stop()):
            return None
        batch = max(1, _BATCH_JOBS // len(self._simulator.dock))
        self._days_given = min(self._days, first + batch)
        # Counted here, since this thread's clock is the one that says when to stop.
        self._simulator.count_days(len(self._policies) * (self._days_given - first))
        return Task(partial(self._play, first, self._days_given), len(self._simulator.dock), "play")

    def _play(self, first: int, end: int, context: TaskContext) -> Merge:
        simulator = self._simulator
        found = []
        for policy, total in zip(self._policies, self.totals, strict=True):
            found.append(simulator.lateness())
            costs = total.costs[first:end]
            simulate_days(
                simulator.timetable, policy, simulator.quantiles, simulator.day(), self._seed, first, costs, found[-1]
            )
        return partial(self._merge, end - first, found)

    def _merge(self, days: int, found: list[Lateness]) -> None:
        self.days_done += days
        for total, lateness in zip(self.totals, found, strict=True):
            total.lateness.late_days[:] += lateness.late_days
            total.lateness.late_cost[:] += lateness.late_cost


def play_days(
    simulator: Simulator,
    policy: Policy,
    seed: int,
    days: int,
    run: Run,
    progress: Callable[[int, int], object] | None = None,
) -> list[Played]:
    """Play this policy and no plan for so many days, or those that are done when the run stops."""
    playing = _Playing(simulator, policy, seed, days, run.must_stop)

    def report(task: Task, context: TaskContext) -> None:
        if progress:
            progress(playing.days_done, days)

    in_order = Run(seed=0, threads=run.threads, repeatable=True)
    in_order.work_through(playing, report)
    return [Played(total.costs[: playing.days_done], total.lateness) for total in playing.totals]


def reported_seed(seed: int) -> int:
    """Return the seed for the days that a user sees. A search draws its own from another stream."""
    return int(np.random.default_rng([seed, 1]).integers(2**63))


def without_jobs(days: int) -> list[Played]:
    return [Played(np.zeros(days), Lateness(np.zeros(0, dtype=np.int64), np.zeros(0)))] * 2


def _risks(instance: Instance, days: int, lateness: Lateness, is_done: Flags) -> tuple[Risk, ...]:
    """List the dearest risks first. A truck that is done is at no risk, however late it was."""
    by_cause = lateness.late_days.reshape(-1, CAUSES)
    late_days = by_cause.sum(axis=1)
    risks = []
    for job in np.lexsort((-late_days, -lateness.late_cost, is_done))[:_MOST_RISKS].tolist():
        if late_days[job] and not is_done[job]:
            chance = float(late_days[job] / days)
            mean_cost = float(lateness.late_cost[job] / days)
            cause = _CAUSES[by_cause[job].argmax()]
            risks.append(Risk(side_of(instance, job), instance.ids[job], chance, mean_cost, cause))
    return tuple(risks)


def _figures(instance: Instance, costs: Floats, lateness: Lateness, is_done: Flags) -> dict[str, Any]:
    days = len(costs)
    return {
        "costs": costs,
        "mean_cost": float(costs.mean()),
        "standard_error": float(costs.std(ddof=min(1, days - 1)) / math.sqrt(days)),
        "bad_day_cost": float(np.quantile(costs, _BAD_DAY)),
        "late_jobs": float(lateness.late_days.sum() / days),
        "at_risk": _risks(instance, days, lateness, is_done),
    }


def simulation(instance: Instance, outcomes: list[Played], wages: int, spread: Spread, is_done: Flags) -> Simulation:
    planned, unplanned = outcomes
    days = len(planned.costs)
    no_plan_figures = _figures(instance, unplanned.costs + wages, unplanned.lateness, is_done)
    return Simulation(
        days=days,
        arrival_spread=spread.arrival,
        duration_spread=spread.duration,
        late_chances=planned.lateness.late_days.reshape(-1, CAUSES).sum(axis=1) / days,
        **_figures(instance, planned.costs + wages, planned.lateness, is_done),
        **{f"no_plan_{key}": value for key, value in no_plan_figures.items()},
    )
