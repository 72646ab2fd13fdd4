"""Frozen jobs keep an earlier plan's team and order, so their starts follow from the day and need no search."""

from bisect import bisect_right

import numpy as np

from ...._common.values import UNSTATED
from ...._model.calendar.working_time import cargo_ready
from ...._model.instance import Instance
from ...._model.past.begun import Past
from ...._model.past.freeze import Frozen
from ...kernels.arrays import Ints
from ...kernels.duty import Duty
from ..crews import less_work
from ..dock import Dock
from ..whole import pools_of
from .holds import Holds


class _Room:
    """It holds the teams of a pool that are on duty and have no work yet."""

    def __init__(self, duty: Duty) -> None:
        self._begins: list[int] = duty.begins.tolist()
        self._teams: list[int] = duty.teams.tolist()

    def first_fit(self, start: int, duration: int) -> int:
        step = bisect_right(self._begins, start) - 1
        while self._begins[step] < start + duration:
            if self._teams[step] < 1:
                start = self._begins[step + 1]
            step += 1
        return start

    def _step_from(self, time: int) -> int:
        step = bisect_right(self._begins, time) - 1
        if self._begins[step] == time:
            return step
        self._begins.insert(step + 1, time)
        self._teams.insert(step + 1, self._teams[step])
        return step + 1

    def take(self, start: int, end: int) -> None:
        for step in range(self._step_from(start), self._step_from(end)):
            self._teams[step] -= 1


class _Side:
    """It holds one side's teams, which are given their frozen work in turn."""

    def __init__(self, day: Dock, side: int, holds: Holds, now: int) -> None:
        own = (holds.side == side) & (holds.until > now)
        self._free_at = dict(zip(holds.team[own].tolist(), holds.until[own].tolist(), strict=True))
        self._room_of: dict[int, _Room] = {}
        held_pool = pools_of(day.pools, 0 if side else len(holds.team), holds.team)
        for number, pool in enumerate(day.pools):
            if pool.side == side:
                until = holds.until[own & (held_pool == number)]
                room = _Room(less_work(day.pool_duty(number), np.full(len(until), now), until))
                self._room_of |= dict.fromkeys(pool.teams.tolist(), room)

    def first_start(self, team: int, ready: int, duration: int) -> int:
        return self._room_of[team].first_fit(max(ready, self._free_at.get(team, ready)), duration)

    def give(self, team: int, ready: int, duration: int) -> int:
        """Return the job's start."""
        start = self.first_start(team, ready, duration)
        self._room_of[team].take(start, start + duration)
        self._free_at[team] = start + duration
        return start


def _missing_sources(day: Dock, past: Past, team: Ints) -> Ints:
    """Return the sources that frozen trucks wait for, and that are neither frozen nor begun."""
    sources = np.unique(day.source[team[day.target] > 0])
    return sources[(team[sources] == 0) & ~past.timing.has_begun[sources]]


def as_soon_as_can_be(instance: Instance, day: Dock, past: Past, holds: Holds, planned: Frozen) -> Frozen:
    """Return the frozen jobs at their planned starts or as soon after as they can be, with the teams of `day`.

    A source that a frozen truck has since gained is frozen too, on the team that can start it first.
    """
    now = max(0, past.now)
    start = planned.start.copy()
    team = planned.team.copy()
    end = np.where(past.timing.has_begun, past.timing.end, UNSTATED)
    gained = _missing_sources(day, past, team)
    start[gained] = now
    in_order = planned.jobs[np.argsort(start[planned.jobs], kind="stable")]
    jobs = np.append(in_order, gained[np.argsort(past.timing.arrival[gained], kind="stable")])
    for side in day.sides_with_jobs:
        teams = _Side(day, side, holds, now)
        ready = np.maximum(np.maximum(past.timing.arrival, cargo_ready(instance, end)), np.maximum(start, now))
        for job in jobs[day.side[jobs] == side].tolist():
            work = int(ready[job]), int(day.duration[job])
            if not team[job]:
                team[job] = 1 + np.argmin([teams.first_start(one + 1, *work) for one in range(day.teams[side])])
            start[job] = teams.give(int(team[job]), *work)
            end[job] = start[job] + day.duration[job]
    return Frozen(start, team)
