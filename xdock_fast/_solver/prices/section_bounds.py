"""All staffs share one set of sections. The prices for one staff then bound every other, section by section."""

from dataclasses import replace

import numpy as np

from ..dock.dock import Dock
from ..dock.linear_bound import LinearBound
from ..kernels.arrays import Floats, Ints
from ..waves.cutting import separate_waves
from .sections import Section, split, usual_size
from .wage_shares import shared_staffs


class SectionBounds:
    """It is a linear bound for each staff that has been priced (rows) and each section (columns)."""

    def __init__(self) -> None:
        self._sections: list[Section] = []
        self._base = np.zeros((0, 0))
        self._rent = np.zeros((0, 0, 0))
        self.changes = 0

    def _best(self, crew_sizes: Ints | Floats) -> tuple[Floats, Floats]:
        """Return each section's base and rents."""
        rows = (self._base - self._rent @ crew_sizes).argmax(axis=0)
        columns = np.arange(len(rows))
        return self._base[rows, columns], self._rent[rows, columns]

    def sections_for(self, dock: Dock, start: Ints, threads: int) -> list[Section]:
        """Return the sections for another staff, each with the best bound that is known.

        The first staff's plan says where they are cut.
        """
        if self._sections:
            base, rent = self._best(dock.crew_sizes)
            self._base = np.concatenate([self._base, [base]])
            self._rent = np.concatenate([self._rent, [rent]])
        else:
            size = usual_size(dock, threads)
            self._sections = [section for jobs in separate_waves(dock) for section in split(dock, start, size, jobs)]
            groups = [section.jobs for section in self._sections]
            for section, staffs in zip(self._sections, shared_staffs(dock, start, groups), strict=True):
                section.staffs = staffs
            base = np.array([section.linear_bound.base for section in self._sections])
            rent = np.array([section.linear_bound.rent for section in self._sections])
            self._base = np.array([base])
            self._rent = np.array([rent])
        return [
            replace(section, linear_bound=LinearBound(base[column], rent[column]), slot=(len(self._base) - 1, column))
            for column, section in enumerate(self._sections)
        ]

    def keep(self, section: Section) -> None:
        """Keep a section's bound, which has risen."""
        if section.slot:
            self._base[section.slot], self._rent[section.slot] = section.linear_bound
            self.changes += 1

    def best_at(self, crew_sizes: Ints | Floats) -> LinearBound | None:
        """Return a bound for the whole day.

        Each section's holds for every staff, so the sum of the best at these sizes does.
        """
        if not self._sections:
            return None
        base, rent = self._best(crew_sizes)
        return LinearBound(float(base.sum()), rent.sum(axis=0))
