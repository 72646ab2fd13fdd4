"""Plays a plan through many days, and notes who was late and why."""

from ..arrays import Floats
from ..jit import inline, kernel
from .playing import cargo_ready, cost_of, draw_day, play, scrambled
from .state import Day, Draws, Lateness, Orders, Yard

ARRIVAL, CARGO, HELD, NO_TEAM, LONG_WORK = range(5)
CAUSES = 5


@inline
def _cause(yard: Yard, day: Day, job: int) -> int:
    """What lost the most time: being ready too late to end when due, waiting for a team, or the work itself."""
    truck, stay = yard.trucks[job], day.stays[job]
    ideal = truck.due - truck.duration
    unready, waited, overran = stay.ready - ideal, stay.start - max(stay.ready, ideal), stay.duration - truck.duration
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
