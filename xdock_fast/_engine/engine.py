"""Runs one request: picks the method, owns the clock, and turns the best plan into a checked Result."""

import math
import time
from functools import partial

import numpy as np

from .._child import can_start_children
from .._exact.prover import Prover, refuse_oversized, usable_formulation
from .._model.checker import check
from .._model.schedule import Result
from .._model.values import InputError
from .._request import Request
from .._search.grasp import Grasp, GraspTabu
from .._search.guided import GuidedSearch
from .._search.run import Run, TaskSource
from .._search.search import Search
from .._staffing.staffing import Staffing
from .closing import Closing
from .delivery import Delivery, schedule_for, with_changes
from .problem import Problem
from .reporter import Reporter
from .warm_up import warm_up
from .watch import first_ctrl_c

_SEARCHES: dict[str, type[Search]] = {"auto": GuidedSearch, "exact": GuidedSearch, "rg": Grasp, "rgts": GraspTabu}
_CALM_SHARE = 0.1  # of the time goes, with a spread, to the day on which nothing varies: its plan is only a first guess
_QUICK_SECONDS = 0.03  # after a first plan this quick, a plain closing takes a few ms and is not worth rehearsing
_GRACE = 0.04  # of the time limit: so far past it may the closing go on with steps that it could cut short


class Engine:
    """`run` ends only on the user's word or at the limit. The search is a stage of it, which leaves time to close."""

    def __init__(self, request: Request) -> None:
        self.request, self.instance, options = request, request.instance, request.options
        self._method, self._formulation = options.method, options.formulation
        self._has_spread = any(request.spread)
        self.run = Run(
            seed=options.seed,
            threads=request.threads,
            deadline=math.inf,
            iterations=None if options.method == "exact" else options.iterations,
            repeatable=options.iterations is not None,
            without=options.without,
        )

    def solve(self) -> Result:
        began = time.perf_counter() - self.request.seconds
        if not len(self.instance):
            self._reporter = Reporter(self.request.options, self.run, began)
            return self._result(with_changes(self.request, self._empty_delivery()), "optimal")
        problem = Problem(self.request)
        self._sunk_cost = problem.sunk_cost
        if self.request.options.method == "exact":
            self._choose_model(problem)
        began += self._warm_up()  # compiling does not count
        self._reporter = Reporter(self.request.options, self.run, began)
        self.run.deadline = began + self.request.time_limit
        searching = self.run.next_stage(1.0)
        self.run.deadline += _GRACE * self.request.time_limit
        with first_ctrl_c(partial(self.run.stop, "interrupt")):
            return self._reporter.watch.over(partial(self._solve, problem, searching))

    def _choose_model(self, problem: Problem) -> None:
        if not can_start_children():
            cause = "runs HiGHS in a second Python interpreter, and this program has none"
            raise InputError(f"the method exact {cause}; use auto, which also proves a bound")
        refuse_oversized(problem.calm_dock, self._formulation)
        self._formulation = usable_formulation(problem.calm_dock, self._formulation)
        if self._formulation != "time-indexed":
            # A starting cost but no prices, so that what the thesis's model proves is its own work.
            self._method = "rgts"

    def _empty_delivery(self) -> Delivery:
        nothing = np.zeros(0, dtype=np.int64)
        schedule = schedule_for(self.request, nothing, nothing, (0, 0) * max(1, len(self.instance.shifts)))
        return Delivery(schedule, check(self.instance, schedule))

    def _warm_up(self) -> float:
        began = time.perf_counter()
        warm_up(self._method, *(["spread"] if self._has_spread else []))
        return time.perf_counter() - began

    def _solve(self, problem: Problem, searching: Run) -> Result:
        calm = searching.next_stage(_CALM_SHARE) if self._has_spread else searching
        calm.hear_cost = partial(self._hear_rough_cost, problem.dock.plain_bound)
        self.staffing = self._staffing(problem, calm)
        self.run.seconds.update({"first plan": self._reporter.seconds()})
        self._report(calm)
        closing = Closing(problem, self.staffing)
        is_quick = not self._has_spread and self._reporter.seconds() < _QUICK_SECONDS
        delivery = None if is_quick else closing.rehearse(searching, self._reporter.bound)
        if not delivery or not searching.must_stop():
            calm.work_through(self._tasks(calm), partial(self._report, calm))
            delivery = closing.close(searching, self.run, self._reporter.bound)
        searching.must_stop()  # takes over the reason for which the run has stopped
        searching.stop("iterations" if searching.iterations is not None else "time limit")
        if not self._has_spread:  # with one, the bound stays that of the day on which nothing varies
            self._reporter.note(delivery.verdict.cost, self._reporter.bound)
        stopped_by = "interrupt" if self.run.stopped_by == "interrupt" else searching.stopped_by
        return self._result(delivery, stopped_by)

    def _staffing(self, problem: Problem, run: Run) -> Staffing:
        request = self.request
        survey = request.chosen and request.options.compare_teams and not self.instance.shifts
        first = problem.earlier_teams() if problem.earlier and run.iterations == 0 else None
        staffing = Staffing(problem.calm_dock, problem.rules, run, _SEARCHES[self._method], problem.hint, first, survey)
        if problem.hint:
            staffing.adopt(problem.earlier_teams(), problem.hint)
        return staffing

    def _tasks(self, run: Run) -> TaskSource:
        options = self.request.options
        prover = partial(Prover, self.staffing, run)
        if options.method == "exact":
            return prover(self._formulation, required=True, warm_up=options.iterations)
        if options.method == "auto" and options.iterations is None and can_start_children():
            return prover("time-indexed", required=False, warm_up=None)
        return self.staffing

    def _hear_rough_cost(self, bound: int, cost: int) -> None:
        self._reporter.note_rough(self._sunk_cost + cost, self._sunk_cost + bound)

    def _report(self, run: Run) -> None:
        progress = self._reporter.note(self._sunk_cost + self.staffing.cost(), self._sunk_cost + self.staffing.bound())
        if self.request.options.gap is not None and progress.gap <= self.request.options.gap:
            run.stop("gap")

    def _result(self, delivery: Delivery, stopped_by: str) -> Result:
        cost, bound = delivery.verdict.cost, self._reporter.bound
        if bound > cost:
            raise AssertionError(f"xdock-fast's bound {bound} is above a plan's cost {cost}; please report this")
        return Result(
            instance=self.instance,
            **delivery._asdict(),
            lower_bound=bound,
            method=self.request.options.method,
            seed=self.request.options.seed,
            stopped_by="optimal" if bound == cost and stopped_by != "interrupt" else stopped_by,
            now=self.request.now,
            history=tuple(self._reporter.history),
            seconds=self._reporter.seconds(),
            _settings=self.request.carried_settings(),
        )
