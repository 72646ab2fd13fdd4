"""Which counts the shifts may have, and how to come by some that are allowed."""

import numpy as np

from .._dock.crews import less_work
from .._dock.dock import Dock, Plan, Staff, Teams
from .._kernels.arrays import Floats, Ints
from .._kernels.board.state import NONE
from .._kernels.duty import NEVER, Duty
from .._model.values import InputError
from .._prices.supply import Choice
from .estimate import FIRST_LOAD


class ShiftRules:
    """The last shifts need a team, started work needs teams, and no more than `doors` may be on duty at once."""

    def __init__(self, dock: Dock, choice: Choice, doors: Teams) -> None:
        self._dock, self.doors, self._crews = dock, doors, dock.crews
        self.stays = np.isin(np.arange(len(choice.wage)), self._crews.crew[self._crews.closes == NEVER])
        is_alone = np.bincount(self._crews.side, self.stays, 2)[self._crews.side] == 1
        self.choice = choice._replace(least=np.maximum(choice.least, self.stays & is_alone & (choice.most > 0)))
        self._pinned = np.flatnonzero(dock.home_pool != NONE)

    def _spare(self, side: int, counts: Ints, jobs: Ints, start: Ints) -> Duty:
        """The teams left over by these jobs, and by one more after all time if the side has any."""
        dock, jobs = self._dock, jobs[self._dock.side[jobs] == side]
        last = np.full(int(side in dock.side[[0, -1]]), NEVER - 1)
        starts, ends = np.append(start[jobs], last), np.append(start[jobs] + dock.duration[jobs], last + 1)
        return less_work(self._crews.duty(side, counts), starts, ends)

    def _on_duty_at(self, side: int, time: int) -> Ints:
        crews = self._crews
        return crews.crew[(crews.side[crews.crew] == side) & (crews.opens <= time) & (time < crews.closes)]

    def _least_in_hours(self, crew: int, duty: Duty) -> int:
        own = self._crews.crew == crew
        turns = np.searchsorted(duty.begins, np.stack([self._crews.opens[own], self._crews.closes[own]], axis=1))
        return min((int(duty.teams[first:last].min()) for first, last in turns.tolist()), default=2**62)

    def _doors_free(self, side: int, counts: Ints) -> Duty:
        duty = self._crews.duty(side, counts)
        return Duty(duty.begins, min(self.doors[side], 2**40) - duty.teams)

    def allows(self, counts: Ints) -> bool:
        steps = (self._spare(side, counts, self._pinned, self._dock.earliest) for side in (0, 1))
        return all(duty.teams.min() >= 0 for duty in (*steps, self._doors_free(0, counts), self._doors_free(1, counts)))

    def _covered(self, counts: Ints) -> Ints | None:
        """With teams added, as cheaply as the doors allow, until the last shifts and the started work have theirs."""
        for side in (0, 1):
            while (spare := self._spare(side, counts, self._pinned, self._dock.earliest)).teams.min() < 0:
                able, free = (
                    self._on_duty_at(side, int(spare.begins[spare.teams.argmin()])),
                    self._doors_free(side, counts),
                )
                crews = [crew for crew in able.tolist() if self._least_in_hours(crew, free) > 0]
                if not crews:
                    return None
                counts[min(crews, key=self.choice.wage.__getitem__)] += 1
        return counts

    def repaired(self, wanted: Floats | Ints) -> Staff:
        """Allowed counts near these."""
        counts = np.clip(np.rint(wanted), self.choice.least, self.choice.most).astype(np.int64)
        for side in (0, 1):
            while (free := self._doors_free(side, counts)).teams.min() < 0:
                crews = self._on_duty_at(side, int(free.begins[free.teams.argmin()]))
                counts[crews[counts[crews].argmax()]] -= 1
        for first in (counts, counts // 2, np.zeros_like(counts)):
            if (found := self._covered(first.copy())) is not None:
                return tuple(found.tolist())
        raise InputError("no team counts for the shifts cover the started work within the max teams")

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
            wanted += work / np.maximum(hours, 2 * dock.typical_duration) / FIRST_LOAD
        return self.repaired(np.ceil(wanted))

    def trimmed(self, staff: Staff, plan: Plan) -> Staff:
        """Without the teams that the plan can spare, the dearest first."""
        counts, jobs = np.array(staff), np.arange(len(self._dock))
        spare = [self._spare(side, counts, jobs, plan.start) for side in (0, 1)]
        for crew in np.argsort(-self.choice.wage, kind="stable").tolist():
            side = self._crews.side[crew]
            if idle := min(counts[crew] - self.choice.least[crew], self._least_in_hours(crew, spare[side])):
                counts[crew] -= max(idle, 0)
                spare[side] = self._spare(side, counts, jobs, plan.start)
        return tuple(counts.tolist())
