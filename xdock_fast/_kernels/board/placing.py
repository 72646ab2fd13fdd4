"""Where in a gap a job should start, and a quick estimate of what that costs."""

from ..jit import inline
from .shifting import cargo_needed, cargo_ready
from .state import Board, Node
from .trial import end_of, job_cost

# When a job does not fit its gap, who gives way.
LEAN_EITHER, LEAN_EARLY, LEAN_LATE = range(3)
HOPELESS = 2**61


@inline
def _start_in_gap(board: Board, node: Node, before: Node, after: Node, lean: int) -> int:
    opens = max(end_of(before), cargo_ready(board, node))
    closes = min(after.start - node.duration, cargo_needed(board, node))
    if lean == LEAN_EARLY:
        start = min(closes, max(node.rest, opens - node.duration))
    elif lean == LEAN_LATE:
        start = max(opens, min(node.rest, closes))
    else:
        start = min(max(node.rest, min(opens, closes)), max(opens, closes))
    start = min(start, node.latest, after.latest - node.duration)
    return max(start, node.earliest, before.earliest + before.duration)


@inline
def estimate(board: Board, job: int, before: int, after: int, lean: int) -> tuple[int, int]:
    """A start between two nodes, and the change in cost of just these three; HOPELESS if their windows forbid it."""
    node, first, last = board.nodes[job], board.nodes[before], board.nodes[after]
    start = _start_in_gap(board, node, first, last, lean)
    if start > node.latest or start + node.duration > last.latest:
        return node.start, HOPELESS
    change = job_cost(node, start) - job_cost(node, node.start)
    change += job_cost(first, min(first.start, start - first.duration)) - job_cost(first, first.start)
    change += job_cost(last, max(last.start, start + node.duration)) - job_cost(last, last.start)
    return start, change


@inline
def lanes_for(board: Board, job: int) -> tuple[int, int]:
    """The first lane on the job's side, and how many there are."""
    trial = board.trial[0]
    if job < trial.inbound_jobs:
        return 0, trial.inbound_lanes
    return trial.inbound_lanes, len(board.lanes) - trial.inbound_lanes
