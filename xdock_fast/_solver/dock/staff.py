"""A staff is what is hired: a count for each side, or with shifts, for each shift and side."""

from typing import NamedTuple

import numpy as np

from ..kernels.arrays import Flags, Ints

Teams = tuple[int, int]  # inbound and outbound
Staff = tuple[int, ...]  # two counts, or those of every inbound shift and then every outbound one


class StaffRange(NamedTuple):
    """It has, for each count of a staff, the teams that may be hired, and the wage of one."""

    least: Ints
    most: Ints
    wage: Ints

    @classmethod
    def fixed(cls, staff: Staff | Ints) -> "StaffRange":
        """Return the range of one given staff, whose teams cost nothing."""
        counts = np.array(staff)
        return cls(counts, counts, np.zeros_like(counts))

    @property
    def is_fixed(self) -> bool:
        return np.array_equal(self.least, self.most)

    @property
    def free_counts(self) -> Ints:
        return np.flatnonzero(self.least < self.most)

    @property
    def least_wages(self) -> int:
        return int(self.wage @ self.least)

    def fixing(self, is_fixed: Flags, counts: Ints) -> "StaffRange":
        """Return the range with some of its counts held at these."""
        return StaffRange(np.where(is_fixed, counts, self.least), np.where(is_fixed, counts, self.most), self.wage)

    def halved(self, count: int, below: int) -> list["StaffRange"]:
        """Return the staffs in which this count is at most `below`, and the others."""
        least, most = self.least.copy(), self.most.copy()
        most[count] = below
        least[count] = below + 1
        return [self._replace(most=most), self._replace(least=least)]

    def around(self, staff: Staff, reach: int) -> "StaffRange":
        counts = np.array(staff)
        return StaffRange(np.maximum(self.least, counts - reach), np.minimum(self.most, counts + reach), self.wage)


def one_more(count: int, counts: int) -> Ints:
    """Return the step that adds a team to one of so many counts."""
    step = np.zeros(counts, dtype=np.int64)
    step[count] = 1
    return step


def highest_teams(inbound_count: int, team: Ints) -> Teams:
    return int(team[:inbound_count].max(initial=0)), int(team[inbound_count:].max(initial=0))


def larger(one: Teams, other: Teams) -> Teams:
    return max(one[0], other[0]), max(one[1], other[1])
