"""A plan at once, from list schedules."""

import numpy as np

from .._dock.dock import Dock, Plan
from .._dock.rules import backlog_targets, rush_targets
from .._model.values import Ints
from .editor import BoardEditor

_BACKLOG = 2  # typical durations of mean waiting, from which urgency may beat due times
_TIMING_STEPS = 30  # for each job: enough for an ordinary day


def first_plan(
    dock: Dock, random: np.random.Generator, hint: tuple[Ints, Ints] | None = None, hint_only: bool = False
) -> Plan:
    """The best of a few list schedules: as `hint` (starts, pools) has it, on time, ahead of time, and by urgency."""
    editor, plans = BoardEditor(dock, random), []
    if hint is not None:
        plans += [editor.plan() for bound in (True, False) if editor.dispatch(*hint, bound=bound)]
    if plans and hint_only:
        return plans[0]
    if not editor.dispatch(dock.best_start, dock.home_pool):
        raise AssertionError("the horizon is too short for a list schedule")
    plans.append(editor.plan())
    has_backlog = (plans[-1].start - dock.best_start).mean() > _BACKLOG * dock.typical_duration
    for rule in (rush_targets, backlog_targets)[: 1 + int(has_backlog)]:
        if editor.dispatch(rule(dock), dock.home_pool):
            editor.time_exactly(steps=_TIMING_STEPS * (len(dock) + 1000))
            plans.append(editor.plan())
    return min(plans, key=lambda plan: plan.cost)
