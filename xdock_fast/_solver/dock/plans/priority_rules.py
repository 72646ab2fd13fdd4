"""Priority rules give target starts, by list scheduling in which no team idles while a job is ready."""

import numpy as np

from ...kernels.arrays import Floats, Ints
from ...kernels.duty import Duty
from ...kernels.list_scheduling import Line, fit_in_turn, serve
from ...work import WORK, count
from ..dock import Dock
from ..mirror import Mirror

_RUSH_LEAD = 3  # typical durations by which work may go ahead of time, so that a rush finds the teams free


def line_of(ready: Ints, arrivals: Ints) -> Line:
    """Line up jobs that are numbered by urgency. `arrivals` lists them by when they are ready."""
    return Line(ready[arrivals], arrivals, np.empty_like(arrivals))


def _by_urgency(ready: Ints, duration: Ints, urgency: Floats | Ints, duty: Duty, teams: int) -> Ints:
    order = np.argsort(-urgency)
    line = line_of(ready[order], np.argsort(ready[order]))
    free = np.zeros(max(1, teams), dtype=np.int64)
    in_order = np.empty_like(ready)
    serve(line, duration[order], duty, free, in_order)
    start = np.empty_like(ready)
    start[order] = in_order
    return start


def _list_scheduled(dock: Dock, urgency: Floats | Ints, lead: int | Ints) -> Ints:
    """A job counts as ready from `lead` before its resting start."""
    count(WORK.job, len(dock))
    start = np.maximum(dock.earliest, dock.rest - lead)
    for side in (0, 1):
        jobs = dock.jobs_of(side)
        start[jobs] = _by_urgency(start[jobs], dock.duration[jobs], urgency[jobs], dock.duty(side), dock.teams[side])
        if side == 0:
            start = dock.after_sources(start)
    return np.minimum(start, dock.latest)


def urgent_starts(dock: Dock, urgency: Floats) -> Ints:
    return _list_scheduled(dock, urgency, dock.typical_duration)


def backlog_starts(dock: Dock) -> Ints:
    """Plan an overloaded dock: most tardiness cost for each unit of work first (Smith's rule).

    A source shares in the rates of what it feeds.
    """
    source_counts = np.bincount(dock.target, minlength=len(dock))
    share = dock.delay_rate[dock.target] / source_counts[dock.target]
    rate = dock.delay_rate + np.bincount(dock.source, share, len(dock))
    return urgent_starts(dock, rate / dock.duration)


def rush_starts(dock: Dock) -> Ints:
    """Plan a dock that can just cope: work well ahead, in order of due time or of when a truck needs the cargo."""
    deadline = dock.curves.deadline
    needed = np.minimum(deadline, dock.before_targets(np.clip(deadline, dock.earliest, dock.latest)))
    middle = needed + dock.duration // 2
    ahead = np.maximum(dock.rest - needed, 0)
    return _list_scheduled(dock, -middle, ahead + _RUSH_LEAD * dock.typical_duration)


def backward_starts(dock: Dock) -> Ints:
    """Plan a dock with teams to spare: back from the due times, those with the least room to be early first."""
    mirror = Mirror(dock)
    mirrored = mirror.dock
    return mirror.forwards(_list_scheduled(mirrored, -mirrored.latest, mirrored.rest - mirrored.best_start))


def non_delay_starts(dock: Dock, start: Ints) -> Ints:
    """Plan by the middles of these rough starts. A job may go a little ahead, and no team idles."""
    ready = np.minimum(start - dock.typical_duration // 2, dock.rest)
    middle = start + dock.duration // 2
    return _list_scheduled(dock, -middle, dock.rest - ready)


def fitted(dock: Dock, target_start: Ints, jobs: Ints) -> Ints | None:
    """Return the first starts from these on at which teams are on duty and free; None if one is past its window.

    `jobs` are not pinned, and in order.
    """
    count(WORK.job, len(dock))
    start = target_start.copy()
    for side, duty in enumerate(dock.free_duties):
        free = np.zeros(max(1, dock.teams[side]), np.int64)
        fit_in_turn(jobs[dock.side[jobs] == side], dock.duration, duty, dock.free_crossings[side], free, start, False)
        if np.any(start[jobs] > dock.latest[jobs]):
            return None
        if side == 0 and len(jobs):
            start = dock.after_sources(start)
    return start
