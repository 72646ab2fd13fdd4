"""Which staffs may be hired, and how to come by one. Counts for the whole day are the case of one shift."""

from collections.abc import Iterator

import numpy as np

from .._dock.crews import Crews, crews_with, less_work
from .._dock.dock import Dock, Plan, Staff, Teams
from .._kernels.arrays import Floats, Ints
from .._kernels.board.state import NONE
from .._kernels.duty import NEVER, Duty
from .._model.values import InputError
from .._prices.supply import Choice
from .headroom import Headroom

_FIRST_LOAD = 0.75  # about where an ordinary dock is cheapest
_WHOLE_DAY = crews_with([0, 1], [(), ()])


def steps(counts: int) -> Iterator[Ints]:
    """One team fewer or more, one moved to the next count, and one fewer or more in every count."""
    for way in (-1, 1):
        for count in range(counts):
            yield np.bincount([count], minlength=counts) * way
    for count in range(1, counts):
        handover = np.zeros(counts, dtype=np.int64)
        handover[count - 1 : count + 1] = 1, -1
        yield from (handover, -handover)
    yield from (np.full(counts, -1), np.full(counts, 1))


class StaffRules:
    """The last shifts need a team, pinned work needs teams, and no more than `doors` may be on duty at once.

    The doors go by `hired_hours`, which run on through the breaks of the whole dock.
    """

    def __init__(
        self, dock: Dock, choice: Choice, doors: Teams = (NEVER, NEVER), hired_hours: Crews | None = None
    ) -> None:
        self._dock = dock
        self._crews = dock.shifts or _WHOLE_DAY
        self.doors = doors
        self.hired_hours = hired_hours or self._crews
        self.stays = np.isin(np.arange(len(choice.wage)), self._crews.crew[self._crews.closes == NEVER])
        is_alone = np.bincount(self._crews.side, self.stays, 2)[self._crews.side] == 1
        self.choice = choice._replace(least=np.maximum(choice.least, self.stays & is_alone & (choice.most > 0)))
        self._limits = self.choice  # a repair may leave a narrowed choice, but never these
        self._wages: dict[Staff, int] = {}
        self._pinned = np.flatnonzero(dock.home_pool != NONE)

    def narrowed(self, choice: Choice, dock: Dock | None = None) -> "StaffRules":
        """To this choice, and perhaps to a part of the dock."""
        rules = StaffRules(self._dock if dock is None else dock, choice, self.doors, self.hired_hours)
        rules._limits = self._limits
        return rules

    def wages(self, staff: Staff) -> int:
        if staff not in self._wages:  # asked for all the time, and slow with hundreds of shifts
            self._wages[staff] = int(self.choice.wage @ staff)
        return self._wages[staff]

    def _spare(self, side: int, counts: Ints, jobs: Ints, start: Ints) -> Duty:
        """The teams left over by these jobs, and by one more after all time if the side has any."""
        dock, jobs = self._dock, jobs[self._dock.side[jobs] == side]
        last = np.full(int(side in dock.side[[0, -1]]), NEVER - 1)
        starts, ends = np.append(start[jobs], last), np.append(start[jobs] + dock.duration[jobs], last + 1)
        return less_work(self._crews.duty(side, counts), starts, ends)

    def door_room(self, side: int, counts: Ints) -> Headroom:
        return Headroom(self.hired_hours, side, self._doors_free(side, counts))

    def _doors_free(self, side: int, counts: Ints) -> Duty:
        duty = self.hired_hours.duty(side, counts)
        return Duty(duty.begins, min(self.doors[side], 2**40) - duty.teams)

    def allows(self, counts: Ints) -> bool:
        if np.any(counts < self.choice.least) or np.any(counts > self.choice.most):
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
                cheapest = min(able, key=self.choice.wage.__getitem__)
                counts[cheapest] += 1
                spare.add(cheapest, 1)
                doors.add(cheapest, -1)
        return counts

    def can_be_met(self) -> bool:
        return self._covered(self.choice.least.copy()) is not None

    def repaired(self, wanted: Floats | Ints) -> Staff:
        """Allowed counts near these."""
        counts = np.clip(np.rint(wanted), self.choice.least, self.choice.most).astype(np.int64)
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

    def estimate(self) -> Staff:
        """From the work that would run in each shift's hours, or else wait for them."""
        dock, crews, wanted = self._dock, self._crews, np.zeros(len(self.choice.wage))
        for side in set(dock.side[[0, -1]].tolist()):
            duty, own = crews.duty(side, np.ones(len(wanted), np.int64)), np.flatnonzero(crews.side[crews.crew] == side)
            times, work = (dock.best_start + dock.duration // 2)[dock.side == side], dock.duration[dock.side == side]
            manned = np.flatnonzero(duty.teams > 0)
            step = manned[np.minimum(np.searchsorted(duty.begins[manned + 1], times, "right"), len(manned) - 1)]
            shared = np.append(0, np.cumsum(np.bincount(step, work / duty.teams[step], len(duty.begins))))
            opens, closes = crews.opens[own], crews.closes[own]
            work = np.bincount(
                crews.crew[own], np.diff(shared[np.searchsorted(duty.begins, [opens, closes])], axis=0)[0], len(wanted)
            )
            busy = np.clip([opens, closes], times.min() - dock.typical_duration, times.max() + dock.typical_duration)
            hours = np.bincount(crews.crew[own], busy[1] - busy[0], len(wanted))
            wanted += work / np.maximum(hours, 2 * dock.typical_duration) / _FIRST_LOAD
        return self.repaired(np.ceil(wanted))

    def neighbours(self, staff: Staff, stride: int = 1) -> Iterator[Staff]:
        """The allowed staffs one step away."""
        for step in steps(len(staff)):
            counts = np.clip(staff + stride * step, self.choice.least, self.choice.most)
            if np.any(counts != staff) and self.allows(counts):
                yield tuple(counts.tolist())

    def trimmed(self, staff: Staff, plan: Plan) -> Staff:
        """Without the teams that the plan can spare, the dearest first."""
        counts, jobs = np.array(staff), np.arange(len(self._dock))
        spare = [Headroom(self._crews, side, self._spare(side, counts, jobs, plan.start)) for side in (0, 1)]
        dearest_first = np.argsort(-self.choice.wage, kind="stable")
        for crew in dearest_first[(counts > self.choice.least)[dearest_first]].tolist():
            own = spare[self._crews.side[crew]]
            idle = min(counts[crew] - self.choice.least[crew], own.least(crew))
            if idle > 0:
                counts[crew] -= idle
                own.add(crew, -idle)
        return tuple(counts.tolist())
