"""A lower bound as a function of the team counts."""

import math
from typing import NamedTuple

import numpy as np

from .._kernels.arrays import Floats
from .dock import Dock

_ROUNDING = 1e-11  # far above float64's error in these sums, as a share of their size


class LinearBound(NamedTuple):
    """Earliness and tardiness cost at least `base`, less the rent of each hired team's time."""

    base: float
    rent: Floats  # for one team of each crew

    @classmethod
    def safely(cls, job_costs: Floats, rent: Floats, size: float = 0.0) -> "LinearBound":
        """With room for rounding. `size` is the total of any terms that cancel within the jobs' costs."""
        return cls(float(job_costs.sum() - _ROUNDING * (np.abs(job_costs).sum() + size)), rent * (1 + _ROUNDING))

    @classmethod
    def total(cls, parts: "list[LinearBound]") -> "LinearBound":
        return cls(math.fsum(part.base for part in parts), np.sum([part.rent for part in parts], axis=0))

    def at(self, dock: Dock) -> float:
        return self.base - float(self.rent @ dock.crew_sizes)

    def bound(self, dock: Dock) -> int:
        return math.ceil(self.at(dock))
