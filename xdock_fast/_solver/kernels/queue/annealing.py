"""This module holds simulated annealing over the queue's moves."""

import math

from ..board.state import Tallies
from ..board.trial import count_kept
from ..chance import exponential
from ..jit import helper, inline, kernel
from .cargo import find_first_trucks, is_fluid
from .moves import draw_move, keep, make_move, movable_places, undo
from .serving import replay, side_cost
from .state import INBOUND, OUTBOUND, STEPS_PER_MOVE, ChangedPlaces, Queue

_MOST_CHANGE = 2.0**40  # an order that fits no shift costs more than a tally can hold


@inline
def _cost(queue: Queue) -> float:
    return side_cost(queue, INBOUND) + side_cost(queue, OUTBOUND)


@helper
def _passes(queue: Queue, change: ChangedPlaces, most: float) -> bool:
    """Tell whether the changed queue costs at most this much. If so, it is served again, to write its checkpoints."""
    keeping = most == math.inf
    while replay(queue, change, math.inf if keeping else most, keeping):  # one call, since each is compiled anew
        if keeping:
            return True
        keeping = True
    return False


@kernel
def anneal_queue(queue: Queue, temperature: float, work: int, tallies: Tallies) -> float:
    """Make moves at one temperature until this many steps of work are done. Returns the cost that it ends on."""
    state = queue.state[0]
    tally = tallies[0]
    stop = state.steps + work
    first_movable, end_movable = movable_places(queue)
    find_first_trucks(queue)
    # Outbound first, since serving the inbound side goes on from the trucks' checkpoints.
    last_side = OUTBOUND if is_fluid(queue) else INBOUND
    for side in range(OUTBOUND, last_side - 1, -1):
        first_place = state.inbound_jobs if side == OUTBOUND else 0
        _passes(queue, ChangedPlaces(side, first_place, len(queue.order)), math.inf)
    cost = _cost(queue)
    while first_movable < end_movable and state.steps < stop and cost > state.least_cost:
        change = make_move(queue, draw_move(queue))
        state.steps += STEPS_PER_MOVE
        tally.tried += 1
        most = cost + temperature * exponential(state)
        if not _passes(queue, change, most):
            undo(queue, change)
            continue
        keep(queue, change)
        before = cost
        cost = _cost(queue)
        count_kept(tally, int(min(max(cost - before, -_MOST_CHANGE), _MOST_CHANGE)))
    return cost
