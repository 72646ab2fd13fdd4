"""It holds one moment's dual prices, and what they prove: the Lagrangian bound, and each start's reduced cost."""

import numpy as np

from ..dock.dock import Dock
from ..dock.linear_bound import LinearBound
from ..kernels.arrays import Floats, Ints, Singles, Structs, blank
from ..kernels.infinity import UNLIMITED
from ..kernels.prices.bound import (
    BLOCK,
    Extent,
    PricedCrossing,
    PriceTables,
    cheapest_starts,
    price_starts,
    trim_windows,
)
from ..kernels.prices.state import Bands
from ..work import WORK, count
from .capacity import Capacity
from .grid import Grid

_JOBS_A_MARGIN = 100  # see `_cancelling_size`
_STINTS_A_MARGIN = 1000  # the same
_RELATIVE_ROUNDING = 1e-9  # of a cost: millions of times the error of one operation in float64
_ABSOLUTE_ROUNDING = 1e-6  # for a cost near 0, and far below the 1 by which two plans differ


def most_reduced_cost(cost: int, bound: float) -> float:
    """Return the most that any start of a cheaper plan can have.

    Such a plan costs at least 1 less, and the rest is for rounding. The bound has its own margin. This one is for the
    subtraction, and for working a reduced cost out.
    """
    return cost - 1 - bound + _RELATIVE_ROUNDING * cost + _ABSOLUTE_ROUNDING


def link_totals(bands: Bands) -> Floats:
    """Return each link's prices, summed over its cells."""
    before = np.append(0, np.cumsum(bands.link_price, dtype=float))
    return before[bands.links["offset"] + bands.links["count"]] - before[bands.links["offset"]]


def _cancelling_size(dock: Dock, team_prices: float, link_prices: float) -> float:
    """Return the size for `LinearBound.safely`, whose margin is 1e-11 of this.

    The running sums of team prices never fall, so even as rounded they are valid prices. Only reading them adds error:
    each job's rent, and each team's for each stint, is a difference of two of those sums, and so is off by under 1e-15
    of all the team prices. A job gets 100 times that, and a team's stint 10 times. The 1 is for staffs with more teams.

    A link's price is added at one end and taken off at the other, in sums that are grouped differently. Each end gets
    room for 90,000 additions that all round the same way.
    """
    team_stints = len(dock.crews.crew) * max(dock.teams)
    margins = 1 + len(dock) / _JOBS_A_MARGIN + team_stints / _STINTS_A_MARGIN
    return team_prices * margins + 2 * link_prices


def _priced(grid: Grid, side: int, tolls: Floats) -> Structs[PricedCrossing]:
    """Return a side's crossings with these prices."""
    crossings = grid.crossings[side]
    found = blank(PricedCrossing, len(tolls))
    if len(tolls):
        found["before"] = crossings.before
        found["after"] = crossings.after
        found["least_after"] = crossings.least_after
        found["price"] = np.where(crossings.is_closed, float(UNLIMITED), tolls)
    return found


class Prices:
    """`bound` is each job's cheapest priced start, less the price of all the team time on duty.

    It is true for any prices that are not negative (weak duality). A real plan takes no more team time than there is
    and breaks no link, so it costs at least its priced starts less that price, and no start is below the cheapest.

    A crossing's toll is one more such price, and the teams that can make it earn it as rent.

    `guess` has a start for each job that is probably cheap. For a range of staffs, `bound` includes the wages.
    """

    def __init__(self, capacity: Capacity, bands: Bands, team_price: Singles, guess: Ints) -> None:
        grid = capacity.grid
        count(WORK.priced_job, len(grid.dock))
        self.grid = grid
        self._bands = bands
        self._team_sums = np.zeros(2 * (grid.cells + 1))
        self._floors = np.zeros(2 * (grid.cells // BLOCK + 1))
        inbound_count = len(grid.crossings[0].before)
        tolls = bands.crossings["price"][:inbound_count], bands.crossings["price"][inbound_count:]
        self._crossings = _priced(grid, 0, tolls[0]), _priced(grid, 1, tolls[1])
        self.least_costs = np.empty(len(grid.dock))
        starts = grid.offset_of(guess)
        tables = self._tables()
        link_prices = cheapest_starts(bands, capacity.affordable(team_price), tables, self.least_costs, starts)
        count(WORK.priced_start, int(tables.extent[0].looks))
        self.cheapest = grid.time_at(starts)
        team_prices = self._team_sums[grid.cells] + self._team_sums[-1]
        size = _cancelling_size(grid.dock, team_prices, link_prices)
        rents = capacity.rents(self._team_sums)
        for crossings, own in zip(grid.crossings, tolls, strict=True):
            if len(crossings.can_cross):
                rents += own[~crossings.is_closed] @ crossings.can_cross
        self.linear_bound = LinearBound.safely(self.least_costs, rents, size)
        self.bound = self.linear_bound.at(grid.dock, capacity.staffs)

    def _tables(self) -> PriceTables:
        grid = self.grid
        link_sums = np.empty(grid.cells + 1)
        sums = self._team_sums, self._floors, link_sums
        return PriceTables(grid.jobs, grid.link_of, grid.frame, *sums, blank(Extent), self._crossings, grid.skips)

    def before(self, side: int, time: Ints) -> Floats:
        """Return the price of one team's time on this side, up to these times."""
        grid = self.grid
        cell = np.clip(grid.offset_of(time) / grid.cell, 0, grid.cells) + side * (grid.cells + 1)
        return np.interp(cell, np.arange(len(self._team_sums)), self._team_sums)

    def reduced_costs(self, jobs: Ints, starts: Ints) -> Floats:
        """Return, for each job (ascending) and start, how far above the bound any plan with that start must be."""
        costs = np.empty(len(jobs))
        price_starts(self._bands, self._tables(), jobs, self.grid.offset_of(starts), costs)
        return costs - self.least_costs[jobs]

    def most_own_cost(self, reduced_cost: float) -> Ints:
        """No start within this reduced cost has a higher cost of its own.

        Prices only add to a job's cost, except that a source is paid its links' prices. The 1 is for rounding.
        """
        most_paid = np.bincount(self._bands.links["source"], link_totals(self._bands), len(self.least_costs))
        most = self.least_costs + most_paid + reduced_cost + 1
        return np.ceil(np.clip(most, 0, UNLIMITED // 2)).astype(np.int64)

    def windows_below(self, cost: int) -> tuple[Ints, Ints]:
        """Return each job's first and last start on the lattice that a cheaper plan may have (reduced-cost fixing)."""
        grid = self.grid
        unit = grid.unit
        reduced_cost = most_reduced_cost(cost, self.bound)
        first, last = grid.dock.affordable_windows(self.most_own_cost(reduced_cost))
        first = np.maximum(grid.offset_of(first), grid.jobs["earliest"])
        last = np.minimum(grid.offset_of(last), grid.jobs["latest"])
        first += -first % unit
        last -= last % unit
        trim_windows(self._bands, self._tables(), self.least_costs + reduced_cost, unit, first, last)
        return grid.time_at(first), grid.time_at(last)
