"""This module plays a plan through many days, and notes who was late and why."""

from ..arrays import Floats
from ..duty import step_at
from ..infinity import NEVER
from ..jit import helper, inline, kernel
from .playing import cargo_ready, cost_of, draw_day, play, pool_duty, scrambled
from .state import Day, Lateness, PlannedJob, Policy, Quantiles, Side, Timetable

CAUSES = 7
ARRIVAL, CARGO, HELD, NO_TEAM, LONG_WORK, OFF_DUTY, BEGAN_LATE = range(CAUSES)


@helper
def _first_on_duty(side: Side, start: int, duration: int) -> int:
    """Return when, from this start on, a job would fit its breaks and shifts if it had the teams to itself."""
    soonest = NEVER
    for pool in range(len(side.pool_steps) - 1):
        duty = pool_duty(side, pool)
        fit = start
        step = step_at(duty, start)
        while duty.begins[step] < fit + duration and fit < soonest:
            if duty.teams[step] == 0:
                fit = duty.begins[step + 1]
            step += 1
        soonest = min(soonest, fit)
    return soonest


@inline
def _deadline(planned: PlannedJob) -> int:
    """Return the last end that is neither late nor a miss."""
    return min(planned.ideal, planned.last_call)


@inline
def _cause(timetable: Timetable, day: Day, job: int) -> int:
    """Return what lost the most time: being ready too late to end when due, a break, the queue, or the work itself."""
    planned = timetable.planned[job]
    played = day.played[job]
    due = _deadline(planned)
    ideal = due - planned.duration
    overran = played.duration - planned.duration
    if planned.has_begun:
        return LONG_WORK if overran > played.start - ideal else BEGAN_LATE
    side = timetable.sides[0] if job < timetable.sides[0].end else timetable.sides[1]
    if not side.is_plain:
        could_start = max(ideal, played.release, planned.earliest, cargo_ready(timetable, day, job))
        off_duty = min(played.start, _first_on_duty(side, could_start, planned.duration)) - could_start
        if off_duty > 0 and 2 * off_duty >= played.end - due:
            return OFF_DUTY
    unready = played.ready - ideal
    waited = played.start - max(played.ready, ideal)
    if max(waited, overran) > unready:
        return NO_TEAM if waited > overran else LONG_WORK
    if played.release == played.ready:
        return ARRIVAL
    return CARGO if cargo_ready(timetable, day, job) == played.ready else HELD


@kernel
def simulate_days(
    timetable: Timetable,
    policy: Policy,
    quantiles: Quantiles,
    day: Day,
    seed: int,
    first: int,
    costs: Floats,
    lateness: Lateness,
) -> None:
    """Play one day for each entry of `costs`, numbered from `first`. `day` is left as the last went."""
    for number in range(len(costs)):
        draw_day(timetable, quantiles, day, scrambled(seed, first + number))
        play(timetable, policy, day)
        costs[number] = 0.0
        for job in range(len(timetable.planned)):
            cost = cost_of(timetable, day, job)
            costs[number] += cost
            if day.played[job].end > _deadline(timetable.planned[job]):
                lateness.late_days[CAUSES * job + _cause(timetable, day, job)] += 1
                lateness.late_cost[job] += cost
