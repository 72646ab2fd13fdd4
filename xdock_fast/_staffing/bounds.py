"""What the searches so far prove of any range of staffs."""

import math
from collections.abc import Collection

import numpy as np

from .._dock.dock import Dock, Staff
from .._dock.linear_bound import LinearBound
from .._kernels.arrays import Floats, Ints
from .._prices.section_bounds import SectionBounds
from .._prices.supply import Choice
from .._search.search import Search


def middle(choice: Choice) -> Ints:
    """Geometric, since a range may reach far past any count of use."""
    return np.sqrt((choice.least + 1.0) * (choice.most + 1.0)).astype(np.int64).clip(choice.least + 1) - 1


def proven_by(dock: Dock, choice: Choice, base: Floats | float, rent: Floats) -> Floats:
    """For each linear bound, the least cost of these staffs beyond the least wages."""
    least, most = dock.crew_sizes_of(choice.least), dock.crew_sizes_of(choice.most)
    wage = choice.wage if dock.shifts else choice.wage[dock.crews.side]
    return base - rent @ least - np.maximum(rent - wage, 0) @ (most - least)


class StaffBounds:
    def __init__(self, dock: Dock, shared: SectionBounds, searches: Collection[Search]) -> None:
        self._dock, self._shared = dock, shared
        # Sections that were joined may prove more than the shared ones.
        unpriced = LinearBound(0.0, np.zeros(len(dock.crews.side)))
        linear_bounds = [unpriced, *(found for search in searches if (found := search.linear_bound()))]
        self._base = np.array([one.base for one in linear_bounds])
        self._rent = np.array([one.rent for one in linear_bounds])
        self._staffs = np.array([search.dock.staff for search in searches])
        self._proven = np.array([search.bound() for search in searches])
        self._at: dict[Staff, int] = {}

    def at(self, staff: Staff, wage: Ints) -> int:
        if staff not in self._at:
            self._at[staff] = self.within(Choice(np.array(staff), np.array(staff), wage))
        return self._at[staff]

    def within(self, choice: Choice) -> int:
        """On the whole cost, wages included."""
        if found := self._shared.best_at(self._dock.crew_sizes_of(middle(choice))):
            self._base[0], self._rent[0] = found
        priced = max(0.0, proven_by(self._dock, choice, self._base, self._rent).max())
        has_more_teams = (self._staffs >= choice.most).all(axis=1)  # fewer never do better
        proven = int(self._proven.max(initial=self._dock.plain_bound, where=has_more_teams))
        return int(choice.wage @ choice.least) + max(proven, math.ceil(priced))
