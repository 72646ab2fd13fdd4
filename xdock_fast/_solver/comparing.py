"""This module finds what the day would cost with other teams, after the search. It never changes the returned plan."""

from functools import partial
from itertools import count as counting

from .._model.jobs import SIDES
from .._model.result import ShiftOption, TeamOption
from .delivery import as_hired
from .dock.dock import Dock, Plan
from .dock.plans.excerpt import cut
from .dock.plans.splice import splice
from .dock.staff import Staff, one_more
from .dock.staff_rules import StaffRules
from .moves.rehiring import hours_around, restaffed
from .problem import Problem
from .running.run import Run
from .running.scheduler import Turns
from .running.task import Merge, Task, TaskContext
from .staffing.neighbours import neighbours
from .staffing.staffing import Staffing

COMPARING_SHARE = 0.15  # of a time limit, or on top of a work limit
_MOST_TASKS = 40  # for each pair of counts
_WIDENING = 4  # times the margin around a shift, each time that the work does not fit with a team fewer


class PairComparison:
    """It searches on for each pair of counts next to the hired one."""

    def __init__(self, problem: Problem, staffing: Staffing, hired: TeamOption, iterations: int | None) -> None:
        self._problem = problem
        self._staffing = staffing
        self._hired = hired
        self._most_tasks = _MOST_TASKS if iterations is None else min(iterations, _MOST_TASKS)
        self._staffs = neighbours(staffing.rules.staffs, (hired.inbound_teams, hired.outbound_teams))
        self._turns = Turns[Staff]()

    def _needs_work(self, staff: Staff) -> bool:
        staffing = self._staffing
        search = staffing.searches.get(staff)
        if not search:
            return True
        return search.tasks_given < self._most_tasks and staffing.bound_at(staff) < staffing.total(search)

    def _task_for(self, staff: Staff) -> Task | None:
        search = self._staffing.searches.get(staff)
        return self._staffing.searching(search) if search else self._staffing.planning(staff, is_polished=True)

    def next_task(self) -> Task | None:
        return self._turns.next_task(filter(self._needs_work, self._staffs), lambda staff: 1, self._task_for)

    def is_finished(self) -> bool:
        return False

    def _option(self, staff: Staff) -> TeamOption:
        problem = self._problem
        plan = problem.remaining.in_day(self._staffing.searches[staff].plan)
        _, verdict = as_hired(problem, staff, plan, must_stop=lambda: True)
        bound = max(problem.sunk_cost + self._staffing.bound_at(staff), self._hired.lower_bound)
        return TeamOption(staff[0], staff[1], verdict, bound)

    def options(self, run: Run) -> tuple[TeamOption, ...]:
        self._staffing.go_on_in(run)
        run.work_through(self)
        options = [self._hired, *(self._option(staff) for staff in self._staffs if staff in self._staffing.searches)]
        return tuple(sorted(options, key=lambda option: (option.inbound_teams, option.outbound_teams)))


class ShiftComparison:
    """It plans the hours around each shift again, with a team fewer and with one more on each side."""

    def __init__(self, dock: Dock, rules: StaffRules, plan: Plan) -> None:
        self._dock = dock
        self._rules = rules
        self._plan = plan
        self._shifts = len(plan.staff) // 2
        self._waiting = sorted(rules.staffs.free_counts.tolist(), key=lambda count: -rules.opens[count])
        self._options: list[ShiftOption] = []

    def _extra_cost(self, count: int, teams: int, context: TaskContext) -> int | None:
        """Return what so many teams more in this count add to the cost, or None if that is not allowed or not found."""
        staff = self._plan.staff + teams * one_more(count, len(self._plan.staff))
        if not self._rules.allows(staff):
            return None
        for widenings in counting():
            period = hours_around(self._dock, self._rules, self._plan, count, _WIDENING**widenings)
            dock, plan, jobs = cut(self._dock, self._plan, *period)
            if not len(jobs):
                return teams * int(self._rules.staffs.wage[count])
            # The hired staff gets the same effort, so that what is left to gain for it does not count as the team's.
            plan = splice(dock, plan, restaffed(dock, plan, context) or plan)
            found = restaffed(dock.staffed(tuple(staff.tolist())), plan, context)
            if context.must_stop() or (not found and period[1] > self._dock.latest.max()):
                break
            if found:
                return dock.total(found) - dock.total(plan)
        return None

    def _comparing(self, count: int, context: TaskContext) -> Merge:
        with context.phase("hiring"):
            one_fewer, one_more = (self._extra_cost(count, teams, context) for teams in (-1, 1))
        side, shift = divmod(count, self._shifts)
        return partial(self._options.append, ShiftOption(shift + 1, SIDES[side], one_fewer, one_more))

    def next_task(self) -> Task | None:
        return Task(partial(self._comparing, self._waiting.pop()), len(self._dock)) if self._waiting else None

    def is_finished(self) -> bool:
        return False

    def options(self, run: Run) -> tuple[ShiftOption, ...]:
        """Return those that this stage has time for. It takes the earliest shifts first."""
        run.work_through(self)
        return tuple(sorted(self._options, key=lambda option: (option.shift, option.side)))
