"""This module holds a lower bound as a function of the team counts."""

import math
from typing import NamedTuple

import numpy as np

from ..kernels.arrays import Floats
from .dock import Dock
from .staff import StaffRange

_ROUNDING = 1e-11  # as a share of a sum's size: about 90,000 times the error of one operation in float64


class LinearBound(NamedTuple):
    """The jobs cost at least `base`, less the rent of each hired team's time.

    It is the value of a Lagrangian relaxation, in which the staff is only a right-hand side. So the prices that were
    found for one staff bound every other.
    """

    base: float
    rent: Floats  # for one team of each crew

    @classmethod
    def safely(cls, job_costs: Floats, rent: Floats, size: float = 0.0) -> "LinearBound":
        """The base is lowered and the rents are raised by more than this sum, and every later one, can be off.

        `size` is the total of any terms that cancel within the jobs' costs, whose errors those costs do not show.
        """
        margin = _ROUNDING * (np.abs(job_costs).sum() + size)
        return cls(float(job_costs.sum() - margin), rent * (1 + _ROUNDING))

    @classmethod
    def total(cls, parts: "list[LinearBound]") -> "LinearBound":
        """Add the bounds of parts that share no job: a plan for all is a plan for each part, with all the teams."""
        return cls(math.fsum(part.base for part in parts), np.sum([part.rent for part in parts], axis=0))

    def at(self, dock: Dock, staffs: StaffRange | None = None) -> float:
        """Return the bound for the dock's staff, or else on the whole cost of any of these, with a count for each crew.

        That is linear in each count, and so least at one end of its range. The wages get the same margin as the rents.
        """
        if not staffs:
            return self.base - float(self.rent @ dock.crew_sizes)
        net_wage = staffs.wage * (1 - _ROUNDING) - self.rent
        cheapest = np.where(net_wage > 0, staffs.least, staffs.most)
        return self.base + float(net_wage @ cheapest)
