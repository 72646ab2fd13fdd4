"""Serial schedule generation deals jobs to lanes in a given order, each as near its target start as it can go."""

from ..arrays import Flags, Ints, Structs
from ..infinity import NEVER
from ..jit import inline, kernel
from .shifting import cargo_ready
from .state import NONE, Board, Lane
from .trial import end_of, move_to

_NEAR_BREAK = 4  # typical durations from a start: no job that begins then is likely to run into a later break


@inline
def _first_fit(board: Board, lane: int, target_start: int, ready: int, duration: int) -> tuple[int, int]:
    """Return the node to follow and the start, after the lane's last job and clear of its breaks."""
    nodes = board.nodes
    before = board.lanes[lane].cursor
    while nodes[nodes[before].next].start <= target_start:
        before = nodes[before].next
    board.lanes[lane].cursor = before
    while max(ready, end_of(nodes[before])) + duration > nodes[nodes[before].next].start:
        before = nodes[before].next
    return before, max(ready, end_of(nodes[before]))


@inline
def _sift_down(lanes: Structs[Lane], heap: Ints) -> None:
    """Restore one pool's heap, which has the lane that is free soonest on top."""
    parent = 0
    while 2 * parent + 1 < len(heap):
        child = 2 * parent + 1
        if child + 1 < len(heap) and lanes[heap[child + 1]].free_at < lanes[heap[child]].free_at:
            child += 1
        if lanes[heap[parent]].free_at <= lanes[heap[child]].free_at:
            return
        heap[parent], heap[child] = heap[child], heap[parent]
        parent = child


@inline
def _has_lanes_for(board: Board, job: int, first_lane: int, end_lane: int) -> bool:
    """Tell whether a pool has lanes, on the job's side. Hours off come with their pool."""
    state = board.state[0]
    is_hours_off = job >= state.jobs
    is_own_side = (first_lane < state.inbound_lanes) == (job < state.inbound_jobs)
    return first_lane < end_lane and (is_hours_off or is_own_side)


@inline
def _put_after(board: Board, job: int, before: int, start: int) -> None:
    nodes = board.nodes
    node = nodes[job]
    board.state[0].cost += move_to(node, start)
    node.lane = nodes[before].lane
    node.prev, node.next = before, nodes[before].next
    nodes[node.prev].next = job
    nodes[node.next].prev = job
    lane = board.lanes[node.lane]
    lane.cursor = job
    lane.free_at = end_of(node)


@kernel
def dispatch(
    board: Board, order: Ints, target_start: Ints, wished_pool: Ints, is_held: Flags, pool_lanes: Ints, heap: Ints
) -> bool:
    """Fill lanes that hold only breaks. A job goes to the pool where it starts first, unless it is held to its wish.

    Of equals it takes the one whose break comes first, which leaves the others for longer jobs, and then its wish.
    `order` has inbound jobs first, each side by target start. False if a job would start past its window.
    """
    for job in order:
        node = board.nodes[job]
        ready = max(target_start[job], cargo_ready(board, node))
        best_pool = NONE
        best_before = NONE
        best_start = NEVER
        best_break = NEVER
        for pool in range(len(pool_lanes) - 1):
            first, end = pool_lanes[pool], pool_lanes[pool + 1]
            is_wished = pool == wished_pool[job]
            if not _has_lanes_for(board, job, first, end) or (is_held[job] and not is_wished):
                continue
            before, start = _first_fit(board, heap[first], target_start[job], ready, node.duration)
            next_node = board.nodes[board.nodes[before].next]
            next_break = min(next_node.start, start + _NEAR_BREAK * board.state[0].typical_duration)
            is_tighter = next_break < best_break or (next_break == best_break and is_wished)
            if start < best_start or (start == best_start and is_tighter):
                best_break = next_break
                best_pool = pool
                best_before = before
                best_start = start
        if best_start > node.latest:
            return False
        _put_after(board, job, best_before, best_start)
        _sift_down(board.lanes, heap[pool_lanes[best_pool] : pool_lanes[best_pool + 1]])
    return True
