"""An evolution strategy's measurements: every rank and gate is nudged both ways on the same day."""

from typing import NamedTuple

from ..arrays import Floats, Ints
from ..jit import inline, kernel
from ..sorting import Sortable, sort_by_key
from .playing import cost_of, draw_day, play, scrambled
from .state import Day, Draws, Orders, Yard

_KEYS_A_UNIT = 64  # ranks are sorted as whole numbers, and times go up to 2^53


class Lesson(NamedTuple):
    """Ranks, then gates, all in units of time."""

    values: Floats
    nudge: Floats  # how far each is moved
    slope: Floats  # summed over the days: the change in cost near each, from a nudge down to a nudge up
    in_time: Ints  # the trucks of both sides, in order of time
    near: Ints  # for each truck, the first place there that it can affect, and the end
    sums: Floats  # scratch: the change in cost before each place
    ranking: Sortable  # its entries are the orders' `by_rank`
    places: Ints  # scratch


@inline
def _ways(seed: int, job: int) -> tuple[int, int]:
    bits = scrambled(seed + 1, job)
    return (bits & 2) - 1, ((bits >> 8) & 2) - 1


@inline
def _nudge(yard: Yard, lesson: Lesson, orders: Orders, day: Day, seed: int, sign: int) -> None:
    """Sort the ranks again, and keep the arrivals in the order of their trucks."""
    jobs, by_rank, arrivals = len(yard.trucks), orders.by_rank, day.arrivals.entries
    for entry in range(jobs):
        arrivals[entry] = by_rank[arrivals[entry]]
    for place in range(jobs):
        job = by_rank[place]
        rank_way, gate_way = _ways(seed, job)
        rank = lesson.values[job] + sign * rank_way * lesson.nudge[job]
        gate = lesson.values[jobs + job] + sign * gate_way * lesson.nudge[jobs + job]
        lesson.ranking.keys[place] = int(_KEYS_A_UNIT * rank)
        orders.not_before[job] = int(gate + 0.5)
    for side in yard.sides:
        sort_by_key(lesson.ranking, side.first, side.last)
    for place in range(jobs):
        lesson.places[by_rank[place]] = place
    for entry in range(jobs):
        arrivals[entry] = lesson.places[arrivals[entry]]


@kernel
def measure_slopes(yard: Yard, orders: Orders, draws: Draws, day: Day, lesson: Lesson, seed: int, days: int) -> None:
    """Each value is judged by the costs near it in time, since those further off would only add noise."""
    jobs, sums = len(yard.trucks), lesson.sums
    for number in range(days):
        own_seed = scrambled(seed, number)
        draw_day(yard, draws, day, own_seed)
        for sign in (-1, 1):
            _nudge(yard, lesson, orders, day, own_seed, sign)
            play(yard, orders, day)
            total = 0.0
            for place in range(jobs):
                total += cost_of(yard, day, lesson.in_time[place])
                sums[place + 1] = total if sign < 0 else total - sums[place + 1]
        for job in range(jobs):
            rank_way, gate_way = _ways(own_seed, job)
            change = sums[lesson.near[2 * job + 1]] - sums[lesson.near[2 * job]]
            lesson.slope[job] += rank_way * change
            lesson.slope[jobs + job] += gate_way * change
