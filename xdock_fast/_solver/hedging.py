"""A solve with a spread goes from the just-in-time plan to the staff and the policy with the lowest mean cost."""

from dataclasses import replace

import numpy as np

from .._common.cores import usable_cores
from .delivery import Delivery, as_hired, within_teams
from .dock.dock import Plan
from .dock.staff import Staff
from .dock.whole import pools_of
from .kernels.arrays import Floats, Ints
from .kernels.simulation.state import Policy
from .moves.first_plan import list_schedules
from .problem import Problem
from .running.run import OnMerge, Run
from .simulation.learning import EvolutionStrategy, Guess, first_values, policy_of, trial_cost, trial_days
from .simulation.outcomes import play_days, reported_seed, simulation
from .simulation.simulator import Simulator
from .staffing.neighbours import downhill

_STAFFING_SHARE = 0.35  # of the time left may go to each step of choosing the teams: the policy needs the rest
_FINAL_JOBS = 1_000_000  # jobs times days for each final comparison, so that its time does not grow with the day
_FINAL_DAYS = 10, 1000  # the least for a standard error, and the most that is worth playing
_FINAL_PLAYS = 4  # of each such day: with the plan and without, to choose between them and then to report
_MOST_FINAL_SHARE = 0.5  # of the time left goes to those days
_CHOOSING_SHARE = 0.4  # of the closing time
_CLEAR_SAVING = 0.03  # of the mean cost: one search can beat another by nearly this, and new ranks move half the jobs
_STANDARD_ERRORS = 2  # by which the saving must stand out from chance


class Hedging:
    """It searches until `run` stops, and then plays fresh days until `closing` does."""

    def __init__(self, problem: Problem, run: Run, closing: Run, on_merge: OnMerge) -> None:
        self._problem = problem
        self._run = run
        self._closing = closing
        self._on_merge = on_merge
        self._seed = int(run.random.integers(2**63))
        self._final_days = int(np.clip(_FINAL_JOBS // len(problem.day), *_FINAL_DAYS))

    def _simulator(self, staff: Staff) -> Simulator:
        problem = self._problem
        return Simulator(
            problem.day.staffed(staff), problem.request.past, problem.remaining.holds, problem.request.spread
        )

    def _trial(self, simulator: Simulator, policy: Policy) -> float:
        return trial_cost(simulator, policy, self._seed)

    def _mean_cost(self, staff: Staff, values: Floats) -> float:
        """Return the mean cost with this policy or with no plan, whichever is better."""
        simulator = self._simulator(staff)
        lowest = min(self._trial(simulator, policy) for policy in (policy_of(simulator, values), simulator.no_plan))
        return lowest + self._problem.rules.wages(staff)

    def _hired(self, staff: Staff, values: Floats) -> Staff:
        """Go downhill on the mean cost, wages included."""
        run = self._run.next_stage(_STAFFING_SHARE)
        rules = self._problem.rules
        return downhill(rules.repaired, staff, lambda other: self._mean_cost(other, values), run.must_stop)

    def _learnt(self, simulator: Simulator, values: Floats, share: float) -> Floats:
        run = self._run.next_stage(share)
        if run.must_stop():
            return values
        strategy = EvolutionStrategy(simulator, values, run, self._problem.remaining.frozen.team == 0)
        run.work_through(strategy, self._on_merge)
        return strategy.values

    def _first_values(self, simulator: Simulator, start: Ints) -> Floats:
        """Start from the plan, or from each job's best start, which with more teams can be the better guide."""
        tried = [first_values(simulator, one, self._seed, self._run) for one in (start, simulator.dock.best_start)]
        if (earlier := self._earlier_values(start)) is not None:
            tried.insert(0, Guess(earlier, self._trial(simulator, policy_of(simulator, earlier))))
        return self._with_frozen(min(tried, key=lambda guess: guess.mean_cost).values)

    def _with_frozen(self, values: Floats) -> Floats:
        """Rank the frozen jobs first, in their order, and leave them their not-before times."""
        frozen = self._problem.remaining.frozen
        jobs = frozen.jobs
        if not len(jobs):
            return values
        earlier = self._earlier_values(frozen.start)
        rank, not_before = values.reshape(2, -1).copy()
        rank[jobs] = frozen.start[jobs] - (frozen.start.max() - rank.min()) - np.ptp(rank) - 1
        not_before[jobs] = frozen.start[jobs] if earlier is None else earlier[len(rank) + jobs]
        return np.concatenate([rank, not_before])

    def _earlier_values(self, start: Ints) -> Floats | None:
        """Return the earlier plan's policy, if it has one. Its new jobs go by these starts."""
        problem = self._problem
        earlier = problem.earlier
        if earlier is None or (earlier.rank is None and earlier.not_before is None):
            return None
        is_known = earlier.team > 0
        earlier_rank = earlier.start if earlier.rank is None else earlier.rank
        rank = start.astype(float)
        for side in (0, 1):
            jobs = np.flatnonzero(is_known & (problem.day.side == side))
            in_order = jobs[np.argsort(earlier_rank[jobs], kind="stable")]
            rank[in_order] = np.sort(earlier.start[jobs]) + np.arange(len(jobs)) / len(rank)  # ranks are times here
        not_before = np.where(is_known, earlier.start if earlier.not_before is None else earlier.not_before, start)
        return np.concatenate([rank, not_before])

    def _set_aside_final_days(self, simulator: Simulator) -> None:
        run = self._run
        if run.must_stop():
            return
        policy = simulator.no_plan
        began = {clock: clock.now() for clock in run.deadlines}
        self._trial(simulator, policy)
        trials = _FINAL_PLAYS * self._final_days / trial_days(simulator)
        for clock in run.deadlines:
            speed_up = min(run.threads, usable_cores()) if clock is run.wall else 1  # work is already shared out
            wanted = trials * (clock.now() - began[clock]) / speed_up
            run.set_aside(min(wanted, _MOST_FINAL_SHARE * run.left_on(clock)), clock)

    def solve(self, staff: Staff, start: Ints) -> Delivery:
        """Search from the just-in-time plan's starts. With no iterations, an earlier plan's policy stands."""
        if self._problem.request.options.iterations == 0 and (kept := self._earlier_values(start)) is not None:
            simulator = self._simulator(self._earlier_staff(staff))
            return self._delivered(simulator, policy_of(simulator, self._with_frozen(kept)))
        simulator = self._simulator(staff)
        self._set_aside_final_days(simulator)
        values = self._first_values(simulator, start)
        if self._problem.request.chosen and not self._run.must_stop():
            simulator = self._simulator(self._hired(staff, values))
            values = self._learnt(simulator, self._first_values(simulator, start), _STAFFING_SHARE)
            simulator = self._simulator(self._hired(simulator.dock.staff, values))
        policy = policy_of(simulator, self._learnt(simulator, values, 1.0))
        return self._delivered(*self._chosen(simulator, policy, start))

    def _chosen(self, simulator: Simulator, policy: Policy, start: Ints) -> tuple[Simulator, Policy]:
        """Return what does best on fresh days: this policy, or no plan. An earlier one stands unless that is clear."""
        problem = self._problem
        choosing = self._closing.next_stage(_CHOOSING_SHARE)
        planned, unplanned = play_days(simulator, policy, self._seed + 1, self._final_days, choosing)
        if planned.costs.mean() > unplanned.costs.mean() and not len(problem.remaining.frozen.jobs):
            policy = simulator.no_plan
            planned = unplanned
        kept = self._earlier_values(start)
        if kept is None:
            return simulator, policy
        before = self._simulator(self._earlier_staff(simulator.dock.staff))
        kept_policy = policy_of(before, self._with_frozen(kept))
        old = before.costs(kept_policy, self._seed + 1, len(planned.costs)) + problem.rules.wages(before.dock.staff)
        saving = old - planned.costs - problem.rules.wages(simulator.dock.staff)
        doubt = _STANDARD_ERRORS * saving.std() / np.sqrt(len(saving))
        is_clear = saving.mean() > max(doubt, _CLEAR_SAVING * old.mean())
        return (simulator, policy) if is_clear else (before, kept_policy)

    def _earlier_staff(self, otherwise: Staff) -> Staff:
        """Keep the earlier plan's idle teams too, since they were hired for the days that vary."""
        problem = self._problem
        assert problem.earlier
        if problem.day.shifts:
            return problem.earlier_teams()
        hired = np.array([problem.earlier.inbound_teams, problem.earlier.outbound_teams])
        return problem.rules.repaired(hired) if problem.request.chosen else otherwise

    def _times_passed(self, start: Ints) -> Ints:
        """Return the times of jobs that have begun, whose not-before times no search has any reason to move."""
        earlier = self._problem.earlier
        if earlier is None or earlier.not_before is None:
            return start
        return np.where(earlier.team > 0, earlier.not_before, start)

    def _around_frozen(self, staff: Staff, start: Ints) -> Plan:
        """Return a plan for the whole day near these starts. A policy by itself holds no job to a team."""
        remaining = self._problem.remaining
        assert self._problem.earlier
        near = remaining.warm_start(start, self._problem.earlier.team)
        dock = remaining.dock.staffed(staff)
        plan = next(list_schedules(dock, self._run.random, near))
        return remaining.in_day(within_teams(self._problem, dock, plan, self._closing.must_stop))

    def _delivered(self, simulator: Simulator, policy: Policy) -> Delivery:
        """Its starts and teams are those of the day on which nothing varies. Its ranks count from 1 on each side."""
        request = self._problem.request
        dock = simulator.dock
        nominal = simulator.nominal_day(policy)
        if len(self._problem.remaining.frozen.jobs):
            nominal = self._around_frozen(dock.staff, nominal.start)
        schedule, verdict = as_hired(self._problem, dock.staff, nominal, self._closing.must_stop)
        first_of_side = np.where(dock.side == 0, 0, dock.inbound_count)
        rank = np.argsort(policy.by_rank) + 1 - first_of_side
        with_teams = simulator.policy(rank, policy.not_before, pools_of(dock.pools, dock.inbound_count, schedule.team))
        seed = reported_seed(request.options.seed)
        outcomes = play_days(simulator, with_teams, seed, self._final_days, self._closing)
        timing = request.past.timing
        not_before = np.where(timing.has_begun, self._times_passed(schedule.start), policy.not_before)
        return Delivery(
            replace(schedule, rank=rank, not_before=not_before),
            verdict,
            simulation=simulation(request.instance, outcomes, verdict.team_cost, request.spread, timing.is_done),
        )
