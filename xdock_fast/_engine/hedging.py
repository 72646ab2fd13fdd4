"""A solve with a spread: from the just-in-time plan to the staff, ranks and gates with the lowest mean cost."""

import time
from dataclasses import replace

import numpy as np

from .._days.learning import Guess, Learner, first_values, orders_of, trial_days
from .._days.simulation import played, reported_seed, simulation
from .._days.tuning import HIRING
from .._days.yard import Player
from .._dock.dock import Staff
from .._kernels.arrays import Floats, Ints
from .._kernels.days.state import Orders
from .._model.cores import usable_cores
from .._search.run import Run
from .._staffing.descent import downhill
from .delivery import Delivery, as_hired
from .problem import Problem

_FINAL_JOBS, _FINAL_DAYS = 1_000_000, (10, 1000)  # jobs times days, within these days, for each final comparison
_FINAL_PLAYS = 4  # of each such day: with the plan and without, to choose between them and then to report
_MOST_FINAL_SHARE = 0.5  # of the time left goes to those days
_CHOOSING_SHARE = 0.4  # of the closing time


class Hedging:
    """It searches until `run` stops, and then plays fresh days until `closing` does."""

    def __init__(self, problem: Problem, run: Run, closing: Run) -> None:
        self._problem, self._run, self._closing = problem, run, closing
        self._seed = int(run.random.integers(2**63))
        self._final_days = int(np.clip(_FINAL_JOBS // len(problem.day), *_FINAL_DAYS))

    def _player(self, staff: Staff) -> Player:
        problem = self._problem
        return Player(problem.day.staffed(staff), problem.request.past, problem.future.holds, problem.request.spread)

    def _trial(self, player: Player, orders: Orders) -> float:
        return float(player.costs(orders, self._seed, trial_days(player)).mean())

    def _mean_cost(self, staff: Staff, values: Floats) -> float:
        """With these orders or with no plan, whichever is better."""
        player = self._player(staff)
        lowest = min(self._trial(player, orders) for orders in (orders_of(player, values), player.no_plan))
        return lowest + self._problem.rules.wages(staff)

    def _hired(self, staff: Staff, values: Floats) -> Staff:
        """Downhill on the mean cost, wages included."""
        run = self._run.next_stage(HIRING.time_share)
        return downhill(self._problem.rules, staff, lambda other: self._mean_cost(other, values), run.must_stop)

    def _learnt(self, player: Player, values: Floats, share: float) -> Floats:
        run = self._run.next_stage(share)
        if run.must_stop():
            return values
        learner = Learner(player, values, run)
        run.work_through(learner)
        return learner.values

    def _first_values(self, player: Player, start: Ints) -> Floats:
        """From the plan, or from each job's best start, which with more teams can be the better guide."""
        tried = [first_values(player, one, self._seed, self._run) for one in (start, player.dock.best_start)]
        if (earlier := self._earlier_values(start)) is not None:
            tried.insert(0, Guess(earlier, self._trial(player, orders_of(player, earlier))))
        return min(tried, key=lambda guess: guess.mean_cost).values

    def _earlier_values(self, start: Ints) -> Floats | None:
        """The earlier plan's ranks and gates, if it has any. Its new jobs go by these starts."""
        problem = self._problem
        earlier = problem.earlier
        if earlier is None or (earlier.rank is None and earlier.not_before is None):
            return None
        is_known = earlier.team > 0
        rank = start.astype(float)
        for side in (0, 1):
            jobs = np.flatnonzero(is_known & (problem.day.side == side))
            in_order = jobs[np.argsort((earlier.start if earlier.rank is None else earlier.rank)[jobs], kind="stable")]
            rank[in_order] = np.sort(earlier.start[jobs]) + np.arange(len(jobs)) / len(rank)  # ranks are times here
        gate = np.where(is_known, earlier.start if earlier.not_before is None else earlier.not_before, start)
        return np.concatenate([rank, gate])

    def _set_aside_final_days(self, player: Player) -> None:
        run = self._run
        if run.must_stop():
            return
        orders = player.no_plan
        began = time.perf_counter()
        self._trial(player, orders)
        seconds_a_day = (time.perf_counter() - began) / trial_days(player)
        wanted = _FINAL_PLAYS * self._final_days * seconds_a_day / min(run.threads, usable_cores())
        run.set_aside(min(wanted, _MOST_FINAL_SHARE * (run.deadline - time.perf_counter())))

    def solve(self, staff: Staff, start: Ints) -> Delivery:
        """From the just-in-time plan's starts. With no iterations, an earlier plan's ranks and gates stand."""
        if self._problem.request.options.iterations == 0 and (kept := self._earlier_values(start)) is not None:
            player = self._player(self._earlier_staff(staff))
            return self._delivered(player, orders_of(player, kept))
        player = self._player(staff)
        self._set_aside_final_days(player)
        values = self._first_values(player, start)
        if self._problem.request.chosen and not self._run.must_stop():
            player = self._player(self._hired(staff, values))
            values = self._learnt(player, self._first_values(player, start), HIRING.time_share)
            player = self._player(self._hired(player.dock.staff, values))
        orders = orders_of(player, self._learnt(player, values, 1.0))
        choosing = self._closing.next_stage(_CHOOSING_SHARE)
        planned, unplanned = played(player, orders, self._seed + 1, self._final_days, choosing)
        return self._delivered(player, orders if planned.costs.mean() <= unplanned.costs.mean() else player.no_plan)

    def _earlier_staff(self, otherwise: Staff) -> Staff:
        """Its idle teams too, since they were hired for the days that vary."""
        problem = self._problem
        assert problem.earlier
        if problem.day.shifts:
            return problem.earlier_teams()
        hired = np.array([problem.earlier.inbound_teams, problem.earlier.outbound_teams])
        return problem.rules.repaired(hired) if problem.request.chosen else otherwise

    def _gates_passed(self, start: Ints) -> Ints:
        """For jobs that have begun, whose gates no search has any reason to move."""
        earlier = self._problem.earlier
        if earlier is None or earlier.not_before is None:
            return start
        return np.where(earlier.team > 0, earlier.not_before, start)

    def _delivered(self, player: Player, orders: Orders) -> Delivery:
        """Its starts and teams are those of the day on which nothing varies. Its ranks count from 1 on each side."""
        request, dock = self._problem.request, player.dock
        calm = player.calm_day(orders)
        schedule, verdict = as_hired(self._problem, dock.staff, calm, self._closing.must_stop)
        rank = np.argsort(orders.by_rank) + 1 - dock.side * dock.inbound_count
        with_teams = player.orders(rank, orders.not_before, calm.pool)
        outcomes = played(player, with_teams, reported_seed(request.options.seed), self._final_days, self._closing)
        timing = request.past.timing
        not_before = np.where(timing.has_begun, self._gates_passed(schedule.start), orders.not_before)
        return Delivery(
            replace(schedule, rank=rank, not_before=not_before),
            verdict,
            simulation=simulation(request.instance, outcomes, verdict.team_cost, request.spread, timing.is_done),
        )
