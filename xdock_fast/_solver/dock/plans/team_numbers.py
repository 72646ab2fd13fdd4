"""This module deals a plan's jobs to numbered teams."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...kernels.arrays import Ints, Structs, blank
from ...kernels.board.state import NONE
from ...kernels.dealing import NO_WISH, Claim, Place, deal_as_wished, deal_lowest_first
from ..crews import teams_at
from ..dock import Dock, Plan
from ..indexing import places_in
from ..live.holds import Holds

_SWAP_BUDGET = 100_000  # jobs looked at: keeps the last step of a very large re-plan short
_SURE_SWAPS = 10_000  # of that budget is spent even when time is up: enough for a day of a few thousand jobs


def _entangled(job: int, lanes: tuple[list[int], list[int]], starts: list[int], ends: list[int]) -> list[slice]:
    """Return the jobs of two teams that overlap this one, directly or through each other (a Kempe chain).

    They can only swap teams together.
    """
    span = starts[job], ends[job]
    while True:
        opens, closes = span
        parts = []
        for lane in lanes:
            first = bisect_right(lane, span[0], key=ends.__getitem__)
            end = bisect_left(lane, span[1], key=starts.__getitem__)
            parts.append(slice(first, end))
            if first < end:
                opens = min(opens, starts[lane[first]])
                closes = max(closes, ends[lane[end - 1]])
        if (opens, closes) == span:
            return parts
        span = opens, closes


def _swapped_towards_wishes(claims: Structs[Claim], place: Ints, must_stop: Callable[[], bool]) -> list[int]:
    """Swap stretches of work between two teams wherever more jobs then have their wished team."""
    starts, ends, wishes, on_duty = (claims[key].tolist() for key in ("start", "end", "wish", "on_duty"))
    weights = np.where(claims["is_fixed"], len(claims), 1).tolist()  # a fixed job outweighs all the rest
    dealt = place.tolist()
    lanes: dict[int, list[int]] = defaultdict(list)
    for job, team in enumerate(dealt):
        lanes[team].append(job)
    looked_at = 0
    has_swapped = True
    while has_swapped:
        has_swapped = False
        for job, wished in enumerate(wishes):
            if wished in (dealt[job], NO_WISH):
                continue
            if looked_at > _SWAP_BUDGET or (looked_at > _SURE_SWAPS and must_stop()):
                return dealt
            team = dealt[job]
            own, theirs = _entangled(job, (lanes[team], lanes[wished]), starts, ends)
            moves = [(other, wished) for other in lanes[team][own]] + [(other, team) for other in lanes[wished][theirs]]
            looked_at += len(moves)
            won = sum(weights[other] for other, to in moves if wishes[other] == to)
            lost = sum(weights[other] for other, _ in moves if wishes[other] == dealt[other])
            if won > lost and all(to < max(on_duty[other], dealt[other]) for other, to in moves):
                lanes[team][own], lanes[wished][theirs] = lanes[wished][theirs], lanes[team][own]
                has_swapped = True
                for other, to in moves:
                    dealt[other] = to
    return dealt


def _dealt_as_wished(planned: Structs[Claim], held: Ints, must_stop: Callable[[], bool]) -> Ints:
    """Deal out the places in a pool, each of which is busy until it is `held`. That work counts as a fixed job."""
    busy = np.flatnonzero(held)
    claims = blank(Claim, len(busy) + len(planned))
    claims[len(busy) :] = planned
    running = claims[: len(busy)]
    running["end"] = held[busy]
    running["wish"] = busy
    running["is_fixed"] = True
    place = np.empty(len(claims), dtype=np.int64)
    deal_as_wished(claims, blank(Place, len(held)), place)
    return np.array(_swapped_towards_wishes(claims, place, must_stop))[len(busy) :]


def _held_until(holds: Holds, side: int, teams: Ints) -> Ints:
    """Return until when each of these teams is held, or 0 if it is idle."""
    held = np.zeros(len(teams), dtype=np.int64)
    place = places_in(teams, holds.team)
    is_own = (place != NONE) & (holds.side == side)
    held[place[is_own]] = np.maximum(holds.until[is_own], 0)
    return held


class Wishes(NamedTuple):
    """It says what a re-plan asks of the team numbers. The arrays have an entry for each job, which may be 0."""

    earlier: Ints  # the team that it should keep
    fixed: Ints  # the one that it must keep, since it is running or frozen
    holds: Holds


def _numbers(dock: Dock, plan: Plan, number: int, wishes: Wishes) -> Ints:
    """Return a pool's team numbers. With shifts, work between frozen jobs may need a lane beyond the teams."""
    pool = dock.pools[number]
    size = dock.pool_sizes[number]
    frozen = np.unique(wishes.fixed[(plan.pool == number) & (wishes.fixed > 0)])
    if not len(frozen):
        return pool.teams[:size]
    running = wishes.fixed[(plan.pool == NONE) & (dock.side == pool.side)]
    taken = running[running > len(pool.teams)]  # the holds do not cover these
    return np.setdiff1d(np.arange(1, max(size, frozen[-1]) + len(frozen) + len(taken) + 1), taken)


def _claims(dock: Dock, plan: Plan, jobs: Ints, teams: Ints, wishes: Wishes) -> Structs[Claim]:
    claims = blank(Claim, len(jobs))
    claims["start"] = plan.start[jobs]
    claims["end"] = plan.start[jobs] + dock.duration[jobs]
    claims["on_duty"] = teams_at(dock.duty(dock.side[jobs[0]]), plan.start[jobs]) if dock.shifts else len(teams)
    claims["is_fixed"] = is_fixed = wishes.fixed[jobs] > 0
    wish = places_in(teams, np.where(is_fixed, wishes.fixed[jobs], wishes.earlier[jobs]))
    claims["wish"] = np.where(is_fixed | (wish < claims["on_duty"]), wish, NO_WISH)
    return claims


def _lowest_first(start: Ints, end: Ints) -> Ints:
    place = np.empty_like(start)
    deal_lowest_first(start, end, np.argsort(end), np.empty_like(start), place)
    return place


def deal_teams(
    dock: Dock, plan: Plan, wishes: Wishes | None = None, must_stop: Callable[[], bool] = lambda: False
) -> Ints:
    """Return each job's team number, or 0 if it is in no pool."""
    team = np.zeros(len(dock), dtype=np.int64)
    order = np.lexsort((plan.start, plan.pool))
    edges = np.searchsorted(plan.pool[order], np.arange(len(dock.pools) + 1))
    for number, (pool, (first, last)) in enumerate(zip(dock.pools, pairwise(edges), strict=True)):
        jobs = order[first:last]
        if not len(jobs):
            continue
        teams = _numbers(dock, plan, number, wishes) if wishes else pool.teams
        if wishes and ((held := _held_until(wishes.holds, pool.side, teams)).any() or wishes.earlier.any()):
            place = _dealt_as_wished(_claims(dock, plan, jobs, teams, wishes), held, must_stop)
        else:
            place = _lowest_first(plan.start[jobs], plan.start[jobs] + dock.duration[jobs])
        team[jobs] = teams[place]
    return team
