"""This module starts work as soon as that costs nothing. The search, which only sees the cost, has no reason to."""

from collections.abc import Callable

import numpy as np

from ...kernels.arrays import Ints, blank
from ...kernels.board.state import NONE
from ...kernels.duty import Crossing
from ...kernels.list_scheduling import fit_in_turn
from ...work import WORK, count
from ..dock import Dock, Plan


def may_wait_for_nothing(dock: Dock) -> bool:
    """Tell whether some job costs the same at two starts."""
    curves = dock.curves
    is_flat = (curves.ideal_from < curves.ideal) | (curves.early_rate == 0) | (curves.late_rate == 0)
    return bool(np.any(is_flat & (dock.position != NONE)))


def _brought_forward(dock: Dock, plan: Plan, wanted: Ints, side: int) -> Ints:
    """Deal a side's jobs out again in the plan's order. Each still fits where it was, so none starts later."""
    count(WORK.job, len(dock))
    start = wanted.copy()
    order = np.lexsort((wanted, plan.start))
    for number, pool in enumerate(dock.pools):
        jobs = order[plan.pool[order] == number] if pool.side == side else ()
        if len(jobs):
            free = np.zeros(dock.pool_sizes[number], dtype=np.int64)
            fit_in_turn(np.array(jobs), dock.duration, dock.pool_duty(number), blank(Crossing, 0), free, start, True)
    return np.where(dock.side == side, start, plan.start)


def without_waiting(dock: Dock, plan: Plan, ready: Ints, must_stop: Callable[[], bool]) -> Plan:
    """Return a plan that is no dearer, in which a job waits only if its pool is busy or an earlier start costs more.

    `ready` has each job's real first start, which its window may have cut off.
    """
    curves = dock.curves
    soonest = np.where(curves.early_rate > 0, np.maximum(ready, curves.ideal_from), ready)
    soonest = np.where(dock.position == NONE, plan.start, np.minimum(soonest, plan.start))
    for side in dock.sides_with_jobs:
        while True:
            start = _brought_forward(dock, plan, dock.after_sources(soonest), side)
            has_moved = not np.array_equal(start, plan.start)
            plan = plan._replace(start=start)
            if not has_moved or must_stop():  # a job that has passed others may have hidden room from the next
                break
        soonest = np.where(dock.side == side, plan.start, soonest)
    return plan._replace(cost=int(dock.costs(plan.start).sum()))
