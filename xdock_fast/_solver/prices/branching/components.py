"""Components are groups of jobs that no price ties to any other. Their trees add up, where one tree would multiply."""

import numpy as np

from ...kernels.arrays import Ints
from ...kernels.groups import find_groups
from ..prices import link_totals
from ..relaxation import Relaxation
from ..tuning import TREE


def _lulls(relaxation: Relaxation, least_price: float) -> Ints:
    """Return the cells, of both sides end to end, that divide the busy periods, in which team time has a price."""
    grid = relaxation.grid
    is_priced = relaxation.team_price > least_price
    reach = max(1, round(grid.cells_a_job))  # one job can bridge a shorter lull
    is_busy = np.convolve(is_priced, np.ones(reach), "full")[: len(is_priced)] > 0
    edges = np.flatnonzero(np.diff(is_busy, prepend=False, append=False))
    middles = (edges[1:-1:2] + edges[2::2] - reach) // 2
    return np.sort(np.append(middles, grid.cells))


def components(relaxation: Relaxation) -> list[Ints]:
    """Return the components in order of time.

    A job belongs to the nearest busy period on its side, and priced links join such periods.
    """
    grid = relaxation.grid
    dock = grid.dock
    least_price = TREE.least_price * relaxation.usual_weight
    lulls = _lulls(relaxation, least_price)
    middle = relaxation.mean_starts() + dock.duration // 2
    cell = grid.bands["row"] + np.clip(grid.cell_of(middle), 0, grid.cells - 1)
    period = np.searchsorted(lulls, cell, "right")
    is_tied = link_totals(relaxation.bands) > least_price
    leaders = np.arange(len(lulls) + 1)
    find_groups(leaders, period[dock.source[is_tied]], period[dock.target[is_tied]])
    component = leaders[period]
    found = [np.flatnonzero(component == leader) for leader in np.unique(component)]
    return sorted(found, key=lambda jobs: middle[jobs].mean())
