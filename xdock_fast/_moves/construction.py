"""Greedy randomized construction of one plan."""

import numpy as np

from .._dock.dock import Dock
from .._kernels.board.state import NONE
from .._kernels.moves.construct import construct
from .._model.values import Ints
from .editor import BoardEditor
from .mix import CONSTRUCTION_CHAINS
from .worker import Worker


def _latest_start(dock: Dock) -> Ints:
    """That makes neither the job nor any that it feeds late."""
    latest_start = np.minimum(dock.ideal, dock.latest)
    np.minimum.at(latest_start, dock.source, dock.ideal[dock.target] - dock.duration[dock.source] - dock.transfer)
    return latest_start


def _greedy_order(dock: Dock, function: str) -> Ints:
    """The jobs that are not pinned: inbound first, each side by the greedy function."""
    latest_start = _latest_start(dock)
    key = {
        "due-time": np.minimum(dock.ideal, dock.latest) + dock.duration,
        "latest-start": latest_start,
        # Slack alone would jump about the day: it only orders jobs that are due at about the same time.
        "slack": latest_start + np.minimum(latest_start - dock.earliest, dock.typical_duration // 2),
        "marginal-cost": np.maximum(latest_start, dock.earliest),  # the kernel then picks by cost
    }[function]
    order = np.lexsort((dock.duration / np.maximum(dock.late_rate, 0.1), key, dock.side))
    return order[dock.home_pool[order] == NONE]


def constructed(
    dock: Dock, worker: Worker, function: str, width: int, lead: float = 0, ejecting: bool = True
) -> BoardEditor | None:
    """One greedy randomized plan; None if the run stops first.

    Jobs aim `lead` typical durations ahead of time, to leave room for those to come. Exact timing takes it back.
    """
    with worker.phase("construction"):
        editor, order = BoardEditor(dock, worker.random), _greedy_order(dock, function)
        editor.dispatch(dock.earliest, dock.home_pool, only=np.flatnonzero(dock.home_pool != NONE))
        jobs = editor.board.nodes[: len(dock)]
        jobs["rest"] = np.maximum(
            dock.earliest, np.minimum(jobs["rest"], _latest_start(dock)) - int(lead * dock.typical_duration)
        )
        by_cost, tally = function == "marginal-cost", worker.tallies[CONSTRUCTION_CHAINS:]
        while editor.trial.position < len(order):
            if worker.must_stop() or not construct(
                editor.board, order, width * (1 + 3 * by_cost), by_cost, ejecting, tally
            ):
                return None
    return editor
