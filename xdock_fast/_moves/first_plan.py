"""A plan at once, from list schedules."""

import numpy as np

from .._dock.dock import Dock, Plan
from .._dock.rules import backlog_targets
from .._model.values import Ints
from .editor import BoardEditor


def first_plan(
    dock: Dock, random: np.random.Generator, hint: tuple[Ints, Ints] | None = None, hint_only: bool = False
) -> Plan:
    """The best of a few list schedules: on time, ahead of time, by urgency, and as `hint` (starts, pools) has it."""
    editor, plans = BoardEditor(dock, random), []
    if hint is not None:
        plans += [editor.plan() for bound in (True, False) if editor.dispatch(*hint, bound=bound)]
    if plans and hint_only:
        return plans[0]
    if not editor.dispatch(dock.best_start, dock.home_pool):
        raise AssertionError("the horizon is too short for a list schedule")
    plans.append(editor.plan())
    backlog = int((plans[-1].start - dock.best_start).mean())
    for lead in (dock.typical_duration, backlog):
        if editor.dispatch(dock.best_start - lead, dock.home_pool):
            plans.append(editor.plan())
    if backlog > 2 * dock.typical_duration and editor.dispatch(backlog_targets(dock), dock.home_pool):
        plans.append(editor.plan())
    return min(plans, key=lambda plan: plan.cost)
