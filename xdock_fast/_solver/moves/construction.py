"""This module holds greedy randomized construction of one plan."""

import numpy as np

from ..dock.dock import Dock
from ..kernels.arrays import Ints
from ..kernels.board.state import NONE
from ..kernels.moves.construct import construct
from ..running.mix import CONSTRUCTION_CHAINS
from ..running.task import TaskContext
from ..work import WORK
from .editor import BoardEditor

CONSTRUCTION_PHASE = "construction"
_MARGINAL_COST_WIDTH = 4  # times the list's width, since that function picks the dearest and not just any
_LEAST_RATE = 0.1  # to divide by


def _latest_start(dock: Dock) -> Ints:
    """Return each job's last start that makes neither the job nor any that it feeds late."""
    return np.minimum(dock.before_targets(dock.curves.deadline), dock.latest)


def _greedy_order(dock: Dock, function: str) -> Ints:
    """Return the jobs that are not pinned: inbound first, each side by the greedy function."""
    latest_start = _latest_start(dock)
    key = {
        "due-time": np.minimum(dock.curves.deadline, dock.latest) + dock.duration,
        "latest-start": latest_start,
        # Slack alone would jump about the day: it only orders jobs that are due at about the same time.
        "slack": latest_start + np.minimum(latest_start - dock.earliest, dock.typical_duration // 2),
        "marginal-cost": np.maximum(latest_start, dock.earliest),  # the kernel then picks by cost
    }[function]
    order = np.lexsort((dock.duration / np.maximum(dock.delay_rate, _LEAST_RATE), key, dock.side))
    return order[dock.home_pool[order] == NONE]


def construct_on(
    editor: BoardEditor, context: TaskContext, function: str, width: int, chain_depth: int, lead: float = 0
) -> bool:
    """Put one greedy randomized plan on the board. Return False if a job fits nowhere, or the run stops first.

    Jobs aim `lead` typical durations ahead of time, to leave room for those to come. Exact timing takes it back.
    """
    with context.phase(CONSTRUCTION_PHASE):
        dock = editor.dock
        order = _greedy_order(dock, function)
        editor.dispatch(dock.earliest, dock.home_pool, only=np.flatnonzero(dock.home_pool != NONE))
        jobs = editor.board.nodes[: len(dock)]
        ahead = np.minimum(jobs["rest"], _latest_start(dock)) - int(lead * dock.typical_duration)
        jobs["rest"] = np.maximum(dock.earliest, ahead)
        by_marginal_cost = function == "marginal-cost"
        if by_marginal_cost:
            width *= _MARGINAL_COST_WIDTH
        tallies = context.tallies[CONSTRUCTION_CHAINS:]
        while editor.state.position < len(order):
            with editor.counting(WORK.board_step):
                fits = construct(editor.board, order, width, by_marginal_cost, chain_depth, tallies)
            if not fits or context.must_stop():
                return False
    return True
