"""Decides when to hand the last gap to HiGHS, and merges what it finds."""

import logging
import math
import time
from contextlib import closing
from functools import partial

from ..._common.child import Child, ChildError
from ..dock.dock import WarmStart
from ..running.context import TaskContext
from ..running.run import Merge, Run, Task
from ..staffing.staffing import Staffing
from .candidates import Candidates
from .disjunctive import Disjunctive
from .limits import MOST_ENTRIES
from .model import Outcome, solve_model
from .time_indexed import TimeIndexed

_log = logging.getLogger("xdock_fast")
_BRANCHING_SHARE = 0.4  # of the time goes to branching alone, which is nearly always the quicker proof
_TASKS_WITHOUT_A_MODEL = 300  # for branching, in a repeatable run whose model is too large
_QUIET_TASKS = 24  # the heuristic has stalled after this many tasks without a better plan
_RETRY_SHARE = 0.6  # of the gap that HiGHS last had: only a smaller one makes the model much smaller
_SOLVER_SHARE = 0.93  # of its time, so that HiGHS can hand back its best before it is ended
_START_SECONDS = 0.1  # more, for the child process
_MOST_AUTO_JOBS = 400  # for `auto` to try a model by itself: HiGHS is not likely to finish a larger day
_AUTO_ENTRIES_PER_SECOND = 12_000  # of the time left, in that model's matrix, for the same reason
_LEAST_AUTO_SECONDS = 1.0  # left: much of a shorter time would go to starting the child process


class Prover:
    """Passes the staffing's tasks on, and adds a MILP once they stall.

    `required` is `--method exact`. With `tasks_before`, the MILP comes after just so many tasks.
    """

    def __init__(
        self, staffing: Staffing, run: Run, formulation: str, *, required: bool, tasks_before: int | None
    ) -> None:
        self._staffing = staffing
        self._run = run
        self._formulation = formulation
        self._required = required
        self._tasks_before = tasks_before
        self._tasks = 0
        self._cost = staffing.cost()
        self._improved_at = 0  # tasks
        self._start_by = (1 - _BRANCHING_SHARE) * run.seconds_left()  # seconds left
        self._retry_below = math.inf  # a gap
        self._is_running = False
        self._is_unbuilt = False

    def is_finished(self) -> bool:
        return self._staffing.is_finished()

    def _gap(self) -> int:
        return self._staffing.cost() - self._staffing.bound()

    def _has_stalled(self) -> bool:
        return self._tasks - self._improved_at >= _QUIET_TASKS and self._staffing.is_settled()

    def _can_add_to_branching(self) -> bool:
        """Prices add a side's teams up, so they cannot finish a proof where teams have breaks of their own."""
        return self._staffing.dock.has_own_breaks or self._formulation != "time-indexed"

    def _is_due(self) -> bool:
        if self._is_running or not 0 < self._gap() < self._retry_below:
            return False
        if self._tasks_before is not None:
            return self._tasks >= self._tasks_before
        seconds_left = self._run.seconds_left()
        is_wanted = self._has_stalled() and self._can_add_to_branching()
        if self._required:
            return is_wanted or seconds_left < self._start_by
        return is_wanted and len(self._staffing.dock) <= _MOST_AUTO_JOBS and seconds_left > _LEAST_AUTO_SECONDS

    def _must_wait(self) -> bool:
        """A run that must repeat cannot race the heuristic against the MILP. With no model, it goes on for a while."""
        if self._tasks_before is None or not self._gap():
            return False
        more_tasks = _TASKS_WITHOUT_A_MODEL if self._is_unbuilt else 0
        return self._tasks >= self._tasks_before + more_tasks

    def next_task(self) -> Task | None:
        if self._staffing.cost() < self._cost:
            self._cost = self._staffing.cost()
            self._improved_at = self._tasks
        if self._is_due():
            self._is_running = True
            self._retry_below = _RETRY_SHARE * self._gap()
            return partial(self._prove, Candidates.better_than(self._staffing))
        if self._must_wait():
            return None
        self._tasks += 1
        return self._staffing.next_task()

    def _built(self, candidates: Candidates) -> TimeIndexed | Disjunctive | None:
        """None if it would be too large."""
        if self._formulation != "time-indexed":
            return candidates.disjunctive(self._formulation)
        most_entries: float = MOST_ENTRIES
        if not self._required:
            most_entries = min(most_entries, _AUTO_ENTRIES_PER_SECOND * self._run.seconds_left())
        return candidates.time_indexed(most_entries)

    def _solved(self, built: TimeIndexed | Disjunctive, cost: int, context: TaskContext) -> Outcome:
        seconds = self._run.deadline - time.perf_counter()
        if not self._required and self._run.threads == 1:
            seconds /= 2  # the search has no other thread
        ends_at = time.time() + _SOLVER_SHARE * seconds - _START_SECONDS
        only_proving = isinstance(built, TimeIndexed)
        try:
            with closing(Child()) as child:
                return child.call(solve_model, built.model, cost, ends_at, only_proving, must_stop=context.must_stop)
        except (ChildError, OSError, MemoryError) as error:
            if not context.must_stop():
                _log.warning("HiGHS gave no answer (%s), so the heuristic goes on alone.", error)
            return Outcome(None, 0)

    def _prove(self, candidates: Candidates, context: TaskContext) -> Merge:
        outcome = Outcome(None, 0)
        with context.phase("MILP"):
            built = self._built(candidates)
            if built is None and self._required:
                _log.warning("The model is too large to build, so the search goes on narrowing the gap by itself.")
            elif built is not None and not context.must_stop():
                outcome = self._solved(built, candidates.cost, context)
        return partial(self._merge, built, outcome)

    def _merge(self, built: TimeIndexed | Disjunctive | None, outcome: Outcome) -> None:
        """The model has every plan that beats the candidates' cost, which caps its bound. So that is the day's."""
        self._is_running = False
        self._is_unbuilt = built is None
        if built is not None and outcome.values is not None:
            staff, start, pool = built.read(outcome.values)
            self._staffing.adopt(staff, WarmStart(start, pool))
        self._staffing.proven = max(self._staffing.proven, outcome.bound)
