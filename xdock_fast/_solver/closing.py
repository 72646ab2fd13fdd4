"""It holds all that follows the search for the day on which nothing varies, and how much time to leave for it."""

import contextlib
import math
import time

from .._common.values import InputError
from .._model.result import TeamOption
from .comparing import PairComparison, ShiftComparison
from .delivery import Delivery, delivered, final_plan, with_changes
from .hedging import Hedging
from .problem import Problem
from .running.run import OnMerge, Run
from .search.search import Planner
from .staffing.staffing import Staffing
from .work import Meter, counting_on

_MARGIN = 1.5  # times the rehearsal: the last plan may be harder to deal out, and a step may end late
# In a re-plan's rehearsal few jobs have moved, and in the end any may have. So their time is estimated.
_SECONDS_TO_LIST = 3e-6  # each job's change
_SECONDS_TO_SWAP = 12e-6  # each job back to its old team
_MOST_SWAPPING = 0.6  # seconds in all, since that has a budget
_COMPARED_PAIRS = 8  # at most, each of which is dealt out and checked


class Closing:
    """`comparing` is the stage in which other teams are tried, if that is asked for."""

    def __init__(self, problem: Problem, planner: Planner, on_merge: OnMerge, comparing: Run | None) -> None:
        self._comparing = comparing
        self._problem = problem
        self._planner = planner
        self._on_merge = on_merge
        self._request = problem.request

    def rehearse(self, searching: Run) -> Delivery | None:
        """Close on the first plan as if time were up, and set aside what that took."""
        if searching.left_on(searching.wall) == math.inf or searching.must_stop():
            return None
        out_of_time = Run(seed=self._request.options.seed, threads=searching.threads)
        out_of_time.stop("time limit")
        began = time.perf_counter()
        delivery = None
        # A later plan may fit where this one does not. Its work is not counted, since only a wall limit calls for it.
        with contextlib.suppress(InputError), counting_on(Meter()):
            delivery = self.close(out_of_time, out_of_time)
        seconds = _MARGIN * (time.perf_counter() - began)
        searching.set_aside(seconds, searching.wall)
        if self._comparing and isinstance(self._planner, Staffing):
            for stage in (searching, self._comparing):
                stage.set_aside(_COMPARED_PAIRS * seconds, searching.wall)
        if self._request.earlier:
            free_jobs = len(self._problem.dock)
            seconds = _SECONDS_TO_LIST * free_jobs + min(_SECONDS_TO_SWAP * free_jobs, _MOST_SWAPPING)
            searching.set_aside(seconds, searching.wall)
        return delivery

    def close(self, searching: Run, whole: Run) -> Delivery:
        """With a spread, it goes on searching until that stage stops. What can be cut short ends with `whole`."""
        delivery = self._hedged(searching, whole) if any(self._request.spread) else self._delivered(whole)
        return with_changes(self._request, delivery)

    def _hedged(self, searching: Run, whole: Run) -> Delivery:
        problem = self._problem
        best = self._planner.best_search()
        staff = best.dock.staff if self._request.chosen or best.dock.shifts else problem.dock.teams
        return Hedging(problem, searching, whole, self._on_merge).solve(
            staff, problem.remaining.in_day(best.plan).start
        )

    def _delivered(self, whole: Run) -> Delivery:
        problem = self._problem
        planner = self._planner
        began = time.perf_counter()
        best = planner.best_search()
        if problem.earlier and isinstance(planner, Staffing):
            best = min(planner.searches[problem.earlier_teams()], best, key=planner.total)
        self._plan = final_plan(problem, best.dock, best.plan)
        schedule, verdict = delivered(problem, best.dock, self._plan, whole.must_stop)
        whole.totals.seconds.update({"checking": time.perf_counter() - began})
        return Delivery(schedule, verdict)

    def compared(self, delivery: Delivery, bound: int) -> Delivery:
        """Return the last delivery with the costs of other teams, if those are asked for."""
        run = self._comparing
        if not run:
            return delivery
        if isinstance(self._planner, Staffing):
            schedule = delivery.schedule
            hired = TeamOption(schedule.inbound_teams, schedule.outbound_teams, delivery.verdict, bound)
            pairs = PairComparison(self._problem, self._planner, hired, self._request.options.iterations)
            return delivery._replace(team_options=pairs.options(run))
        dock = self._planner.best_search().dock.staffed(self._plan.staff)
        return delivery._replace(shift_options=ShiftComparison(dock, self._problem.rules, self._plan).options(run))
