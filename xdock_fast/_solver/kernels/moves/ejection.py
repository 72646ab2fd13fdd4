"""In an ejection chain, a job takes the slot that it wants, and the job it displaces looks for the next."""

from typing import NamedTuple

from ..board.placing import HOPELESS, Mover, delays_too_much, estimate, glance, lanes_for, mover_of, next_lane
from ..board.shifting import push
from ..board.state import NONE, STEPS_PER_TRY, UNLISTED, Board, Node
from ..board.trial import is_pinned, link, seek, set_start, unlink
from ..chance import below
from ..jit import helper, inline

FEW_LANES = 4  # that a step looks at: few make chains cheap and varied
MANY_LANES = 32  # still few enough to keep the cost level with hundreds of teams


class Chain(NamedTuple):
    depth: int  # jobs ejected
    lean: int
    lanes: int


@inline
def _may_eject(node: Node) -> bool:
    """Tell whether the job may be ejected: not if it is pinned, nor if this chain has just put it there."""
    return not is_pinned(node) and (node.next_touched == UNLISTED or node.old_lane == node.lane)


@inline
def _best_slot(board: Board, mover: Mover, ejecting: bool, chain: Chain) -> int:
    """Return the job that a loose one should eject, or else the node to follow, or NONE if no lane has one."""
    nodes = board.nodes
    node = nodes[mover.job]
    first, count = lanes_for(board, mover.job)
    wanted = max(min(node.rest, mover.needed), mover.ready)
    least_change = HOPELESS
    best = NONE
    lane = first + below(board.state[0], count)
    for _ in range(min(count, chain.lanes)):
        lane = next_lane(lane, first, count)
        found = seek(board, lane, wanted + node.duration // 2)
        if ejecting and not _may_eject(nodes[found]):
            continue
        before = nodes[found].prev if ejecting else found
        change = glance(board, mover, before, nodes[found].next, chain.lean)
        if ejecting and change < HOPELESS:
            change -= nodes[found].cost  # a job that sits badly has little to lose
        if change < least_change:
            least_change = change
            best = found
    board.state[0].looks += STEPS_PER_TRY // 2 * min(count, chain.lanes)
    return best


@helper
def run_chain(board: Board, mover: Mover, chain: Chain, budget: int) -> bool:
    """Put the job in its best slot, ejecting jobs in turn; the last goes in by shifting."""
    for step in range(chain.depth + 1):
        job = mover.job
        ejecting = step < chain.depth
        unlink(board, job)
        found = _best_slot(board, mover, ejecting, chain)
        if found == NONE:
            return False
        before = board.nodes[found].prev if ejecting else found
        after = board.nodes[found].next
        start, change = estimate(board, mover, before, after, chain.lean)
        if change == HOPELESS:
            return False
        room = budget - board.state[0].delta - change
        if delays_too_much(board, job, start, after, room):
            return False
        if ejecting:
            unlink(board, found)
        link(board, job, before)
        set_start(board, job, start)
        if not push(board, job, job, budget):
            return False
        if ejecting:
            mover = mover_of(board, found)
    return True
