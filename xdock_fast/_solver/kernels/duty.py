"""It says how many teams are on duty over time, and when a job first fits among those that are already running."""

from typing import Any, NamedTuple, TypeVar

from numpy.typing import NDArray

from .arrays import Ints, Structs, struct
from .infinity import NEVER
from .jit import inline

STEADY_STEPS = 3  # of a duty that never changes
_FEW_LANES = 64  # with more, searching for a place beats passing over them all
Time = TypeVar("Time", int, float)  # the queue counts in float32


class Duty(NamedTuple):
    """These are one side's steps. The first begins before all time, and the last two at NEVER and twice that."""

    begins: Ints
    teams: Ints


@struct
class Crossing:
    """At most `teams` jobs can start before `before` and end after `after`. An array is in the order of `before`."""

    before: int
    after: int
    least_after: int  # of this one and all later ones
    teams: int
    is_closed: int  # whether no crew can make it, whatever the staff


@inline
def step_at(duty: Duty, time: float) -> int:
    low, high = 0, len(duty.begins) - 1
    while high - low > 1:
        middle = (low + high) >> 1
        low, high = (middle, high) if duty.begins[middle] <= time else (low, middle)
    return low


@inline
def first_fit(duty: Duty, free: NDArray[Any], lanes: int, start: Time, duration: Time) -> Time:
    """Return the first start from this one on at which a team is on duty and free throughout; NEVER if there is none.

    `free` says when each lane is free, soonest first. Their jobs count as running until then.
    """
    step = step_at(duty, start)
    while duty.begins[step] < start + duration and start < NEVER:
        teams = duty.teams[step]
        has_room_from = free[lanes - teams] if teams > 0 else 2 * NEVER
        if has_room_from > max(duty.begins[step], start):
            start = min(has_room_from, duty.begins[step + 1])
        step += 1
    return start


@inline
def first_crossing(crossings: Structs[Any], start: float) -> int:
    """Return the place of the first that a job with this start is in time for."""
    low, high = 0, len(crossings)
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if crossings[middle].before <= start else (low, middle)
    return low


@inline
def _past_full_crossing(crossings: Structs[Crossing], free: NDArray[Any], lanes: int, start: Time, end: Time) -> Time:
    """Return the start, or else the first that avoids a crossing for which no team is left."""
    for number in range(first_crossing(crossings, start), len(crossings)):
        crossing = crossings[number]
        if crossing.least_after >= end:
            break
        if crossing.after < end and (crossing.teams <= 0 or free[max(0, lanes - crossing.teams)] > crossing.after):
            return crossing.before
    return start


@inline
def first_fit_across(
    duty: Duty, crossings: Structs[Crossing], free: NDArray[Any], lanes: int, start: Time, duration: Time
) -> Time:
    """Do as `first_fit` does, for teams that cannot hand a job over."""
    while True:
        on_duty = first_fit(duty, free, lanes, start, duration)
        start = _past_full_crossing(crossings, free, lanes, on_duty, on_duty + duration)
        if start == on_duty:
            return start


@inline
def spare_sooner_lanes(free: NDArray[Any], lanes: int, start: Time) -> Time:
    """Have the next `occupy` take the last lane that is free by this start, for a job that a break has put off.

    The sooner ones may still fit shorter jobs before the break. Returns when that lane was free.
    """
    taken = free[0]
    lane = 1
    while lane < lanes and free[lane] <= start:
        free[lane], taken = taken, free[lane]
        lane += 1
    return taken


@inline
def _sort_in(free: Ints, lanes: int, end: int) -> None:
    low, high = 0, lanes
    while high - low > 1:
        middle = (low + high) >> 1
        low, high = (middle, high) if free[middle] < end else (low, middle)
    for lane in range(low):
        free[lane] = free[lane + 1]
    free[low] = end


@inline
def occupy(free: Ints, lanes: int, end: int) -> None:
    """Give the first free lane work until then, and sort it in: among a few lanes, without a branch."""
    if lanes > _FEW_LANES:
        _sort_in(free, lanes, max(end, free[0]))
        return
    for lane in range(1, lanes):
        free[lane - 1] = min(free[lane], max(free[lane - 1], end))
    free[lanes - 1] = max(free[lanes - 1], end)


@inline
def varies(duty: Duty) -> bool:
    return len(duty.begins) > STEADY_STEPS
