"""Which staffs may be hired, and how to come by one. Counts for the whole day are the case of one shift."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._common.values import InputError
from ..dock.crews import Crews, crews_with, less_work
from ..dock.dock import Dock, Plan
from ..dock.staff import Staff, StaffRange, Teams
from ..kernels.arrays import Floats, Ints
from ..kernels.board.state import NONE
from ..kernels.duty import Duty
from ..kernels.infinity import NEVER
from ..work import WORK, count
from .headroom import Headroom

_FIRST_LOAD = 0.75  # about where an ordinary dock is cheapest
_LEAST_HOURS = 2  # typical durations: a crew with fewer would seem to need a team for each job
_MOST_DOORS = 2**40  # as good as no limit, and exact as a float in a model
_WHOLE_DAY = crews_with([0, 1], [(), ()])


class StaffRules:
    """The last shifts need a team, pinned work needs teams, and no more than `doors` may be on duty at once.

    The doors go by `hired_hours`, which run on through the breaks of the whole dock.
    """

    def __init__(
        self, dock: Dock, staffs: StaffRange, doors: Teams = (NEVER, NEVER), hired_hours: Crews | None = None
    ) -> None:
        crews = dock.shifts or _WHOLE_DAY
        self._dock = dock
        self._crews = crews
        self.doors = min(doors[0], _MOST_DOORS), min(doors[1], _MOST_DOORS)
        self.hired_hours = hired_hours or crews
        self.stays = np.isin(np.arange(len(staffs.wage)), crews.crew[crews.closes == NEVER])  # until the work is done
        stays_alone = self.stays & (np.bincount(crews.side, self.stays, 2)[crews.side] == 1)
        needs_a_team = stays_alone & (staffs.most > 0)
        self.staffs = staffs._replace(least=np.where(needs_a_team, np.maximum(staffs.least, 1), staffs.least))
        self._limits = self.staffs  # a repair may leave a narrowed range, but never these
        self._wages: dict[Staff, int] = {}
        self._pinned = np.flatnonzero(dock.home_pool != NONE)

    def narrowed(self, staffs: StaffRange, dock: Dock | None = None) -> "StaffRules":
        """To this range, and perhaps to a part of the dock."""
        rules = StaffRules(self._dock if dock is None else dock, staffs, self.doors, self.hired_hours)
        rules._limits = self._limits
        return rules

    def wages(self, staff: Staff) -> int:
        if staff not in self._wages:  # asked for all the time, and slow with hundreds of shifts
            self._wages[staff] = int(self.staffs.wage @ staff)
        return self._wages[staff]

    def _spare(self, side: int, counts: Ints, jobs: Ints, start: Ints) -> Duty:
        """The teams left over by these jobs, and by one more after all time if the side has any."""
        count(WORK.staff_duty)
        dock = self._dock
        own = jobs[dock.side[jobs] == side]
        starts, ends = start[own], start[own] + dock.duration[own]
        if side in dock.sides_with_jobs:
            starts, ends = np.append(starts, NEVER - 1), np.append(ends, NEVER)
        return less_work(self._crews.duty(side, counts), starts, ends)

    def door_room(self, side: int, counts: Ints) -> Headroom:
        return Headroom(self.hired_hours, side, self._doors_free(side, counts))

    def _doors_free(self, side: int, counts: Ints) -> Duty:
        duty = self.hired_hours.duty(side, counts)
        return Duty(duty.begins, self.doors[side] - duty.teams)

    def allows(self, counts: Ints) -> bool:
        if np.any(counts < self.staffs.least) or np.any(counts > self.staffs.most):
            return False
        if not self._dock.shifts:  # then the ranges say it all
            return True
        spare = (self._spare(side, counts, self._pinned, self._dock.earliest) for side in (0, 1))
        return all(duty.teams.min() >= 0 for duty in (*spare, self._doors_free(0, counts), self._doors_free(1, counts)))

    def _covered(self, counts: Ints) -> Ints | None:
        """With teams added, as cheaply as the doors allow, until the last shifts and the pinned work have theirs."""
        for side in (0, 1):
            spare = Headroom(self._crews, side, self._spare(side, counts, self._pinned, self._dock.earliest))
            doors = self.door_room(side, counts)
            for at_work in spare.shortfalls():
                able = [crew for crew in at_work if doors.least(crew) > 0 and counts[crew] < self._limits.most[crew]]
                if not able:
                    return None
                cheapest = min(able, key=self.staffs.wage.__getitem__)
                counts[cheapest] += 1
                spare.add(cheapest, 1)
                doors.add(cheapest, -1)
        return counts

    def can_be_met(self) -> bool:
        return self._covered(self.staffs.least.copy()) is not None

    def repaired(self, wanted: Floats | Ints) -> Staff:
        """Allowed counts near these."""
        counts = np.clip(np.rint(wanted), self.staffs.least, self.staffs.most).astype(np.int64)
        if self.allows(counts):
            return tuple(counts.tolist())
        least = self._limits.least
        for side in (0, 1):
            doors = self.door_room(side, counts)
            for at_work in doors.shortfalls():
                largest = max(at_work, key=lambda crew: (counts[crew] > least[crew], counts[crew]))
                counts[largest] -= 1
                doors.add(largest, 1)
        for first in (counts, np.maximum(counts // 2, least), least):
            if (found := self._covered(first.copy())) is not None:
                return tuple(found.tolist())
        raise InputError("no team counts for the shifts can finish the work within the max teams")

    def _work_of_crews(self, side: int, times: Ints, work: Ints) -> NDArray[Any]:
        """Work at these times is shared by the crews on duty then, or else waits for the next."""
        crews = self._crews
        duty = crews.duty(side, np.ones(len(crews.side), np.int64))
        manned = np.flatnonzero(duty.teams > 0)
        next_manned = np.searchsorted(duty.begins[manned + 1], times, "right")
        step = manned[np.minimum(next_manned, len(manned) - 1)]
        share_in_step = np.bincount(step, work / duty.teams[step], len(duty.begins))
        share_before_step = np.append(0, np.cumsum(share_in_step))
        own = crews.side[crews.crew] == side
        first = np.searchsorted(duty.begins, crews.opens[own])
        end = np.searchsorted(duty.begins, crews.closes[own])
        return np.bincount(crews.crew[own], share_before_step[end] - share_before_step[first], len(crews.side))

    def _hours_of_crews(self, opens: int, closes: int) -> NDArray[Any]:
        """Within this period."""
        crews = self._crews
        lengths = crews.closes.clip(opens, closes) - crews.opens.clip(opens, closes)
        return np.bincount(crews.crew, lengths, len(crews.side))

    def estimate(self) -> Staff:
        """From each crew's work over its hours, if every job had its best start."""
        dock = self._dock
        typical = dock.typical_duration
        wanted = np.zeros(len(self.staffs.wage))
        for side in dock.sides_with_jobs:
            jobs = dock.jobs_of(side)
            middles = dock.best_start[jobs] + dock.duration[jobs] // 2
            work = self._work_of_crews(side, middles, dock.duration[jobs])
            hours = self._hours_of_crews(middles.min() - typical, middles.max() + typical)
            wanted += work / np.maximum(hours, _LEAST_HOURS * typical) / _FIRST_LOAD
        return self.repaired(np.ceil(wanted))

    def trimmed(self, staff: Staff, plan: Plan) -> Staff:
        """Without the teams that the plan can spare, the dearest first."""
        counts = np.array(staff)
        jobs = np.arange(len(self._dock))
        spare = [Headroom(self._crews, side, self._spare(side, counts, jobs, plan.start)) for side in (0, 1)]
        dearest_first = np.argsort(-self.staffs.wage, kind="stable")
        for crew in dearest_first[(counts > self.staffs.least)[dearest_first]].tolist():
            own = spare[self._crews.side[crew]]
            idle = min(counts[crew] - self.staffs.least[crew], own.least(crew))
            if idle > 0:
                counts[crew] -= idle
                own.add(crew, -idle)
        return tuple(counts.tolist())
