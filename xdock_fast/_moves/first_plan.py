"""A plan at once, from list schedules."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from .._dock.dock import Dock, Plan
from .._dock.rules import backlog_targets, backward_targets, rush_targets
from .._dock.splice import splice
from .._model.values import Ints
from .editor import BoardEditor

# Each rule, and the mean waits (in typical durations, with every job aimed at its due time) at which it may be best.
_RULES = (backward_targets, 0, 0.5), (rush_targets, 0.1, math.inf), (backlog_targets, 2, math.inf)
_TIMING_STEPS = 30  # for each job: enough for an ordinary day


def list_schedules(
    dock: Dock,
    random: np.random.Generator,
    hint: tuple[Ints, Ints] | None = None,
    must_stop: Callable[[], bool] = lambda: False,
) -> Iterator[Plan]:
    """As `hint` (starts, pools) has it, on time, and by the rules that suit the load. There is at least one."""
    editor = BoardEditor(dock, random)
    for bound in (True, False):
        if hint and editor.dispatch(*hint, bound=bound):
            yield editor.plan()
    if not editor.dispatch(dock.best_start, dock.home_pool):
        raise AssertionError("the horizon is too short for a list schedule")
    yield (on_time := editor.plan())
    wait = (on_time.start - dock.best_start).mean() / dock.typical_duration
    best = None
    for rule, least_wait, most_wait in _RULES:
        if least_wait < wait <= most_wait and editor.dispatch(rule(dock), dock.home_pool):
            editor.time_exactly(must_stop, _TIMING_STEPS * (len(dock) + 1000))
            best = splice(dock, best, editor.plan()) if best else editor.plan()  # each rush may suit another rule
            yield best


def first_plan(dock: Dock, random: np.random.Generator, must_stop: Callable[[], bool] = lambda: False) -> Plan:
    return min(list_schedules(dock, random, must_stop=must_stop), key=lambda plan: plan.cost)
