"""This module plays one side of an earlier plan with new data, to find the starts that nobody recorded."""

import heapq
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..._common.values import UNSTATED, Flags, Ints
from .known import Known


class _Job(NamedTuple):
    ready: int
    planned: int
    job: int


class Play:
    """`start` and `end` are filled in for the jobs that turn out to have begun, and are UNSTATED for the others."""

    def __init__(self, known: Known) -> None:
        self._now = known.now
        self._known = known
        self._duration = known.duration.tolist()
        self._soonest_end, self._latest_end = (limits.tolist() for limits in known.end_limits())
        self._has_begun = known.has_begun.tolist()
        self._started = known.started.tolist()
        self.start = np.full(len(known.duration), UNSTATED)
        self.end = np.full(len(known.duration), UNSTATED)
        self.guessed: list[int] = []  # the jobs whose status says that they have begun, against the plan or without it

    def _begin(self, job: int, start: int) -> int:
        """Begin a job, and return its end."""
        end = min(max(start + self._duration[job], self._soonest_end[job]), self._latest_end[job])
        self.start[job], self.end[job] = start, end
        return end

    def _last_start(self, job: int) -> int:
        """Return the latest start that fits what is known of a job that has begun."""
        known = self._known
        start = self._latest_end[job] - self._duration[job] if known.is_done[job] else self._now - 1
        least = known.arrived[job] if known.arrived[job] != UNSTATED else min(0, self._now, self._latest_end[job])
        return max(start, int(least))

    def _settle(self, job: int, could_start: int) -> int | None:
        """Return the job's end, if it has begun."""
        if self._started[job] != UNSTATED:
            return self._begin(job, self._started[job])
        if could_start < min(self._now, self._latest_end[job]):
            return self._begin(job, could_start)
        if not self._has_begun[job]:
            return None
        if self._known.ended[job] == UNSTATED:
            self.guessed.append(job)
        return self._begin(job, self._last_start(job))

    def _play_team(self, jobs: list[_Job], shares_team: Flags) -> None:
        """Whenever the team is free, it takes the job that was planned first, of those that are ready."""
        coming = sorted(jobs, reverse=True)
        waiting: list[tuple[int, int, int]] = []
        free_at = UNSTATED
        while coming or waiting:
            now = free_at if waiting else max(free_at, coming[-1].ready)
            while coming and coming[-1].ready <= now:
                ready, planned, job = coming.pop()
                heapq.heappush(waiting, (planned, job, ready))
            _, job, ready = heapq.heappop(waiting)
            end = self._settle(job, ready if shares_team[job] else max(ready, free_at))
            if end is not None:
                free_at = max(free_at, end)

    def as_planned(self, jobs: Ints, ready: Ints, planned: Ints, team: Ints, shares_team: Flags) -> None:
        """Play each job on its team. A job that `shares_team` does not wait for it, since it did not in the plan."""
        by_team: dict[int, list[_Job]] = defaultdict(list)
        for number, job in zip(team[jobs].tolist(), _jobs(jobs, ready, planned), strict=True):
            by_team[number].append(job)
        for own in by_team.values():
            self._play_team(own, shares_team)

    def unplanned(self, jobs: Ints, ready: Ints, teams: int) -> None:
        """Play the jobs known to have begun: by their records, or else as early as so many teams could take them."""
        free_at = [UNSTATED] * min(teams, len(jobs))
        for arrival, _, job in sorted(_jobs(jobs, ready, ready)):
            could_start = max(arrival, free_at[0])
            if self._known.ended[job] != UNSTATED:
                could_start = self._now  # its end tells more
            elif self._started[job] == UNSTATED and could_start < self._now:
                self.guessed.append(job)
            end = self._settle(job, could_start)
            assert end is not None
            heapq.heappushpop(free_at, end)


def _jobs(jobs: Ints, ready: Ints, planned: Ints) -> Iterator[_Job]:
    return map(_Job, ready[jobs].tolist(), planned[jobs].tolist(), jobs.tolist())
