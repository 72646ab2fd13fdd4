"""Rushes: groups of jobs that no price ties to any other. Their trees add up, where one tree for all would multiply."""

import numpy as np

from .._kernels.arrays import Ints
from .._kernels.groups import find_groups
from .relaxation import Relaxation
from .tuning import TREE


def rushes(relaxation: Relaxation) -> list[Ints]:
    """In order of time.

    A job belongs to the nearest spell of priced cells on its side, and priced links join spells.
    """
    grid, arcs, least = relaxation.grid, relaxation.bands.arcs, TREE.least_price * relaxation.usual_weight
    dock, is_priced = grid.dock, relaxation.team_price > least
    middle = relaxation.mean_starts() + dock.duration // 2
    reach = np.ones(max(1, round(grid.cells_a_job)))  # one job can bridge a shorter lull
    edges = np.flatnonzero(
        np.diff(np.convolve(is_priced, reach, "full")[: len(is_priced)] > 0, prepend=False, append=False)
    )
    lulls = np.append((edges[1:-1:2] + edges[2::2] - len(reach)) // 2, grid.cells)
    spell = np.searchsorted(
        np.sort(lulls), grid.bands["row"] + np.clip(grid.cell_of(middle), 0, grid.cells - 1), "right"
    )
    paid = np.append(0, np.cumsum(relaxation.bands.link_price, dtype=float))
    is_tied = paid[arcs["offset"] + arcs["count"]] - paid[arcs["offset"]] > least
    group = np.arange(len(lulls) + 1)
    find_groups(group, spell[dock.source[is_tied]], spell[dock.target[is_tied]])
    found = [np.flatnonzero(group[spell] == leader) for leader in np.unique(group[spell])]
    return sorted(found, key=lambda jobs: middle[jobs].mean())
