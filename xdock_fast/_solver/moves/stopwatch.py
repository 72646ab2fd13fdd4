"""Times each kind of move by itself, since a clock inside the search would cost as much as a move."""

import time

import numpy as np

from ..._model.options import MOVES
from ..dock.dock import Dock, Plan
from ..kernels.board.state import Tallies
from ..kernels.moves.neighbourhood import sample_moves
from ..running.mix import no_tallies, single_move
from .editor import BoardEditor

_TRIES = 40_000  # for each kind: some milliseconds, which a clock can time well


def move_nanoseconds(dock: Dock, plan: Plan, tallies: Tallies) -> list[float | None]:
    """For each kind, the time to draw, try and undo a move on this plan, in the search's own mix of variants."""
    editor = BoardEditor(dock, np.random.default_rng(0)).load(plan)
    order = editor.sweep()
    deltas = np.empty(_TRIES if len(order) else 0, dtype=np.int64)
    timings = []
    for kind in range(len(MOVES)):
        counts = no_tallies()
        draws = single_move(kind, tallies)
        sample_moves(editor.board, order, draws, 0, deltas[:0], counts)  # so that no compiling is timed
        began = time.perf_counter()
        sample_moves(editor.board, order, draws, 0, deltas, counts)
        seconds = time.perf_counter() - began
        tried = int(counts["tried"].sum())
        timings.append(1e9 * seconds / tried if tried else None)
    return timings
