"""List schedules give a plan at once."""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from ..dock.dock import Dock, Plan, WarmStart
from ..dock.plans.priority_rules import backlog_starts, backward_starts, rush_starts
from ..dock.plans.splice import splice
from ..kernels.arrays import Ints
from .editor import BoardEditor

_TIMING_STEPS = 30  # for each job: enough for an ordinary day
_SPARE_JOBS = 1000  # a small day gets the steps of so many jobs more, which cost nothing


class _Rule(NamedTuple):
    """It may be best between these mean waits: in typical durations, with every job aimed at its due time."""

    starts: Callable[[Dock], Ints]
    least_wait: float
    most_wait: float


_RULES = (
    _Rule(backward_starts, least_wait=0, most_wait=0.5),
    _Rule(rush_starts, least_wait=0.1, most_wait=math.inf),
    _Rule(backlog_starts, least_wait=2, most_wait=math.inf),
)


def list_schedules(
    dock: Dock,
    random: np.random.Generator,
    warm_start: WarmStart | None = None,
    must_stop: Callable[[], bool] = lambda: False,
) -> Iterator[Plan]:
    """Yield plans as the warm start has it, on time, and by the rules that suit the load. There is at least one."""
    editor = BoardEditor(dock, random)
    for keep_pools in (True, False):
        if warm_start and editor.dispatch(*warm_start, keep_pools=keep_pools):
            yield editor.plan()
    if not editor.dispatch(dock.best_start, dock.home_pool):
        raise AssertionError("the horizon is too short for a list schedule")
    on_time = editor.plan()
    yield on_time
    wait = (on_time.start - dock.best_start).mean() / dock.typical_duration
    best = None
    for rule in _RULES:
        if rule.least_wait < wait <= rule.most_wait and editor.dispatch(rule.starts(dock), dock.home_pool):
            editor.time_exactly(must_stop, _TIMING_STEPS * (len(dock) + _SPARE_JOBS))
            best = splice(dock, best, editor.plan()) if best else editor.plan()  # each rush may suit another rule
            yield best


def first_plan(
    dock: Dock,
    random: np.random.Generator,
    must_stop: Callable[[], bool] = lambda: False,
    warm_start: WarmStart | None = None,
) -> Plan:
    return min(list_schedules(dock, random, warm_start, must_stop), key=lambda plan: plan.cost)
