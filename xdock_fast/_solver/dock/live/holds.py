"""This module says which teams the jobs that are running now take up, and until when."""

import heapq
from typing import NamedTuple

import numpy as np

from ...._model.past.begun import Past
from ...kernels.arrays import Ints
from ..staff import Teams


class Holds(NamedTuple):
    """It holds one entry for each team that is busy now."""

    job: Ints
    side: Ints
    team: Ints
    until: Ints


def _side_holds(jobs: list[int], past: Past, teams: int) -> list[tuple[int, int]]:
    """Return jobs and their teams.

    Where jobs are more than teams, only those that end last decide when a team is free.
    """
    end = past.timing.end
    holder: dict[int, int] = {}
    homeless = []
    for job in sorted(jobs, key=lambda job: -end[job]):
        team = int(past.team[job])
        if team > teams or team in holder:
            homeless.append(job)
        else:
            holder[team] = job
    soonest = [(end[job], team) for team, job in holder.items()]
    heapq.heapify(soonest)
    idle = (team for team in range(teams, 0, -1) if team not in holder)
    for job in homeless:
        if team := next(idle, 0):
            holder[team] = job
        elif soonest and soonest[0][0] < end[job]:
            _, team = heapq.heappop(soonest)
            holder[team] = job
    return [(job, team) for team, job in sorted(holder.items())]


def holds_of(past: Past, inbound_count: int, teams: Teams) -> Holds:
    """Deal the holds among so many teams.

    A job whose own team has gone, or has another job, takes the highest that is idle.
    """
    running = np.flatnonzero(past.timing.is_running)
    sides = np.split(running, [np.searchsorted(running, inbound_count)])
    pairs = [pair for jobs, count in zip(sides, teams, strict=True) for pair in _side_holds(jobs.tolist(), past, count)]
    job, team = np.array(pairs, dtype=np.int64).reshape(-1, 2).T
    return Holds(job, (job >= inbound_count).astype(np.int64), team, past.timing.end[job])
