"""This module says when an instance's work could be done."""

import numpy as np

from ..._common.values import UNSTATED, Ints
from ..clock import DAY
from ..hours import Span
from ..instance import Instance


def cargo_ready(instance: Instance, end: Ints) -> Ints:
    """Return when each job's cargo is ready, by those of its sources that have an end, or UNSTATED if none has."""
    ready = np.full(len(instance), UNSTATED)
    has_end = end[instance.link_source] != UNSTATED
    arrives = end[instance.link_source[has_end]] + instance.transfer_time
    np.maximum.at(ready, instance.link_target[has_end], arrives)
    return ready


def ready_times(instance: Instance) -> Ints:
    """Return when each job could start if there were teams for all."""
    return np.maximum(instance.release, cargo_ready(instance, instance.release + instance.duration))


def working_time(instance: Instance) -> Span:
    """Return the span from when the first job could or should start, to when the last could or should end."""
    if not len(instance):
        return 0, 0
    ready = ready_times(instance)
    opens = np.where(ready > 0, ready, np.maximum(instance.due_from - instance.duration, 0))
    return int(opens.min()), int(np.maximum(instance.due, ready + instance.duration).max())


def day_slip(instance: Instance, earlier: Span) -> int:
    """Return what to add to the times of an earlier version of an undated table, whose working time that was.

    Time 0 is the midnight before a table's first time. So it moves by a day when the trucks before midnight come or go.
    """
    opens, closes = working_time(instance)
    overlaps = {slip: min(closes, earlier[1] + slip) - max(opens, earlier[0] + slip) for slip in (0, -DAY, DAY)}
    best = max(overlaps, key=overlaps.__getitem__)
    return best if overlaps[best] > 0 else 0
