"""A time grid for a dock: its jobs in cells, and the teams on duty in each."""

import copy

import numpy as np

from .._dock.dock import Dock
from .._kernels.arrays import Floats, Ints, Records, blank, copied
from .._kernels.prices.bands import put_on_grid
from .._kernels.prices.state import Arc, Band, ExactJob, Frame
from .tuning import GRID


def time_unit(dock: Dock) -> int:
    """The step of a lattice that holds a best plan: what divides all times, counted from the first release."""
    origin = dock.earliest.min()
    times = [dock.earliest - origin, dock.ideal - origin, dock.crews.edges() - origin, dock.duration, [dock.transfer]]
    return int(np.gcd.reduce(np.concatenate(times)))


def _typical_rate(dock: Dock) -> float:
    """A geometric mean, so that a few jobs that must not be late do not set the scale."""
    rates = np.maximum(dock.early_rate, dock.late_rate)
    return float(np.exp(np.log(rates[rates > 0]).mean())) if rates.any() else 1.0


def _exact_jobs(dock: Dock, origin: int, arc_counts: Ints) -> Records[ExactJob]:
    jobs = blank(ExactJob, len(dock))
    for key in ("earliest", "latest", "ideal"):
        jobs[key] = getattr(dock, key) - origin
    for key in ("duration", "early_rate", "late_rate", "side"):
        jobs[key] = getattr(dock, key)
    jobs["end_arcs"] = np.cumsum(arc_counts)
    jobs["first_arc"] = jobs["end_arcs"] - arc_counts
    return jobs


class Grid:
    """Covers a plan's starts and those that its jobs would prefer, with a margin. Time outside it is free.

    A cell is a power of two times the time unit: the longest that is no longer than `cell`, within the limit on cells.
    """

    def __init__(self, dock: Dock, start: Ints, cell: float) -> None:
        self.dock, self.typical_rate = dock, _typical_rate(dock)
        unit, first_release = time_unit(dock), int(dock.earliest.min())
        margin = GRID.margin * dock.typical_duration + dock.transfer + int(np.abs(start - dock.best_start).mean())
        opens = int(np.minimum(start, dock.best_start).min())
        opens = max(first_release, min(opens, max(int(dock.rest.min()), opens - int(dock.duration.sum()))) - margin)
        self.unit, self.origin = unit, opens - (opens - first_release) % unit
        last = np.where(dock.early_rate > 0, np.maximum(start, dock.best_start), start)
        self._closes = int(np.minimum(last + margin, dock.latest).max()) - self.origin
        span, most_cells = self._closes + int(dock.duration.max()), GRID.most_cells_a_job * (len(dock) + 20)
        self.finest_cell = unit << (span // (unit * min(most_cells, GRID.most_cells))).bit_length()
        ends = np.concatenate([dock.source, dock.target])
        self.jobs = _exact_jobs(dock, self.origin, np.bincount(ends, minlength=len(dock)))
        self.arc_of = np.argsort(ends, kind="stable") % max(1, len(dock.source))
        self._cut_into(self.finest_cell << int(min(cell, span / GRID.fewest_cells) / self.finest_cell / 2).bit_length())

    def _cut_into(self, cell: int) -> None:
        dock = self.dock
        self.cell, self.jobs_per_cell = cell, max(1.0, cell / dock.typical_duration)
        self.frame, self.bands, self.arcs = blank(Frame), blank(Band, len(dock)), blank(Arc, len(dock.source))
        highest_rate = GRID.highest_rate * self.typical_rate
        self.frame[0] = cell, 0, dock.transfer, self._closes, self.jobs_per_cell, highest_rate
        self.arcs["source"], self.arcs["target"] = dock.source, dock.target
        put_on_grid(self.jobs, self.frame, self.bands, self.arcs)
        self.cells = int(self.frame[0].cells)

    def halved(self) -> "Grid":
        twin = copy.copy(self)
        twin._cut_into(self.cell // 2)
        return twin

    def narrowed(self, earliest: Ints, latest: Ints) -> "Grid":
        """The same cells and dock, with the jobs held to these windows."""
        twin = copy.copy(self)
        twin.jobs = copied(self.jobs)
        twin.jobs["earliest"], twin.jobs["latest"] = earliest - self.origin, latest - self.origin
        twin._cut_into(self.cell)
        twin.frame, twin.cells, twin.bands["row"] = self.frame, self.cells, self.bands["row"]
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

    def turns(self) -> tuple[Ints, Floats, Floats]:
        """Each turn of work that touches the grid: its crew, and where it opens and closes in the team arrays."""
        crews = self.dock.crews.within(self.origin, self.origin + self.cells * self.cell)
        row = crews.side[crews.crew] * self.cells
        opens, closes = (
            np.clip((times - self.origin) / self.cell, 0, self.cells) for times in (crews.opens, crews.closes)
        )
        return crews.crew, row + opens, row + closes


def coverage(opens: Floats, closes: Floats, weight: Floats, cells: int) -> Floats:
    """For each cell, the weights of these stretches, each times the share of the cell that it covers."""
    ends, weight = np.concatenate([opens, closes]), np.concatenate([weight, -weight])
    whole = ends.astype(np.int64)
    rises = np.bincount(whole, weight * (whole + 1 - ends), cells + 2) + np.bincount(
        whole + 1, weight * (ends - whole), cells + 2
    )
    return np.maximum(np.cumsum(rises)[:cells], 0)
