"""Deals a plan's jobs to numbered teams."""

import heapq
from collections import defaultdict, deque

import numpy as np

from .._model.values import Ints
from .dock import Dock, Plan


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
            team[jobs] = _as_wished(starts, ends, wishes[jobs].tolist(), hired)
    return team
