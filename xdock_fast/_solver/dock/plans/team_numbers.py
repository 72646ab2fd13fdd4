"""Deals a plan's jobs to numbered teams."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable
from itertools import pairwise

import numpy as np

from ...kernels.arrays import Ints
from ...kernels.board.state import NONE
from ...kernels.dealing import NO_WISH, deal_as_wished, deal_lowest_first
from ...kernels.infinity import NEVER
from ..dock import Dock, Plan
from ..holds import Holds
from ..indexing import places_in

_SWAP_BUDGET = 100_000  # jobs looked at: keeps the last step of a very large re-plan short
_SURE_SWAPS = 10_000  # of that budget is spent even when time is up: enough for a day of a few thousand jobs


def _entangled(job: int, lanes: tuple[list[int], list[int]], starts: list[int], ends: list[int]) -> list[slice]:
    """The jobs of two teams that overlap this one, directly or through each other (a Kempe chain).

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


def _swapped_towards_wishes(
    times: tuple[Ints, Ints], wish: Ints, weight: Ints, place: Ints, must_stop: Callable[[], bool]
) -> list[int]:
    """Swap stretches of work between two teams wherever more jobs then have their wished team."""
    starts, ends, wishes, weights, dealt = (column.tolist() for column in (*times, wish, weight, place))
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
            if won > lost:
                lanes[team][own], lanes[wished][theirs] = lanes[wished][theirs], lanes[team][own]
                has_swapped = True
                for other, to in moves:
                    dealt[other] = to
    return dealt


def _dealt_as_wished(start: Ints, end: Ints, wish: Ints, held: Ints, must_stop: Callable[[], bool]) -> Ints:
    """Places in a pool, each of which is busy until it is `held`. That work counts as a job that outweighs the rest."""
    busy = np.flatnonzero(held)
    weight = np.append(np.full(len(busy), len(start) + 1), np.ones_like(start))
    start = np.append(np.zeros_like(busy), start)
    end = np.append(held[busy], end)
    wish = np.append(busy, wish)
    place = np.empty_like(start)
    deal_as_wished(start, end, wish, np.zeros_like(held), np.full(len(held), NEVER), place)
    return np.array(_swapped_towards_wishes((start, end), wish, weight, place, must_stop))[len(busy) :]


def _held_until(holds: Holds | None, side: int, teams: Ints) -> Ints:
    """For each of these teams; 0 if it is idle."""
    held = np.zeros(len(teams), dtype=np.int64)
    if holds is not None:
        place = places_in(teams, holds.team)
        is_own = (place != NONE) & (holds.side == side)
        held[place[is_own]] = np.maximum(holds.until[is_own], 0)
    return held


def deal_teams(
    dock: Dock,
    plan: Plan,
    wishes: Ints | None = None,
    holds: Holds | None = None,
    must_stop: Callable[[], bool] = lambda: False,
) -> Ints:
    """Each job's team number, or 0 if it is in no pool. `wishes` has the team that each job should keep, or 0."""
    team = np.zeros(len(dock), dtype=np.int64)
    order = np.lexsort((plan.start, plan.pool))
    edges = np.searchsorted(plan.pool[order], np.arange(len(dock.pools) + 1))
    for pool, size, (first, last) in zip(dock.pools, dock.pool_sizes, pairwise(edges), strict=True):
        if first == last:
            continue
        jobs = order[first:last]
        start = plan.start[jobs]
        end = start + dock.duration[jobs]
        held = _held_until(holds, pool.side, pool.teams[:size])
        if wishes is None and not held.any():
            place = np.empty_like(jobs)
            deal_lowest_first(start, end, np.argsort(end), np.empty_like(jobs), place)
        else:
            wish = np.full(len(jobs), NO_WISH) if wishes is None else places_in(pool.teams[:size], wishes[jobs])
            place = _dealt_as_wished(start, end, wish, held, must_stop)
        team[jobs] = pool.teams[place]
    return team
