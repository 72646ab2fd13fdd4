"""Target starts from priority rules, in which no team idles while a job is ready."""

import numpy as np

from .._kernels.arrays import Floats
from .._kernels.duty import Duty
from .._kernels.serving import fit_in_turn, serve
from .._model.values import Ints
from .dock import Dock
from .mirror import Mirror


def _by_urgency(ready: Ints, duration: Ints, urgency: Floats | Ints, duty: Duty, teams: int) -> Ints:
    order, start, found = np.argsort(-urgency), np.empty_like(ready), np.empty_like(ready)
    free = np.zeros(max(1, teams), dtype=np.int64)
    serve(ready[order], duration[order], np.argsort(ready[order]), duty, free, np.empty_like(ready), found)
    start[order] = found
    return start


def _targets(dock: Dock, urgency: Floats | Ints, lead: int | Ints) -> Ints:
    """A job counts as ready from `lead` before its resting start."""
    inbound, outbound = slice(0, dock.inbound_count), slice(dock.inbound_count, None)
    start, duties = np.maximum(dock.earliest, dock.rest - lead), [dock.duty(side) for side in (0, 1)]
    start[inbound] = _by_urgency(start[inbound], dock.duration[inbound], urgency[inbound], duties[0], dock.teams[0])
    np.maximum.at(start, dock.target, start[dock.source] + dock.duration[dock.source] + dock.transfer)
    start[outbound] = _by_urgency(start[outbound], dock.duration[outbound], urgency[outbound], duties[1], dock.teams[1])
    return np.minimum(start, dock.latest)


def urgent_targets(dock: Dock, urgency: Floats) -> Ints:
    return _targets(dock, urgency, dock.typical_duration)


def backlog_targets(dock: Dock) -> Ints:
    """For an overloaded dock: most tardiness cost for each unit of work first. A source shares in what it feeds."""
    share = dock.late_rate[dock.target] / np.bincount(dock.target, minlength=len(dock))[dock.target]
    return urgent_targets(dock, (dock.late_rate + np.bincount(dock.source, share, len(dock))) / dock.duration)


def rush_targets(dock: Dock) -> Ints:
    """For a dock that can just cope: work well ahead, in order of due time."""
    return _targets(dock, -(dock.ideal + dock.duration // 2), 3 * dock.typical_duration)


def backward_targets(dock: Dock) -> Ints:
    """For a dock with teams to spare: back from the due times, the jobs with the least room to be early first."""
    mirror = Mirror(dock)
    mirrored = mirror.dock
    return mirror.forwards(_targets(mirrored, -mirrored.latest, mirrored.rest - mirrored.best_start))


def ordered_targets(dock: Dock, start: Ints) -> Ints:
    """In the order of the middles of these rough starts. A job may go a little ahead, and no team idles."""
    ready = np.minimum(start - dock.typical_duration // 2, dock.rest)
    return _targets(dock, -(start + dock.duration // 2), dock.rest - ready)


def fitted(dock: Dock, target: Ints, jobs: Ints) -> Ints | None:
    """Starts from these targets on at which teams are on duty; None on an overrun.

    `jobs` are not pinned, and in order.
    """
    start = target.copy()
    for side, duty in enumerate(dock.free_duties):
        fit_in_turn(
            jobs[dock.side[jobs] == side], dock.duration, duty, np.zeros(max(1, dock.teams[side]), np.int64), start
        )
        if np.any(start[jobs] > dock.latest[jobs]):
            return None
        if side == 0 and len(jobs):
            np.maximum.at(start, dock.target, start[dock.source] + dock.duration[dock.source] + dock.transfer)
    return start
