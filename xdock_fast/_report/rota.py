"""This module names each job's real team. With shifts, a plan only has lanes, and any team on duty may work one."""

import heapq
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .._model.hours import last_shifts
from .._model.instance import side_slices
from .._model.jobs import SIDES
from .._model.past.known import timing_of
from .._model.result import Result

_NEVER = 2**62


class Team(NamedTuple):
    shift: int  # its place among the shifts; 0 if there are none
    number: int


class Turn(NamedTuple):
    """It holds one team's part of a job."""

    start: int
    lane: int
    end: int
    job: int


class _Stint(NamedTuple):
    start: int
    end: int
    shift: int


def _stints(result: Result) -> Iterator[_Stint]:
    """Yield each shift's unbroken hours."""
    shifts = result.instance.shifts
    staying = set(last_shifts(shifts))
    for place, shift in enumerate(shifts):
        start = shift.start
        for pause in sorted(shift.breaks, key=lambda pause: pause.start):
            yield _Stint(start, pause.start, place)
            start = pause.end
        yield _Stint(start, _NEVER if place in staying else shift.end, place)


class _Rota:
    """It is one side's rota, and is told of the jobs in order of time."""

    def __init__(self, result: Result, counts: list[int]) -> None:
        self._counts = counts
        self._shifts = result.instance.shifts
        self._coming = sorted((stint for stint in _stints(result) if counts[stint.shift]), reverse=True)
        self._at_work: list[_Stint] = []
        self._last_team: dict[int, Team] = {}  # of each job
        self.turns: dict[Team, list[Turn]] = defaultdict(list)

    def _on_duty(self, time: int) -> dict[Team, int]:
        """Return when each team that is on duty leaves. They stand in the order of the lanes, earlier shifts first."""
        while self._coming and self._coming[-1].start <= time:
            self._at_work.append(self._coming.pop())
        self._at_work = [stint for stint in self._at_work if stint.end > time]
        self._at_work.sort(key=lambda stint: (self._shifts[stint.shift].start, stint.shift))
        return {
            Team(stint.shift, number): stint.end
            for stint in self._at_work
            for number in range(1, self._counts[stint.shift] + 1)
        }

    def _is_free(self, team: Team, time: int) -> bool:
        return not self.turns[team] or self.turns[team][-1].end <= time

    def give(self, turn: Turn) -> Turn | None:
        """Give the work to its lane's team, or else to the last that is free. Return what is left when that leaves."""
        leaves = self._on_duty(turn.start)
        in_order = list(leaves)
        wanted = [*in_order[turn.lane - 1 : turn.lane], *reversed(in_order)]
        team = next((team for team in wanted if self._is_free(team, turn.start)), None)
        if team is None:  # work that has begun goes on in overtime, or has no team in this plan
            self._overtime(turn)
            return None
        self._last_team[turn.job] = team
        self.turns[team].append(turn._replace(end=min(turn.end, leaves[team])))
        return turn._replace(start=leaves[team]) if leaves[team] < turn.end else None

    def _overtime(self, turn: Turn) -> None:
        if team := self._last_team.get(turn.job):
            self.turns[team][-1] = self.turns[team][-1]._replace(end=turn.end)
        else:
            self.turns[Team(self._nearest_shift(), turn.lane)].append(turn)

    def _nearest_shift(self) -> int:
        return next((stint.shift for stint in (*self._at_work, *reversed(self._coming))), 0)


def _turns(result: Result, side: str) -> dict[Team, list[Turn]]:
    schedule = result.schedule
    jobs = side_slices(result.instance)[side]
    columns = schedule.start, schedule.team, timing_of(result.instance, schedule).end, np.arange(len(schedule.start))
    waiting = sorted(map(Turn, *(column[jobs].tolist() for column in columns)))
    if not result.instance.shifts:
        turns = defaultdict(list)
        for turn in waiting:
            turns[Team(0, turn.lane)].append(turn)
        return turns
    rota = _Rota(result, [min(pair[SIDES.index(side)], len(waiting)) for pair in schedule.shifts])
    while waiting:
        if rest := rota.give(heapq.heappop(waiting)):
            heapq.heappush(waiting, rest)
    return rota.turns


def turns_by_team(result: Result, side: str) -> dict[Team, list[Turn]]:
    """Return the work that is not done yet, in order of time, for the teams that have any."""
    is_done = timing_of(result.instance, result.schedule).is_done
    left = {
        team: [turn for turn in turns if not is_done[turn.job] and (result.now is None or turn.end >= result.now)]
        for team, turns in _turns(result, side).items()
    }
    return {team: turns for team, turns in left.items() if turns}
