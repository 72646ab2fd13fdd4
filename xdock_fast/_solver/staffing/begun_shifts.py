"""This module finds what is left to choose of the shifts' counts once some have begun. Arrays go by crew."""

from typing import NamedTuple

import numpy as np

from ..._common.notices import tell
from ..._model.jobs import SIDES
from ..._model.past.begun import Past
from ..._request import Request
from ..dock.crews import less_work
from ..dock.dock import Dock
from ..dock.headroom import Headroom
from ..dock.staff import StaffRange
from ..dock.staff_rules import StaffRules
from ..kernels.arrays import Flags, Ints


class RemainingStaffs(NamedTuple):
    staffs: StaffRange
    only_paid: Ints  # teams that were hired and can do no more: their shift is over, or their doors have gone


def _worked_counts(day: Dock, past: Past, counts: Ints, is_unknown: Flags) -> Ints:
    """Return the counts with as many teams in each shift of unknown counts as the work in it has shown."""
    counts = counts.copy()
    for side in (0, 1):
        jobs = past.timing.has_begun & (day.side == side)
        worked_until = np.minimum(past.timing.end[jobs], past.now)
        spare = Headroom(day.crews, side, less_work(day.crews.duty(side, counts), past.start[jobs], worked_until))
        for crew in np.flatnonzero(is_unknown & (day.crews.side == side)).tolist():
            counts[crew] = max(0, -spare.least(crew))
            spare.add(crew, counts[crew])
    return counts


def _finishers(rules: StaffRules, day: Dock, least: Ints, is_settled: Flags, starts: Ints) -> Ints:
    """Put one team in the last to begin of the shifts that stay, on each side with jobs and no such team yet."""
    finishers = np.zeros_like(least)
    for side in day.sides_with_jobs:
        staying = np.flatnonzero(rules.stays & (day.crews.side == side))
        if not least[staying].any():
            finishers[max(staying, key=lambda crew: (not is_settled[crew], starts[crew]))] = 1
    return finishers


def _within_doors(rules: StaffRules, least: Ints, finishers: Ints) -> Ints:
    """Cut the counts where the doors are fewer than when these teams were hired. The shifts that stay are cut last."""
    least = least.copy()
    for side in (0, 1):
        doors = rules.door_room(side, least + finishers)
        for at_work in doors.shortfalls():
            cut = max(at_work, key=lambda crew: (least[crew] > 0, not rules.stays[crew], least[crew]))
            least[cut] -= 1
            doors.add(cut, 1)
    return least


def remaining_staffs(rules: StaffRules, day: Dock, request: Request) -> RemainingStaffs:
    """`rules` are those of the day as booked. A shift that has begun, or is to be kept, has its earlier counts."""
    shifts = request.instance.shifts
    past = request.past
    earlier = request.earlier_counts()
    starts = np.tile([shift.start for shift in shifts], 2)
    has_begun = starts < past.now
    is_over = (np.tile([shift.end for shift in shifts], 2) <= past.now) & ~rules.stays
    is_kept = (has_begun | request.keeps_teams) & np.tile([pair is not None for pair in earlier], 2)
    is_settled = is_kept | is_over
    kept = np.where(is_kept, np.array([pair or (0, 0) for pair in earlier]).T.ravel(), 0)
    paid = _worked_counts(day, past, kept, has_begun & ~is_kept)

    least = np.where(is_over, 0, np.minimum(paid, rules.staffs.most))
    finishers = _finishers(rules, day, least, is_settled, starts)
    least = _within_doors(rules, least, finishers)
    only_paid = paid - least
    for crew in np.flatnonzero((finishers > 0) & is_settled).tolist():
        least[crew] = 1
        tell(f"The last shift has no {SIDES[day.crews.side[crew]]} team, and gains one to finish the work.")
    most = np.where(is_settled, least, rules.staffs.most)
    return RemainingStaffs(StaffRange(least, most, rules.staffs.wage), only_paid)
