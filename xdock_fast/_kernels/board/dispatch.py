"""List scheduling: deal jobs to lanes in a given order, each as near its target start as it can go."""

from ..arrays import Flags, Ints, Records
from ..jit import inline, kernel
from .shifting import cargo_ready
from .state import FAR, NONE, Board, Lane
from .trial import end_of, job_cost


@inline
def _first_fit(board: Board, lane: int, target: int, ready: int, duration: int) -> tuple[int, int]:
    """The node to follow and the start, after the lane's last job and clear of its breaks."""
    nodes, before = board.nodes, board.lanes[lane].cursor
    while nodes[nodes[before].next].start <= target:
        before = nodes[before].next
    board.lanes[lane].cursor = before
    while max(ready, end_of(nodes[before])) + duration > nodes[nodes[before].next].start:
        before = nodes[before].next
    return before, max(ready, end_of(nodes[before]))


@inline
def _sift_down(lanes: Records[Lane], heap: Ints, first: int, count: int) -> None:
    """Restore one pool's heap, which has the lane that is free soonest on top."""
    parent = 0
    while 2 * parent + 1 < count:
        child = 2 * parent + 1
        if child + 1 < count and lanes[heap[first + child + 1]].free_at < lanes[heap[first + child]].free_at:
            child += 1
        if lanes[heap[first + parent]].free_at <= lanes[heap[first + child]].free_at:
            return
        heap[first + parent], heap[first + child] = heap[first + child], heap[first + parent]
        parent = child


@kernel
def dispatch(
    board: Board, order: Ints, target: Ints, wished_pool: Ints, is_bound: Flags, pool_lanes: Ints, heap: Ints
) -> bool:
    """Fill lanes that hold only breaks. A job goes to the pool where it starts first; a bound job to its wished pool.

    `order` has inbound jobs first, each side by target. False if a job would start past its window.
    """
    nodes, lanes, trial = board.nodes, board.lanes, board.trial[0]
    for job in order:
        node = nodes[job]
        ready = max(target[job], cargo_ready(board, node))
        best_pool, best_before, best_start = NONE, NONE, FAR
        for pool in range(len(pool_lanes) - 1):
            first = pool_lanes[pool]
            is_own_side = job >= trial.jobs or (first < trial.inbound_lanes) == (job < trial.inbound_jobs)
            if first == pool_lanes[pool + 1] or not is_own_side or (is_bound[job] and pool != wished_pool[job]):
                continue
            before, start = _first_fit(board, heap[first], target[job], ready, node.duration)
            if start < best_start or (start == best_start and pool == wished_pool[job]):
                best_pool, best_before, best_start = pool, before, start
        if best_start > node.latest:
            return False
        trial.cost += job_cost(node, best_start) - job_cost(node, node.start)
        node.start, node.lane = best_start, nodes[best_before].lane
        node.prev, node.next = best_before, nodes[best_before].next
        nodes[node.prev].next = job
        nodes[node.next].prev = job
        lanes[node.lane].cursor, lanes[node.lane].free_at = job, end_of(node)
        _sift_down(lanes, heap, pool_lanes[best_pool], pool_lanes[best_pool + 1] - pool_lanes[best_pool])
    return True
