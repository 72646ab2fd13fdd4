"""One moment's prices, and what they prove."""

import numpy as np

from .._dock.linear_bound import LinearBound
from .._kernels.arrays import Floats, Ints, Singles, blank
from .._kernels.prices.bound import BLOCK, Extent, Tariff, cheapest_starts, price_starts, trim_windows
from .._kernels.prices.state import Bands
from .supply import Supply


class Prices:
    """`guess` has a start for each job that is probably cheap. With a choice of staff, `bound` includes the wages."""

    def __init__(self, supply: Supply, bands: Bands, team_price: Singles, guess: Ints) -> None:
        grid = self.grid = supply.grid
        self._bands, dock = bands, grid.dock
        self._team_sums, self._floors = np.zeros(2 * (grid.cells + 1)), np.zeros(2 * (grid.cells // BLOCK + 1))
        self.least_costs, starts = np.empty(len(dock)), guess - grid.origin
        link_prices = cheapest_starts(bands, supply.affordable(team_price), self._tariff(), self.least_costs, starts)
        self.cheapest = starts + grid.origin
        team_prices = self._team_sums[grid.cells] + self._team_sums[-1]
        uses = 1 + len(dock) / 100 + len(dock.crews.crew) * max(dock.teams) / 1000
        size = team_prices * uses + 2 * link_prices
        self.linear_bound = LinearBound.safely(self.least_costs, supply.rents(self._team_sums), size)
        self.bound = supply.choice.bound(self.linear_bound) if supply.choice else self.linear_bound.at(dock)

    def _tariff(self) -> Tariff:
        grid, sums = self.grid, self._team_sums
        return Tariff(grid.jobs, grid.arc_of, grid.frame, sums, self._floors, np.empty(grid.cells + 1), blank(Extent))

    def before(self, side: Ints, time: Ints) -> Floats:
        """The price of one team's time on each of these sides, up to these times."""
        grid = self.grid
        cell = np.clip((time - grid.origin) / grid.cell, 0, grid.cells) + side * (grid.cells + 1)
        return np.interp(cell, np.arange(len(self._team_sums)), self._team_sums)

    def excess(self, jobs: Ints, starts: Ints) -> Floats:
        """For each job (ascending) and start, how far above the bound any plan with that start must be."""
        costs = np.empty(len(jobs))
        price_starts(self._bands, self._tariff(), jobs, starts - self.grid.origin, costs)
        return costs - self.least_costs[jobs]

    def most_own_cost(self, excess: float) -> Floats:
        """No start within this excess has more earliness or tardiness cost. Only link prices can pay a job back."""
        arcs, paid = self._bands.arcs, np.append(0, np.cumsum(self._bands.link_price, dtype=float))
        of_links = paid[arcs["offset"] + arcs["count"]] - paid[arcs["offset"]]
        return self.least_costs + np.bincount(arcs["source"], of_links, len(self.least_costs)) + excess + 1

    def windows_within(self, excess: float) -> tuple[Ints, Ints]:
        """Each job's first and last start on the lattice that may be within this excess."""
        grid, unit = self.grid, self.grid.unit
        first, last = grid.dock.affordable_windows(
            np.ceil(np.clip(self.most_own_cost(excess), 0, 2.0**61)).astype(np.int64)
        )
        first = -(-np.maximum(first - grid.origin, grid.jobs["earliest"]) // unit) * unit
        last = np.minimum(last - grid.origin, grid.jobs["latest"]) // unit * unit
        trim_windows(self._bands, self._tariff(), self.least_costs + excess, unit, first, last)
        return first + grid.origin, last + grid.origin
