"""This module list-schedules one side's jobs by its teams on duty, without regard to which team does which."""

from typing import NamedTuple

from .arrays import Ints, Structs
from .duty import Crossing, Duty, first_fit, first_fit_across, occupy, spare_sooner_lanes, varies
from .heap import pop, push, replace_least
from .infinity import NEVER
from .jit import inline, kernel


class Line(NamedTuple):
    """It holds jobs that come to wait for a team. They are numbered by urgency, the most urgent lowest."""

    ready: Ints  # ascending
    jobs: Ints  # in that order
    waiting: Ints  # scratch: a heap of those that have arrived and are not yet served


@inline
def admit(line: Line, arrived: int, served: int, now: float) -> int:
    """Let the jobs that are ready by now join those that wait. Returns how many have then arrived."""
    while arrived < len(line.jobs) and line.ready[arrived] <= now:
        push(line.waiting, arrived - served, line.jobs[arrived])
        arrived += 1
    return arrived


@inline
def take_next(line: Line, arrived: int, served: int, free_at: int) -> tuple[int, int, int]:
    """Return the job for a team that is free from this time on, when it takes it, and how many have arrived by then."""
    now = free_at if arrived > served else max(free_at, line.ready[arrived])
    arrived = admit(line, arrived, served, now)
    return pop(line.waiting, arrived - served), now, arrived


@kernel
def serve(line: Line, duration: Ints, duty: Duty, free: Ints, start: Ints) -> None:
    """Whenever a team is free, it takes the most urgent job that is ready (non-delay dispatching). `free` is all 0."""
    arrived = 0
    now = 0
    for served in range(len(line.jobs)):
        job, now, arrived = take_next(line, arrived, served, max(now, free[0]))
        if varies(duty):
            start[job] = min(first_fit(duty, free, len(free), now, duration[job]), NEVER)
            occupy(free, len(free), start[job] + duration[job])
        else:
            start[job] = now
            replace_least(free, len(free), now + duration[job])


@kernel
def fit_in_turn(
    order: Ints, duration: Ints, duty: Duty, crossings: Structs[Crossing], free: Ints, start: Ints, best_fit: bool
) -> None:
    """Put off each start, in this order, until a team is on duty and free for the whole job. `free` is all 0.

    With `best_fit`, every job leaves the teams that are free sooner to those after it, which may then start before it.
    """
    for job in order:
        ready = max(start[job], free[0])
        start[job] = min(first_fit_across(duty, crossings, free, len(free), ready, duration[job]), NEVER)
        if best_fit or start[job] > ready:
            spare_sooner_lanes(free, len(free), start[job])
        occupy(free, len(free), start[job] + duration[job])
