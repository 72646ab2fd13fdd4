"""A staff is what is hired: a count for each side, or with shifts, for each shift and side."""

from typing import NamedTuple

import numpy as np

from ..kernels.arrays import Ints

Teams = tuple[int, int]  # inbound and outbound
Staff = tuple[int, ...]  # two counts, or those of every inbound shift and then every outbound one


class StaffRange(NamedTuple):
    """For each count of a staff, the teams that may be hired, and the wage of one."""

    least: Ints
    most: Ints
    wage: Ints

    @classmethod
    def fixed(cls, staff: Staff | Ints) -> "StaffRange":
        """Teams that are given cost nothing."""
        counts = np.array(staff)
        return cls(counts, counts, np.zeros_like(counts))

    @property
    def is_fixed(self) -> bool:
        return np.array_equal(self.least, self.most)

    @property
    def least_wages(self) -> int:
        return int(self.wage @ self.least)

    def around(self, staff: Staff, reach: int) -> "StaffRange":
        counts = np.array(staff)
        return StaffRange(np.maximum(self.least, counts - reach), np.minimum(self.most, counts + reach), self.wage)


def highest_teams(inbound_count: int, team: Ints) -> Teams:
    return int(team[:inbound_count].max(initial=0)), int(team[inbound_count:].max(initial=0))


def larger(one: Teams, other: Teams) -> Teams:
    return max(one[0], other[0]), max(one[1], other[1])
