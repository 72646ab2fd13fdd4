"""Sections with a long backlog, where jobs run many durations from their ideal starts.

Fine cells would take too long to move jobs that far. So such a section is first priced on long cells, which are then
halved again and again.
"""

import math

import numpy as np

from .._dock.dock import Dock
from .._model.values import Ints
from .grid import Grid
from .relaxation import Relaxation
from .sections import Section

_LEAST_BACKLOG = 0.6  # in typical durations
_FEW_CELLS = 100_000  # that all jobs together must travel: up to here, fine cells are quick enough
_FIRST_CELLS = 16
_CELLS_TO_DIVE = 8  # for a typical job
_MOST_CELLS_KEPT = 30_000_000  # in all sections together


def first_coarsening(dock: Dock, start: Ints) -> int:
    """A power of two that makes the cells about as long as the backlog; 1 if fine cells will do."""
    waiting_cost = int(dock.costs(start).sum()) - dock.plain_bound
    backlog = waiting_cost / max(1, int(np.maximum(dock.early_rate, dock.late_rate).sum()))
    if backlog < _LEAST_BACKLOG * dock.typical_duration:
        return 1
    grid = Grid(dock, start)
    if len(dock) * backlog / grid.cell < _FEW_CELLS:
        return 1
    return 2 ** int(math.log2(max(1, min(grid.cells / _FIRST_CELLS, 3 * backlog / grid.cell))))


def next_to_refine(sections: list[Section]) -> Section | None:
    """The section with the coarsest cells, while there is memory for finer ones."""
    kept = [(section, section.relaxation) for section in sections if section.relaxation]
    coarse = [(section, relaxation.grid.coarsening) for section, relaxation in kept if relaxation.can_refine()]
    if not coarse or sum(relaxation.size for _, relaxation in kept) > _MOST_CELLS_KEPT:
        return None
    return max(coarse, key=lambda entry: entry[1])[0]


def is_too_rough_to_dive(relaxation: Relaxation) -> bool:
    grid = relaxation.grid
    return grid.coarsening > 1 and _CELLS_TO_DIVE * grid.cell > grid.dock.typical_duration
