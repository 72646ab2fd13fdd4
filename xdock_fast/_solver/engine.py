"""This module runs one request: picks the method, owns the clock, and turns the best plan into a checked Result."""

import math
import time
from dataclasses import replace
from functools import partial

import numpy as np

from .._common.child import can_start_children
from .._common.notices import noting
from .._common.values import InputError
from .._files.task_log import write_task_log
from .._model.checker import check
from .._model.doubts import tell_of_plan
from .._model.instance import notes_of, with_notes
from .._model.result import Result
from .._request import Request
from .closing import Closing
from .comparing import COMPARING_SHARE
from .delivery import Delivery, schedule_for, with_changes
from .exact.limits import refuse_oversized, usable_formulation
from .exact.proof import Proof
from .moves.own_moves import addresses_of, tell_of_nonsense
from .problem import Problem
from .reporter import Reporter
from .running.mix import Repertoire
from .running.run import Run
from .running.task import Task, TaskContext
from .running.watch import first_ctrl_c
from .search.auto import AutoSearch
from .search.baselines.grasp import Grasp, GraspTabu
from .search.baselines.passes import Annealing
from .search.search import Planner, Search, opening_plan
from .staffing.first_guess import FirstGuess
from .staffing.staffing import Staffing
from .warm_up import warm_up
from .work import WORK, count

_SEARCHES: dict[str, type[Search]] = {
    "auto": AutoSearch,
    "exact": AutoSearch,
    "rg": Grasp,
    "rgts": GraspTabu,
    "sa": Annealing,
}
_NOMINAL_SHARE = 0.1  # of the time goes, with a spread, to the day on which nothing varies: it is only a first guess
_QUICK_SECONDS = 0.03  # after a first plan this quick, a plain closing takes a few ms and is not worth rehearsing
_GRACE = 0.04  # of the limit: so far past it may the closing go on with steps that it could cut short


class Engine:
    """`run` ends only on the user's word or at the limit. The search is a stage of it, which leaves time to close."""

    def __init__(self, request: Request) -> None:
        options = request.options
        self.request = request
        self.instance = request.instance
        self._method = options.method
        self._formulation = options.formulation
        self._has_spread = any(request.spread)
        self._sunk_cost = 0
        self.run = Run(
            seed=options.seed,
            threads=request.threads,
            iterations=None if options.method == "exact" else options.iterations,
            repeatable=options.iterations is not None or options.work_limit is not None,
            repertoire=Repertoire(options.without, options.parameters, addresses_of(options.own_moves)),
        )
        self._reporter = Reporter(options, self.run, began=time.perf_counter() - request.seconds)

    def solve(self) -> Result:
        result = self._solved()
        tell_of_nonsense(self.run.repertoire, self.run.totals.tallies)
        with noting() as told:
            tell_of_plan(result.instance, result.schedule)
        if told:
            notices = (*notes_of(result.instance).notices, *told)
            result = replace(result, instance=with_notes(result.instance, notices=notices))
        if self.request.options.log is not None:
            write_task_log(self.request.options.log, self._reporter.log)
        return result

    def _solved(self) -> Result:
        if not len(self.instance):
            return self._result(with_changes(self.request, self._empty_delivery()), "optimal", work=0.0)
        problem = Problem(self.request)
        self._sunk_cost = problem.sunk_cost
        if self.request.options.method == "exact":
            self._choose_model(problem)
        self._warm_up()
        with first_ctrl_c(partial(self.run.stop, "interrupt")):
            return self._reporter.watch.over(partial(self._lead, problem))

    def _choose_model(self, problem: Problem) -> None:
        if not can_start_children():
            cause = "runs HiGHS in a second Python interpreter, and this program has none"
            raise InputError(f"the method exact {cause}; use auto, which also proves a bound")
        refuse_oversized(problem.nominal_dock, self._formulation)
        self._formulation = usable_formulation(problem.nominal_dock, self._formulation)
        if self._formulation != "time-indexed":
            # A starting cost but no prices, so that what the thesis's model proves is its own work.
            self._method = "rgts"

    def _empty_delivery(self) -> Delivery:
        nothing = np.zeros(0, dtype=np.int64)
        schedule = schedule_for(self.request, nothing, nothing, (0, 0) * max(1, len(self.instance.shifts)))
        return Delivery(schedule, check(self.instance, schedule))

    def _warm_up(self) -> None:
        """The time that compiling takes does not count."""
        began = time.perf_counter()
        needs = [self._method, "spread"] if self._has_spread else [self._method]
        warm_up(*needs)
        self._reporter.began += time.perf_counter() - began

    def _start_the_clock(self) -> tuple[Run, Run | None]:
        """Return the stage for searching, and the one for comparing teams if there is one. They end at the limit."""
        run = self.run
        request = self.request
        work_limit = request.options.work_limit
        seconds_of_work = math.inf if work_limit is None else work_limit / run.threads
        run.deadlines = {run.wall: self._reporter.began + request.time_limit, run.work_clock: seconds_of_work}
        run.budget = request.time_limit if run.clock is run.wall else seconds_of_work
        searching = run.next_stage(1.0)
        comparing = self._comparing_stage(searching)
        run.deadlines[run.wall] += _GRACE * request.time_limit
        run.deadlines[run.work_clock] += _GRACE * seconds_of_work
        return searching, comparing

    def _comparing_stage(self, searching: Run) -> Run | None:
        """It takes time from the search, but no work and no iterations, so a repeatable plan stays the same."""
        run = self.run
        if not self.request.options.compare_teams or not self.request.chosen or self._has_spread:
            return None
        searching.deadlines[run.wall] = run.next_stage(1 - COMPARING_SHARE).deadlines[run.wall]
        comparing = run.next_stage(1.0)
        comparing.deadlines[run.work_clock] *= 1 + COMPARING_SHARE
        comparing.iterations = None
        return comparing

    def _lead(self, problem: Problem) -> Result:
        """Run the leading thread's stages: a first plan, a rehearsal of the closing, the search, and the closing."""
        searching, comparing = self._start_the_clock()
        count(WORK.solve)
        nominal = searching.next_stage(_NOMINAL_SHARE) if self._has_spread else searching
        self.planner = self._planner_with_a_plan(problem, nominal)
        self.run.totals.seconds.update({"first plan": self._reporter.seconds()})
        self._report(nominal)
        closing = Closing(problem, self.planner, self._reporter.note_task, comparing)
        is_quick = not self._has_spread and self._reporter.seconds() < _QUICK_SECONDS
        delivery = None if is_quick else closing.rehearse(searching)
        if not delivery or not searching.must_stop():  # otherwise the rehearsal is the result
            self._search(problem, nominal)
            delivery = closing.close(searching, self.run)
        stopped_by = self._reason_for_stopping(searching)
        if not self._has_spread:  # with one, the bound stays that of the day on which nothing varies
            self._reporter.note(delivery.verdict.cost, self._reporter.bound)
        self.run.deadlines[self.run.work_clock] = math.inf  # only now, since the closing goes by it too
        delivery = closing.compared(delivery, self._reporter.bound)
        if self.run.stopped_by == "interrupt":
            stopped_by = "interrupt"
        return self._result(delivery, stopped_by, self.run.work())

    @staticmethod
    def _reason_for_stopping(searching: Run) -> str:
        """With a spread, only the stages within the search have been stopped."""
        own_limit = "iterations" if searching.iterations is not None else searching.clock.limit
        return searching.reason_to_stop() or own_limit

    def _planner_with_a_plan(self, problem: Problem, run: Run) -> Planner:
        request = self.request
        run.on_rough_cost = partial(self._note_rough_cost, problem.dock.plain_bound)
        method = _SEARCHES[self._method]
        if not request.chosen:
            dock = problem.with_fixed_staff()
            return method(dock, opening_plan(dock, run, problem.warm_start, first_wages=0), run)
        dock = problem.with_chosen_staff()
        is_only_repaired = problem.earlier and run.iterations == 0
        if is_only_repaired:
            staff = problem.earlier_teams()
            plan = opening_plan(dock.staffed(staff), run, problem.warm_start, problem.rules.wages(staff))
        else:
            guess = FirstGuess(dock, problem.rules, run)
            staff = guess.staff
            plan = guess.plan
        dock = dock.staffed(staff)
        planner = method(dock, plan, run) if dock.hiring else Staffing(dock, plan, problem.rules, run, method)
        if problem.warm_start and not is_only_repaired:
            planner.adopt(problem.earlier_teams(), problem.warm_start)
        return planner

    def _search(self, problem: Problem, run: Run) -> None:
        options = self.request.options

        def on_merge(task: Task, context: TaskContext) -> None:
            self._reporter.note_savings(context, self._sunk_cost + self.planner.cost())
            self._report(run)
            self._reporter.note_task(task, context)

        if options.method == "exact":
            proof = Proof(self.planner, problem.nominal_dock, problem.rules, self._formulation, run)
            proof.carry_out(options.iterations, on_merge)
        else:
            run.work_through(self.planner, on_merge)

    def _note_rough_cost(self, bound: int, cost: int) -> None:
        self._reporter.note_rough(self._sunk_cost + cost, self._sunk_cost + bound)

    def _report(self, run: Run) -> None:
        progress = self._reporter.note(self._sunk_cost + self.planner.cost(), self._sunk_cost + self.planner.bound())
        if self.request.options.gap is not None and progress.gap <= self.request.options.gap:
            run.stop("gap")

    def _result(self, delivery: Delivery, stopped_by: str, work: float) -> Result:
        cost = delivery.verdict.cost
        bound = self._reporter.bound
        if bound > cost:
            raise AssertionError(f"xdock-fast's bound {bound} is above a plan's cost {cost}; please report this")
        if stopped_by == "optimal" and bound < cost:  # frozen lanes have put a job off
            stopped_by = "finished"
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
            work=work,
            _earlier_counts=self.request.earlier_counts(),
            _settings=self.request.carried_settings(),
        )
