"""This module says what one side has to spare over time, kept up to date as its crews' counts change."""

from collections.abc import Iterator

import numpy as np

from ..kernels.duty import Duty
from ..kernels.infinity import UNLIMITED
from .crews import Crews


class Headroom:
    """`duty` has a step wherever one of the side's stints opens or closes. It is changed in place."""

    def __init__(self, crews: Crews, side: int, duty: Duty) -> None:
        self.teams = duty.teams
        own = crews.side[crews.crew] == side
        self._crew = crews.crew[own]  # of each stint, ascending
        self._first = np.searchsorted(duty.begins, crews.opens[own])
        self._end = np.searchsorted(duty.begins, crews.closes[own])
        self._first_stint = np.searchsorted(self._crew, np.arange(len(crews.side) + 1))
        self._by_first = np.argsort(self._first, kind="stable")
        self._firsts = self._first[self._by_first]
        self._reach = np.maximum.accumulate(self._end[self._by_first])

    def _steps(self, crew: int) -> Iterator[slice]:
        for stint in range(self._first_stint[crew], self._first_stint[crew + 1]):
            yield slice(self._first[stint], self._end[stint])

    def least(self, crew: int) -> int:
        """Return the least headroom in this crew's hours."""
        return min((int(self.teams[steps].min()) for steps in self._steps(crew)), default=UNLIMITED)

    def add(self, crew: int, teams: int) -> None:
        for steps in self._steps(crew):
            self.teams[steps] += teams

    def _at_work(self, step: int) -> list[int]:
        """Return the crews with a stint in this step."""
        first = self._reach.searchsorted(step, "right")
        end = self._firsts.searchsorted(step, "right")
        near = self._by_first[first:end]
        return sorted(self._crew[near[self._end[near] > step]].tolist())

    def shortfalls(self) -> Iterator[list[int]]:
        """Yield the crews at work in a step that has too few, again and again until it has enough, step by step."""
        for step in np.flatnonzero(self.teams < 0).tolist():
            while self.teams[step] < 0:
                yield self._at_work(step)
