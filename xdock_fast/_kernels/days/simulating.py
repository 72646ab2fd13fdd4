"""Plays a plan through many days, and notes who was late and why."""

from ..arrays import Floats
from ..duty import NEVER, Duty, step_at
from ..jit import helper, inline, kernel
from .playing import cargo_ready, cost_of, draw_day, play, scrambled
from .state import Day, Draws, Lateness, Orders, Side, Yard

ARRIVAL, CARGO, HELD, NO_TEAM, LONG_WORK, OFF_DUTY, BEGAN_LATE = range(7)
CAUSES = 7


@helper
def _first_on_duty(side: Side, start: int, duration: int) -> int:
    """From this start on, when a job would fit between breaks and within shifts if it had the teams to itself."""
    soonest = NEVER
    for pool in range(len(side.pool_steps) - 1):
        first, last = side.pool_steps[pool], side.pool_steps[pool + 1]
        duty = Duty(side.duty.begins[first:last], side.duty.teams[first:last])
        fit, step = start, step_at(duty, start)
        while duty.begins[step] < fit + duration and fit < soonest:
            if duty.teams[step] == 0:
                fit = duty.begins[step + 1]
            step += 1
        soonest = min(soonest, fit)
    return soonest


@inline
def _cause(yard: Yard, day: Day, job: int) -> int:
    """What lost the most time: being ready too late to end when due, a break, the queue, or the work itself."""
    truck, stay = yard.trucks[job], day.stays[job]
    ideal = truck.due - truck.duration
    overran = stay.duration - truck.duration
    if truck.is_started:
        return LONG_WORK if overran > stay.start - ideal else BEGAN_LATE
    side = yard.sides[0] if job < yard.sides[0].last else yard.sides[1]
    if not side.is_plain:
        could_start = max(ideal, stay.release, truck.earliest, cargo_ready(yard, day, job))
        off_duty = min(stay.start, _first_on_duty(side, could_start, truck.duration)) - could_start
        if off_duty > 0 and 2 * off_duty >= stay.end - truck.due:
            return OFF_DUTY
    unready = stay.ready - ideal
    waited = stay.start - max(stay.ready, ideal)
    if max(waited, overran) > unready:
        return NO_TEAM if waited > overran else LONG_WORK
    return ARRIVAL if stay.release == stay.ready else CARGO if cargo_ready(yard, day, job) == stay.ready else HELD


@kernel
def simulate_days(
    yard: Yard, orders: Orders, draws: Draws, day: Day, seed: int, first: int, costs: Floats, lateness: Lateness
) -> None:
    """One day for each entry of `costs`, numbered from `first`. `day` is left as the last went."""
    for number in range(len(costs)):
        draw_day(yard, draws, day, scrambled(seed, first + number))
        play(yard, orders, day)
        costs[number] = 0.0
        for job in range(len(yard.trucks)):
            cost = cost_of(yard, day, job)
            costs[number] += cost
            if day.stays[job].end > yard.trucks[job].due:
                lateness.late_days[CAUSES * job + _cause(yard, day, job)] += 1
                lateness.late_cost[job] += cost
