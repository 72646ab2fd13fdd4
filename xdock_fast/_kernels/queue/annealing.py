"""Simulated annealing over the queue's moves."""

import math

from ..board.state import Tallies
from ..board.trial import count_kept
from ..chance import exponential
from ..jit import helper, inline, kernel
from .cargo import find_first_trucks, is_fluid
from .moves import draw_move, keep, make_move, movable_places, undo
from .serving import serve, side_cost
from .state import INBOUND, OUTBOUND, STEPS_PER_MOVE, Change, Queue

_MOST_GAIN = 2.0**40  # an order that fits no shift costs more than a tally can hold


@inline
def _cost(queue: Queue) -> float:
    return side_cost(queue, INBOUND) + side_cost(queue, OUTBOUND)


@helper
def _passes(queue: Queue, change: Change, most: float) -> bool:
    """Whether the changed queue costs at most this much. If so, it is served again, to write its marks."""
    keeping = most == math.inf
    while serve(queue, change, math.inf if keeping else most, keeping):  # one call, since each is compiled anew
        if keeping:
            return True
        keeping = True
    return False


@kernel
def anneal_queue(queue: Queue, temperature: float, work: int, tallies: Tallies) -> float:
    """Make moves at one temperature until this many steps of work are done. Returns the cost that it ends on."""
    search, tally = queue.search[0], tallies[0]
    stop = search.steps + work
    first_movable, end_movable = movable_places(queue)
    find_first_trucks(queue)
    # Outbound first, since serving the inbound side goes on from the trucks' marks.
    for side in range(OUTBOUND, INBOUND if is_fluid(queue) else INBOUND - 1, -1):
        _passes(queue, Change(side, side * search.inbound_jobs, len(queue.order)), math.inf)
    cost = _cost(queue)
    while first_movable < end_movable and search.steps < stop and cost > search.least_cost:
        change = make_move(queue, draw_move(queue))
        search.steps += STEPS_PER_MOVE
        tally.tried += 1
        if not _passes(queue, change, cost + temperature * exponential(search)):
            undo(queue, change)
            continue
        keep(queue, change)
        count_kept(tally, int(max(_cost(queue) - cost, -_MOST_GAIN)))
        cost = _cost(queue)
    return cost
