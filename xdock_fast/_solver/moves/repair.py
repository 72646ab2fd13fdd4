"""Target starts become a plan by list scheduling near them, exact timing, and a polish by annealing."""

import numpy as np

from ..dock.dock import Dock, Plan
from ..dock.plans.excerpt import Period, cut
from ..dock.plans.splice import splice
from ..kernels.arrays import Ints
from ..running.task import TaskContext
from ..work import WORK
from .editor import BoardEditor
from .improve import annealed, time_exactly

_MARGIN = 2  # typical durations of room before the jobs for those that they push out, and twice as much after
FURTHER = 0, 0.5, 2  # times the whole period: more room after them, tried in turn until they fit


class POLISH:
    heat = 0.02  # the first time, as a quantile of the uphill moves: more would undo the target starts
    steps = 1200  # for each job, the first time
    gain = 0.015  # it is repeated while it gains this share, which shows that the target starts missed something,
    growth = 4  # each time so much longer,
    warming = 2.2  # and so much warmer
    most_heat = 0.2  # so that it keeps the plan's shape
    work_share = 0.22  # of the task's work before it, at most, for an optional round: a short task must stay short


def _most_steps(context: TaskContext) -> float:
    return POLISH.work_share * context.work / WORK.board_step


def is_cheap_to_polish(jobs: int, context: TaskContext) -> bool:
    """Tell whether a first round would add little to the task's work so far."""
    return POLISH.steps * jobs <= _most_steps(context)


def polished(editor: BoardEditor, plan: Plan, jobs: int, context: TaskContext) -> Plan:
    """Anneal briefly and coolly, and then ever longer and warmer while that gains much."""
    most_steps = _most_steps(context)
    steps = POLISH.steps * jobs
    heat = POLISH.heat
    while True:
        before = plan.cost
        plan = splice(editor.dock, plan, annealed(editor.load(plan), context, heat, steps))
        steps *= POLISH.growth
        heat = min(heat * POLISH.warming, POLISH.most_heat)
        if context.must_stop() or before - plan.cost <= POLISH.gain * before or steps > most_steps:
            return plan


def _dispatched_near(
    dock: Dock, plan: Plan, jobs: Ints, target_starts: list[Ints], context: TaskContext, enough: float
) -> Plan | None:
    """Return the plan with these jobs near each set of target starts, wherever that is better.

    Return None if the first does not fit. It is polished if the jobs then cost more than `enough`. A dock that may hire
    can have another staff than the plan.
    """
    editor = BoardEditor(dock, context.random, rival=plan)
    start = plan.start.copy()
    found = None
    for target_start in target_starts:
        start[jobs] = target_start
        if editor.dispatch(start, plan.pool):
            time_exactly(editor, context)
            found = splice(dock, found, editor.plan()) if found else editor.plan()
        elif not found:
            return None
    assert found
    if dock.cost_of(found.start, jobs) > enough:
        found = polished(editor, found, len(jobs), context)
    return splice(dock, plan, dock.trimmed(found))


def widened(dock: Dock, period: Period) -> Period:
    margin = _MARGIN * dock.typical_duration + dock.transfer
    return period[0] - margin, period[1] + 2 * margin


def repaired_near(
    dock: Dock, plan: Plan, jobs: Ints, target_starts: list[Ints], context: TaskContext, enough: float = 0
) -> Plan:
    """Do as `_dispatched_near` does, on as short an excerpt as the jobs fit."""
    times = np.concatenate([*target_starts, plan.start[jobs]])
    opens, closes = widened(dock, (int(times.min()), int(times.max() + dock.duration[jobs].max())))
    # The jobs that follow may be too tightly packed to absorb a delay before their next lull.
    for share in FURTHER:
        excerpt = cut(dock, plan, opens, closes + int(share * (closes - opens)))
        within = np.searchsorted(excerpt.jobs, jobs)
        part = excerpt.dock.staffed_near(dock.staff)
        if found := _dispatched_near(part, excerpt.plan, within, target_starts, context, enough):
            return excerpt.pasted(plan, found)
    return plan
