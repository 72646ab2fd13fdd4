"""This module holds a time grid for a dock: its jobs in cells, and the teams on duty in each."""

import copy

import numpy as np

from ..dock.crossings import Crossings, crossings_of
from ..dock.dock import Dock, typical_rate
from ..dock.plans.excerpt import Period
from ..kernels.arrays import Floats, Ints, Structs, blank, copied
from ..kernels.cost import set_curves
from ..kernels.prices.bands import put_on_grid
from ..kernels.prices.state import Band, Frame, GridCrossing, GridLink, RealJob
from .open_time import OpenTime
from .tuning import GRID


def time_unit(dock: Dock) -> int:
    """Return the step of a lattice that holds a best plan: what divides all times, counted from the first release.

    For any order of the jobs, some best timing ties each to one of those times by a chain of touching jobs.
    """
    origin = dock.earliest.min()
    curves = dock.curves
    corners = curves.ideal_from, curves.ideal, curves.last_call[curves.miss_cost > 0]
    times = np.concatenate([dock.earliest, dock.crews.edges(), *corners]) - origin
    return int(np.gcd.reduce(np.concatenate([times, dock.duration, [dock.transfer]])))


def _typical_rate(dock: Dock) -> float:
    rates = np.maximum(dock.curves.early_rate, dock.delay_rate)
    return typical_rate(rates[rates > 0]) if rates.any() else 1.0


def _covered_period(dock: Dock, open_time: OpenTime, start: Ints, best_start: Ints) -> Period:
    """Return the first start that the grid covers and the last. All these are open times."""
    mean_distance = int(np.abs(start - best_start).mean())
    margin = GRID.margin * dock.typical_duration + dock.transfer + mean_distance
    first = int(np.minimum(start, best_start).min())
    # Jobs that may be early for free can go further ahead, but by no more than all the work.
    first_if_early = max(int(open_time.of(dock.rest).min()), first - int(dock.duration.sum()))
    opens = max(int(open_time.of(dock.earliest).min()), min(first, first_if_early) - margin)
    last = np.where(dock.curves.early_rate > 0, np.maximum(start, best_start), start)
    return opens, int(np.minimum(last + margin, open_time.of(dock.latest)).max())


def _first_cell(dock: Dock, distance: Ints) -> float:
    """Size a cell by how far the jobs may have to go."""
    return max(dock.typical_duration / GRID.first_cells, GRID.first_reach * float(distance.mean()))


def _real_jobs(grid: "Grid", link_counts: Ints) -> Structs[RealJob]:
    dock = grid.dock
    jobs = blank(RealJob, len(dock))
    set_curves(jobs, dock.curves.later_by(-grid.origin))
    for key in ("ideal_from", "ideal", "last_call"):
        jobs[f"open_{key}"] = grid.offset_of(getattr(dock.curves, key))
    for key in ("earliest", "latest"):
        jobs[key] = grid.offset_of(getattr(dock, key))
    jobs["duration"] = dock.duration
    jobs["side"] = dock.side
    jobs["end_links"] = np.cumsum(link_counts)
    jobs["first_link"] = jobs["end_links"] - link_counts
    return jobs


class Grid:
    """It covers a plan's starts and those that its jobs would prefer, with a margin. Time outside it is free.

    It is laid over open time, from `origin` on. A cell is a power of two times the time unit: the longest that is no
    longer than `cell`, within the limit on cells. By default, that is as suits the plan.
    """

    def __init__(self, dock: Dock, start: Ints, cell: float | None = None) -> None:
        self.dock = dock
        self.typical_rate = _typical_rate(dock)
        self.unit = time_unit(dock)
        self.open_time = OpenTime(dock, self.unit)
        # A job that is due after the whole plan, and may be early for free, has no reason to go anywhere.
        best_start = np.where(dock.best_start > start.max(), np.maximum(start, dock.rest), dock.best_start)
        open_start, open_best = self.open_time.of(start), self.open_time.of(best_start)
        distance = np.abs(open_start - open_best)
        opens, closes = _covered_period(dock, self.open_time, open_start, open_best)
        self.origin = opens - (opens - int(dock.earliest.min())) % self.unit
        self.skips = self.open_time.skips(self.origin)
        self._closes = closes - self.origin
        ends = np.concatenate([dock.source, dock.target])
        self.jobs = _real_jobs(self, np.bincount(ends, minlength=len(dock)))
        self.link_of = np.argsort(ends, kind="stable") % max(1, len(dock.source))
        longest_job = int(dock.duration.max())
        span = self._closes + longest_job
        self.crossings = [self._crossings(side, longest_job, span) for side in (0, 1)]
        self.has_crossings = any(len(own.before) for own in self.crossings)
        most_cells = min(GRID.most_cells_a_job * (len(dock) + GRID.spare_jobs), GRID.most_cells)
        self.finest_cell = self.unit << (span // (self.unit * most_cells)).bit_length()
        longest_cell = min(cell or _first_cell(dock, distance), span / GRID.fewest_cells)
        doublings = int(longest_cell / self.finest_cell / 2).bit_length()
        self._cut_into(self.finest_cell << doublings)

    def _crossings(self, side: int, longest_job: int, span: int) -> Crossings:
        """Return those of a side that the grid covers, as offsets."""
        found = crossings_of(self.dock.crews, side, longest_job)
        return found._replace(before=self.offset_of(found.before), after=self.offset_of(found.after)).within(0, span)

    def _cut_into(self, cell: int) -> None:
        dock = self.dock
        self.cell = cell
        self.jobs_per_cell = max(1.0, cell / dock.typical_duration)
        self.frame = blank(Frame)
        self.bands = blank(Band, len(dock))
        self.links = blank(GridLink, len(dock.source))
        highest_rate = GRID.highest_rate * self.typical_rate
        self.frame[0] = cell, 0, dock.transfer, self._closes, self.jobs_per_cell, highest_rate
        self.links["source"], self.links["target"] = dock.source, dock.target
        put_on_grid(self.jobs, self.frame, self.bands, self.links)
        self.cells = int(self.frame[0].cells)

    def halved(self) -> "Grid":
        twin = copy.copy(self)
        twin._cut_into(self.cell // 2)
        return twin

    def narrowed(self, earliest: Ints, latest: Ints) -> "Grid":
        """Return the same cells and dock, with the jobs held to these windows."""
        twin = copy.copy(self)
        twin.jobs = copied(self.jobs)
        twin.jobs["earliest"] = self.offset_of(earliest)
        twin.jobs["latest"] = self.offset_of(latest)
        twin._cut_into(self.cell)
        twin.frame = self.frame
        twin.cells = self.cells
        twin.bands["row"] = self.bands["row"]
        for key in ("lowest", "highest"):
            twin.bands[key] = np.minimum(twin.bands[key], self.bands["highest"])
        return twin

    @property
    def cells_a_job(self) -> float:
        """Return the cells in a typical duration."""
        return self.dock.typical_duration / self.cell

    @property
    def is_fine(self) -> bool:
        return self.cells_a_job >= GRID.fine_cells or self.cell == self.finest_cell

    def offset_of(self, time: Ints) -> Ints:
        """Return these real times as open ones, counted from the origin."""
        return self.open_time.of(time) - self.origin

    def time_at(self, offset: Ints) -> Ints:
        return self.open_time.real(offset + self.origin)

    def cell_of(self, time: Ints) -> Ints:
        return self._nearest_cell(self.offset_of(time))

    def _nearest_cell(self, offset: Ints) -> Ints:
        return (offset + self.cell // 2) // self.cell

    def time_of(self, cell: Ints) -> Ints:
        return self.time_at(cell * self.cell)

    @property
    def period(self) -> Period:
        """Return the real time that it covers."""
        opens, closes = self.time_of(np.array([0, self.cells])).tolist()
        return opens, closes

    @property
    def overflow(self) -> Ints:
        """Return the cells of both sides from the last start on, unless the jobs' windows end there too."""
        if self.jobs["latest"].max() <= self._closes:
            return np.zeros(0, dtype=np.int64)
        tail = np.arange(self._closes // self.cell, self.cells)
        return np.append(tail, self.cells + tail)

    def crossings_in_cells(self) -> Structs[GridCrossing]:
        """Return those of both sides, with no prices yet."""
        if not self.has_crossings:
            return blank(GridCrossing, 0)
        sides = [own.packed(self.dock.crew_sizes) for own in self.crossings]
        found = blank(GridCrossing, sum(map(len, sides)))
        row = np.repeat([0, self.cells], list(map(len, sides)))
        for key in ("teams", "is_closed", "before", "after", "least_after"):
            found[key] = np.concatenate([own[key] for own in sides])
        for key in ("before", "after", "least_after"):
            found[key] = row + np.clip(self._nearest_cell(found[key]), 0, self.cells - 1)
        found["step"] = GRID.crossing_step * max(1, self.cells_a_job)
        return found

    def stints(self) -> tuple[Ints, Floats, Floats]:
        """Return each stint that touches the grid: its crew, and where it opens and closes in the team arrays."""
        crews = self.dock.crews.within(*self.period)
        row = crews.side[crews.crew] * self.cells
        opens, closes = (
            np.clip(self.offset_of(times) / self.cell, 0, self.cells) for times in (crews.opens, crews.closes)
        )
        return crews.crew, row + opens, row + closes


def coverage(opens: Floats, closes: Floats, weight: Floats, cells: int) -> Floats:
    """Add up, for each cell, the weights of these stretches, each times the share of the cell that it covers."""
    edges = np.concatenate([opens, closes])
    change = np.concatenate([weight, -weight])
    cell = edges.astype(np.int64)
    in_own_cell = np.bincount(cell, change * (cell + 1 - edges), cells + 2)
    in_next_cell = np.bincount(cell + 1, change * (edges - cell), cells + 2)
    return np.maximum(np.cumsum(in_own_cell + in_next_cell)[:cells], 0)
