"""Changes to the board that can be kept or undone at the cost of making them."""

from ..jit import helper, inline
from .state import NONE, UNLISTED, Board, Node, Tally

MOST_STEPS = 1500  # caps a trial's cost on an overloaded dock, where every job touches the next


@inline
def job_cost(node: Node, start: int) -> int:
    lateness = start - node.ideal
    return node.late_rate * max(lateness, 0) - node.early_rate * min(lateness, 0)  # a branch would often mispredict


@inline
def end_of(node: Node) -> int:
    return node.start + node.duration


@inline
def is_pinned(node: Node) -> bool:
    return node.earliest == node.latest


@inline
def begin(board: Board) -> None:
    trial = board.trial[0]
    trial.step_limit = trial.steps + MOST_STEPS


@inline
def touch(board: Board, job: int) -> Node:
    """The node, logged for undoing."""
    node, trial = board.nodes[job], board.trial[0]
    if node.next_touched == UNLISTED:
        node.old_start, node.old_prev, node.old_next, node.old_lane = node.start, node.prev, node.next, node.lane
        node.next_touched = trial.touched
        trial.touched = job
    return node


@inline
def set_start(board: Board, job: int, start: int) -> None:
    node, trial = touch(board, job), board.trial[0]
    trial.delta += job_cost(node, start) - job_cost(node, node.start)
    trial.steps += 1
    node.start = start


@inline
def join(board: Board, first: int, second: int) -> None:
    touch(board, first).next = second
    touch(board, second).prev = first


@inline
def unlink(board: Board, job: int) -> None:
    node, loose = touch(board, job), board.trial[0].loose
    if node.lane != NONE:
        join(board, node.prev, node.next)
        node.prev, node.next, node.lane = loose, loose + 1, NONE


@inline
def link(board: Board, job: int, after: int) -> None:
    join(board, job, board.nodes[after].next)
    join(board, after, job)
    board.nodes[job].lane = board.nodes[after].lane


@inline
def _cursor(board: Board, lane: int) -> int:
    """The lane's cursor, or the nearest node before it that the open trial has left in the lane."""
    job = board.lanes[lane].cursor
    while board.nodes[job].lane != lane:
        job = board.nodes[job].old_prev
    return job


@inline
def seek(board: Board, lane: int, time: int) -> int:
    """The lane's last node that starts by this time. Quick when the last call asked for a time near it."""
    nodes, job = board.nodes, _cursor(board, lane)
    while nodes[job].start > time:
        job = nodes[job].prev
    while nodes[nodes[job].next].start <= time:
        job = nodes[job].next
    if nodes[job].next_touched == UNLISTED:
        board.lanes[lane].cursor = job
    return job


@inline
def undo(board: Board) -> None:
    trial = board.trial[0]
    while trial.touched != NONE:
        node = board.nodes[trial.touched]
        node.start, node.prev, node.next, node.lane = node.old_start, node.old_prev, node.old_next, node.old_lane
        trial.touched = node.next_touched
        node.next_touched = UNLISTED
    trial.delta = 0


@inline
def count_kept(tally: Tally, delta: int) -> None:
    tally.accepted += 1
    tally.improving += delta < 0
    tally.uphill += delta > 0
    tally.gain -= min(delta, 0)


@helper
def keep(board: Board) -> None:
    trial = board.trial[0]
    while trial.touched != NONE:
        node = board.nodes[trial.touched]
        if node.old_lane != node.lane and node.old_lane != NONE:
            board.lanes[node.old_lane].cursor = _cursor(board, node.old_lane)
        trial.touched = node.next_touched
        node.next_touched = UNLISTED
    trial.cost += trial.delta
    trial.delta = 0
