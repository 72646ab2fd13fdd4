"""The teams of a side that are free for work, over time."""

import numpy as np

from .._kernels.arrays import Ints
from .._kernels.board.state import NONE
from .._kernels.duty import NEVER, Duty
from .dock import Dock


def _steps(teams: int, opens: Ints, closes: Ints, taken: Ints) -> Duty:
    times = np.concatenate([[-NEVER, NEVER, 2 * NEVER], opens, closes])
    begins, step = np.unique(times, return_inverse=True)
    changes = np.bincount(step, np.concatenate([[teams, 0, 0], -taken, taken])).astype(np.int64)
    return Duty(begins, np.cumsum(changes))


def free_duty(dock: Dock, side: int) -> Duty:
    """Those that are neither on a break nor held by a pinned job."""
    pinned = np.flatnonzero((dock.home_pool != NONE) & (dock.side == side))
    away = [np.stack([dock.earliest[pinned], dock.earliest[pinned] + dock.duration[pinned], np.ones_like(pinned)], 1)]
    for pool, size in zip(dock.pools, dock.pool_sizes.tolist(), strict=True):
        if pool.side == side and pool.breaks:
            away.append(np.array([(*pause, size) for pause in pool.breaks]))
    return _steps(dock.teams[side], *np.concatenate(away).T)
