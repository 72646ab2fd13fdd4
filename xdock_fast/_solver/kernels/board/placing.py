"""This module says where in a gap a job should start, and a quick estimate of what that costs."""

from typing import NamedTuple

from ..cost import job_cost
from ..infinity import UNLIMITED
from ..jit import inline
from .shifting import can_wait_out, cargo_needed, cargo_ready
from .state import NONE, Board, Node
from .trial import cost_change, end_of, link, set_start, unlink

# When a job does not fit its gap, who gives way.
LEAN_EITHER, LEAN_EARLY, LEAN_LATE = range(3)
HOPELESS = UNLIMITED // 2  # in place of a change in cost, to which others are added
_LOOKS_ALONG = 12  # jobs down a lane: a delay that reaches further is left to the push


class Mover(NamedTuple):
    """It is a job that looks for a place, and the starts between which it pushes no linked job."""

    job: int
    ready: int
    needed: int


@inline
def mover_of(board: Board, job: int) -> Mover:
    """Walk the job's links, once for all the places that it tries."""
    node = board.nodes[job]
    return Mover(job, cargo_ready(board, node), cargo_needed(board, node))


@inline
def _start_in_gap(mover: Mover, node: Node, before: Node, after: Node, lean: int) -> int:
    """Start the job as near its resting start as the gap allows.

    If the gap is too short, `lean` says which way it sticks out.
    """
    opens = max(end_of(before), mover.ready)
    closes = min(after.start - node.duration, mover.needed)
    if lean == LEAN_EARLY:
        start = min(closes, max(node.rest, opens - node.duration))
    elif lean == LEAN_LATE:
        start = max(opens, min(node.rest, closes))
    else:
        start = min(max(node.rest, min(opens, closes)), max(opens, closes))
    start = min(start, node.latest, after.latest - node.duration)
    return max(start, node.earliest, before.earliest + before.duration)


@inline
def _held_up(board: Board, job: int, start: int, before: int) -> int:
    """Return the start, or a later one if the jobs before it would be pushed past a release or into a break."""
    nodes = board.nodes
    ends_by = start
    for _ in range(_LOOKS_ALONG):
        node = nodes[before]
        if before == job or end_of(node) <= ends_by:
            break
        start += max(0, node.earliest + node.duration - ends_by)
        ends_by = max(ends_by - node.duration, node.earliest)
        before = node.prev
    return start


@inline
def _change_of_three(node: Node, start: int, before: Node, after: Node) -> int:
    """Return the change in the cost of a job at this start, and of its two neighbours if they give way."""
    if start > node.latest or start + node.duration > after.latest:
        return HOPELESS
    change = cost_change(node, start)
    if end_of(before) > start:
        change += cost_change(before, start - before.duration)
    if after.start < start + node.duration:
        change += cost_change(after, start + node.duration)
    return change


@inline
def glance(board: Board, mover: Mover, before: int, after: int, lean: int) -> int:
    """Return the change in cost of the job and two nodes that it goes between, or HOPELESS if windows forbid that."""
    node = board.nodes[mover.job]
    first = board.nodes[before]
    last = board.nodes[after]
    return _change_of_three(node, _start_in_gap(mover, node, first, last, lean), first, last)


@inline
def estimate(board: Board, mover: Mover, before: int, after: int, lean: int) -> tuple[int, int]:
    """Return a start and its change, as at a glance, but with a look at how far the jobs before it can give way."""
    node = board.nodes[mover.job]
    first = board.nodes[before]
    last = board.nodes[after]
    start = _held_up(board, mover.job, _start_in_gap(mover, node, first, last, lean), before)
    return start, _change_of_three(node, start, first, last)


@inline
def delays_too_much(board: Board, job: int, start: int, after: int, room: int) -> bool:
    """Tell whether the jobs further down the lane would lose more than `room`. Looking is far cheaper than pushing."""
    nodes = board.nodes
    free_at = start + nodes[job].duration + nodes[after].duration
    for _ in range(_LOOKS_ALONG):
        pushed = nodes[after]
        after = pushed.next
        if room < 0 or after == NONE or after == job or nodes[after].start >= free_at:
            break
        if free_at <= nodes[after].latest:
            room -= cost_change(nodes[after], free_at)
            free_at += nodes[after].duration
        elif can_wait_out(pushed, nodes[after]):
            room -= job_cost(pushed, end_of(nodes[after])) - job_cost(pushed, free_at - pushed.duration)
            free_at = end_of(nodes[after]) + pushed.duration
        else:
            return True
    return room < 0


@inline
def insert(board: Board, mover: Mover, before: int, lean: int, budget: int) -> bool:
    """Put the job after this node, unless that looks like passing the budget. Nothing is pushed yet."""
    job = mover.job
    after = board.nodes[before].next
    start, change = estimate(board, mover, before, after, lean)
    if change == HOPELESS or delays_too_much(board, job, start, after, budget - change):
        return False
    unlink(board, job)
    link(board, job, before)
    set_start(board, job, start)
    return True


@inline
def next_lane(lane: int, first: int, count: int) -> int:
    """Round and round among a side's lanes."""
    return lane + 1 if lane + 1 < first + count else first


@inline
def lanes_for(board: Board, job: int) -> tuple[int, int]:
    """Return the first lane on the job's side, and how many there are."""
    state = board.state[0]
    if job < state.inbound_jobs:
        return 0, state.inbound_lanes
    return state.inbound_lanes, len(board.lanes) - state.inbound_lanes
