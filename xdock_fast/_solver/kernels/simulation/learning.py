"""To measure for an evolution strategy, every rank and not-before time is nudged both ways on the same day."""

from typing import NamedTuple

from ..arrays import Floats, Ints
from ..jit import inline, kernel
from .playing import cost_of, draw_day, play, scrambled
from .sorting import Sortable, sort_by_key
from .state import Day, Policy, Quantiles, Timetable

_KEYS_A_UNIT = 64  # ranks are sorted as whole numbers, and times go up to 2^53


class Perturbation(NamedTuple):
    """Its values are ranks and then not-before times, all in units of time."""

    values: Floats
    nudge: Floats  # how far each is moved
    slope: Floats  # summed over the days: the change in cost near each, from a nudge down to a nudge up
    in_time: Ints  # the trucks of both sides, in order of time
    near: Ints  # for each truck, the first place there that it can affect, and the end
    sums: Floats  # scratch: the change in cost before each place
    ranking: Sortable  # its entries are the policy's `by_rank`
    places: Ints  # scratch


@inline
def _ways(seed: int, job: int) -> tuple[int, int]:
    """Return 1 or -1, for the job's rank and for its not-before time."""
    bits = scrambled(seed + 1, job)
    return (bits & 2) - 1, ((bits >> 8) & 2) - 1


@inline
def _nudge(timetable: Timetable, perturbation: Perturbation, policy: Policy, day: Day, seed: int, sign: int) -> None:
    """Sort the ranks again, and keep the arrivals in the order of their trucks."""
    jobs = len(timetable.planned)
    by_rank = policy.by_rank
    arrivals = day.arrivals.entries
    for entry in range(jobs):
        arrivals[entry] = by_rank[arrivals[entry]]
    for place in range(jobs):
        job = by_rank[place]
        rank_way, time_way = _ways(seed, job)
        rank = perturbation.values[job] + sign * rank_way * perturbation.nudge[job]
        not_before = perturbation.values[jobs + job] + sign * time_way * perturbation.nudge[jobs + job]
        perturbation.ranking.keys[place] = int(_KEYS_A_UNIT * rank)
        policy.not_before[job] = int(not_before + 0.5)
    for side in timetable.sides:
        sort_by_key(perturbation.ranking, side.first, side.end)
    for place in range(jobs):
        perturbation.places[by_rank[place]] = place
    for entry in range(jobs):
        arrivals[entry] = perturbation.places[arrivals[entry]]


@kernel
def measure_slopes(
    timetable: Timetable,
    policy: Policy,
    quantiles: Quantiles,
    day: Day,
    perturbation: Perturbation,
    seed: int,
    days: int,
) -> None:
    """Each value is judged by the costs near it in time, since those further off would only add noise."""
    jobs = len(timetable.planned)
    sums = perturbation.sums
    for number in range(days):
        own_seed = scrambled(seed, number)
        draw_day(timetable, quantiles, day, own_seed)
        for sign in (-1, 1):
            _nudge(timetable, perturbation, policy, day, own_seed, sign)
            play(timetable, policy, day)
            total = 0.0
            for place in range(jobs):
                total += cost_of(timetable, day, perturbation.in_time[place])
                sums[place + 1] = total if sign < 0 else total - sums[place + 1]
        for job in range(jobs):
            rank_way, time_way = _ways(own_seed, job)
            first, end = perturbation.near[2 * job], perturbation.near[2 * job + 1]
            change = sums[end] - sums[first]
            perturbation.slope[job] += rank_way * change
            perturbation.slope[jobs + job] += time_way * change
