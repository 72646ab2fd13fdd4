"""This module sets a board up, with no job on a lane."""

from typing import NamedTuple

from ...._model.costs import Curves
from ..arrays import Ints
from ..cost import job_cost
from ..infinity import NEVER
from ..jit import inline, kernel
from .state import NONE, UNLISTED, Board, Node


class BoardLayout(NamedTuple):
    """It holds the jobs' columns, and the times at which lanes are taken."""

    duration: Ints
    earliest: Ints
    latest: Ints
    curves: Curves
    rest: Ints
    first_link: Ints  # of each job in the board's `links`, and one past the last
    pool_lanes: Ints  # each pool's first lane, and one past the last
    first_pause: Ints  # of each pool's breaks, and then of the hours off
    opens: Ints  # of each pause
    closes: Ints


@inline
def _set_loose(node: Node, loose: int) -> None:
    """Leave the node on no lane and on no list."""
    node.prev, node.next = loose, loose + 1
    node.lane = NONE
    node.next_waiting = node.next_touched = UNLISTED
    node.old_start = node.old_cost = node.old_prev = node.old_next = node.old_lane = 0
    node.relief = node.tabu_until = 0


@inline
def _copy_curve(node: Node, curves: Curves, job: int) -> None:
    node.ideal_from = curves.ideal_from[job]
    node.ideal = curves.ideal[job]
    node.last_call = curves.last_call[job]
    node.early_rate = curves.early_rate[job]
    node.late_rate = curves.late_rate[job]
    node.miss_cost = curves.miss_cost[job]


@inline
def _describe(node: Node, layout: BoardLayout, job: int, is_inbound: bool) -> None:
    node.duration = layout.duration[job]
    node.earliest, node.latest = layout.earliest[job], layout.latest[job]
    node.rest = layout.rest[job]
    _copy_curve(node, layout.curves, job)
    node.first_source = layout.first_link[job]
    node.end_links = layout.first_link[job + 1]
    node.first_target = node.first_source if is_inbound else node.end_links
    # Until it is placed, a job waits where it is in no linked job's way.
    node.start = node.earliest if is_inbound else node.latest
    node.cost = job_cost(node, node.start)


@inline
def _pin(node: Node, opens: int, closes: int) -> None:
    node.start = node.earliest = node.latest = node.rest = opens
    node.ideal_from = node.ideal = node.last_call = opens
    node.duration = closes - opens
    node.early_rate = node.late_rate = node.miss_cost = node.cost = 0
    node.first_source = node.first_target = node.end_links = 0


@inline
def _lay_lane(board: Board, layout: BoardLayout, lane: int, head: int, first_pause: int, end_pause: int) -> int:
    """Lay out a lane's head, its breaks and its tail, in a row. Return the tail."""
    nodes = board.nodes
    tail = head + 1 + end_pause - first_pause
    _pin(nodes[head], -NEVER, -NEVER)
    for pause in range(first_pause, end_pause):
        _pin(nodes[head + 1 + pause - first_pause], layout.opens[pause], layout.closes[pause])
    _pin(nodes[tail], NEVER, NEVER)
    for node in range(head, tail):
        nodes[node].next = node + 1
        nodes[node + 1].prev = node
        nodes[node].lane = lane
    nodes[tail].next = NONE
    nodes[tail].lane = lane
    return tail


@kernel
def clear(board: Board, layout: BoardLayout) -> None:
    """The nodes are the jobs, the spare lane, each pool's lanes, and the hours off, which are on no lane yet."""
    nodes = board.nodes
    state = board.state[0]
    for node in range(len(nodes)):
        _set_loose(nodes[node], state.loose)
    state.cost = state.position = 0
    for job in range(state.jobs):
        _describe(nodes[job], layout, job, job < state.inbound_jobs)
        state.cost += nodes[job].cost
    last = _lay_lane(board, layout, NONE, state.loose, 0, 0)
    for pool in range(len(layout.pool_lanes) - 1):
        first_break, end_break = layout.first_pause[pool], layout.first_pause[pool + 1]
        for lane in range(layout.pool_lanes[pool], layout.pool_lanes[pool + 1]):
            own = board.lanes[lane]
            own.cursor = last + 1
            last = _lay_lane(board, layout, lane, last + 1, first_break, end_break)
            own.tail = last
            own.pool = pool
            own.free_at = -NEVER
    for pause in range(layout.first_pause[-1], len(layout.opens)):
        last += 1
        _pin(nodes[last], layout.opens[pause], layout.closes[pause])
