"""The team time on a grid: given, or for a choice of staff, as variables of the relaxation."""

import copy
from typing import NamedTuple

import numpy as np

from .._dock.dock import Staff
from .._dock.linear_bound import LinearBound
from .._kernels.arrays import Floats, Ints, Singles, blank, copied
from .._kernels.prices.bound import Turns, add_rents
from .._kernels.prices.hiring import cap_rents
from .._kernels.prices.state import Crew, Hires
from .._kernels.simd import WIDTH
from .grid import Grid, coverage
from .tuning import HIRING

_ROUNDING_DUST = 1e-9  # of a cell: what a running sum leaves between two turns


class Choice(NamedTuple):
    """For each crew, the teams that may be hired, and the wage of one."""

    least: Ints
    most: Ints
    wage: Ints

    @classmethod
    def fixed(cls, staff: Staff | Ints) -> "Choice":
        """Teams that are given cost nothing."""
        counts = np.array(staff)
        return cls(counts, counts, np.zeros_like(counts))

    @property
    def is_fixed(self) -> bool:
        return np.array_equal(self.least, self.most)

    def around(self, staff: Staff, reach: int) -> "Choice":
        counts = np.array(staff)
        return Choice(np.maximum(self.least, counts - reach), np.minimum(self.most, counts + reach), self.wage)

    def bound(self, linear_bound: LinearBound) -> float:
        """On the whole cost, wages included, whichever of these are hired."""
        margin = self.wage * (1 - 1e-11) - linear_bound.rent
        return linear_bound.base + float(margin @ np.where(margin > 0, self.least, self.most))


class Supply:
    """`given` has each cell's teams that are no variable."""

    def __init__(self, grid: Grid, choice: Choice | None, teams: Floats) -> None:
        self.grid, self.choice = grid, choice
        self._crew, self._opens, self._closes = grid.turns()
        side = grid.dock.crews.side[self._crew]
        self._turns = Turns(self._crew, self._opens + side, self._closes + side)
        given = np.zeros(len(self._crew)) if choice else teams[self._crew]
        self.given = coverage(self._opens, self._closes, given, 2 * grid.cells) * grid.jobs_per_cell
        self.hires, self._teams = (
            self._hires(choice, teams) if choice else Hires(blank(Crew, 0), np.zeros(0, "f")),
            teams,
        )

    def _hires(self, choice: Choice, teams: Floats) -> Hires:
        grid, crews = self.grid, blank(Crew, len(teams))
        crews["teams"], crews["least"], crews["most"], crews["wage"] = teams, *choice
        working, first_turns, turns = np.unique(self._crew, return_index=True, return_counts=True)
        first = self._opens[first_turns].astype(np.int64)
        end = np.ceil(self._closes[first_turns + turns - 1]).astype(np.int64)
        length = -(-(end - first) // WIDTH) * WIDTH
        offset = np.cumsum(length) - length
        for key, column in (("first", first), ("length", length), ("offset", offset)):
            crews[key][working] = column
        moved = np.repeat(offset - first, turns)
        shares = coverage(self._opens + moved, self._closes + moved, np.ones(len(moved)), int(length.sum()))
        shares[shares < _ROUNDING_DUST] = 0
        # What a team more does to its own hours' prices in one step: cell by cell, and through the lift.
        cells = np.bincount(self._crew, self._closes - self._opens, len(teams))
        lifted = 1 + HIRING.lift * (cells / max(1.0, grid.cells_a_job)) ** 2
        response = cells * lifted * grid.jobs_per_cell / (2 + teams)
        crews["step"] = np.divide(HIRING.step, response, out=np.ones(len(teams)), where=response > 0)
        return Hires(crews, (shares * grid.jobs_per_cell).astype(np.float32))

    @property
    def teams(self) -> Floats:
        return self.hires.crews["teams"].copy() if self.choice else self._teams

    def fork(self, choice: Choice | None = None) -> "Supply":
        twin = copy.copy(self)
        twin.choice = choice or self.choice
        if twin.choice:
            twin.hires = self.hires._replace(crews=copied(self.hires.crews))
        if choice:
            twin.hires.crews["least"], twin.hires.crews["most"] = choice.least, choice.most
        return twin

    def rents(self, sums: Floats) -> Floats:
        """Of one team of each crew. `sums` has, for each side, the price of all cells before each cell."""
        rents = np.zeros(len(self._teams))
        add_rents(sums, self._turns, rents)
        return rents

    def affordable(self, price: Singles) -> Singles:
        """Scaled down wherever a crew that could hire more earns over its wage, which would cost the bound dearly."""
        if not self.choice:
            return price
        scaled = price.copy()
        cap_rents(self.hires, scaled)
        return scaled
