"""The first staff to search."""

from ..dock.dock import Dock, Plan
from ..dock.staff import Staff
from ..moves.first_plan import first_plan
from ..running.run import Run
from .neighbours import downhill
from .rules import StaffRules
from .tuning import DESCENT


class FirstGuess:
    """A staff from the workload, and then downhill on the cost of list schedules; with its plan."""

    def __init__(self, dock: Dock, rules: StaffRules, run: Run) -> None:
        self._dock = dock
        self._rules = rules
        self._run = run
        stage = run.next_stage(DESCENT.time_share)
        self.staff = rules.estimate()
        self.plan, self._total = self._rough_plan(self.staff)
        run.on_rough_cost(self._total)
        downhill(rules, self.staff, self._try, lambda: run.must_stop() or stage.seconds_left() <= 0)

    def _rough_plan(self, staff: Staff) -> tuple[Plan, int]:
        """And its cost with the wages."""
        plan = first_plan(self._dock.staffed(staff), self._run.random, self._run.must_stop)
        return plan, plan.cost + self._rules.wages(staff)

    def _try(self, staff: Staff) -> int:
        if staff == self.staff:
            return self._total
        plan, total = self._rough_plan(staff)
        if total < self._total:
            self.staff = staff
            self.plan = plan
            self._total = total
            self._run.on_rough_cost(total)
        return total
