"""The first staff to search, from plans: so it allows for links, breaks and whole durations."""

import numpy as np

from ..dock.dock import Dock, Plan
from ..dock.plans.splice import splice
from ..dock.staff import Staff
from ..dock.staff_rules import StaffRules
from ..kernels.arrays import Floats, Ints
from ..moves.first_plan import first_plan
from ..running.run import Run
from .neighbours import downhill
from .tuning import DESCENT


class FirstGuess:
    """Goes downhill on the cost of list schedules, with a level for each side: the teams in every one of its shifts.

    With shifts, a plan then shows which of those teams are idle, and what each shift's work calls for.
    """

    def __init__(self, dock: Dock, rules: StaffRules, run: Run) -> None:
        self._dock = dock
        self._rules = rules
        self._run = run
        self._best: tuple[Staff, Plan] | None = None

    def staff_and_plan(self) -> tuple[Staff, Plan]:
        is_due = self._run.timer(DESCENT.time_share)
        is_overdue = self._run.timer(DESCENT.most_time_share)

        def must_stop() -> bool:
            if not self._best:
                return False
            has_had_its_time = is_due() and self._run.work() > DESCENT.least_work
            return self._run.must_stop() or is_overdue() or (has_had_its_time and self._is_sound())

        wanted = self._rules.wanted_for(self._dock.work(self._dock.rest)).reshape(2, -1)
        levels = self._allowed(np.ceil((wanted**2).sum(axis=1) / wanted.sum(axis=1).clip(1)))  # as the mean job finds
        downhill(self._allowed, levels, self._try, must_stop)
        assert self._best
        return self._best

    def _is_sound(self) -> bool:
        """Tell whether the best staff's wages are more than what its jobs lose by waiting for it."""
        assert self._best
        staff, plan = self._best
        return plan.cost - self._dock.plain_bound <= self._rules.wages(staff)

    def _allowed(self, levels: Floats | Ints) -> Staff:
        least, most, _ = (column.reshape(2, -1) for column in self._rules.staffs)
        return tuple(np.clip(levels, least.min(axis=1).clip(1), most.max(axis=1)).astype(int).tolist())

    def _total(self, found: tuple[Staff, Plan]) -> int:
        staff, plan = found
        return plan.cost + self._rules.wages(staff)

    def _planned(self, wanted: Floats | Ints) -> tuple[Staff, Plan]:
        """Return a plan for about these counts, and keep what is better in it."""
        dock = self._dock.staffed(self._rules.repaired(wanted))
        plan = dock.trimmed(first_plan(dock, self._run.random, self._run.must_stop))
        found = plan.staff or dock.staff, plan
        if self._best and dock.hiring:
            spliced = splice(dock, self._best[1], plan)
            self._best = spliced.staff, spliced
        else:
            self._best = min(self._best or found, found, key=self._total)
        self._run.on_rough_cost(self._total(self._best))
        return found

    def _try(self, levels: Staff) -> int:
        level = self._planned(np.repeat(levels, len(self._rules.opens) // 2))
        if not self._dock.hiring or self._run.must_stop():
            return self._total(level)
        staff, plan = level
        fitted = self._planned(np.minimum(staff, self._rules.wanted_for(self._dock.work(plan.start))))
        return min(self._total(level), self._total(fitted))
