"""Runs one request: picks the method, owns the clock, and turns the best plan into a checked Result."""

import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial

import numpy as np

from .._exact.prover import Prover, refuse_oversized, usable_formulation
from .._model.checker import check
from .._model.schedule import Progress, Result, Schedule, TeamOption, Verdict
from .._request import Request
from .._search.grasp import Grasp, GraspTabu
from .._search.guided import GuidedSearch
from .._search.run import Run, TaskSource
from .._staffing.rostering import Rostering
from .._staffing.staffing import SearchFactory, Staffing
from .._staffing.workforce import Workforce
from .delivery import delivered, schedule_for, team_options
from .hedging import Hedging, closing_seconds
from .problem import Problem
from .warm_up import warm_up

_SEARCHES: dict[str, SearchFactory] = {"auto": GuidedSearch, "exact": GuidedSearch, "rg": Grasp, "rgts": GraspTabu}
_CALM_SHARE = 0.1  # of the time goes, with a spread, to the day on which nothing varies: its plan is only a first guess
_FINISHING_SECONDS_PER_JOB = 2.5e-6  # dealing out the teams and checking the plan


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


class Engine:
    def __init__(self, request: Request) -> None:
        self.request, self.instance, options = request, request.instance, request.options
        self._history: list[Progress] = []
        self._method, self._formulation = options.method, options.formulation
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
            return self._empty_result()
        problem = Problem(self.request)
        if options.method == "exact":
            self._choose_model(problem)
        self._start_clock()
        whole, self.run.watch = self.run, self._watch
        with _stopping_on_ctrl_c(whole):
            self._whole, self.run = whole, whole.next_stage(_CALM_SHARE) if any(self.request.spread) else whole
            self.staffing = self._staffing(problem)
            self.run.seconds.update({"first plan": time.perf_counter() - self._began})
            self._report()
            self._watch()
            self.run.work_through(self._tasks(), self._report)
            return self._hedged(problem) if any(self.request.spread) else self._finish(problem)

    def _watch(self, has_gap: bool = True) -> None:
        options, last = self.request.options, self._history[-1]
        if has_gap and options.gap is not None and last.gap <= options.gap:
            self.run.stop("gap")
        if options.stop and options.stop(replace(last, seconds=time.perf_counter() - self._began)):
            self._whole.stop("stop")

    def _hedged(self, problem: Problem) -> Result:
        """The bound stays that of the day on which nothing varies, and so holds for the cost on that day."""
        best, self.run = self.staffing.ranked()[0], self._whole
        self.run.watch = partial(self._watch, has_gap=False)
        schedule, verdict, simulation = Hedging(problem, self.staffing, self.run).solve(best.dock, best.best)
        self.run.stop("iterations" if self.run.iterations is not None else "time limit")
        return replace(self._result(schedule, verdict, self._history[-1].lower_bound), simulation=simulation)

    def _choose_model(self, problem: Problem) -> None:
        refuse_oversized(problem.dock, problem.hiring, self._formulation)
        self._formulation = usable_formulation(problem.dock, self._formulation)
        if self._formulation != "time-indexed":
            self._method = (
                "rgts"  # a starting cost but no prices, so that what the thesis's model proves is its own work
            )

    def _empty_result(self) -> Result:
        request, nothing = self.request, np.zeros(0, dtype=np.int64)
        schedule = schedule_for(request, nothing, nothing, (0, 0) * max(1, len(self.instance.shifts)))
        return self._result(schedule, check(self.instance, schedule), 0)

    def _start_clock(self) -> None:
        """Compiling does not count."""
        paused = time.perf_counter()
        warm_up(self._method, *["spread"] * any(self.request.spread))
        self._began += time.perf_counter() - paused
        self.run.deadline = self._began + self.request.time_limit - _FINISHING_SECONDS_PER_JOB * len(self.instance)
        if any(self.request.spread):
            self.run.deadline -= min(closing_seconds(len(self.instance)), self.request.time_limit / 2)

    def _staffing(self, problem: Problem) -> Staffing:
        method, survey = _SEARCHES[self._method], self.request.options.compare_teams
        first = problem.earlier_teams() if problem.earlier and self.run.iterations == 0 else None
        staffing: Staffing
        if rules := problem.shift_rules:
            staffing = Rostering(problem.dock, rules, self.run, method, problem.hint, first, method is GuidedSearch)
        else:
            staffing = Workforce(problem.dock, problem.hiring, self.run, method, problem.hint, survey, first)
        if problem.hint:
            staffing.adopt(problem.earlier_teams(), problem.hint)
        return staffing

    def _tasks(self) -> TaskSource:
        options = self.request.options
        prover = partial(Prover, self.staffing, self.run)
        if options.method == "exact":
            return prover(self._formulation, required=True, warm_up=options.iterations)
        if options.method == "auto" and options.iterations is None:
            return prover("time-indexed", required=False, warm_up=None)
        return self.staffing

    def _report(self) -> None:
        self._note(self.staffing.cost(), self.staffing.bound())

    def _note(self, cost: int, bound: int) -> None:
        last = self._history[-1] if self._history else None
        bound = max(bound, last.lower_bound if last else 0)
        if last is None or (cost, bound) != (last.cost, last.lower_bound):
            self._history.append(Progress(time.perf_counter() - self._began, cost, bound))
            if self.request.options.progress:
                self.request.options.progress(self._history[-1])

    def _finish(self, problem: Problem) -> Result:
        began, best = time.perf_counter(), self.staffing.ranked()[0]
        if problem.earlier:
            best = min(self.staffing.searches[problem.earlier_teams()], best, key=self.staffing.total)
        schedule, verdict = delivered(problem, best.dock, best.best, self.run.random)
        self._note(verdict.cost, self.staffing.bound())
        bound = self._history[-1].lower_bound
        options: tuple[TeamOption, ...] = ()
        if self.request.chosen and self.request.options.compare_teams and isinstance(self.staffing, Workforce):
            hired = TeamOption(schedule.inbound_teams, schedule.outbound_teams, verdict, bound)
            options = team_options(problem, self.staffing, hired)
        self.run.seconds.update({"checking": time.perf_counter() - began})
        return replace(self._result(schedule, verdict, bound), team_options=options)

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
