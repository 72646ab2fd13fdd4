"""Runs one request: picks the method, owns the clock, and turns the best plan into a checked Result."""

import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial

import numpy as np

from ._exact.prover import Prover, refuse_oversized
from ._model.checker import check
from ._model.earlier import started_teams
from ._model.schedule import Progress, Result, Schedule, TeamOption, Verdict
from ._model.values import Ints
from ._request import Request
from ._search.dock import Dock, Plan, Teams, pools_of, useful_teams, whole_dock
from ._search.grasp import Grasp, GraspTabu
from ._search.guided import GuidedSearch
from ._search.pair_bounds import Hiring
from ._search.roster import deal_teams
from ._search.run import Run, TaskSource
from ._search.search import Search, first_plan
from ._search.stretch import splice
from ._search.warm_up import warm_up
from ._search.workforce import SearchFactory, Workforce

_SEARCHES: dict[str, SearchFactory] = {"auto": GuidedSearch, "exact": GuidedSearch, "rg": Grasp, "rgts": GraspTabu}
_FINISHING_SECONDS_PER_JOB = 4e-6  # dealing out the teams and checking the plan


@contextmanager
def _stopping_on_ctrl_c(run: Run) -> Iterator[None]:
    """The first Ctrl-C ends the search in good order, and a second one interrupts as usual."""
    if threading.current_thread() is not threading.main_thread() or not callable(signal.getsignal(signal.SIGINT)):
        yield
        return

    def on_signal(*_: object) -> None:
        run.stop("interrupt")
        signal.signal(signal.SIGINT, usual)

    usual = signal.signal(signal.SIGINT, on_signal)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, usual)


def _highest_teams(inbound_count: int, team: Ints) -> Teams:
    return int(team[:inbound_count].max(initial=0)), int(team[inbound_count:].max(initial=0))


class Engine:
    def __init__(self, request: Request) -> None:
        self.request, self.instance, options = request, request.instance, request.options
        self._earlier = request.earlier.matched(self.instance) if request.earlier else None
        self._history: list[Progress] = []
        self._is_disjunctive = options.method == "exact" and options.formulation != "time-indexed"
        # The thesis's model gets a starting cost but no prices, so that what it proves is its own work.
        self._method = "rgts" if self._is_disjunctive else options.method
        self.run = Run(
            seed=options.seed,
            threads=request.threads,
            deadline=np.inf,
            iterations=None if options.method == "exact" else options.iterations,
            repeatable=options.iterations is not None,
            without=options.without,
        )

    def solve(self) -> Result:
        self._began, options = time.perf_counter(), self.request.options
        if not len(self.instance):
            nothing = np.zeros(0, dtype=np.int64)
            self.run.stop("optimal")
            return self._result(*self._checked(nothing, nothing, (0, 0)), 0)
        dock, hiring = self._problem()
        if options.method == "exact":
            refuse_oversized(dock, hiring, options.formulation)
        paused = time.perf_counter()
        warm_up(self._method)
        self._began += time.perf_counter() - paused
        self.run.deadline = self._began + self.request.time_limit - _FINISHING_SECONDS_PER_JOB * len(dock)
        with _stopping_on_ctrl_c(self.run):
            self.workforce = self._workforce(dock, hiring)
            self.run.seconds.update({"first plan": time.perf_counter() - self._began})
            self._report()
            self.run.work_through(self._tasks(), self._report)
            return self._finish()

    def _problem(self) -> tuple[Dock, Hiring]:
        instance, request, earlier = self.instance, self.request, self._earlier
        started, least = None, (min(1, instance.inbound_count), min(1, instance.outbound_count))
        wanted = useful_teams(instance)
        self._is_started = np.zeros(len(instance), dtype=bool)
        if earlier:
            wanted = _larger(wanted, _highest_teams(instance.inbound_count, earlier.team.clip(0, len(instance) + 1000)))
        most = min(wanted[0], request.most_teams[0]), min(wanted[1], request.most_teams[1])
        if earlier and request.now is not None:
            started = earlier.start, started_teams(instance, earlier, request.now, most)
            least, self._is_started = _larger(least, _highest_teams(instance.inbound_count, started[1])), started[1] > 0
        dock = whole_dock(instance, most, request.now or 0, started)
        return dock, Hiring(least, most, instance.team_cost) if request.chosen else Hiring(most, most, 0)

    def _workforce(self, dock: Dock, hiring: Hiring) -> Workforce:
        earlier, survey = self._earlier, self.request.options.compare_teams
        self._hint = (earlier.start, pools_of(dock.pools, dock.inbound_count, earlier.team)) if earlier else None
        workforce = Workforce(dock, hiring, self.run, _SEARCHES[self._method], self._hint, survey)
        if earlier and self._hint:
            self._earlier_teams = workforce.allowed(*_highest_teams(dock.inbound_count, earlier.team))
            workforce.adopt(self._earlier_teams, self._hint)
        return workforce

    def _tasks(self) -> TaskSource:
        options = self.request.options
        prover = partial(Prover, self.workforce, self.run)
        if options.method == "exact":
            return prover(options.formulation, required=True, warm_up=options.iterations)
        if options.method == "auto" and options.iterations is None:
            return prover("time-indexed", required=False, warm_up=None)
        return self.workforce

    def _report(self) -> None:
        self._note(self.workforce.cost(), self.workforce.bound())

    def _note(self, cost: int, bound: int) -> None:
        last = self._history[-1] if self._history else None
        bound = max(bound, last.lower_bound if last else 0)
        if last is None or (cost, bound) != (last.cost, last.lower_bound):
            self._history.append(Progress(time.perf_counter() - self._began, cost, bound))
            if self.request.options.progress:
                self.request.options.progress(self._history[-1])

    def _schedule(self, dock: Dock, plan: Plan) -> tuple[Schedule, Verdict]:
        """The plan on numbered teams. Idle teams are not hired, and on a tie the earlier plan stands."""
        if self._earlier and self._hint:
            plan = splice(dock, plan, first_plan(dock, self.run.random, self._hint, hint_only=True))
        team = deal_teams(dock, plan)
        if self._earlier:
            if self.request.chosen and self.instance.team_cost:
                dock = dock.staffed(_larger(self.workforce.hiring.least, _highest_teams(dock.inbound_count, team)))
            team = deal_teams(dock, plan, self._earlier.team)
        return self._checked(plan.start, team, _highest_teams(dock.inbound_count, team))

    def _checked(self, start: Ints, team: Ints, hired: Teams) -> tuple[Schedule, Verdict]:
        request, earlier = self.request, self._earlier
        schedule = Schedule(start, team, *(hired if request.chosen else request.most_teams), request.chosen)
        verdict = check(self.instance, schedule)
        faults = list(verdict.violations)
        if earlier and request.now is not None and len(start):
            kept = (start == earlier.start) & (team == earlier.team)
            if not np.where(self._is_started, kept, start >= request.now).all():
                faults.append("started work has moved, or new work starts in the past")
        if faults:
            raise AssertionError(f"xdock-fast made an infeasible plan; please report this: {faults[0]}")
        return schedule, verdict

    def _team_option(self, search: Search) -> TeamOption:
        teams = search.dock.teams
        verdict = self._checked(search.best.start, deal_teams(search.dock, search.best), teams)[1]
        return TeamOption(*teams, verdict, max(self.workforce.bounds().at(teams), self._history[-1].lower_bound))

    def _finish(self) -> Result:
        began, best = time.perf_counter(), self.workforce.ranked()[0]
        if self._earlier:
            best = min(self.workforce.searches[self._earlier_teams], best, key=self.workforce.total)
        schedule, verdict = self._schedule(best.dock, best.best)
        self._note(verdict.cost, self.workforce.bound())
        options: list[TeamOption] = []
        if self.request.chosen and self.request.options.compare_teams:
            hired = schedule.inbound_teams, schedule.outbound_teams
            near = [self.workforce.searches.get(pair) for pair in self.workforce.neighbours() if pair != hired]
            options = [TeamOption(*hired, verdict, self._history[-1].lower_bound)]
            options += [self._team_option(search) for search in near if search]
            options.sort(key=lambda option: (option.inbound_teams, option.outbound_teams))
        self.run.seconds.update({"checking": time.perf_counter() - began})
        return replace(self._result(schedule, verdict, self._history[-1].lower_bound), team_options=tuple(options))

    def _result(self, schedule: Schedule, verdict: Verdict, bound: int) -> Result:
        if bound > verdict.cost:
            raise AssertionError(
                f"xdock-fast's bound {bound} is above a plan's cost {verdict.cost}; please report this"
            )
        return Result(
            instance=self.instance,
            schedule=schedule,
            verdict=verdict,
            lower_bound=bound,
            method=self.request.options.method,
            seed=self.request.options.seed,
            seconds=time.perf_counter() - self._began,
            stopped_by="optimal"
            if bound == verdict.cost and self.run.stopped_by != "interrupt"
            else self.run.stopped_by,
            now=self.request.now,
            history=tuple(self._history),
            changes=self.request.earlier.changes(self.instance, schedule) if self.request.earlier else (),
        )


def _larger(one: Teams, other: Teams) -> Teams:
    return max(one[0], other[0]), max(one[1], other[1])
