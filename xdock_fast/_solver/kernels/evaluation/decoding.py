"""This module costs many orders of the jobs in one call, by list scheduling and exact timing."""

from typing import NamedTuple

from ..arrays import Flags, Ints
from ..board.clearing import BoardLayout, clear
from ..board.dispatch import dispatch
from ..board.state import NONE, Board
from ..board.timing import Forces, balance_jobs, head_start
from ..infinity import UNLIMITED
from ..jit import inline, kernel


class Dealing(NamedTuple):
    """It holds what `dispatch` needs beside an order."""

    target_start: Ints
    wished_pool: Ints
    is_held: Flags
    pool_lanes: Ints
    heap: Ints


@inline
def _reset(dealing: Dealing, forces: Forces) -> None:
    for lane in range(len(dealing.heap)):
        dealing.heap[lane] = lane
    for node in range(len(forces.balances)):
        forces.balances[node].force = 0
    for contact in range(len(forces.pressure)):
        forces.pressure[contact] = 0


@kernel
def decode(board: Board, layout: BoardLayout, dealing: Dealing, forces: Forces, orders: Ints, costs: Ints) -> None:
    """Cost each of the orders, which lie end to end. One that does not fit gets NONE. The last stays on the board."""
    state = board.state[0]
    target_start, wished_pool, is_held, pool_lanes, heap = dealing
    for row in range(len(costs)):
        order = orders[row * state.jobs : (row + 1) * state.jobs]
        clear(board, layout)
        _reset(dealing, forces)
        costs[row] = NONE
        if dispatch(board, order, target_start, wished_pool, is_held, pool_lanes, heap):
            head_start(board, forces, order)
            balance_jobs(board, forces, 0, UNLIMITED)
            costs[row] = state.cost
