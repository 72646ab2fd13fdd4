"""All that follows the search for the day on which nothing varies, and how much time to leave for it."""

import contextlib
import math
import time

from .._common.values import InputError
from .._model.result import TeamOption
from .delivery import Delivery, delivered, team_options, with_changes
from .hedging import Hedging
from .problem import Problem
from .running.run import Run
from .staffing.staffing import Staffing

_MARGIN = 1.5  # times the rehearsal: the last plan may be harder to deal out, and a step may end late
# In a re-plan's rehearsal few jobs have moved, and in the end any may have. So their time is estimated.
_SECONDS_TO_LIST = 3e-6  # each job's change
_SECONDS_TO_SWAP = 12e-6  # each job back to its old team
_MOST_SWAPPING = 0.6  # seconds in all, since that has a budget


class Closing:
    def __init__(self, problem: Problem, staffing: Staffing) -> None:
        self._problem = problem
        self._staffing = staffing
        self._request = problem.request

    def rehearse(self, searching: Run, bound: int) -> Delivery | None:
        """Close on the first plan as if time were up, and set aside what that took."""
        if searching.deadline == math.inf or searching.must_stop():
            return None
        out_of_time = Run(seed=self._request.options.seed, threads=searching.threads, deadline=-math.inf)
        began = time.perf_counter()
        delivery = None
        with contextlib.suppress(InputError):  # a later plan may fit where this one does not
            delivery = self.close(out_of_time, out_of_time, bound)
        plans = 1 if any(self._request.spread) else max(1, len(self._staffing.compared()))
        searching.set_aside(_MARGIN * plans * (time.perf_counter() - began))
        if self._request.earlier:
            free_jobs = len(self._problem.dock)
            searching.set_aside(_SECONDS_TO_LIST * free_jobs + min(_SECONDS_TO_SWAP * free_jobs, _MOST_SWAPPING))
        return delivery

    def close(self, searching: Run, whole: Run, bound: int) -> Delivery:
        """With a spread, it goes on searching until that stage stops. What can be cut short ends with `whole`."""
        delivery = self._hedged(searching, whole) if any(self._request.spread) else self._delivered(whole, bound)
        return with_changes(self._request, delivery)

    def _hedged(self, searching: Run, whole: Run) -> Delivery:
        problem = self._problem
        best = self._staffing.best_search()
        staff = best.dock.staff if self._request.chosen or best.dock.shifts else problem.dock.teams
        return Hedging(problem, searching, whole).solve(staff, problem.remaining.in_day(best.plan).start)

    def _delivered(self, whole: Run, bound: int) -> Delivery:
        problem = self._problem
        staffing = self._staffing
        began = time.perf_counter()
        best = staffing.best_search()
        if problem.earlier:
            best = min(staffing.searches[problem.earlier_teams()], best, key=staffing.total)
        schedule, verdict = delivered(problem, best.dock, best.plan, whole.must_stop)
        options: tuple[TeamOption, ...] = ()
        if staffing.compared():
            hired = TeamOption(schedule.inbound_teams, schedule.outbound_teams, verdict, bound)
            options = team_options(problem, staffing, hired)
        whole.seconds.update({"checking": time.perf_counter() - began})
        return Delivery(schedule, verdict, options)
