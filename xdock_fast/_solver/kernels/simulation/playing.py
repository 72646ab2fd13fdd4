"""The dock's rule is that whenever a team is free, it takes the ready truck of lowest rank."""

from ..arrays import Floats
from ..cost import job_cost
from ..duty import Duty, first_fit, occupy
from ..heap import replace_least
from ..infinity import NEVER
from ..jit import helper, inline
from ..list_scheduling import Line, take_next
from .sorting import sort_by_key
from .state import Day, PlannedJob, Policy, Quantiles, Side, Timetable
from .waiting import first_within, set_duration, shortest

# SplitMix64's constants, as signed numbers.
_STEP = -0x61C8864680B583EB
_FIRST_MIX = -0x40A7B892E31B1A47
_SECOND_MIX = -0x6B2FB644ECCEEE15


@inline
def _shifted(value: int, bits: int) -> int:
    """Shift the value right, as if it were unsigned."""
    return (value >> bits) & ((1 << (64 - bits)) - 1)


@inline
def scrambled(seed: int, count: int) -> int:
    """Return random bits that depend on nothing else, so that a day is the same on whichever thread it is drawn."""
    value = seed + count * _STEP
    value = (value ^ _shifted(value, 30)) * _FIRST_MIX
    value = (value ^ _shifted(value, 27)) * _SECOND_MIX
    return value ^ _shifted(value, 31)


@inline
def _drawn_duration(planned: PlannedJob, stretches: Floats, quantile: int) -> int:
    """A running job draws only from the quantiles that let it last as long as it has."""
    if planned.is_done:
        return planned.duration
    if planned.first_stretch:
        allowed = len(stretches) - planned.first_stretch
        quantile = planned.first_stretch + quantile * allowed // len(stretches)
    return max(1, planned.worked, int(planned.duration * stretches[quantile] + 0.5))


@helper
def draw_day(timetable: Timetable, quantiles: Quantiles, day: Day, seed: int) -> None:
    mask = len(quantiles.delays) - 1
    for job in range(len(timetable.planned)):
        planned = timetable.planned[job]
        played = day.played[job]
        bits = scrambled(seed, job)
        delay = quantiles.delays[bits & mask]
        played.release = max(0, planned.release + delay) if planned.release > 0 else 0
        played.duration = _drawn_duration(planned, quantiles.stretches, (bits >> 32) & mask)


@inline
def cargo_ready(timetable: Timetable, day: Day, job: int) -> int:
    planned = timetable.planned[job]
    ready = -NEVER
    for link in range(planned.first_source, planned.end_sources):
        ready = max(ready, day.played[timetable.sources[link]].end)
    return ready + timetable.transfer


@inline
def _line_up(timetable: Timetable, side: Side, policy: Policy, day: Day) -> None:
    """Sort the arrivals by when they are ready. They were nearly in order the day before."""
    for entry in range(side.first, side.end):
        job = policy.by_rank[day.arrivals.entries[entry]]
        planned = timetable.planned[job]
        played = day.played[job]
        ready = max(planned.earliest, policy.not_before[job], played.release, cargo_ready(timetable, day, job))
        played.ready = planned.earliest if planned.has_begun else ready
        day.arrivals.keys[entry] = played.ready
    sort_by_key(day.arrivals, side.first, side.end)


@inline
def _serve_plainly(side: Side, policy: Policy, day: Day) -> None:
    """Serve a side that has the same teams at all times."""
    line = Line(day.arrivals.keys[side.first : side.end], day.arrivals.entries[side.first : side.end], day.waiting)
    lanes = side.pool_lanes[1]
    arrived = 0
    now = 0
    for served in range(len(line.jobs)):
        place, now, arrived = take_next(line, arrived, served, max(now, day.free[0]))
        played = day.played[policy.by_rank[place]]
        played.start = now
        played.end = now + played.duration
        replace_least(day.free, lanes, played.end)


@inline
def pool_duty(side: Side, pool: int) -> Duty:
    first, end = side.pool_steps[pool], side.pool_steps[pool + 1]
    return Duty(side.duty.begins[first:end], side.duty.teams[first:end])


@inline
def _soonest_fit(side: Side, day: Day, now: int, duration: int, own_pool: int) -> tuple[int, int]:
    """Return when a job of this planned duration could first start, and in which pool: its own on a tie."""
    soonest = NEVER
    best_pool = 0
    for pool in range(len(side.pool_lanes) - 1):
        free_at = max(now, day.free[side.pool_lanes[pool]])
        if pool != own_pool and free_at >= soonest:
            continue
        lanes = side.pool_lanes[pool + 1] - side.pool_lanes[pool]
        start = first_fit(pool_duty(side, pool), day.free[side.pool_lanes[pool] :], lanes, free_at, duration)
        if start < soonest or (start == soonest and pool == own_pool):
            soonest = start
            best_pool = pool
    return soonest, best_pool


@inline
def _begin(side: Side, day: Day, job: int, pool: int, now: int) -> None:
    played = day.played[job]
    first = side.pool_lanes[pool]
    played.start = now
    played.end = now + played.duration
    played.pool = pool
    occupy(day.free[first:], side.pool_lanes[pool + 1] - first, played.end)


@helper
def _longest_fit(side: Side, day: Day, now: int, too_long: int) -> int:
    """Return the longest duration that could start now, given that the shortest waiting one can."""
    fits = shortest(day.waiting_tree)
    while too_long - fits > 1:
        middle = (fits + too_long) // 2
        if _soonest_fit(side, day, now, middle, 0)[0] <= now:
            fits = middle
        else:
            too_long = middle
    return fits


@inline
def _begin_first_that_fits(timetable: Timetable, side: Side, policy: Policy, day: Day, now: int) -> None:
    """Some waiting truck fits now. Nearly always that is the first, so the loop ends in its first or second pass."""
    longest = NEVER - 1
    while True:
        place = first_within(day.waiting_tree, longest)
        job = policy.by_rank[place]
        start, pool = _soonest_fit(side, day, now, timetable.planned[job].duration, policy.pool[job])
        if start <= now:
            break
        longest = _longest_fit(side, day, now, timetable.planned[job].duration)
    set_duration(day.waiting_tree, place, NEVER)
    _begin(side, day, job, pool, now)


@inline
def _has_waiting(day: Day) -> bool:
    return shortest(day.waiting_tree) < NEVER


@inline
def _next_start(side: Side, day: Day, now: int) -> int:
    """Return when a waiting truck can next start, or a time past all others.

    Where any fits, the shortest does. Past all time if none waits.
    """
    if not _has_waiting(day):
        return 2 * NEVER
    return _soonest_fit(side, day, now, shortest(day.waiting_tree), 0)[0]


@inline
def _arrive(timetable: Timetable, side: Side, policy: Policy, day: Day, entry: int) -> None:
    """A truck joins those that wait. One that has begun takes its team, whether or not it fits."""
    place = day.arrivals.entries[entry]
    job = policy.by_rank[place]
    if timetable.planned[job].has_begun:
        _begin(side, day, job, policy.pool[job], day.arrivals.keys[entry])
    else:
        set_duration(day.waiting_tree, place, timetable.planned[job].duration)


@helper
def _serve_around_breaks(timetable: Timetable, side: Side, policy: Policy, day: Day) -> None:
    """Go from event to event, each an arrival or a start.

    A truck whose planned duration does not fit is passed over.
    """
    ready = day.arrivals.keys
    coming = side.first
    now = 0
    while coming < side.end or _has_waiting(day):
        next_start = _next_start(side, day, now)
        if coming < side.end and ready[coming] <= next_start:
            now = max(now, ready[coming])
            _arrive(timetable, side, policy, day, coming)
            coming += 1
        else:
            now = max(now, next_start)
            _begin_first_that_fits(timetable, side, policy, day, now)


@helper
def play(timetable: Timetable, policy: Policy, day: Day) -> None:
    for side in timetable.sides:
        if side.first < side.end:
            _line_up(timetable, side, policy, day)
            for lane in range(side.pool_lanes[-1]):
                day.free[lane] = 0
            if side.is_plain:
                _serve_plainly(side, policy, day)
            else:
                _serve_around_breaks(timetable, side, policy, day)


@inline
def cost_of(timetable: Timetable, day: Day, job: int) -> float:
    return job_cost(timetable.planned[job], float(day.played[job].end))  # a long delay could overflow an integer
