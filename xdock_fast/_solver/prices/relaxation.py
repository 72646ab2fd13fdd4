"""The time-indexed LP relaxation on one grid drives the primal-dual kernel, and adapts its bands and weight."""

import copy
import math
from itertools import islice

import numpy as np

from ..dock.staff import StaffRange
from ..kernels.arrays import Floats, Ints, copied
from ..kernels.prices.bands import Reach, find_branching_distances, find_means, find_quantiles, lay_out
from ..kernels.prices.carrying import carry_over, movement
from ..kernels.prices.primal_dual import BATCH_CELLS, STRIDE, iterate
from ..kernels.prices.state import Bands, Snapshot, TeamSetup, TeamTime, Workspace
from ..kernels.simd import WIDTH, aligned_singles, aligned_zeros
from ..running.task import TaskContext
from ..work import WORK, count
from .capacity import Capacity
from .grid import Grid
from .prices import Prices
from .tuning import CREW_SIZES, ROUND, TREE

_SLICE_CELLS = 8_000_000  # between two looks at the clock
_NO_SNAPSHOT = Snapshot(*np.zeros((3, 0), dtype=np.float32))


class Relaxation:
    """It starts from a plan, with no prices and bands of one cell. On a dock that may hire, counts are variables."""

    def __init__(self, grid: Grid, start: Ints) -> None:
        jobs = copied(grid.bands)
        jobs["first"] = jobs["last"] = np.clip(grid.cell_of(start), jobs["lowest"], jobs["highest"])
        capacity = Capacity(grid, grid.dock.staffs, grid.dock.crew_sizes.astype(float))
        self._use(capacity, Bands(jobs, grid.links, aligned_zeros(0), aligned_zeros(0), grid.crossings_in_cells()))
        self._wanted = start

    def _use(self, capacity: Capacity, bands: Bands) -> None:
        grid = capacity.grid
        dock = grid.dock
        self.grid = grid
        self.capacity = capacity
        self.bands = bands
        self.team_price = aligned_zeros(2 * grid.cells)
        on_duty = aligned_zeros(2 * grid.cells)
        least_crowd = aligned_zeros(2 * grid.cells) + ROUND.spare_crowd
        on_duty[:-WIDTH] = capacity.given
        least_crowd[:-WIDTH] += ROUND.least_crowd * grid.jobs_per_cell * np.repeat(dock.teams, grid.cells)
        firsts = grid.bands["lowest"] + grid.bands["row"]
        sides = firsts[: dock.inbound_count], firsts[dock.inbound_count :]
        walls = np.array([side.min() for side in sides if len(side)])
        self._setup = TeamSetup(on_duty, least_crowd, walls, grid.skips, grid.cell)
        growth = max(ROUND.least_growth, math.ceil(ROUND.growth * grid.cells_a_job))
        self._reach = Reach(ROUND.margin, growth, ROUND.shrinkage)
        self.usual_weight = ROUND.first_weight * grid.typical_rate * grid.cell
        self.weight = self.usual_weight

    def fork(self, staffs: StaffRange | None = None) -> "Relaxation":
        """Return a copy that can go on by itself.

        Each round lays its bands and prices out afresh, so those can be shared.
        """
        twin = copy.copy(self)
        twin.capacity = self.capacity.fork(staffs)
        return twin

    def narrowed(self, earliest: Ints, latest: Ints, staffs: StaffRange | None) -> "Relaxation":
        """Return a copy that is held to these windows and counts. What it proves holds only for plans within them."""
        twin = self.fork(staffs)
        jobs = copied(self.bands.jobs)
        twin.grid = twin.capacity.grid = self.grid.narrowed(earliest, latest)
        jobs["lowest"] = twin.grid.bands["lowest"]
        jobs["highest"] = twin.grid.bands["highest"]
        twin.bands = self.bands._replace(jobs=jobs)
        twin._wanted = np.clip(self._wanted, earliest, latest)
        return twin

    def branching_distances(self) -> tuple[Ints, Floats]:
        """Return the time at which to split each job, and how far it must move on average to start by then, and after.

        That time is its mean start, or its last call if only a part of it makes that.
        """
        cells = np.empty(len(self.bands.jobs))
        moves = np.empty((2, len(self.bands.jobs)))
        find_means(self.bands, cells)
        last_call = self.bands.jobs["last_call"]
        may_miss = (self.quantile(TREE.whole) <= last_call) & (last_call < self.quantile(1 - TREE.whole))
        find_branching_distances(self.bands, np.where(may_miss, last_call, cells), moves[0], moves[1])
        mean_start = self.grid.time_of(cells.astype(np.int64))
        return np.where(may_miss, self.grid.dock.curves.last_call, mean_start), moves

    @property
    def size(self) -> int:
        return len(self.bands.started) + len(self.bands.link_price)

    def can_refine(self) -> bool:
        return self.grid.cell > self.grid.finest_cell and 2 * self.size <= ROUND.most_cells

    def refined(self) -> "Relaxation":
        """Return the same starts and prices on cells of half the length."""
        twin = copy.copy(self)
        grid = self.grid.halved()
        old = self.bands
        jobs = copied(grid.bands)
        links = copied(grid.links)
        for key in ("first", "last", "offset"):
            jobs[key] = 2 * old.jobs[key]
        for key in ("first", "count", "offset"):
            links[key] = 2 * old.links[key]
        capacity = Capacity(grid, self.capacity.staffs, self.capacity.teams)
        crossings = grid.crossings_in_cells()
        crossings["price"] = old.crossings["price"]
        twin._use(capacity, Bands(jobs, links, np.repeat(old.started, 2), np.repeat(old.link_price / 2, 2), crossings))
        prices = self.team_price[:-WIDTH].reshape(2, -1) * (self.grid.jobs_per_cell / grid.jobs_per_cell / 2)
        middles = np.arange(grid.cells) + 0.5
        old_middles = 2 * np.arange(self.grid.cells) + 1
        twin.team_price[:-WIDTH] = np.concatenate([np.interp(middles, old_middles, side) for side in prices])
        return twin

    def mean_starts(self) -> Ints:
        cells = np.empty(len(self.bands.jobs))
        find_means(self.bands, cells)
        return self.grid.time_at((cells * self.grid.cell).astype(np.int64))

    def quantile(self, share: float) -> Ints:
        cells = np.empty(len(self.bands.jobs), dtype=np.int64)
        find_quantiles(self.bands, share, cells)
        return cells

    def median_starts(self) -> Ints:
        return self.grid.time_of(self.quantile(0.5))

    def price_round(self, context: TaskContext) -> Prices | None:
        """Move the bands towards the cheapest starts, take steps, and rebalance their weight. None if stopped."""
        reach = self._reach if self.size <= ROUND.most_cells else self._reach._replace(margin=0, growth=0)
        work, teams, before = self._lay_out(self.grid.cell_of(self._wanted), reach, is_diving=False)
        means = Snapshot(*aligned_singles(*(len(array) - WIDTH for array in before)))
        self._step(context, work, teams, means, 0.0, ROUND.strides)
        if context.must_stop():
            return None
        self._go_to(means)
        crossings = self.bands.crossings
        crossings["price"] = crossings["mean_price"]
        primal, dual = movement(before, self.bands, self.team_price, teams, self.weight)
        if math.isfinite(primal + dual):
            self._rebalance(primal, dual)
        else:  # float32 has overflowed, and no bound may be read from that
            self._go_to(before)
            crossings["price"] = crossings["mean_price"] = 0
            self.weight /= 2
        prices = self.prices()
        self._wanted = prices.cheapest
        return prices

    def dive_round(self, context: TaskContext, penalty: float, strides: int) -> None:
        """Close the bands in on where the jobs are, and take steps that push each job towards one start."""
        reach = Reach(self._reach.margin, 0, self.grid.cells)
        work, teams, _ = self._lay_out(self.quantile(0.5), reach, is_diving=True)
        self._step(context, work, teams, _NO_SNAPSHOT, penalty, strides)

    def set_thresholds(self, thresholds: Floats) -> None:
        self.bands = self.bands._replace(jobs=copied(self.bands.jobs))
        self.bands.jobs["threshold"] = thresholds

    def _go_to(self, snapshot: Snapshot) -> None:
        self.bands = self.bands._replace(started=snapshot.started, link_price=snapshot.link_price)
        self.team_price = snapshot.team_price

    def _lay_out(self, wanted: Ints, reach: Reach, *, is_diving: bool) -> tuple[Workspace, TeamTime, Snapshot]:
        """Return new bands and prices, room to work on them, and how they stand now, unless that is of no use."""
        old = self.bands
        old_price = self.team_price
        jobs = np.empty_like(old.jobs)
        links = np.empty_like(old.links)
        job_cells, widest, link_cells, binding = lay_out(old, jobs, links, wanted, reach, not is_diving)
        team_cells = 2 * self.grid.cells
        batch = BATCH_CELLS + widest
        variables = [job_cells, link_cells, team_cells]
        for_work = [job_cells, job_cells, job_cells, job_cells, batch, batch]
        for_teams = [team_cells] * 4
        # One allocation in place of sixteen.
        singles = iter(aligned_singles(*variables, *variables, *for_work, *for_teams))
        started, link_price, self.team_price = islice(singles, len(variables))
        copies = Snapshot(*islice(singles, len(variables)))
        slope, pull, ahead, barred, sums, rises = islice(singles, len(for_work))
        room, use, step, correction = singles
        self.bands = Bands(jobs, links, started, link_price, copied(old.crossings))
        chords, corners = np.empty((2, 2 * batch + 2), np.int64)
        work = Workspace(slope, pull, ahead, barred, sums, rises, chords, corners, np.empty(binding, np.int64))
        teams = TeamTime(self.team_price, room, use, step, correction, np.zeros(team_cells + WIDTH))
        before = _NO_SNAPSHOT if is_diving else copies
        typical = max(1.0, self.grid.cells_a_job)
        carry_over(old, old_price, self.bands, work, teams, self._setup, before, self.weight, typical)
        if self.capacity.staffs:
            teams.compliance[self.capacity.cells_that_can_hire()] *= CREW_SIZES.compliance
        return work, teams, before

    def _step(
        self, context: TaskContext, work: Workspace, teams: TeamTime, means: Snapshot, penalty: float, strides: int
    ) -> None:
        cells = self.size + len(teams.price)
        steps = STRIDE * strides
        at_once = max(1, _SLICE_CELLS // cells)
        for done in range(0, steps, at_once):
            some_steps = done, min(done + at_once, steps)
            chords = iterate(self.bands, work, teams, self.capacity.sizes, means, self.weight, penalty, some_steps)
            taken = some_steps[1] - done
            count(WORK.band_cell, taken * self.size)
            count(WORK.team_cell, taken * len(teams.price))
            count(WORK.chord, chords)
            if context.must_stop():
                break

    def _rebalance(self, primal: float, dual: float) -> None:
        """Move the weight towards the ratio of the prices' movement to the jobs', as PDLP does its primal weight."""
        if primal > 0 and dual > 0:
            wanted = ROUND.balance * math.sqrt(dual / primal)
            weight = self.weight * (wanted / self.weight) ** ROUND.rebalancing
            least, most = (self.usual_weight * factor for factor in ROUND.weight_range)
            self.weight = min(max(weight, least), most)

    def prices(self) -> Prices:
        return Prices(self.capacity, self.bands, self.team_price, self._wanted)
