"""This module holds the team time on a grid: given, or for a range of staffs, as variables of the relaxation."""

import copy

import numpy as np

from ..dock.staff import StaffRange
from ..kernels.arrays import Floats, Ints, Singles, blank, copied
from ..kernels.prices.bound import Stints, add_rents
from ..kernels.prices.crew_sizes import cap_rents
from ..kernels.prices.state import CrewSize, CrewSizes
from ..kernels.simd import in_vectors
from .grid import Grid, coverage
from .tuning import CREW_SIZES, ROUND

_ROUNDING_DUST = 1e-9  # of a cell: what a running sum leaves between two stints


class Capacity:
    """`given` has each cell's teams that are no variable."""

    def __init__(self, grid: Grid, staffs: StaffRange | None, teams: Floats) -> None:
        self.grid = grid
        self.staffs = staffs
        self._crew, self._opens, self._closes = grid.stints()
        side = grid.dock.crews.side[self._crew]
        self._stints = Stints(self._crew, self._opens + side, self._closes + side)  # a row of sums is one longer
        given = np.zeros(len(self._crew)) if staffs else teams[self._crew]
        self.given = coverage(self._opens, self._closes, given, 2 * grid.cells) * grid.jobs_per_cell
        self._teams = teams
        self.sizes = CrewSizes(blank(CrewSize, 0), np.zeros(0, np.float32))
        if staffs:
            self.sizes = self._free_sizes(staffs, teams)
            # With too few teams to fit the grid, prices would rise without end, while the bound lets jobs leave it.
            self.given[grid.overflow] = len(grid.dock)

    def _free_sizes(self, staffs: StaffRange, teams: Floats) -> CrewSizes:
        grid = self.grid
        crews = blank(CrewSize, len(teams))
        crews["teams"] = teams
        crews["least"], crews["most"], crews["wage"] = staffs
        working, first_stints, stints = np.unique(self._crew, return_index=True, return_counts=True)
        first = self._opens[first_stints].astype(np.int64)
        end = np.ceil(self._closes[first_stints + stints - 1]).astype(np.int64)
        length = in_vectors(end - first)
        offset = np.cumsum(length) - length
        for key, column in (("first", first), ("length", length), ("offset", offset)):
            crews[key][working] = column
        moved = np.repeat(offset - first, stints)
        shares = coverage(self._opens + moved, self._closes + moved, np.ones(len(moved)), int(length.sum()))
        shares[shares < _ROUNDING_DUST] = 0
        # What a team more, in this crew and in each that overlaps it, does to its own hours' prices in one step.
        crews_on_duty = coverage(self._opens, self._closes, np.ones(len(self._crew)), 2 * grid.cells)
        so_far = np.append(0, crews_on_duty.cumsum())
        opens, closes = np.interp([self._opens, self._closes], np.arange(len(so_far)), so_far)
        lanes = np.take(grid.dock.teams, grid.dock.crews.side)
        crew_cells = np.bincount(self._crew, closes - opens, len(teams))
        response = crew_cells * grid.jobs_per_cell / (ROUND.spare_crowd + lanes)
        crews["step"] = np.divide(CREW_SIZES.step, response, out=np.ones(len(teams)), where=response > 0)
        return CrewSizes(crews, (shares * grid.jobs_per_cell).astype(np.float32))

    @property
    def teams(self) -> Floats:
        return self.sizes.crews["teams"].copy() if self.staffs else self._teams

    def fork(self, staffs: StaffRange | None = None) -> "Capacity":
        twin = copy.copy(self)
        twin.staffs = staffs or self.staffs
        if twin.staffs:
            twin.sizes = self.sizes._replace(crews=copied(self.sizes.crews))
        if staffs:
            twin.sizes.crews["least"], twin.sizes.crews["most"] = staffs.least, staffs.most
        return twin

    def cells_that_can_hire(self) -> Ints:
        """Return those in which a crew is below its most teams."""
        crews = self.sizes.crews[self._crew]
        can_hire = crews["teams"] < crews["most"]
        covered = coverage(self._opens, self._closes, can_hire.astype(float), len(self.given))
        return np.flatnonzero(covered > _ROUNDING_DUST)

    def rents(self, sums: Floats) -> Floats:
        """Return the rent of one team of each crew.

        `sums` has, for each side, the price of all cells before each cell.
        """
        rents = np.zeros(len(self._teams))
        add_rents(sums, self._stints, rents)
        return rents

    def affordable(self, price: Singles) -> Singles:
        """Scale the prices down wherever a crew that could hire earns over its wage, which would weaken the bound."""
        if not self.staffs:
            return price
        scaled = price.copy()
        cap_rents(self.sizes, scaled)
        return scaled
