"""A solve with a spread: from the just-in-time plan to the staff, ranks and gates with the lowest mean cost."""

from dataclasses import replace

import numpy as np

from .._days.learning import Learner, first_values, orders_of, trial_days
from .._days.simulation import simulation
from .._days.tuning import HIRING
from .._days.yard import Player
from .._dock.dock import Dock, Plan, Staff
from .._kernels.arrays import Floats, Ints
from .._kernels.days.state import Orders
from .._model.schedule import Schedule, Verdict
from .._model.spread import Simulation
from .._search.run import Run
from .._staffing.staffing import Staffing
from .delivery import as_hired
from .problem import Problem

_FINAL_JOBS, _FINAL_DAYS = 1_000_000, (10, 1000)  # jobs times days, within these days, for each final comparison
_SECONDS_A_JOB = 3.5e-7  # of a day in those comparisons, all four together


def final_days(jobs: int) -> int:
    return int(np.clip(_FINAL_JOBS // jobs, *_FINAL_DAYS))


def closing_seconds(jobs: int) -> float:
    return _SECONDS_A_JOB * jobs * final_days(jobs)


class Hedging:
    def __init__(self, problem: Problem, staffing: Staffing, run: Run) -> None:
        self._problem, self._staffing, self._run = problem, staffing, run
        self._seed = int(run.random.integers(2**63))

    def _player(self, staff: Staff) -> Player:
        request = self._problem.request
        return Player(self._problem.dock.staffed(staff), request.instance.release, request.now or 0, request.spread)

    def _mean_cost(self, staff: Staff, values: Floats) -> float:
        """With these orders or with no plan, whichever is better."""
        player = self._player(staff)
        choices = orders_of(player, values), player.no_plan()
        return min(player.costs(one, self._seed, trial_days(player)).mean() for one in choices) + self._staffing.wages(
            staff
        )

    def _allowed(self, counts: Ints) -> Staff:
        rules = self._problem.shift_rules
        return rules.repaired(counts) if rules else self._problem.hiring.allowed(*counts.tolist())

    def _hired(self, staff: Staff, values: Floats, share: float) -> Staff:
        """Downhill on the mean cost, wages included: all counts at once, and then crew by crew, in ever shorter
        strides.
        """
        run, must_end = self._run, (1 - share) * self._run.seconds_left()
        costs, stride = {staff: self._mean_cost(staff, values)}, max(1, max(staff) // 4)
        while stride:
            before = staff
            for crew in range(-1, len(staff)):
                step = stride * (np.array(staff) > 0 if crew < 0 else np.arange(len(staff)) == crew)
                for way in (1, -1):
                    while not run.must_stop() and run.seconds_left() >= must_end and len(costs) < HIRING.most_trials:
                        other = self._allowed(np.array(staff) + way * step)
                        if other not in costs:
                            costs[other] = self._mean_cost(other, values)
                        if costs[other] >= costs[staff]:
                            break
                        staff = other
            stride = stride // 2 if staff == before else stride
        return staff

    def _learnt(self, player: Player, values: Floats, share: float) -> Floats:
        run = self._run.next_stage(share)
        learner = Learner(player, values, run)
        run.work_through(learner, lambda: None)
        return learner.values

    def _first_values(self, player: Player, start: Ints) -> Floats:
        """From the plan, or from each job's best start, which with more teams can be the better guide."""
        tried = [first_values(player, one, self._seed, self._run) for one in (start, player.dock.best_start)]
        return min(tried, key=lambda one: player.costs(orders_of(player, one), self._seed, trial_days(player)).mean())

    def solve(self, dock: Dock, plan: Plan) -> tuple[Schedule, Verdict, Simulation]:
        request, staff = self._problem.request, dock.staff
        values = self._first_values(self._player(staff), plan.start)
        if request.chosen:
            staff = self._hired(staff, values, HIRING.time_share)
            values = self._learnt(
                self._player(staff), self._first_values(self._player(staff), plan.start), HIRING.time_share
            )
            staff = self._hired(staff, values, HIRING.time_share)
        player, days = self._player(staff), final_days(len(dock))
        choices = orders_of(player, self._learnt(player, values, 1.0)), player.no_plan()
        orders = min(choices, key=lambda one: player.costs(one, self._seed + 1, days).mean())
        schedule, verdict = self._schedule(player, orders)
        arguments = verdict.team_cost, request.spread, request.options.seed, days, request.threads
        return schedule, verdict, simulation(request.instance, player, orders, *arguments)

    def _schedule(self, player: Player, orders: Orders) -> tuple[Schedule, Verdict]:
        """Its starts are those of the day on which nothing varies. Its ranks count from 1 on each side."""
        dock, (start, own_pool) = player.dock, player.calm_day(orders)
        hired = np.flatnonzero(dock.pool_sizes)
        first = np.searchsorted([dock.pools[pool].side for pool in hired], dock.side)
        schedule, verdict = as_hired(self._problem, dock, dock.plan(start, hired[first + own_pool]))
        rank = np.argsort(orders.by_rank) + 1 - dock.side * dock.inbound_count
        return replace(schedule, rank=rank, not_before=orders.not_before), verdict
