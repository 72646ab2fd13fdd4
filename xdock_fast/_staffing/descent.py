"""Downhill over staffs, on a cost that is quick to work out."""

from collections.abc import Callable, Iterator

import numpy as np

from .._dock.dock import Dock, Staff
from .._dock.rules import rush_targets
from .._kernels.arrays import Ints
from .._moves.editor import BoardEditor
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


def rough_cost(dock: Dock, wages: int, run: Run) -> int:
    """Start everything well ahead, as a good plan does in a rush, and let exact timing take back what it can."""
    editor = BoardEditor(dock, run.random)
    if not editor.dispatch(rush_targets(dock), dock.home_pool):
        editor.dispatch(dock.best_start, dock.home_pool)
    run.hear_cost(int(editor.trial.cost) + wages)  # which a first plan can match, even if it is given no time
    editor.time_exactly(run.must_stop, DESCENT.timing_steps * (len(dock) + 1000))
    return int(editor.trial.cost) + wages


def first_staff(dock: Dock, rules: StaffRules, run: Run) -> Staff:
    """From the workload, then downhill on the cost of list schedules."""
    must_end = (1 - DESCENT.time_share) * run.seconds_left()
    return downhill(
        rules,
        rules.estimate(),
        lambda staff: rough_cost(dock.staffed(staff), rules.wages(staff), run),
        lambda: rules.choice.is_fixed or run.must_stop() or run.seconds_left() < must_end,
    )
