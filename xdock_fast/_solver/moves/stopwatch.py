"""This module times each kind of move by itself, since a clock inside the search would cost as much as a move."""

import time

import numpy as np

from ..dock.dock import Dock, Plan
from ..kernels.moves.neighbourhood import sample_moves
from ..running.run import Run
from .editor import BoardEditor
from .improve import mix_on

_TRIES = 4000  # between two looks at the clock: beside so many, the call takes no time
_SECONDS = 0.02  # for each kind: several ticks of even a coarse clock


def move_nanoseconds(dock: Dock, plan: Plan, run: Run, kind: int) -> float | None:
    """Return the processor time to draw, try and undo a move on this plan, in the run's own mix of variants."""
    context = run.context()
    editor = BoardEditor(dock, np.random.default_rng(0)).load(plan)
    order = editor.sweep()
    mix = mix_on(editor, run.repertoire, run.repertoire.single_move(kind, run.totals.tallies))
    deltas = np.empty(_TRIES if len(order) else 0, dtype=np.int64)
    began = time.thread_time()
    while (seconds := time.thread_time() - began) < _SECONDS:
        sample_moves(editor.board, order, mix, 0, deltas, context.tallies)
    tried = int(context.tallies["tried"].sum())
    return 1e9 * seconds / tried if tried else None
