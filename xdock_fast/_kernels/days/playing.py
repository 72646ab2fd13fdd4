"""The dock's rule: whenever a team is free, it takes the ready truck of lowest rank."""

from ..duty import NEVER, Duty, first_fit, occupy
from ..heap import pop, push, replace_least
from ..jit import helper, inline
from ..sorting import sort_by_key
from .state import Day, Draws, Orders, Side, Yard
from .waiting import first_within, set_duration, shortest

_STEP, _FIRST_MIX, _SECOND_MIX = -0x61C8864680B583EB, -0x40A7B892E31B1A47, -0x6B2FB644ECCEEE15  # SplitMix64's


@inline
def _shifted(value: int, bits: int) -> int:
    return (value >> bits) & ((1 << (64 - bits)) - 1)


@inline
def scrambled(seed: int, count: int) -> int:
    """Random bits that depend on nothing else, so that a day is the same on whichever thread it is drawn."""
    value = seed + count * _STEP
    value = (value ^ _shifted(value, 30)) * _FIRST_MIX
    value = (value ^ _shifted(value, 27)) * _SECOND_MIX
    return value ^ _shifted(value, 31)


@helper
def draw_day(yard: Yard, draws: Draws, day: Day, seed: int) -> None:
    mask = len(draws.delays) - 1
    for job in range(len(yard.trucks)):
        truck, stay, bits = yard.trucks[job], day.stays[job], scrambled(seed, job)
        stay.release = max(0, truck.release + draws.delays[bits & mask]) if truck.release > 0 else 0
        stretch = (bits >> 32) & mask
        if truck.first_stretch:
            stretch = truck.first_stretch + stretch * (mask + 1 - truck.first_stretch) // (mask + 1)
        drawn = max(1, truck.worked, int(truck.duration * draws.stretches[stretch] + 0.5))
        stay.duration = truck.duration if truck.is_done else drawn


@inline
def cargo_ready(yard: Yard, day: Day, job: int) -> int:
    truck, ready = yard.trucks[job], -NEVER
    for link in range(truck.first_source, truck.end_sources):
        ready = max(ready, day.stays[yard.sources[link]].end)
    return ready + yard.transfer


@inline
def _line_up(yard: Yard, side: Side, orders: Orders, day: Day) -> None:
    """Sort the arrivals by when they are ready. They were nearly in order the day before."""
    for entry in range(side.first, side.last):
        job = orders.by_rank[day.arrivals.entries[entry]]
        truck, stay = yard.trucks[job], day.stays[job]
        ready = max(truck.earliest, orders.not_before[job], stay.release, cargo_ready(yard, day, job))
        stay.ready = day.arrivals.keys[entry] = truck.earliest if truck.is_started else ready
    sort_by_key(day.arrivals, side.first, side.last)


@inline
def _serve_plainly(side: Side, orders: Orders, day: Day) -> None:
    """With the same teams at all times."""
    ready, places = day.arrivals.keys, day.arrivals.entries
    arrived, count, now, lanes = side.first, 0, 0, side.pool_lanes[1]
    for _ in range(side.first, side.last):
        now = max(now, day.free[0]) if count else max(now, day.free[0], ready[arrived])
        while arrived < side.last and ready[arrived] <= now:
            push(day.waiting, count, places[arrived])
            arrived, count = arrived + 1, count + 1
        stay = day.stays[orders.by_rank[pop(day.waiting, count)]]
        stay.start, stay.end, count = now, now + stay.duration, count - 1
        replace_least(day.free, lanes, stay.end)


@inline
def _soonest_fit(side: Side, day: Day, now: int, duration: int, own_pool: int) -> tuple[int, int]:
    """When a job of this planned duration could first start, as things stand, and in which pool: its own on a tie."""
    soonest, best = NEVER, 0
    for pool in range(len(side.pool_lanes) - 1):
        if pool != own_pool and max(now, day.free[side.pool_lanes[pool]]) >= soonest:
            continue
        first, last = side.pool_steps[pool], side.pool_steps[pool + 1]
        free, duty = day.free[side.pool_lanes[pool] :], Duty(side.duty.begins[first:last], side.duty.teams[first:last])
        start = first_fit(duty, free, side.pool_lanes[pool + 1] - side.pool_lanes[pool], max(now, free[0]), duration)
        if start < soonest or (start == soonest and pool == own_pool):
            soonest, best = start, pool
    return soonest, best


@inline
def _begin(side: Side, day: Day, job: int, pool: int, now: int) -> None:
    stay, first = day.stays[job], side.pool_lanes[pool]
    stay.start, stay.end, stay.pool = now, now + stay.duration, pool
    occupy(day.free[first:], side.pool_lanes[pool + 1] - first, stay.end)


@helper
def _longest_fit(side: Side, day: Day, now: int, too_long: int) -> int:
    """The longest duration that could start now, given that the shortest waiting one can."""
    fits = shortest(day.waiting_tree)
    while too_long - fits > 1:
        middle = (fits + too_long) // 2
        if _soonest_fit(side, day, now, middle, 0)[0] <= now:
            fits = middle
        else:
            too_long = middle
    return fits


@inline
def _begin_first_that_fits(yard: Yard, side: Side, orders: Orders, day: Day, now: int) -> None:
    """Some waiting truck fits now. Nearly always that is the first, so the loop ends in its first or second turn."""
    longest = NEVER - 1
    while True:
        place = first_within(day.waiting_tree, longest)
        job = orders.by_rank[place]
        start, pool = _soonest_fit(side, day, now, yard.trucks[job].duration, orders.pool[job])
        if start <= now:
            break
        longest = _longest_fit(side, day, now, yard.trucks[job].duration)
    set_duration(day.waiting_tree, place, NEVER)
    _begin(side, day, job, pool, now)


@helper
def _serve_around_breaks(yard: Yard, side: Side, orders: Orders, day: Day) -> None:
    """A truck whose planned duration does not fit now is passed over. Each step is one arrival or one start."""
    ready, places = day.arrivals.keys, day.arrivals.entries
    arrived, now = side.first, 0
    while arrived < side.last or shortest(day.waiting_tree) < NEVER:
        next_start = 2 * NEVER
        if shortest(day.waiting_tree) < NEVER:
            next_start = _soonest_fit(side, day, now, shortest(day.waiting_tree), 0)[0]
        if arrived < side.last and ready[arrived] <= next_start:
            now = max(now, ready[arrived])
            job = orders.by_rank[places[arrived]]
            if yard.trucks[job].is_started:
                _begin(side, day, job, orders.pool[job], ready[arrived])
            else:
                set_duration(day.waiting_tree, places[arrived], yard.trucks[job].duration)
            arrived += 1
        else:
            now = max(now, next_start)
            _begin_first_that_fits(yard, side, orders, day, now)


@helper
def play(yard: Yard, orders: Orders, day: Day) -> None:
    for side in yard.sides:
        if side.first < side.last:
            _line_up(yard, side, orders, day)
            for lane in range(side.pool_lanes[-1]):
                day.free[lane] = 0
            if side.is_plain:
                _serve_plainly(side, orders, day)
            else:
                _serve_around_breaks(yard, side, orders, day)


@inline
def cost_of(yard: Yard, day: Day, job: int) -> float:
    truck = yard.trucks[job]
    lateness = day.stays[job].end - truck.due
    return float(truck.late_rate if lateness > 0 else -truck.early_rate) * lateness
