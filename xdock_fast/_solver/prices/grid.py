"""A time grid for a dock: its jobs in cells, and the teams on duty in each."""

import copy

import numpy as np

from ..dock.dock import Dock, typical_rate
from ..dock.plans.excerpt import Period
from ..kernels.arrays import Floats, Ints, Structs, blank, copied
from ..kernels.prices.bands import put_on_grid
from ..kernels.prices.state import Band, Frame, GridLink, RealJob
from .tuning import GRID


def time_unit(dock: Dock) -> int:
    """The step of a lattice that holds a best plan: what divides all times, counted from the first release.

    For any order of the jobs, some best timing ties each to one of those times by a chain of touching jobs.
    """
    origin = dock.earliest.min()
    times = [dock.earliest - origin, dock.ideal - origin, dock.crews.edges() - origin, dock.duration, [dock.transfer]]
    return int(np.gcd.reduce(np.concatenate(times)))


def _typical_rate(dock: Dock) -> float:
    rates = np.maximum(dock.early_rate, dock.late_rate)
    return typical_rate(rates[rates > 0]) if rates.any() else 1.0


def _covered_period(dock: Dock, start: Ints) -> Period:
    """From the first start that the grid covers to the last."""
    mean_distance = int(np.abs(start - dock.best_start).mean())
    margin = GRID.margin * dock.typical_duration + dock.transfer + mean_distance
    first = int(np.minimum(start, dock.best_start).min())
    # Jobs that may be early for free can go further ahead, but by no more than all the work.
    first_if_early = max(int(dock.rest.min()), first - int(dock.duration.sum()))
    opens = max(int(dock.earliest.min()), min(first, first_if_early) - margin)
    last = np.where(dock.early_rate > 0, np.maximum(start, dock.best_start), start)
    return opens, int(np.minimum(last + margin, dock.latest).max())


def _real_jobs(dock: Dock, origin: int, link_counts: Ints) -> Structs[RealJob]:
    jobs = blank(RealJob, len(dock))
    for key in ("earliest", "latest", "ideal"):
        jobs[key] = getattr(dock, key) - origin
    for key in ("duration", "early_rate", "late_rate", "side"):
        jobs[key] = getattr(dock, key)
    jobs["end_links"] = np.cumsum(link_counts)
    jobs["first_link"] = jobs["end_links"] - link_counts
    return jobs


class Grid:
    """Covers a plan's starts and those that its jobs would prefer, with a margin. Time outside it is free.

    A cell is a power of two times the time unit: the longest that is no longer than `cell`, within the limit on cells.
    """

    def __init__(self, dock: Dock, start: Ints, cell: float) -> None:
        self.dock = dock
        self.typical_rate = _typical_rate(dock)
        self.unit = time_unit(dock)
        opens, closes = _covered_period(dock, start)
        self.origin = opens - (opens - int(dock.earliest.min())) % self.unit
        self._closes = closes - self.origin
        ends = np.concatenate([dock.source, dock.target])
        self.jobs = _real_jobs(dock, self.origin, np.bincount(ends, minlength=len(dock)))
        self.link_of = np.argsort(ends, kind="stable") % max(1, len(dock.source))
        span = self._closes + int(dock.duration.max())
        most_cells = min(GRID.most_cells_a_job * (len(dock) + GRID.spare_jobs), GRID.most_cells)
        self.finest_cell = self.unit << (span // (self.unit * most_cells)).bit_length()
        longest_cell = min(cell, span / GRID.fewest_cells)
        doublings = int(longest_cell / self.finest_cell / 2).bit_length()
        self._cut_into(self.finest_cell << doublings)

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
        """The same cells and dock, with the jobs held to these windows."""
        twin = copy.copy(self)
        twin.jobs = copied(self.jobs)
        twin.jobs["earliest"] = earliest - self.origin
        twin.jobs["latest"] = latest - self.origin
        twin._cut_into(self.cell)
        twin.frame = self.frame
        twin.cells = self.cells
        twin.bands["row"] = self.bands["row"]
        for key in ("lowest", "highest"):
            twin.bands[key] = np.minimum(twin.bands[key], self.bands["highest"])
        return twin

    @property
    def cells_a_job(self) -> float:
        """In a typical duration."""
        return self.dock.typical_duration / self.cell

    @property
    def is_fine(self) -> bool:
        return self.cells_a_job >= GRID.fine_cells or self.cell == self.finest_cell

    def cell_of(self, time: Ints) -> Ints:
        return (time + (self.cell // 2 - self.origin)) // self.cell

    def time_of(self, cell: Ints) -> Ints:
        return self.origin + cell * self.cell

    def stints(self) -> tuple[Ints, Floats, Floats]:
        """Each stint that touches the grid: its crew, and where it opens and closes in the team arrays."""
        crews = self.dock.crews.within(self.origin, self.origin + self.cells * self.cell)
        row = crews.side[crews.crew] * self.cells
        opens, closes = (
            np.clip((times - self.origin) / self.cell, 0, self.cells) for times in (crews.opens, crews.closes)
        )
        return crews.crew, row + opens, row + closes


def coverage(opens: Floats, closes: Floats, weight: Floats, cells: int) -> Floats:
    """For each cell, the weights of these stretches, each times the share of the cell that it covers."""
    edges = np.concatenate([opens, closes])
    change = np.concatenate([weight, -weight])
    cell = edges.astype(np.int64)
    in_own_cell = np.bincount(cell, change * (cell + 1 - edges), cells + 2)
    in_next_cell = np.bincount(cell + 1, change * (edges - cell), cells + 2)
    return np.maximum(np.cumsum(in_own_cell + in_next_cell)[:cells], 0)
