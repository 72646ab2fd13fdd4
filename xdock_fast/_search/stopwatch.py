"""Times each kind of move by itself, since a clock inside the search would cost as much as a move."""

import time

import numpy as np

from .._kernels.moves import sample_moves
from .._kernels.state import Array
from .._model.options import MOVES
from .layout import Layout
from .menu import no_tallies, single_move
from .search import Search

_TRIES = 40_000


def move_nanoseconds(search: Search, tallies: Array) -> list[float | None]:
    """For each kind, the time to draw, try and undo a move on the best plan, in the search's own mix of variants."""
    layout = Layout(search.dock, np.random.default_rng(0)).load(search.best)
    order, deltas, timings = layout.sweep(), np.empty(_TRIES, dtype=np.int64), []
    for kind in range(len(MOVES)):
        counts, draws = no_tallies(), single_move(kind, tallies)
        sample_moves(layout.board, order, draws, 0, deltas[:0], counts)  # so that no compiling is timed
        began = time.perf_counter()
        sample_moves(layout.board, order, draws, 0, deltas[: _TRIES if len(order) else 0], counts)
        seconds, tried = time.perf_counter() - began, int(counts["tried"].sum())
        timings.append(1e9 * seconds / tried if tried else None)
    return timings
