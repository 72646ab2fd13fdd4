"""It says which staffs may be hired, and how to come by one. Counts for the whole day are the case of one shift."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..._common.values import InputError
from ..kernels.arrays import Flags, Floats, Ints
from ..kernels.duty import Duty
from ..kernels.infinity import NEVER
from ..work import WORK, count
from .crews import Crews, less_work, running
from .headroom import Headroom
from .staff import Staff, StaffRange, Teams

_USUAL_LOAD = 0.75  # about where an ordinary dock is cheapest

Clock = Callable[[int, Ints], Floats]  # what one team's time on a side is worth, up to each of some times


class Work(NamedTuple):
    """It holds some jobs, as the team time that they take."""

    side: Ints
    start: Ints
    end: Ints

    def duties(self) -> list[Duty]:
        return [running(self.start[self.side == side], self.end[self.side == side]) for side in (0, 1)]

    def elapsed(self, side: int, times: Ints) -> Floats:
        """Tell the time, on a clock that runs only from the first start to the last end."""
        return (times.clip(self.start.min(), self.end.max()) - self.start.min()).astype(float)


@dataclass(frozen=True, eq=False)
class StaffRules:
    """The last shifts need a team, pinned work needs teams, and no more than `doors` may be on duty at once.

    The doors go by `hired_hours`, which run on through the breaks of the whole dock. Those of each count lie between
    its `opens` and its `closes`.
    """

    staffs: StaffRange
    crews: Crews
    doors: Teams
    hired_hours: Crews
    opens: Ints
    closes: Ints
    sides_with_jobs: list[int]
    pinned: Work

    @cached_property
    def stays(self) -> Flags:
        """Tell, for each count, whether its teams stay until the work is done."""
        return np.isin(np.arange(len(self.opens)), self.crews.crew[self.crews.closes == NEVER])

    def wages(self, staff: Staff) -> int:
        return int(self.staffs.wage @ staff)

    def narrowed(self, staffs: StaffRange) -> "StaffRules":
        return replace(self, staffs=staffs)

    def within(self, opens: int, closes: int, staff: Staff) -> "StaffRules":
        """Return the rules for a period. A count with hours outside it stays as in this staff."""
        is_within = (opens <= self.opens) & (self.closes <= closes)
        crews = self.crews
        side, start, end = self.pinned
        is_running = (start < closes) & (end > opens)
        return replace(
            self,
            staffs=self.staffs.fixing(~is_within, np.array(staff)),
            crews=crews.only((crews.opens < closes) & (crews.closes > opens) | (crews.closes == NEVER)),
            hired_hours=self.hired_hours.within(opens, closes),
            pinned=Work(side[is_running], np.maximum(start[is_running], opens), np.minimum(end[is_running], closes)),
        )

    def _spare(self, side: int, counts: Ints, work: Work) -> Duty:
        """Return the teams left over by this work, and by one more job after all time if the side has any."""
        count(WORK.staff_duty)
        own = work.side == side
        starts, ends = work.start[own], work.end[own]
        if side in self.sides_with_jobs:
            starts, ends = np.append(starts, NEVER - 1), np.append(ends, NEVER)
        return less_work(self.crews.duty(side, counts), starts, ends)

    def door_room(self, side: int, counts: Ints) -> Headroom:
        return Headroom(self.hired_hours, side, self._doors_free(side, counts))

    def _doors_free(self, side: int, counts: Ints) -> Duty:
        duty = self.hired_hours.duty(side, counts)
        return Duty(duty.begins, self.doors[side] - duty.teams)

    def may_allow(self, staffs: StaffRange) -> bool:
        """Tell whether the least of these staffs fits the doors, and the most has the teams that are needed."""
        return all(
            self._doors_free(side, staffs.least).teams.min() >= 0
            and self._spare(side, staffs.most, self.pinned).teams.min() >= 0
            for side in (0, 1)
        )

    def allows(self, counts: Ints) -> bool:
        if np.any(counts < self.staffs.least) or np.any(counts > self.staffs.most):
            return False
        return self.may_allow(StaffRange.fixed(counts))

    def _covered(self, counts: Ints) -> Staff | None:
        """Add teams, as cheaply as the doors allow, until the last shifts and the pinned work have theirs."""
        for side in (0, 1):
            spare = Headroom(self.crews, side, self._spare(side, counts, self.pinned))
            doors = self.door_room(side, counts)
            for at_work in spare.shortfalls():
                able = [crew for crew in at_work if doors.least(crew) > 0 and counts[crew] < self.staffs.most[crew]]
                if not able:
                    return None
                cheapest = min(able, key=self.staffs.wage.__getitem__)
                counts[cheapest] += 1
                spare.add(cheapest, 1)
                doors.add(cheapest, -1)
        return tuple(counts.tolist())

    def can_be_met(self) -> bool:
        return self._covered(self.staffs.least.copy()) is not None

    def near(self, wanted: Floats | Ints) -> Staff | None:
        """Return allowed counts near these, or None if it finds none."""
        counts = np.clip(np.rint(wanted), self.staffs.least, self.staffs.most).astype(np.int64)
        if self.allows(counts):
            return tuple(counts.tolist())
        least = self.staffs.least
        for side in (0, 1):
            doors = self.door_room(side, counts)
            for at_work in doors.shortfalls():
                largest = max(at_work, key=lambda crew: (counts[crew] > least[crew], counts[crew]))
                counts[largest] -= 1
                doors.add(largest, 1)
        firsts = counts, np.maximum(counts // 2, least), least
        return next(filter(None, (self._covered(first.copy()) for first in firsts)), None)

    def repaired(self, wanted: Floats | Ints) -> Staff:
        """Return allowed counts near these. The day cannot be planned without any."""
        if staff := self.near(wanted):
            return staff
        raise InputError("no team counts for the shifts can finish the work within the max teams")

    def team_time(self, duties: list[Duty], clock: Clock) -> Floats:
        """Return, for each count, the time of its side's teams in these duties, from its opening to its closing."""
        found = np.zeros(len(self.opens))
        for side, duty in enumerate(duties):
            own = self.crews.side == side
            times = clock(side, duty.begins)
            so_far = np.append(0, np.cumsum(duty.teams[:-1] * np.diff(times)))
            by_closing = np.interp(clock(side, self.closes[own]), times, so_far)
            found[own] = by_closing - np.interp(clock(side, self.opens[own]), times, so_far)
        return found

    def wanted_for(self, work: Work) -> Floats:
        """Return the counts that this work would keep about as busy as pays. Shifts that overlap share it."""
        one_each = np.ones_like(self.opens)
        on_duty = self.team_time([self.crews.duty(side, one_each) for side in (0, 1)], work.elapsed)
        return np.ceil(self.team_time(work.duties(), work.elapsed) / np.maximum(on_duty, 1) / _USUAL_LOAD)

    def trimmed(self, staff: Staff, work: Work) -> Staff:
        """Return the staff without the teams that this work can spare, the dearest first."""
        counts = np.array(staff)
        spare = [Headroom(self.crews, side, self._spare(side, counts, work)) for side in (0, 1)]
        dearest_first = np.argsort(-self.staffs.wage, kind="stable")
        for crew in dearest_first[(counts > self.staffs.least)[dearest_first]].tolist():
            own = spare[self.crews.side[crew]]
            idle = min(counts[crew] - self.staffs.least[crew], own.least(crew))
            if idle > 0:
                counts[crew] -= idle
                own.add(crew, -idle)
        return tuple(counts.tolist())
