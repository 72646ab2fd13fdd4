"""Target starts from priority rules, in which no team idles while a job is ready."""

import numpy as np

from .._kernels.arrays import Floats
from .._kernels.serving import serve
from .._model.values import Ints
from .dock import Dock


def _by_urgency(ready: Ints, duration: Ints, urgency: Floats | Ints, teams: int) -> Ints:
    order, start, found = np.argsort(-urgency), np.empty_like(ready), np.empty_like(ready)
    free = np.zeros(max(1, min(teams, len(ready))), dtype=np.int64)
    serve(ready[order], duration[order], np.argsort(ready[order]), free, np.empty_like(ready), found)
    start[order] = found
    return start


def _targets(dock: Dock, urgency: Floats | Ints, lead: int | Ints) -> Ints:
    """A job counts as ready from `lead` before its resting start."""
    inbound, outbound = slice(0, dock.inbound_count), slice(dock.inbound_count, None)
    start = np.maximum(dock.earliest, dock.rest - lead)
    start[inbound] = _by_urgency(start[inbound], dock.duration[inbound], urgency[inbound], dock.teams[0])
    np.maximum.at(start, dock.target, start[dock.source] + dock.duration[dock.source] + dock.transfer)
    start[outbound] = _by_urgency(start[outbound], dock.duration[outbound], urgency[outbound], dock.teams[1])
    return start


def backlog_targets(dock: Dock) -> Ints:
    """For an overloaded dock: most tardiness cost for each unit of work first. A source shares in what it feeds."""
    share = dock.late_rate[dock.target] / np.bincount(dock.target, minlength=len(dock))[dock.target]
    urgency = (dock.late_rate + np.bincount(dock.source, share, len(dock))) / dock.duration
    return _targets(dock, urgency, dock.typical_duration)


def rush_targets(dock: Dock) -> Ints:
    """For a dock that can just cope: work well ahead, in order of due time."""
    return _targets(dock, -(dock.ideal + dock.duration // 2), 3 * dock.typical_duration)


def ordered_targets(dock: Dock, start: Ints) -> Ints:
    """In the order of the middles of these rough starts. A job may go a little ahead, and no team idles."""
    ready = np.minimum(start - dock.typical_duration // 2, dock.rest)
    return _targets(dock, -(start + dock.duration // 2), dock.rest - ready)
