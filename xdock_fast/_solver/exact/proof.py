"""The method `exact` runs the search alone at first, and then HiGHS on the gap that is left."""

import logging
import math
import time
from contextlib import closing
from functools import partial

from ..._common.child import Child, ChildError
from ..dock.dock import Dock, WarmStart
from ..dock.staff_rules import StaffRules
from ..running.run import OnMerge, Run
from ..running.task import Merge, Task, TaskContext
from ..search.search import Planner
from ..work import WORK, count
from .candidates import Candidates
from .disjunctive import Disjunctive
from .limits import MOST_ENTRIES
from .model import Model, Outcome, solve_model
from .time_indexed import TimeIndexed

_log = logging.getLogger("xdock_fast")
_SEARCH_SHARE = 0.4  # of the time goes to the search alone, whose branching is nearly always the quicker proof
_STARTING_TASKS = 32  # of it before a disjunctive model, which only wants a good cost to start from
_TASKS_WITHOUT_A_MODEL = 300  # for the search, with no limit but its iterations and a model that is too large
_RETRY_SHARE = 0.6  # of the gap that HiGHS last had: only a smaller one makes the model much smaller
_SOLVER_SHARE = 0.93  # of its time, so that HiGHS can hand back its best before it is ended
_START_SECONDS = 0.1  # more, for the child process
_NO_OUTCOME = Outcome(None, 0)


class Proof:
    """In its second stage, one task is the model, and the search goes on beside it."""

    def __init__(self, planner: Planner, dock: Dock, rules: StaffRules, formulation: str, run: Run) -> None:
        self._planner = planner
        self._dock = dock
        self._rules = rules
        self._formulation = formulation
        self._run = run
        self._retry_below = math.inf  # a gap
        self._child: Child | None = None  # while HiGHS is at work
        self._tasks_left = math.inf  # for the search

    def carry_out(self, iterations: int | None, on_merge: OnMerge) -> None:
        """With `iterations`, the model comes after just so many tasks, and the search then waits for it."""
        searching = self._run.next_stage(_SEARCH_SHARE)
        searching.iterations = iterations
        if iterations is not None:
            self._tasks_left = 0
        elif self._formulation != "time-indexed":
            searching.iterations = _STARTING_TASKS
        searching.work_through(self._planner, on_merge)
        try:
            self._run.work_through(self, on_merge)
        finally:
            if self._child:
                self._child.end()

    def is_finished(self) -> bool:
        return self._planner.is_finished()

    def next_task(self) -> Task | None:
        gap = self._planner.cost() - self._planner.bound()
        if not self._child and 0 < gap < self._retry_below:
            self._retry_below = _RETRY_SHARE * gap
            candidates = Candidates.better_than(self._dock, self._rules, self._planner)
            try:
                self._child = Child()
            except OSError as error:
                _log.warning("HiGHS could not be started (%s), so the heuristic goes on alone.", error)
            else:
                return Task(partial(self._prove, candidates, self._child), len(self._dock), "model")
        if gap and self._tasks_left <= 0:
            return None
        self._tasks_left -= 1
        return self._planner.next_task()

    def _built(self, candidates: Candidates) -> TimeIndexed | Disjunctive | None:
        """Return None if it would be too large."""
        if self._formulation != "time-indexed":
            return candidates.disjunctive(self._formulation)
        return candidates.time_indexed(MOST_ENTRIES)

    def _solved(self, model: Model, cost: int, child: Child, context: TaskContext) -> Outcome | None:
        """HiGHS counts nothing but nodes, so those stand for its work. Return None if the root is past a work limit."""
        run = self._run
        entries = model.entry_count
        work = run.left_on(run.work_clock)
        most_nodes = (work - WORK.model_entry * entries) / (WORK.node_entry * entries)
        if most_nodes < 0:
            return None
        ends_at = time.time() + _SOLVER_SHARE * run.left_on(run.wall) - _START_SECONDS
        only_proving = self._formulation == "time-indexed"
        try:
            outcome = child.call(
                solve_model, model, cost, ends_at, only_proving, most_nodes, must_stop=context.must_stop
            )
        except (ChildError, OSError, MemoryError) as error:
            if not context.must_stop():
                _log.warning("HiGHS gave no answer (%s), so the heuristic goes on alone.", error)
            return _NO_OUTCOME
        count(WORK.model_entry, entries)
        count(WORK.node_entry, entries * outcome.nodes)
        return outcome

    def _prove(self, candidates: Candidates, child: Child, context: TaskContext) -> Merge:
        with context.phase("MILP"), closing(child):
            built = self._built(candidates)
            outcome = self._solved(built.model, candidates.cost, child, context) if built else None
        if not outcome:
            _log.warning("The model is too large for its limits, so the search goes on narrowing the gap by itself.")
        return partial(self._merge, built, outcome)

    def _merge(self, built: TimeIndexed | Disjunctive | None, outcome: Outcome | None) -> None:
        """The model has every plan that beats the candidates' cost, which caps its bound. So that is the day's."""
        self._child = None
        if not built or not outcome:
            self._tasks_left = max(self._tasks_left, _TASKS_WITHOUT_A_MODEL)
            return
        if outcome.values is not None:
            staff, start, pool = built.read(outcome.values)
            self._planner.adopt(staff, WarmStart(start, pool))
        self._planner.proven = max(self._planner.proven, outcome.bound)
