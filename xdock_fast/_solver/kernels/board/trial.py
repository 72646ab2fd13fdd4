"""Changes to the board can be kept or undone at the cost of making them."""

from ..cost import job_cost
from ..jit import helper, inline
from .state import NONE, UNLISTED, Board, Node, Tally

MOST_STEPS = 1500  # caps a trial's cost on an overloaded dock, where every job touches the next


@inline
def cost_change(node: Node, start: int) -> int:
    return job_cost(node, start) - node.cost


@inline
def move_to(node: Node, start: int) -> int:
    """Give the node another start, and return what that adds to its cost."""
    change = cost_change(node, start)
    node.start = start
    node.cost += change
    return change


@inline
def end_of(node: Node) -> int:
    return node.start + node.duration


@inline
def is_pinned(node: Node) -> bool:
    return node.earliest == node.latest


@inline
def begin(board: Board) -> None:
    state = board.state[0]
    state.step_limit = state.steps + MOST_STEPS


@inline
def touch(board: Board, job: int) -> Node:
    """Return the node, logged for undoing."""
    node = board.nodes[job]
    state = board.state[0]
    if node.next_touched == UNLISTED:
        node.old_start = node.start
        node.old_cost = node.cost
        node.old_prev = node.prev
        node.old_next = node.next
        node.old_lane = node.lane
        node.next_touched = state.touched
        state.touched = job
    return node


@inline
def set_start(board: Board, job: int, start: int) -> None:
    node = touch(board, job)
    state = board.state[0]
    state.delta += move_to(node, start)
    state.steps += 1


@inline
def join(board: Board, first: int, second: int) -> None:
    touch(board, first).next = second
    touch(board, second).prev = first


@inline
def unlink(board: Board, job: int) -> None:
    node = touch(board, job)
    loose = board.state[0].loose
    if node.lane != NONE:
        join(board, node.prev, node.next)
        node.prev = loose
        node.next = loose + 1
        node.lane = NONE


@inline
def link(board: Board, job: int, after: int) -> None:
    join(board, job, board.nodes[after].next)
    join(board, after, job)
    board.nodes[job].lane = board.nodes[after].lane


@inline
def _cursor(board: Board, lane: int) -> int:
    """Return the lane's cursor, or the nearest node before it that the open trial has left in the lane."""
    job = board.lanes[lane].cursor
    while board.nodes[job].lane != lane:
        job = board.nodes[job].old_prev
    return job


@inline
def seek(board: Board, lane: int, time: int) -> int:
    """Return the lane's last node that starts by this time. Quick when the last call asked for a time near it."""
    nodes = board.nodes
    job = _cursor(board, lane)
    while nodes[job].start > time:
        job = nodes[job].prev
    while nodes[nodes[job].next].start <= time:
        job = nodes[job].next
    if nodes[job].next_touched == UNLISTED:
        board.lanes[lane].cursor = job
    return job


@inline
def undo(board: Board) -> None:
    state = board.state[0]
    while state.touched != NONE:
        node = board.nodes[state.touched]
        node.start = node.old_start
        node.cost = node.old_cost
        node.prev = node.old_prev
        node.next = node.old_next
        node.lane = node.old_lane
        state.touched = node.next_touched
        node.next_touched = UNLISTED
    state.delta = 0


@inline
def count_kept(tally: Tally, delta: int) -> None:
    tally.accepted += 1
    if delta < 0:
        tally.improving += 1
        tally.gain -= delta
    elif delta > 0:
        tally.uphill += 1
        tally.loss += delta


@helper
def keep(board: Board) -> None:
    state = board.state[0]
    while state.touched != NONE:
        node = board.nodes[state.touched]
        if node.old_lane != node.lane and node.old_lane != NONE:
            board.lanes[node.old_lane].cursor = _cursor(board, node.old_lane)
        state.touched = node.next_touched
        node.next_touched = UNLISTED
    state.cost += state.delta
    state.delta = 0
