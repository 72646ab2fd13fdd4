"""The dock's rule: whenever a team is free, it takes the ready truck of lowest rank."""

from numpy import uint64

from ..duty import NEVER, Duty, first_fit, occupy
from ..heap import pop, push, replace_least
from ..jit import helper, inline
from .state import Day, Draws, Orders, Side, Yard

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
        stay.release = max(0, truck.release + draws.delays[uint64(bits & mask)]) if truck.release > 0 else 0
        stay.duration = max(1, int(truck.duration * draws.stretches[uint64((bits >> 32) & mask)] + 0.5))
        stay.duration = truck.duration if truck.is_done else stay.duration


@inline
def cargo_ready(yard: Yard, day: Day, job: int) -> int:
    truck, ready = yard.trucks[uint64(job)], -NEVER
    for link in range(truck.first_source, truck.end_sources):
        ready = max(ready, day.stays[uint64(yard.sources[uint64(link)])].end)
    return ready + yard.transfer


@inline
def _line_up(yard: Yard, side: Side, orders: Orders, day: Day) -> None:
    """Sort the arrivals by when they are ready. They were nearly in order the day before."""
    for entry in range(side.first, side.last):
        place = day.arrivals[uint64(entry)]
        job = orders.by_rank[uint64(place)]
        truck, stay = yard.trucks[uint64(job)], day.stays[uint64(job)]
        ready = max(truck.earliest, orders.not_before[uint64(job)], stay.release, cargo_ready(yard, day, job))
        ready = stay.ready = truck.earliest if truck.is_started else ready
        at = entry
        while at > side.first and day.ready[uint64(at - 1)] > ready:
            day.ready[uint64(at)], day.arrivals[uint64(at)] = day.ready[uint64(at - 1)], day.arrivals[uint64(at - 1)]
            at -= 1
        day.ready[uint64(at)], day.arrivals[uint64(at)] = ready, place


@inline
def _serve_plainly(side: Side, orders: Orders, day: Day) -> None:
    """With the same teams at all times."""
    arrived, count, now, lanes = side.first, 0, 0, side.pool_lanes[1]
    for _ in range(side.first, side.last):
        now = max(now, day.free[0]) if count else max(now, day.free[0], day.ready[uint64(arrived)])
        while arrived < side.last and day.ready[uint64(arrived)] <= now:
            push(day.waiting, count, day.arrivals[uint64(arrived)])
            arrived, count = arrived + 1, count + 1
        stay = day.stays[uint64(orders.by_rank[uint64(pop(day.waiting, count))])]
        stay.start, stay.end, count = now, now + stay.duration, count - 1
        replace_least(day.free, lanes, stay.end)


@helper
def _soonest_fit(side: Side, day: Day, now: int, duration: int) -> tuple[int, int]:
    """When a job of this planned duration could first start, as things stand, and in which pool."""
    soonest, best = NEVER, 0
    for pool in range(len(side.pool_lanes) - 1):
        first, last = side.pool_steps[pool], side.pool_steps[pool + 1]
        free, duty = day.free[side.pool_lanes[pool] :], Duty(side.duty.begins[first:last], side.duty.teams[first:last])
        start = first_fit(duty, free, side.pool_lanes[pool + 1] - side.pool_lanes[pool], max(now, free[0]), duration)
        soonest, best = (start, pool) if start < soonest else (soonest, best)
    return soonest, best


@inline
def _begin(side: Side, day: Day, job: int, pool: int, now: int) -> None:
    stay, first = day.stays[job], side.pool_lanes[pool]
    stay.start, stay.end, stay.pool = now, now + stay.duration, pool
    occupy(day.free[first:], side.pool_lanes[pool + 1] - first, stay.end)


@helper
def _serve_around_breaks(yard: Yard, side: Side, orders: Orders, day: Day) -> None:
    """A truck whose planned duration does not fit now is passed over, until it does or something else happens."""
    arrived, count, now = side.first, 0, 0
    while arrived < side.last or count:
        now = now if count else max(now, day.ready[arrived])
        while arrived < side.last and day.ready[arrived] <= now:
            job = orders.by_rank[day.arrivals[arrived]]
            if yard.trucks[job].is_started:
                _begin(side, day, job, side.home_pool[job], day.ready[arrived])
            else:
                push(day.waiting, count, day.arrivals[arrived])
                count += 1
            arrived += 1
        passed, too_long, opening = 0, NEVER, _soonest_fit(side, day, now, 1)[0]
        later = day.ready[arrived] if arrived < side.last else NEVER
        while count and (opening == now or now >= NEVER):
            place, count = pop(day.waiting, count), count - 1
            duration = yard.trucks[orders.by_rank[place]].duration
            start, pool = _soonest_fit(side, day, now, duration) if duration < too_long else (NEVER, 0)
            if start <= now:
                _begin(side, day, orders.by_rank[place], pool, now)
                opening = _soonest_fit(side, day, now, 1)[0]
            else:
                day.passed[passed], passed = place, passed + 1
                later, too_long = min(later, start), min(too_long, duration)
        now = min(later, opening) if count else later if passed else now
        for entry in range(passed):
            push(day.waiting, count, day.passed[entry])
            count += 1


@helper
def play(yard: Yard, orders: Orders, day: Day) -> None:
    for side in yard.sides:
        if side.first < side.last:
            _line_up(yard, side, orders, day)
            for lane in range(side.pool_lanes[-1]):
                day.free[lane] = 0
            if len(side.duty.begins) > 3 or len(side.home_pool):
                _serve_around_breaks(yard, side, orders, day)
            else:
                _serve_plainly(side, orders, day)


@inline
def cost_of(yard: Yard, day: Day, job: int) -> float:
    truck = yard.trucks[uint64(job)]
    lateness = day.stays[uint64(job)].end - truck.due
    return float(truck.late_rate if lateness > 0 else -truck.early_rate) * lateness
