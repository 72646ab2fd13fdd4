"""This module holds the time-indexed model, on a given list of starts.

A track is one job in one pool of teams. Its variables say whether the job has started there by each listed start.
"""

import numpy as np

from ..._model.jobs import SIDES
from ..dock.crews import Crews
from ..dock.dock import Dock
from ..dock.indexing import concatenated_ranges
from ..dock.staff import Staff
from ..dock.staff_rules import StaffRules
from ..kernels.arrays import Ints
from ..kernels.board.state import NONE
from ..kernels.infinity import NEVER
from .model import Model, Names


def _usable(dock: Dock, pool: int, jobs: Ints, starts: Ints) -> Ints:
    """Return which of the listed starts this pool can take."""
    pauses = np.array([*dock.pools[pool].breaks, (NEVER, NEVER)])
    next_pause = pauses[np.searchsorted(pauses[:, 1], starts, "right"), 0]
    belongs = (dock.side[jobs] == dock.pools[pool].side) & np.isin(dock.home_pool[jobs], (NONE, pool))
    return np.flatnonzero(belongs & (starts + dock.duration[jobs] <= next_pause))


class TimeIndexed:
    def __init__(self, dock: Dock, rules: StaffRules, jobs: Ints, starts: Ints) -> None:
        self.model = Model()
        self._dock = dock
        self._rules = rules
        usable = [_usable(dock, pool, jobs, starts) for pool in range(len(dock.pools))]
        self._pool = np.repeat(np.arange(len(usable)), [len(listed) for listed in usable])
        self._job = jobs[np.concatenate(usable)]
        self._start = starts[np.concatenate(usable)]
        self._times = np.unique(self._start)
        self._keys = self._key(self._track(self._pool, self._job), self._start)
        self._add_jobs()
        self._hired = [self._add_shifts()] if dock.shifts else self._add_teams()
        for pool in range(len(dock.pools)):
            self._add_capacity(pool)
        self._add_links(jobs, starts)

    def _track(self, pool: Ints | int, job: Ints) -> Ints:
        return pool * len(self._dock) + job

    def _key(self, track: Ints, time: Ints) -> Ints:
        """Order the variables by track, and then by time."""
        return track * (len(self._times) + 1) + np.searchsorted(self._times, time, "right")

    def _started_by(self, pool: int, job: Ints, time: Ints) -> Ints:
        """Return the variable for "started in this pool by this time", or NONE if the job cannot have."""
        if not len(self._keys):
            return np.full(len(job), NONE)
        key = self._key(self._track(pool, job), time)
        found = np.searchsorted(self._keys, key, "right") - 1
        return np.where((self._job[found] == job) & (self._pool[found] == pool), found, NONE)

    def _pool_and_time(self, pool: Ints, time: Ints) -> tuple[Ints, ...]:
        """Return the parts of a name, which gives the pool only where a side has several."""
        return (pool + 1, time) if self._dock.has_own_breaks else (time,)

    def _add_jobs(self) -> None:
        dock = self._dock
        model = self.model
        self._is_last = np.diff(self._track(self._pool, self._job), append=NONE) != 0  # of its track
        least = dock.costs(dock.best_start)
        extra = dock.costs(self._start, self._job) - least[self._job]
        model.constant += int(least.sum())
        next_extra = np.where(self._is_last, 0, np.roll(extra, -1))
        names = Names("started", (self._job,), self._pool_and_time(self._pool, self._start))
        started = model.variables(names, cost=extra - next_extra)  # from a start on, these add up to its cost
        has_next = started[~self._is_last]
        stays = Names("stays_started", (self._job[has_next],), tuple(key[has_next] for key in names.numbers))
        model.require(stays, (1, has_next), (-1, has_next + 1), high=0)
        starts_once = model.rows(Names("starts_once", (np.arange(len(dock)),)), 1, 1)
        model.add(starts_once[self._job[self._is_last]], started[self._is_last])

    def _add_teams(self) -> list[Ints]:
        """Each pool's size is a variable. Beyond the least count, a side's teams are hired in their order."""
        least, most, wage = self._rules.staffs
        model = self.model
        pools = self._dock.pools
        model.constant += int(wage @ least)
        hired = []
        for side, name in enumerate(SIDES):
            teams = np.arange(least[side], most[side]) + 1
            extra = model.variables(Names(f"hired_{name}", (), (teams,)), cost=wage[side])
            model.require(Names(f"hired_in_turn_{name}", (), (teams[1:],)), (1, extra[1:]), (-1, extra[:-1]), high=0)
            hired.append(extra)
        numbers = np.arange(len(pools)) + 1
        self._sizes = model.variables(Names("pool_size", (), (numbers,)), high=max(most))
        certain = self._dock.crew_sizes_of(least)
        rows = model.rows(Names("pool_count", (), (numbers,)), certain, certain)
        for row, size, pool in zip(rows, self._sizes, pools, strict=True):
            optional = pool.teams[(pool.teams > least[pool.side]) & (pool.teams <= most[pool.side])]
            model.add([row], [size])
            model.add(row, hired[pool.side][optional - least[pool.side] - 1], -1)
        return hired

    def _add_shifts(self) -> Ints:
        model = self.model
        rules = self._rules
        crews = self._dock.crews
        shifts = np.arange(len(crews.side) // 2) + 1
        sizes = []
        for side, name in enumerate(SIDES):
            least, most, wage = (column[crews.side == side] for column in rules.staffs)
            sizes.append(model.variables(Names(f"{name}_teams", (), (shifts,)), least, most, wage))
        self._sizes = np.concatenate(sizes)
        for side in {pool.side for pool in self._dock.pools}:
            one_stays = model.rows(Names(f"{SIDES[side]}_stays"), low=1)
            model.add(one_stays, self._sizes[rules.stays & (crews.side == side)])
            times = np.unique(rules.hired_hours.opens)
            doors = model.rows(Names(f"{SIDES[side]}_doors", (), (times,)), high=rules.doors[side])
            self._add_on_duty(doors, times, rules.hired_hours, side, 1)
        return self._sizes

    def _add_on_duty(self, rows: Ints, times: Ints, crews: Crews, side: int, factor: int) -> None:
        first = np.searchsorted(times, crews.opens)
        last = np.searchsorted(times, crews.closes)
        counts = np.where(crews.side[crews.crew] == side, last - first, 0)
        self.model.add(rows[concatenated_ranges(first, counts)], self._sizes[np.repeat(crews.crew, counts)], factor)

    def _add_capacity(self, pool: int) -> None:
        """Only a start, or the end of a shift's stint, can leave too few teams. So only those times need a row."""
        tracks = np.flatnonzero(self._is_last & (self._pool == pool))
        if not len(tracks):
            return
        model = self.model
        duration = self._dock.duration
        times = np.unique(self._start[self._pool == pool])
        if shifts := self._dock.shifts:
            last_end = times[-1] + duration.max()
            times = np.union1d(times, shifts.closes[shifts.closes < last_end])
        side = self._dock.pools[pool].side
        rows = model.rows(Names(f"{SIDES[side]}_capacity", (), self._pool_and_time(np.array(pool), times)), high=0)
        if shifts:
            self._add_on_duty(rows, times, shifts, side, -1)
        else:
            model.add(rows, self._sizes[pool], -1)
        first_variable = np.concatenate([[np.searchsorted(self._pool, pool)], tracks[:-1] + 1])
        first = np.searchsorted(times, self._start[first_variable])
        counts = np.searchsorted(times, self._start[tracks] + duration[self._job[tracks]]) - first
        row = concatenated_ranges(first, counts)
        job = np.repeat(self._job[tracks], counts)
        model.add(rows[row], self._started_by(pool, job, times[row]))
        model.add(rows[row], self._started_by(pool, job, times[row] - duration[job]), -1)

    def _add_links(self, jobs: Ints, starts: Ints) -> None:
        dock = self._dock
        model = self.model
        first = np.searchsorted(jobs, dock.target)
        counts = np.searchsorted(jobs, dock.target, "right") - first
        source = np.repeat(dock.source, counts)
        listed = concatenated_ranges(first, counts)
        needed = starts[listed] - np.repeat(dock.lag(), counts)
        last_start = np.full(len(dock), NEVER)
        last_start[jobs] = starts
        binds = needed < last_start[source]
        source = source[binds]
        target = jobs[listed[binds]]
        start = starts[listed[binds]]
        rows = model.rows(Names("link", (source, target), (start,)), high=0)
        for index, pool in enumerate(dock.pools):
            if pool.side:
                model.add(rows, self._started_by(index, target, start))
            else:
                model.add(rows, self._started_by(index, source, needed[binds]), -1)

    def read(self, values: Ints) -> tuple[Staff, Ints, Ints]:
        """Return a solution's team counts, starts and pools."""
        started = np.flatnonzero(values[: len(self._job)])
        chosen = started[np.unique(self._job[started], return_index=True)[1]]
        if self._dock.shifts:
            staff = tuple(values[self._sizes].tolist())
        else:
            extra = [values[hired].sum() for hired in self._hired]
            staff = tuple((self._rules.staffs.least + extra).tolist())
        return staff, self._start[chosen], self._pool[chosen]
