"""Deals a plan's jobs to numbered teams."""

import heapq
from bisect import bisect_left, bisect_right
from collections import defaultdict, deque

import numpy as np

from .._kernels.board.state import NONE
from .._model.values import Ints
from .dock import Dock, Plan

_SWAP_BUDGET = 100_000  # jobs looked at: keeps the last step of a very large re-plan short


def _lowest_first(starts: list[int], ends: list[int]) -> list[int]:
    """Each job's place in its pool. Taking the lowest free place uses as few teams as the starts allow."""
    free: list[int] = []
    busy: list[tuple[int, int]] = []
    places = []
    for start, end in zip(starts, ends, strict=True):
        while busy and busy[0][0] <= start:
            heapq.heappush(free, heapq.heappop(busy)[1])
        places.append(heapq.heappop(free) if free else len(busy))
        heapq.heappush(busy, (end, places[-1]))
    return places


def _as_wished(starts: list[int], ends: list[int], wishes: list[int], teams: list[int]) -> list[int]:
    """A job gets its wished team if that is free; if not, the free team whose own jobs it gets least in the way of."""
    coming: dict[int, deque[int]] = defaultdict(deque)
    for start, wish in zip(starts, wishes, strict=True):
        coming[wish].append(start)
    free_at, dealt = dict.fromkeys(teams, 0), []
    for start, end, team in zip(starts, ends, wishes, strict=True):
        coming[team].popleft()
        if team not in free_at or free_at[team] > start:
            wanted_at = {
                other: coming[other][0] if coming[other] else 2**62 for other in teams if free_at[other] <= start
            }
            clear = [other for other, time in wanted_at.items() if time >= end]
            team = min(clear, key=wanted_at.__getitem__) if clear else max(wanted_at, key=wanted_at.__getitem__)
        free_at[team] = end
        dealt.append(team)
    return dealt


def _knot(job: int, lines: tuple[list[int], list[int]], starts: list[int], ends: list[int]) -> list[slice]:
    """The jobs of two teams that overlap this one, directly or through each other. They swap teams together."""
    opens, closes = starts[job], ends[job]
    while True:
        parts = [
            slice(bisect_right(line, opens, key=ends.__getitem__), bisect_left(line, closes, key=starts.__getitem__))
            for line in lines
        ]
        found = [
            (line[part.start], line[part.stop - 1])
            for line, part in zip(lines, parts, strict=True)
            if part.start < part.stop
        ]
        span = min(starts[first] for first, _ in found), max(ends[last] for _, last in found)
        if span == (opens, closes):
            return parts
        opens, closes = span


def _swap_towards_wishes(
    starts: list[int], ends: list[int], wishes: list[int], weights: list[int], dealt: list[int], teams: list[int]
) -> None:
    """Swap stretches of work between two teams wherever more jobs then have their wished team."""
    lines: dict[int, list[int]] = {team: [] for team in teams}
    for job, team in enumerate(dealt):
        lines[team].append(job)
    budget, swapped = _SWAP_BUDGET, True
    while swapped:
        swapped = False
        for job, wish in enumerate(wishes):
            if wish == dealt[job] or wish not in lines or budget < 0:
                continue
            team = dealt[job]
            own, theirs = _knot(job, (lines[team], lines[wish]), starts, ends)
            moves = [(other, wish) for other in lines[team][own]] + [(other, team) for other in lines[wish][theirs]]
            budget -= len(moves)
            if (
                sum(weights[other] * ((wishes[other] == to) - (wishes[other] == dealt[other])) for other, to in moves)
                > 0
            ):
                lines[team][own], lines[wish][theirs], swapped = lines[wish][theirs], lines[team][own], True
                for other, to in moves:
                    dealt[other] = to


def deal_teams(dock: Dock, plan: Plan, wishes: Ints | None = None) -> Ints:
    """Each job's team number. `wishes` has the team that each job should keep, or 0."""
    team = np.zeros(len(dock), dtype=np.int64)
    order = np.argsort(plan.start, kind="stable")
    for index, pool in enumerate(dock.pools):
        jobs = order[plan.pool[order] == index]
        starts, ends = plan.start[jobs].tolist(), (plan.start + dock.duration)[jobs].tolist()
        if wishes is None:
            team[jobs] = pool.teams[_lowest_first(starts, ends)]
        else:
            hired = pool.teams[: dock.pool_sizes[index]].tolist()
            wished = wishes[jobs].tolist()
            dealt = _as_wished(starts, ends, wished, hired)
            weights = np.where(dock.home_pool[jobs] == NONE, 1, len(jobs))  # started work outweighs all the rest
            _swap_towards_wishes(starts, ends, wished, weights.tolist(), dealt, hired)
            team[jobs] = dealt
    return team
