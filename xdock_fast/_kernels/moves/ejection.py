"""Ejection chains: a job takes the slot that it wants, and the job it displaces looks for the next."""

from typing import NamedTuple

from ..board.placing import HOPELESS, estimate, lanes_for
from ..board.shifting import cargo_needed, cargo_ready, push
from ..board.state import NONE, STEPS_PER_TRY, UNLISTED, Board, Node
from ..board.trial import is_pinned, job_cost, link, seek, set_start, unlink
from ..chance import below
from ..jit import helper, inline

# Lanes that a step looks at. Few make chains cheap and varied; many still keep the cost level with hundreds of teams.
FEW_LANES, MANY_LANES = 4, 32


class Chain(NamedTuple):
    depth: int  # jobs ejected
    lean: int
    lanes: int


@inline
def _may_eject(node: Node) -> bool:
    """Not if it is pinned, nor if this chain has just put it there."""
    return not is_pinned(node) and (node.next_touched == UNLISTED or node.old_lane == node.lane)


@helper
def _best_slot(board: Board, job: int, ejecting: bool, chain: Chain) -> tuple[int, int, int]:
    """For a job in no lane: the node to follow, the job to eject (or NONE) and the start."""
    nodes, node = board.nodes, board.nodes[job]
    first, count = lanes_for(board, job)
    wanted = max(min(node.rest, cargo_needed(board, node)), cargo_ready(board, node))
    best, best_before, best_victim, best_start = HOPELESS, NONE, NONE, 0
    lane = first + below(board.trial[0], count)
    for _ in range(min(count, chain.lanes)):
        lane = lane + 1 if lane + 1 < first + count else first
        found = seek(board, lane, wanted + node.duration // 2)
        if ejecting and not _may_eject(nodes[found]):
            continue
        before = nodes[found].prev if ejecting else found
        start, change = estimate(board, job, before, nodes[found].next, chain.lean)
        if ejecting and change < HOPELESS:
            change -= job_cost(nodes[found], nodes[found].start)  # a job that sits badly has little to lose
        if change < best:
            best, best_before, best_victim, best_start = change, before, found if ejecting else NONE, start
    board.trial[0].looks += STEPS_PER_TRY // 2 * min(count, chain.lanes)
    return best_before, best_victim, best_start


@helper
def run_chain(board: Board, job: int, chain: Chain, budget: int) -> bool:
    """Put the job in its best slot, ejecting jobs in turn; the last goes in by shifting."""
    unlink(board, job)
    for step in range(chain.depth + 1):
        before, victim, start = _best_slot(board, job, step < chain.depth, chain)
        if before == NONE:
            return False
        if victim != NONE:
            unlink(board, victim)
        link(board, job, before)
        set_start(board, job, start)
        if not push(board, job, job, budget):
            return False
        job = victim
    return True
