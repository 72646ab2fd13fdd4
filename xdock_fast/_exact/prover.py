"""Decides when to hand the last gap to HiGHS, and merges what it finds."""

import logging
import math
import time
from contextlib import closing
from functools import partial

from .._child import Child, ChildError
from .._dock.dock import Dock
from .._model.values import InputError
from .._moves.worker import Worker
from .._prices.grid import time_unit
from .._search.run import Merge, Run, Task
from .._staffing.staffing import Staffing
from .candidates import Candidates
from .disjunctive import Disjunctive
from .model import Outcome, solve_model
from .time_indexed import TimeIndexed

_log = logging.getLogger("xdock_fast")

_MOST_ENTRIES = 5_000_000
_LONGEST_DISJUNCTIVE_DAY = 400_000  # G times HiGHS's integrality tolerance must stay below half a time step
_MOST_STEPS_A_JOB = 100  # finer times make a model too large, but branching on the prices does not mind them
_BRANCHING_SHARE = 0.4  # of the time goes to branching alone, which is nearly always the quicker proof
_TASKS_WITHOUT_A_MODEL = 300
_QUIET_TASKS = 24  # the heuristic has stalled after this many tasks without a better plan
# What `auto` tries by itself.
_MOST_AUTO_JOBS, _AUTO_ENTRIES_PER_SECOND, _LEAST_AUTO_SECONDS = 400, 12_000, 1.0


def usable_formulation(dock: Dock, formulation: str) -> str:
    steps = int((dock.latest + dock.duration).max() - dock.earliest.min()) // time_unit(dock)
    if formulation == "time-indexed" or steps <= _LONGEST_DISJUNCTIVE_DAY:
        return formulation
    _log.warning("The disjunctive model is not reliable over %s time steps, so the prices prove instead.", f"{steps:,}")
    return "time-indexed"


def refuse_oversized(dock: Dock, formulation: str) -> None:
    """Raises InputError for a model that could not be built or trusted."""
    unit, jobs = time_unit(dock), (dock.inbound_count, len(dock) - dock.inbound_count)
    if formulation == "time-indexed":
        entries = 2 * min(dock.typical_duration // unit, _MOST_STEPS_A_JOB) * (
            4 * len(dock) + 2 * len(dock.source)
        ) + 8 * len(dock)
        instead = "--method auto, which also proves a bound" + (
            ", or --formulation disjunctive" if len(dock) < 40 else ""
        )
    else:
        instead = "--formulation time-indexed or --method auto"
        if dock.shifts:
            raise InputError(f"the disjunctive model cannot express shifts; use {instead}")
        if any(pool.breaks for pool in dock.pools):
            raise InputError(f"the disjunctive model cannot express breaks; use {instead}")
        entries = sum(7 * count * count * teams for count, teams in zip(jobs, dock.teams, strict=True))
    if entries > _MOST_ENTRIES:
        raise InputError(
            f"the {formulation} model is too large: about {entries:,} entries, past the limit of {_MOST_ENTRIES:,}; "
            f"use {instead}"
        )


class Prover:
    """Passes the staffing's tasks on, and adds a MILP once they stall. `required` is `--method exact`."""

    def __init__(self, staffing: Staffing, run: Run, formulation: str, *, required: bool, warm_up: int | None) -> None:
        self._staffing, self._run, self._formulation, self._required = staffing, run, formulation, required
        self._warm_up, self._tasks = warm_up, 0
        self._cost, self._improved_at = staffing.cost(), 0
        self._start_by = (1 - _BRANCHING_SHARE) * run.seconds_left()
        self._is_running, self._is_unbuilt, self._retry_below = False, False, math.inf

    def is_finished(self) -> bool:
        return self._staffing.is_finished()

    def _gap(self) -> int:
        return self._staffing.cost() - self._staffing.bound()

    def _is_due(self) -> bool:
        staffing, seconds = self._staffing, self._run.seconds_left()
        if self._is_running or not 0 < self._gap() < self._retry_below:
            return False
        if self._warm_up is not None:
            return self._tasks >= self._warm_up
        stalled = self._tasks - self._improved_at >= _QUIET_TASKS and staffing.is_settled()
        # The prices take a side's teams as one supply, so they cannot finish a proof where teams have their own breaks.
        stalled &= staffing.dock.has_own_breaks or self._formulation != "time-indexed"
        if self._required:
            return stalled or seconds < self._start_by
        return stalled and len(staffing.dock) <= _MOST_AUTO_JOBS and seconds > _LEAST_AUTO_SECONDS

    def next_task(self) -> Task | None:
        if self._staffing.cost() < self._cost:
            self._cost, self._improved_at = self._staffing.cost(), self._tasks
        if self._is_due():
            self._is_running, self._retry_below = True, 0.6 * self._gap()
            return partial(self._prove, Candidates(self._staffing))
        # A run that must repeat cannot race the heuristic against the MILP.
        if self._warm_up is not None and self._tasks >= self._warm_up and self._gap() and not self._goes_on():
            return None
        self._tasks += 1
        return self._staffing.next_task()

    def _goes_on(self) -> bool:
        """With no model to solve, branching gets a fixed number of tasks more."""
        return self._is_unbuilt and self._tasks < (self._warm_up or 0) + _TASKS_WITHOUT_A_MODEL

    def _build(self, candidates: Candidates) -> TimeIndexed | Disjunctive | None:
        dock, rules = candidates.dock, self._staffing.rules
        if self._formulation != "time-indexed":
            reduced, chosen = self._formulation == "disjunctive", not rules.choice.is_fixed
            first, last = dock.affordable_windows(candidates.slack)
            choice = candidates.choice if reduced else rules.choice
            built = Disjunctive(dock, choice, first, last, chosen=chosen, break_symmetry=reduced and chosen)
            built.model.constant += 0 if chosen else int(choice.wage @ choice.least)
            return built
        entries = (
            _MOST_ENTRIES if self._required else min(_MOST_ENTRIES, _AUTO_ENTRIES_PER_SECOND * self._run.seconds_left())
        )
        listed = candidates.starts()
        if (
            listed is None
            or len(listed[0]) * (4 + 2 * len(dock.source) / len(dock)) * max(1, len(dock.pools) / 2) > entries
        ):
            return None
        return TimeIndexed(dock, rules.narrowed(candidates.choice), *listed)

    def _prove(self, candidates: Candidates, worker: Worker) -> Merge:
        with worker.phase("MILP"):
            built, outcome = self._build(candidates), Outcome(None, 0)
            seconds = self._run.deadline - time.perf_counter()
            if not self._required and self._run.threads == 1:
                seconds /= 2
            if built is None and self._required:
                _log.warning("The model is too large to build, so the search goes on narrowing the gap by itself.")
            elif built is not None and not worker.must_stop():
                # HiGHS gets a little less, so that it can hand back its best before it is ended.
                ends_at = time.time() + 0.93 * seconds - 0.1
                try:
                    with closing(Child()) as child:
                        request = built.model, candidates.cost, ends_at, isinstance(built, TimeIndexed)
                        outcome = child.call(solve_model, *request, must_stop=worker.must_stop)
                except (ChildError, OSError, MemoryError) as error:
                    if not worker.must_stop():
                        _log.warning("HiGHS gave no answer (%s), so the heuristic goes on alone.", error)
        return partial(self._merge, built, outcome)

    def _merge(self, built: TimeIndexed | Disjunctive | None, outcome: Outcome) -> None:
        self._is_running, self._is_unbuilt = False, built is None
        if built is not None and outcome.values is not None:
            teams, start, pool = built.read(outcome.values)
            self._staffing.adopt(teams, (start, pool))
        self._staffing.proven = max(self._staffing.proven, outcome.bound)
