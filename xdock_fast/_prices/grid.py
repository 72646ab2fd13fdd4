"""A time grid for a dock: the relaxation's data in cells, and each side's capacity."""

import numpy as np

from .._dock.dock import Dock
from .._kernels.arrays import Floats, Records, blank
from .._kernels.prices.state import Arc, Band, ExactJob, Frame
from .._model.values import Ints

CELLS_PER_JOB = 72  # a typical job spans at most this many cells
_MOST_CELLS = 200_000


def time_unit(dock: Dock) -> int:
    """The step of a lattice that holds a best plan: what divides all times, counted from the first release."""
    origin = dock.earliest.min()
    edges = np.array([edge for pool in dock.pools for pause in pool.breaks for edge in pause], dtype=np.int64)
    times = [dock.earliest - origin, dock.ideal - origin, edges - origin, dock.duration, [dock.transfer]]
    return int(np.gcd.reduce(np.concatenate(times)))


class Grid:
    """Covers a plan's starts and the ideal ones, with a margin. Time outside it is free.

    `coarsening` multiplies the cells' length, and keeps the origin.
    """

    def __init__(self, dock: Dock, start: Ints, cells_per_job: int = CELLS_PER_JOB, coarsening: int = 1) -> None:
        self.dock, self.start, self.cells_per_job, self.coarsening = dock, start, cells_per_job, coarsening
        unit, first_release = time_unit(dock), int(dock.earliest.min())
        margin = 4 * dock.typical_duration + dock.transfer
        opens = max(first_release, int(np.minimum(start, dock.best_start).min()) - margin)
        closes = int(np.minimum(np.maximum(start, dock.best_start) + margin, dock.latest).max())
        span = closes + int(dock.duration.max()) - opens
        most_cells = min(_MOST_CELLS, 4 * cells_per_job * (len(dock) + 20))
        self.cell = unit * max(-(-dock.typical_duration // (unit * cells_per_job)), -(-span // (unit * most_cells)))
        self.cell *= coarsening
        # Where a cell holds several jobs, team time is counted in typical jobs, so that loads stay near 1.
        self.jobs_per_cell = max(1.0, self.cell / dock.typical_duration)
        self.origin = opens - (opens - first_release) % unit
        self.spans, self.arcs, self.arc_of = self._in_cells(closes)
        self.cells = int((self.spans["highest"] + self.spans["width"]).max()) + 1
        self.spans["row"] = dock.side * self.cells
        self.frame = blank(Frame)
        self.frame[:] = (self.cell, self.cells, dock.transfer)
        self.jobs = blank(ExactJob, len(dock))
        for key in ("earliest", "latest", "ideal"):
            self.jobs[key] = getattr(dock, key) - self.origin
        for key in ("duration", "early_rate", "late_rate", "side"):
            self.jobs[key] = getattr(dock, key)

    def halved(self) -> "Grid":
        return Grid(self.dock, self.start, self.cells_per_job, self.coarsening // 2)

    def cell_of(self, time: Ints) -> Ints:
        return (time - self.origin + self.cell // 2) // self.cell

    def time_of(self, cell: Ints) -> Ints:
        return self.origin + cell * self.cell

    def _in_cells(self, closes: int) -> tuple[Records[Band], Records[Arc], Ints]:
        dock = self.dock
        spans, arcs = blank(Band, len(dock)), blank(Arc, len(dock.source))
        spans["width"] = np.maximum(1, self.cell_of(self.origin + dock.duration))
        spans["load"] = dock.duration / (spans["width"] * self.cell) * self.jobs_per_cell
        spans["ideal"] = (dock.ideal - self.origin) / self.cell
        spans["early_rate"], spans["late_rate"] = dock.early_rate * float(self.cell), dock.late_rate * float(self.cell)
        lead = self.cell_of(self.origin + dock.duration + dock.transfer)[dock.source]
        arcs["source"], arcs["target"], arcs["lead"] = dock.source, dock.target, lead
        # Rounding must leave every link room to hold.
        lowest = np.maximum(0, self.cell_of(dock.earliest))
        np.maximum.at(lowest, dock.target, lowest[dock.source] + lead)
        highest = np.maximum(lowest, self.cell_of(np.minimum(dock.latest, closes)))
        np.minimum.at(highest, dock.source, highest[dock.target] - lead)
        spans["lowest"], spans["highest"] = lowest, highest
        ends = np.concatenate([dock.source, dock.target])
        spans["end_arcs"] = np.cumsum(np.bincount(ends, minlength=len(dock)))
        spans["first_arc"][1:] = spans["end_arcs"][:-1]
        return spans, arcs, np.argsort(ends, kind="stable") % max(1, len(arcs))

    def open_share(self) -> Floats:
        """For each pool and cell, the share of the cell that is not a break."""
        shares, edges = np.ones((len(self.dock.pools), self.cells)), np.arange(self.cells + 1) * self.cell
        for share, pool in zip(shares, self.dock.pools, strict=True):
            if pool.breaks:
                pauses = np.clip(np.array(pool.breaks) - self.origin, -1, edges[-1] + 1)
                closed = np.cumsum(np.diff(pauses, axis=1) * [0, 1])
                share -= np.diff(np.interp(edges, pauses.ravel(), closed)) / self.cell
        return shares
