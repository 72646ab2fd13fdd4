"""Target starts from priority rules, in which no team idles while a job is ready."""

import heapq

import numpy as np

from .._model.values import Ints
from .dock import Dock


def _by_urgency(ready: Ints, duration: Ints, urgency: np.ndarray, teams: int) -> list[int]:
    """Whenever a team is free, it takes the most urgent job that is ready."""
    coming, times, durations = np.argsort(-ready, kind="stable").tolist(), ready.tolist(), duration.tolist()
    keys, free, starts = (-urgency).tolist(), [0] * teams, [0] * len(times)
    waiting: list[tuple[float, int]] = []
    while coming or waiting:
        now = free[0] if waiting else max(free[0], times[coming[-1]])
        while coming and times[coming[-1]] <= now:
            heapq.heappush(waiting, (keys[coming[-1]], coming.pop()))
        job = heapq.heappop(waiting)[1]
        starts[job] = max(now, times[job])
        heapq.heapreplace(free, starts[job] + durations[job])
    return starts


def _targets(dock: Dock, urgency: np.ndarray, lead: int | Ints) -> Ints:
    """A job counts as ready from `lead` before its ideal start."""
    inbound, outbound = slice(0, dock.inbound_count), slice(dock.inbound_count, None)
    start = np.maximum(dock.earliest, dock.best_start - lead)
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
    """In the order of these rough starts. An early job waits for its start, and a late one takes any idle team."""
    return _targets(dock, -start, np.maximum(dock.best_start - start, 0))
