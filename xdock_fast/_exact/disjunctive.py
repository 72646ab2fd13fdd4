"""The disjunctive model of the thesis's section 2.3. The numbers in comments are its constraints."""

import numpy as np

from .._dock.dock import Dock, Teams
from .._model.values import Ints
from .._prices.grid import time_unit
from .._prices.supply import Choice
from .model import Model


class Disjunctive:
    """Each job starts between `first` and `last`. With `chosen`, each of `choice.most` teams may be hired."""

    def __init__(
        self, dock: Dock, choice: Choice, first: Ints, last: Ints, *, chosen: bool, break_symmetry: bool = False
    ) -> None:
        self.model, self._dock, self._choice = Model(), dock, choice
        self._origin, self._unit = int(dock.earliest.min()), time_unit(dock)
        model, unit = self.model, self._unit
        duration, due = dock.duration // unit, (dock.ideal + dock.duration - self._origin) // unit
        first_end, last_end = -((self._origin - first) // unit) + duration, (last - self._origin) // unit + duration
        self._end = model.variables(len(dock), first_end, last_end)
        early = model.variables(len(dock), high=np.inf, cost=dock.early_rate * float(unit))
        late = model.variables(len(dock), high=np.inf, cost=dock.late_rate * float(unit))
        # The smallest G that switches (7) and (8) off: a larger one lets the solver's tolerance hide an overlap.
        big = int(last_end.max() - (first_end - duration).min())
        sides = [np.flatnonzero(dock.side == side) for side in (0, 1)]
        self._works = [
            self._add_side(jobs, int(choice.most[side]), big, break_symmetry) for side, jobs in enumerate(sides)
        ]
        release_end = (dock.earliest - self._origin) // unit + duration
        model.require((1, self._end[sides[0]]), low=release_end[sides[0]])  # (9)
        lead = duration[dock.target] + dock.transfer // unit
        model.require((1, self._end[dock.target]), (-1, self._end[dock.source]), low=lead)  # (10)
        model.require((1, self._end), (-1, late), (1, early), low=due, high=due)  # (11), (12)
        if chosen:
            for works, least, wage in zip(self._works, choice.least, choice.wage, strict=True):
                self._add_hiring(works, least, wage, break_symmetry)

    def _add_side(self, jobs: Ints, teams: int, big: int, break_symmetry: bool) -> Ints:
        model, count = self.model, len(jobs)
        # Teams numbered by their first job: job i is on one of the first i teams.
        works = model.variables((count, teams), high=np.tri(count, teams) if break_symmetry else 1)
        model.add(model.rows((count, 1), 1, 1), works)  # (1), (2)
        one, other = np.triu_indices(count, 1)
        before, after = model.variables((2, len(one), teams))
        model.require((1, works[one]), (1, works[other]), (-1, before), (-1, after), high=1)  # (3), (5)
        model.require((2, before), (2, after), (-1, works[one]), (-1, works[other]), high=0)  # (4), (6)
        end, duration = self._end[jobs, None], self._dock.duration[jobs, None] // self._unit
        for first, second, ordered in ((one, other, before), (other, one, after)):
            model.require((1, end[first]), (-1, end[second]), (big, ordered), high=big - duration[second])  # (7), (8)
        return works

    def _add_hiring(self, works: Ints, least: int, wage: int, break_symmetry: bool) -> None:
        teams = works.shape[1]
        hired = self.model.variables(teams, low=np.arange(teams) < least, cost=wage)
        self.model.require((1, hired), (-1, works), low=0)  # (13), (14)
        if break_symmetry:
            self.model.require((1, hired[1:]), (-1, hired[:-1]), high=0)

    def read(self, values: Ints) -> tuple[Teams, Ints, Ints]:
        """A solution's team counts, starts and pools. Without breaks, each side that has jobs is one pool."""
        dock, least = self._dock, self._choice.least.tolist()
        inbound, outbound = (max(least[side], int(values[self._works[side]].any(axis=0).sum())) for side in (0, 1))
        start = self._origin + values[self._end] * self._unit - dock.duration
        return (inbound, outbound), start, dock.side * (len(dock.pools) - 1)
