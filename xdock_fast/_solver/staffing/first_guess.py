"""The first staff to search comes from plans, so it allows for links, breaks and whole durations."""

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
    """It tries what each shift's work calls for, and then goes downhill on the cost of list schedules.

    It does so with a level for each side: as many teams in all its shifts, less those that the plan has no use for.
    """

    def __init__(self, dock: Dock, rules: StaffRules, run: Run) -> None:
        self._dock = dock
        self._rules = rules
        self._run = run
        self._is_due = run.timer(DESCENT.time_share)
        self._is_overdue = run.timer(DESCENT.most_time_share)
        wanted = rules.wanted_for(dock.work(dock.rest))
        self.staff, self.plan = self._planned(wanted)
        run.on_rough_cost(self._total(self.staff, self.plan))
        by_side = wanted.reshape(2, -1)
        levels = np.ceil((by_side**2).sum(axis=1) / by_side.sum(axis=1).clip(1))  # a mean, weighted by the work
        downhill(self._allowed, self._allowed(levels), self._try_levels, self._must_stop)

    def _must_stop(self) -> bool:
        """A staff is sound once its wages are more than what the jobs lose by waiting for it."""
        is_sound = self.plan.cost - self._dock.plain_bound <= self._rules.wages(self.staff)
        has_had_its_time = self._is_due() and self._run.work() > DESCENT.least_work
        return self._run.must_stop() or self._is_overdue() or (is_sound and has_had_its_time)

    def _allowed(self, levels: Floats | Ints) -> Staff:
        least, most, _ = (column.reshape(2, -1) for column in self._rules.staffs)
        return tuple(np.clip(levels, least.min(axis=1).clip(1), most.max(axis=1)).astype(int).tolist())

    def _total(self, staff: Staff, plan: Plan) -> int:
        return plan.cost + self._rules.wages(staff)

    def _planned(self, wanted: Floats | Ints) -> tuple[Staff, Plan]:
        dock = self._dock.staffed(self._rules.repaired(wanted))
        plan = dock.trimmed(first_plan(dock, self._run.random, self._run.must_stop))
        return plan.staff or dock.staff, plan

    def _try(self, wanted: Floats | Ints) -> tuple[Staff, Plan]:
        """Return a plan for about these counts, and keep what is better in it."""
        if np.array_equal(wanted, self.staff):
            return self.staff, self.plan
        staff, plan = self._planned(wanted)
        if self._dock.hiring:
            self.plan = splice(self._dock, self.plan, plan)
            self.staff = self.plan.staff
        elif self._total(staff, plan) < self._total(self.staff, self.plan):
            self.staff = staff
            self.plan = plan
        self._run.on_rough_cost(self._total(self.staff, self.plan))
        return staff, plan

    def _try_levels(self, levels: Staff) -> int:
        staff, plan = self._try(np.repeat(levels, len(self.staff) // 2))
        total = self._total(staff, plan)
        if not self._dock.hiring or self._must_stop():
            return total
        leaner = np.minimum(staff, self._rules.wanted_for(self._dock.work(plan.start)))
        return min(total, self._total(*self._try(leaner)))
