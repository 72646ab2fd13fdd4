"""This module says what the searches so far prove of any range of staffs."""

import math
from collections.abc import Collection

import numpy as np

from ..dock.dock import Dock
from ..dock.linear_bound import LinearBound
from ..dock.staff import Staff, StaffRange
from ..kernels.arrays import Floats, Ints
from ..prices.section_bounds import SectionBounds
from ..search.search import Search
from ..work import WORK, count


def middle(staffs: StaffRange) -> Ints:
    """Return the geometric middle, since a range may reach far past any count of use."""
    least, most = staffs.least + 1.0, staffs.most + 1.0
    return np.maximum(np.sqrt(least * most).astype(np.int64) - 1, staffs.least)


def proven_by(dock: Dock, staffs: StaffRange, base: Floats | float, rent: Floats) -> Floats:
    """Return, for each linear bound, the least cost of these staffs beyond the least wages.

    Each team beyond the least saves at most its rent, and costs its wage. The margins of `LinearBound` cover the sums.
    """
    least, most = dock.crew_sizes_of(staffs.least), dock.crew_sizes_of(staffs.most)
    wage = staffs.wage if dock.shifts else staffs.wage[dock.crews.side]
    saving = np.maximum(rent - wage, 0)
    return base - rent @ least - saving @ (most - least)


class StaffBounds:
    def __init__(self, dock: Dock, shared: SectionBounds, searches: Collection[Search]) -> None:
        self._dock = dock
        self._shared = shared
        # Sections that were joined may prove more than the shared ones.
        unpriced = LinearBound(0.0, np.zeros(len(dock.crews.side)))
        linear_bounds = [unpriced, *filter(None, (search.linear_bound() for search in searches))]
        self._base = np.array([one.base for one in linear_bounds])
        self._rent = np.array([one.rent for one in linear_bounds])
        self._staffs = np.array([search.dock.staff for search in searches])
        self._proven = np.array([search.bound() for search in searches])
        self._at: dict[Staff, int] = {}

    def at(self, staff: Staff, wage: Ints) -> int:
        if staff not in self._at:
            self._at[staff] = self.within(StaffRange(np.array(staff), np.array(staff), wage))
        return self._at[staff]

    def within(self, staffs: StaffRange) -> int:
        """Bound the whole cost, wages included, by any linear bound or by the bound for a staff with more teams."""
        count(WORK.staff_bound)
        if found := self._shared.best_at(self._dock.crew_sizes_of(middle(staffs))):
            self._base[0], self._rent[0] = found  # in place of the unpriced one
        priced = max(0.0, proven_by(self._dock, staffs, self._base, self._rent).max())
        has_more_teams = (self._staffs >= staffs.most).all(axis=1)  # fewer never do better
        proven = int(self._proven.max(initial=self._dock.plain_bound, where=has_more_teams))
        return staffs.least_wages + max(proven, math.ceil(priced))
