"""Drives the primal-dual kernel: adapts its bands and its step weight, and reads bounds off its prices."""

import copy
import math
from typing import NamedTuple

import numpy as np

from .._dock.linear_bound import LinearBound
from .._kernels.arrays import Floats, Singles, blank
from .._kernels.prices.bands import carry_over, find_quantiles, lay_out
from .._kernels.prices.bound import Extent, Tariff, cheapest_starts, price_starts
from .._kernels.prices.primal_dual import iterate
from .._kernels.prices.state import Bands, TeamTime, Workspace
from .._model.values import Ints
from .._moves.worker import Worker
from .grid import Grid

_ROUND = 64  # steps between two changes of the bands
_TRACE = 0.002  # less of a job than this does not hold a band open
_MOST_BAND_CELLS = 12_000_000
_SLICE_CELLS = 8_000_000
# In typical durations: the margin around a job's starts, and how far a band's end may move out or in in a round.
_MARGIN, _GROWTH, _SHRINKAGE = 0.1, 1.5, 0.2
# A coarse grid is there to move jobs far and soon: its bands move in larger strides, and its jobs take larger steps.
_COARSE_STRIDE, _COARSE_SHRINKAGE, _COARSE_WEIGHT = 5, 1.0, 0.3


def _zeros(count: int) -> Singles:
    return np.zeros(count, dtype=np.float32)


class Prices(NamedTuple):
    """One moment's prices, and the bound that they prove."""

    linear_bound: LinearBound
    grid: Grid
    bands: Bands
    team_sums: Floats
    least_costs: Floats

    def excess(self, jobs: Ints, starts: Ints) -> Floats:
        """For each job (ascending) and start, how far above the bound any plan with that start must be."""
        costs = np.empty(len(jobs))
        price_starts(self.bands, _tariff(self.grid, self.team_sums), jobs, starts - self.grid.origin, costs)
        return costs - self.least_costs[jobs]

    def most_own_cost(self, excess: float) -> Floats:
        """No start within this excess has more earliness or tardiness cost. Only link prices can pay a job back."""
        arcs, paid = self.bands.arcs, np.append(0, np.cumsum(self.bands.link_price, dtype=float))
        payback = np.bincount(
            arcs["source"], paid[arcs["offset"] + arcs["count"]] - paid[arcs["offset"]], len(self.grid.jobs)
        )
        return self.least_costs + payback + excess + 1


def _tariff(grid: Grid, team_sums: Floats) -> Tariff:
    return Tariff(grid.jobs, grid.frame, team_sums.ravel(), np.zeros(grid.cells + 1), blank(Extent))


class Relaxation:
    """Starts from a plan, with no prices and with bands of one cell."""

    def __init__(self, grid: Grid, start: Ints) -> None:
        self.grid, dock = grid, grid.dock
        spans = grid.spans.copy()
        spans["first"] = spans["last"] = np.clip(grid.cell_of(start), spans["lowest"], spans["highest"])
        self.bands = Bands(spans, grid.arcs, grid.arc_of, _zeros(0), _zeros(0))
        self.team_price = _zeros(2 * grid.cells)
        self._open_share, self._pool_side = grid.open_share(), np.array([pool.side for pool in dock.pools])
        open_teams = self._open_share * dock.pool_sizes[:, None] * grid.jobs_per_cell
        self._capacity = np.concatenate([open_teams[self._pool_side == side].sum(axis=0) for side in (0, 1)])
        self._least_crowd = np.repeat(2 * np.array(dock.teams) * grid.jobs_per_cell + 2, grid.cells)
        self.first_weight = 0.5 * max(float(np.maximum(spans["early_rate"], spans["late_rate"]).mean()), 1e-3)
        self._typical, self._shrinkage = max(1.0, dock.typical_duration / grid.cell), _SHRINKAGE
        if grid.coarsening > 1:
            self._typical, self._shrinkage = max(self._typical, _COARSE_STRIDE), _COARSE_SHRINKAGE
            self.first_weight *= _COARSE_WEIGHT
        self.weight = self.first_weight
        self._cheapest = start - grid.origin
        self.rounds = 0

    def guess_prices(self, start: Ints, worth: Floats) -> None:
        """Price each cell at the teams' mean of `worth`, a cost for each unit of time of the job that runs then."""
        grid, spans, size = self.grid, self.grid.spans, len(self.team_price) + 1
        opens = spans["row"] + np.clip(grid.cell_of(start), spans["lowest"], spans["highest"])
        worth = worth * spans["load"]
        totals = np.cumsum(np.bincount(opens, worth, size) - np.bincount(opens + spans["width"], worth, size))[:-1]
        self.team_price[:] = np.maximum(totals, 0) * grid.cell / grid.jobs_per_cell / np.maximum(self._capacity, 1)

    def fork(self) -> "Relaxation":
        """A copy that can go on by itself. Each round lays its bands out afresh, so those can be shared."""
        twin = copy.copy(self)
        twin.team_price, twin._cheapest = self.team_price.copy(), self._cheapest.copy()
        return twin

    @property
    def size(self) -> int:
        return len(self.bands.started) + len(self.bands.link_price)

    def can_refine(self) -> bool:
        return self.grid.coarsening > 1 and 2 * self.size <= _MOST_BAND_CELLS

    def refined(self) -> "Relaxation":
        """The same starts and prices on cells of half the length."""
        grid, old = self.grid.halved(), self.bands
        twin, arcs = Relaxation(grid, self._cheapest + grid.origin), grid.arcs.copy()
        spans = twin.bands.spans
        for key in ("first", "last", "offset"):
            spans[key] = 2 * old.spans[key]
        for key in ("first", "count", "offset"):
            arcs[key] = 2 * old.arcs[key]
        twin.bands = Bands(spans, arcs, grid.arc_of, np.repeat(old.started, 2), np.repeat(old.link_price / 2, 2))
        prices = self.team_price.reshape(2, -1) * self.grid.jobs_per_cell / grid.jobs_per_cell / 2
        middles, old_middles = np.arange(grid.cells) + 0.5, 2 * np.arange(self.grid.cells) + 1
        twin.team_price[:] = np.concatenate([np.interp(middles, old_middles, side) for side in prices])
        twin.weight, twin.rounds = self.weight / 2, self.rounds
        return twin

    def mean_starts(self) -> Ints:
        spans, sums = self.bands.spans, np.append(0, np.cumsum(self.bands.started, dtype=float))
        cells = spans["last"] - sums[spans["offset"] + spans["last"] - spans["first"]] + sums[spans["offset"]]
        return self.grid.origin + (cells * self.grid.cell).astype(np.int64)

    def quantile(self, share: float) -> Ints:
        cells = np.empty(len(self.bands.spans), dtype=np.int64)
        find_quantiles(self.bands, share, cells)
        return cells

    def price_round(self, worker: Worker) -> Prices:
        """Widen the bands towards the cheapest starts, take a round of steps, and rebalance the step weight."""
        spans, first, last = self.bands.spans, self.quantile(_TRACE), self.quantile(1 - _TRACE)
        margin = math.ceil(_MARGIN * self._typical * (1 if self.rounds else 4))
        growth, shrinkage = math.ceil(_GROWTH * self._typical), int(self._shrinkage * self._typical)
        if self.size > _MOST_BAND_CELLS:
            growth = margin = 0
        wanted = self.grid.cell_of(self._cheapest + self.grid.origin)
        opens = np.minimum(
            first - margin, np.clip(wanted - margin, spans["first"] - growth, spans["first"] + shrinkage)
        )
        closes = np.maximum(last + margin, np.clip(wanted + margin, spans["last"] - shrinkage, spans["last"] + growth))
        work, teams = self._lay_out(opens, closes, self._crowd(first, last), hold_prices=True)
        before = self.bands.started.copy(), self.bands.link_price.copy(), self.team_price.copy()
        self._step(worker, work, teams, 0.0, _ROUND)
        self._rebalance(*before, teams.step)
        self.rounds += 1
        return self.prices()

    def dive_round(self, worker: Worker, penalty: float, steps: int) -> None:
        """Close the bands in on where the jobs are, and take steps that push each job towards one start."""
        first, last, margin = self.quantile(_TRACE), self.quantile(1 - _TRACE), math.ceil(_MARGIN * self._typical)
        work, teams = self._lay_out(first - margin, last + margin, self._crowd(first, last), hold_prices=False)
        self._step(worker, work, teams, penalty, steps)

    def set_thresholds(self, thresholds: Floats) -> None:
        self.bands = self.bands._replace(spans=self.bands.spans.copy())
        self.bands.spans["threshold"] = thresholds

    def _crowd(self, first: Ints, last: Ints) -> Ints:
        """How many undecided jobs each cell's price acts on. A larger step than one over this would diverge."""
        spans, size = self.bands.spans, len(self.team_price) + 1
        # A band that came from a coarser grid may stick out of this one.
        first, last = (np.clip(cells, 0, spans["highest"]) for cells in (first, last))
        opens = np.concatenate([first + spans["row"], first + spans["row"] + spans["width"]])
        closes = opens + np.concatenate([last - first, last - first])
        crowd = np.cumsum(np.bincount(opens, minlength=size) - np.bincount(closes, minlength=size))[:-1]
        return np.maximum(self._least_crowd, 3 * crowd // 2)

    def _lay_out(self, first: Ints, last: Ints, crowd: Ints, hold_prices: bool) -> tuple[Workspace, TeamTime]:
        old, cells = self.bands, self.grid.cells
        spans, arcs = old.spans.copy(), old.arcs.copy()
        spans["first"], spans["last"] = first, last
        job_cells, link_cells = lay_out(old, spans, arcs, hold_prices)
        self.bands = Bands(spans, arcs, old.arc_of, _zeros(job_cells), _zeros(link_cells))
        work = Workspace(
            _zeros(job_cells), _zeros(job_cells), _zeros(job_cells), _zeros(cells), np.zeros(cells + 1, np.int64)
        )
        teams = TeamTime(
            self.team_price, self._capacity.astype(np.float32), _zeros(2 * cells), (1 / crowd).astype(np.float32)
        )
        carry_over(old, self.bands, work, teams, self.weight)
        return work, teams

    def _step(self, worker: Worker, work: Workspace, teams: TeamTime, penalty: float, steps: int) -> None:
        cells = len(work.slope) + len(self.bands.link_price) + len(teams.price) // 4
        stride = max(2, _SLICE_CELLS // (cells + 1))
        for done in range(0, steps, stride):
            iterate(self.bands, work, teams, self.weight, penalty, min(stride, steps - done))
            if worker.must_stop():
                break
        worker.work += steps * (1.5 * cells + 80 * len(self.bands.spans)) + 100_000

    def _rebalance(self, started: Singles, link_price: Singles, team_price: Singles, team_step: Singles) -> None:
        """Move the weight towards the ratio of the prices' movement to the jobs', as PDLP does."""
        spans = self.bands.spans
        resistance = np.repeat(1 / (spans["step"] * self.weight), spans["last"] - spans["first"])
        primal = float((np.square(self.bands.started - started) * resistance).sum())
        dual = float((np.square(self.team_price - team_price, dtype=float) / team_step).sum())
        dual += 2 * float(np.square(self.bands.link_price - link_price, dtype=float).sum())
        if primal > 1e-9 and dual > 0:
            change = min(max((0.7 * math.sqrt(dual / primal) / self.weight) ** 0.3, 0.5), 2)
            self.weight = min(max(self.weight * change, self.first_weight / 300), self.first_weight * 30)

    def prices(self) -> Prices:
        grid = self.grid
        price = np.maximum(self.team_price, 0).astype(float).reshape(2, -1) * grid.jobs_per_cell
        team_sums, costs = np.zeros((2, grid.cells + 1)), np.empty(len(grid.jobs))
        np.cumsum(price, axis=1, out=team_sums[:, 1:])
        cheapest_starts(self.bands, _tariff(grid, team_sums), costs, self._cheapest)
        rent = (self._open_share * price[self._pool_side]).sum(axis=1)
        size = team_sums[:, -1].sum() * (1 + len(costs) / 100) + 2 * self.bands.link_price.sum(dtype=float)
        return Prices(LinearBound.safely(costs, rent, size), grid, self.bands, team_sums, costs)
