"""Downhill over staffs, on a cost that is quick to work out."""

from collections.abc import Callable, Iterator

import numpy as np

from .._dock.dock import Dock, Plan, Staff
from .._kernels.arrays import Ints
from .._moves.first_plan import first_plan
from .._search.run import Run
from .rules import StaffRules
from .tuning import DESCENT


def _directions(staff: Staff) -> Iterator[Ints]:
    """All counts at once, and then one by one."""
    together = np.sign(staff)
    yield from (together, -together)
    for count in range(len(staff)):
        alone = np.bincount([count], minlength=len(staff))
        yield from (alone, -alone)


def downhill(rules: StaffRules, staff: Staff, cost: Callable[[Staff], float], must_stop: Callable[[], bool]) -> Staff:
    """In ever shorter strides. One that gains is followed by one twice as long."""
    if must_stop():
        return staff
    costs = {staff: cost(staff)}
    stride = max(1, int(DESCENT.first_stride * max(staff)))
    while stride:
        before = staff
        for direction in _directions(staff):
            step = stride * direction
            while True:
                if must_stop() or len(costs) >= DESCENT.most_trials:
                    return staff
                other = rules.repaired(staff + step)
                if other not in costs:
                    costs[other] = cost(other)
                if costs[other] >= costs[staff]:
                    break
                staff = other
                step = 2 * step
        stride = stride // 2 if staff == before else stride
    return staff


class FirstGuess:
    """A staff from the workload, and then downhill on the cost of list schedules; with its plan."""

    def __init__(self, dock: Dock, rules: StaffRules, run: Run) -> None:
        self._dock, self._rules, self._run = dock, rules, run
        must_end = (1 - DESCENT.time_share) * run.seconds_left()
        self.staff = rules.estimate()
        self.plan, self._total = self._rough_plan(self.staff)
        run.hear_cost(self._total)
        downhill(rules, self.staff, self._try, lambda: run.must_stop() or run.seconds_left() < must_end)

    def _rough_plan(self, staff: Staff) -> tuple[Plan, int]:
        """And its cost with the wages."""
        plan = first_plan(self._dock.staffed(staff), self._run.random, self._run.must_stop)
        return plan, plan.cost + self._rules.wages(staff)

    def _try(self, staff: Staff) -> int:
        if staff == self.staff:
            return self._total
        plan, total = self._rough_plan(staff)
        if total < self._total:
            self.staff, self.plan, self._total = staff, plan, total
            self._run.hear_cost(total)
        return total
