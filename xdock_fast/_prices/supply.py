"""The team time on a grid: given, or for a choice of staff, as variables of the relaxation."""

import copy
from typing import NamedTuple

import numpy as np

from .._dock.linear_bound import LinearBound
from .._kernels.arrays import Floats, Ints, Singles, blank, copied
from .._kernels.prices.state import Crew, Hires
from .._kernels.simd import WIDTH
from .grid import Grid, coverage
from .tuning import HIRING


class Choice(NamedTuple):
    """For each crew, the teams that may be hired, and the wage of one."""

    least: Ints
    most: Ints
    wage: Ints

    def bound(self, linear_bound: LinearBound) -> float:
        """On the whole cost, wages included, whichever of these are hired."""
        margin = self.wage * (1 - 1e-11) - linear_bound.rent
        return linear_bound.base + float(margin @ np.where(margin > 0, self.least, self.most))


class Supply:
    """`given` has each cell's teams that are no variable."""

    def __init__(self, grid: Grid, choice: Choice | None, teams: Floats) -> None:
        self.grid, self.choice = grid, choice
        self._crew, self._opens, self._closes = grid.turns()
        given = np.zeros(len(self._crew)) if choice else teams[self._crew]
        self.given = coverage(self._opens, self._closes, given, 2 * grid.cells) * grid.jobs_per_cell
        self.hires, self._teams = (
            self._hires(choice, teams) if choice else Hires(blank(Crew, 0), np.zeros(0, "f")),
            teams,
        )

    def _hires(self, choice: Choice, teams: Floats) -> Hires:
        grid, crews, shares, offset = self.grid, blank(Crew, len(teams)), [np.zeros(0)], 0
        crews["teams"], crews["least"], crews["most"], crews["wage"] = teams, *choice
        edges, typical = np.searchsorted(self._crew, np.arange(len(teams) + 1)), max(1.0, grid.cells_a_job)
        for index in range(len(teams)):
            crew, turns = crews[index], slice(edges[index], edges[index + 1])
            crew.step = 1.0
            if turns.start < turns.stop:
                crew.first, crew.offset = int(self._opens[turns][0]), offset
                crew.length = -(-(int(np.ceil(self._closes[turns][-1])) - crew.first) // WIDTH) * WIDTH
                opens, closes = self._opens[turns] - crew.first, self._closes[turns] - crew.first
                shares.append(coverage(opens, closes, np.full(len(opens), grid.jobs_per_cell), crew.length))
                # What a team more does to its own hours' prices in one step: cell by cell, and through the lift.
                cells, crowd = float((closes - opens).sum()), (2 + teams[index]) * grid.jobs_per_cell
                response = cells * (1 + HIRING.lift * (cells / typical) ** 2) * grid.jobs_per_cell**2 / crowd
                crew.step, offset = HIRING.step / response, offset + crew.length
        return Hires(crews, np.concatenate(shares).astype(np.float32))

    @property
    def teams(self) -> Floats:
        return self.hires.crews["teams"].copy() if self.choice else self._teams

    def fork(self, choice: Choice | None = None) -> "Supply":
        twin = copy.copy(self)
        twin.hires, twin.choice = self.hires._replace(crews=copied(self.hires.crews)), choice or self.choice
        if choice:
            twin.hires.crews["least"], twin.hires.crews["most"] = choice.least, choice.most
        return twin

    def rents(self, sums: Floats) -> Floats:
        """Of one team of each crew. `sums` has, for each side, the price of all cells before each cell."""
        side, cells = self.grid.dock.crews.side[self._crew], np.arange(sums.size)
        opens, closes = (np.interp(ends + side, cells, sums.ravel()) for ends in (self._opens, self._closes))
        return np.bincount(self._crew, np.maximum(closes - opens, 0), len(self._teams)).astype(float)

    def affordable(self, price: Singles) -> Singles:
        """Scaled down wherever a crew that could hire more earns over its wage, which would cost the bound dearly."""
        if not self.choice:
            return price
        scale = np.ones(len(price), dtype=np.float32)
        for crew in self.hires.crews[self.hires.crews["teams"] < self.choice.most - 1]:
            cells = slice(crew.first, crew.first + crew.length)
            share = self.hires.share[crew.offset : crew.offset + crew.length]
            if (rent := float(share @ (price[cells] * scale[cells]))) > crew.wage:
                scale[cells] *= np.where(share > 0, crew.wage / rent * (1 - 1e-6), 1)
        return price * scale
