"""This module holds the disjunctive model of the thesis's section 2.3. The numbers in comments are its constraints."""

import numpy as np

from ..._model.jobs import SIDES
from ..dock.dock import Dock
from ..dock.staff import StaffRange, Teams
from ..kernels.arrays import Ints
from ..prices.grid import time_unit
from .model import Model, Names


class Disjunctive:
    """Each job starts between `first` and `last`. With `chosen`, each of `staffs.most` teams may be hired.

    Its times count in steps of `unit` from `origin`.
    """

    def __init__(
        self, dock: Dock, staffs: StaffRange, first: Ints, last: Ints, *, chosen: bool, break_symmetry: bool = False
    ) -> None:
        self.model = Model()
        self.origin = int(dock.earliest.min())
        self.unit = time_unit(dock)
        self._dock = dock
        self._staffs = staffs
        self._break_symmetry = break_symmetry
        model = self.model
        unit = self.unit
        jobs = np.arange(len(dock))
        duration = dock.duration // unit
        curves = dock.curves
        first_end = (first - self.origin + unit - 1) // unit + duration
        last_end = (last - self.origin) // unit + duration
        end = self._end = model.variables(Names("end", (jobs,)), first_end, last_end)
        early = model.variables(Names("early", (jobs,)), high=np.inf, cost=curves.early_rate * float(unit))
        late = model.variables(Names("late", (jobs,)), high=np.inf, cost=curves.late_rate * float(unit))
        # The smallest G that switches (7) and (8) off: a larger one lets the solver's tolerance hide an overlap.
        big_m = int(last_end.max() - (first_end - duration).min())
        self._works = [self._add_side(side, big_m) for side in (0, 1)]
        inbound = jobs[dock.jobs_of(0)]
        release_end = (dock.earliest - self.origin) // unit + duration
        model.require(Names("release", (inbound,)), (1, end[inbound]), low=release_end[inbound])  # (9)
        links = Names("link", (dock.source, dock.target))
        lag = duration[dock.target] + dock.transfer // unit
        model.require(links, (1, end[dock.target]), (-1, end[dock.source]), low=lag)  # (10)
        self._add_due_times(early, late)
        self._add_misses(last_end)
        if chosen:
            for side in (0, 1):
                self._add_hiring(side)
        else:
            model.constant += staffs.least_wages

    def _as_end(self, start: Ints) -> Ints:
        return (start + self._dock.duration - self.origin) // self.unit

    def _add_due_times(self, early: Ints, late: Ints) -> None:
        """Beyond the thesis, a job with a window may end up to its width ahead of time for nothing."""
        model = self.model
        curves = self._dock.curves
        due = self._as_end(curves.ideal)
        rows = model.rows(Names("due", (np.arange(len(due)),)), due, due)
        for factor, variables in ((1, self._end), (-1, late), (1, early)):
            model.add(rows, variables, factor)  # (11), (12)
        width = due - self._as_end(curves.ideal_from)
        jobs = np.flatnonzero(width)
        model.add(rows[jobs], model.variables(Names("ahead", (jobs,)), high=width[jobs]))

    def _add_misses(self, last_end: Ints) -> None:
        """Misses are beyond the thesis too. A last call before a job's first end is missed in any case."""
        curves = self._dock.curves
        last_call = np.maximum(self._as_end(curves.last_call), 0)
        jobs = np.flatnonzero(last_call < last_end)
        misses = self.model.variables(Names("misses", (jobs,)), cost=curves.miss_cost[jobs])
        terms = (1, self._end[jobs]), ((last_call - last_end)[jobs], misses)
        self.model.require(Names("last_call", (jobs,)), *terms, high=last_call[jobs])

    def _jobs_and_teams(self, side: int) -> tuple[Ints, Ints]:
        """Return a column of the side's jobs, and a row of its teams' numbers."""
        jobs = np.flatnonzero(self._dock.side == side)
        return jobs[:, None], np.arange(1, self._staffs.most[side] + 1)

    def _add_side(self, side: int, big_m: int) -> Ints:
        model = self.model
        jobs, teams = self._jobs_and_teams(side)
        # Teams numbered by their first job: job i is on one of the first i teams.
        may_work = np.tri(len(jobs), len(teams)) if self._break_symmetry else 1
        works = model.variables(Names("works", (jobs,), (teams,)), high=may_work)
        model.add(model.rows(Names("one_team", (jobs,)), 1, 1), works)  # (1), (2)
        one, other = np.triu_indices(len(jobs), 1)
        pairs = jobs[one], jobs[other]
        before = model.variables(Names("before", pairs, (teams,)))
        after = model.variables(Names("before", pairs[::-1], (teams,)))
        in_order = Names("ordered_if_shared", pairs, (teams,))
        model.require(in_order, (1, works[one]), (1, works[other]), (-1, before), (-1, after), high=1)  # (3), (5)
        shared = Names("shared_if_ordered", pairs, (teams,))
        model.require(shared, (2, before), (2, after), (-1, works[one]), (-1, works[other]), high=0)  # (4), (6)
        for (first, second), ordered in ((pairs, before), (pairs[::-1], after)):
            apart = Names("no_overlap", (first, second), (teams,))
            most = big_m - self._dock.duration[second] // self.unit
            terms = (1, self._end[first]), (-1, self._end[second]), (big_m, ordered)
            model.require(apart, *terms, high=most)  # (7), (8)
        return works

    def _add_hiring(self, side: int) -> None:
        model = self.model
        jobs, teams = self._jobs_and_teams(side)
        is_certain = teams <= self._staffs.least[side]
        hired = model.variables(Names(f"hired_{SIDES[side]}", (), (teams,)), is_certain, cost=self._staffs.wage[side])
        model.require(Names("hired_for", (jobs,), (teams,)), (1, hired), (-1, self._works[side]), low=0)  # (13), (14)
        if self._break_symmetry:
            in_turn = Names(f"hired_in_turn_{SIDES[side]}", (), (teams[1:],))
            model.require(in_turn, (1, hired[1:]), (-1, hired[:-1]), high=0)

    def read(self, values: Ints) -> tuple[Teams, Ints, Ints]:
        """Return a solution's team counts, starts and pools. Without breaks, each side that has jobs is one pool."""
        dock = self._dock
        least = self._staffs.least.tolist()
        used = [int(values[works].any(axis=0).sum()) for works in self._works]
        inbound, outbound = map(max, least, used)
        start = self.origin + values[self._end] * self.unit - dock.duration
        return (inbound, outbound), start, dock.pool_of_side()
