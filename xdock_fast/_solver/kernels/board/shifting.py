"""Local timing after a move pushes what collides, on both sides of the dock, and then lets the displaced drift back."""

from ..jit import helper, inline
from .state import NONE, UNLISTED, Board, Node
from .trial import begin, end_of, is_pinned, join, set_start, undo, unlink


@inline
def _wait(board: Board, job: int) -> None:
    """Put the job on the work list."""
    node = board.nodes[job]
    state = board.state[0]
    if node.next_waiting == UNLISTED:
        node.next_waiting = state.waiting
        state.waiting = job


@inline
def _next_waiting(board: Board) -> int:
    state = board.state[0]
    job = state.waiting
    state.waiting = board.nodes[job].next_waiting
    board.nodes[job].next_waiting = UNLISTED
    return job


@inline
def cargo_ready(board: Board, node: Node) -> int:
    """Return the earliest start that the job's window and its sources allow."""
    ready = node.earliest
    for link in range(node.first_source, node.first_target):
        ready = max(ready, end_of(board.nodes[board.links[link]]) + board.state[0].transfer)
    return ready


@inline
def cargo_needed(board: Board, node: Node) -> int:
    """Return the latest start that the job's window and the jobs it feeds allow."""
    latest = node.latest
    for link in range(node.first_target, node.end_links):
        latest = min(latest, board.nodes[board.links[link]].start - board.state[0].transfer - node.duration)
    return latest


@inline
def _end_by(board: Board, job: int, time: int) -> bool:
    """Move the job earlier to end by this time, as far as its window lets it. False if that is not far enough."""
    node = board.nodes[job]
    start = time - node.duration
    if node.start > start:
        set_start(board, job, max(start, node.earliest))
        _wait(board, job)
    return node.start <= start


@inline
def _start_from(board: Board, job: int, time: int) -> bool:
    node = board.nodes[job]
    if node.start < time <= node.latest:
        set_start(board, job, time)
        _wait(board, job)
    return node.start >= time


@inline
def can_wait_out(node: Node, pause: Node) -> bool:
    """Tell whether a job that is pushed into this node may follow it instead. A lane's end has no duration."""
    return is_pinned(pause) and pause.duration > 0 and end_of(pause) <= node.latest


@helper
def _wait_out(board: Board, job: int) -> None:
    """Put the job behind the break that it runs into. The job before it may run into that too."""
    node = board.nodes[job]
    before = node.prev
    pause = node.next
    join(board, job, board.nodes[pause].next)
    join(board, pause, job)
    join(board, before, pause)
    set_start(board, job, max(node.start, end_of(board.nodes[pause])))
    _wait(board, job)
    _wait(board, before)


@inline
def _give_up(board: Board) -> bool:
    while board.state[0].waiting != NONE:
        _next_waiting(board)
    return False


@inline
def _is_too_dear(board: Board, budget: int) -> bool:
    state = board.state[0]
    return state.delta > budget or state.steps > state.step_limit


@inline
def _wait_if_blocked(board: Board) -> None:
    """A job that met its release pushes back, as does a break. A lane's ends have nothing to push."""
    job = board.state[0].touched
    while job != NONE:
        node = board.nodes[job]
        if node.start == node.earliest and node.duration > 0:
            _wait(board, job)
        job = node.next_touched


@helper
def push(board: Board, job: int, other: int, budget: int) -> bool:
    """Clear every collision around these two jobs: first by moving others earlier, and then by moving others later.

    One that is pushed into a break waits until it is over. False if a window forbids it or the delta passes the budget.
    """
    nodes = board.nodes
    state = board.state[0]
    _wait(board, job)
    _wait(board, other)
    fits = True
    while state.waiting != NONE:
        node = nodes[_next_waiting(board)]
        fits &= _end_by(board, node.prev, node.start)
        for link in range(node.first_source, node.first_target):
            fits &= _end_by(board, board.links[link], node.start - state.transfer)
        if _is_too_dear(board, budget):
            return _give_up(board)
    _wait(board, job)
    _wait(board, other)
    if not fits:
        _wait_if_blocked(board)
    while state.waiting != NONE:
        pushed = _next_waiting(board)
        node = nodes[pushed]
        fits = _start_from(board, node.next, end_of(node))
        is_placed = pushed == job or pushed == other  # by the move, and a tail exchange names lanes from there
        if not fits and not is_placed and can_wait_out(node, nodes[node.next]):
            _wait_out(board, pushed)
            continue
        for link in range(node.first_target, node.end_links):
            fits &= _start_from(board, board.links[link], end_of(node) + state.transfer)
        if not fits or _is_too_dear(board, budget):
            return _give_up(board)
    return True


@inline
def _wake_neighbours(board: Board, node: Node, old_start: int) -> None:
    """Queue the jobs that were pressing against the room that this one has left."""
    nodes = board.nodes
    transfer = board.state[0].transfer
    if node.start < old_start:
        _wait(board, node.next)
        for link in range(node.first_target, node.end_links):
            if nodes[board.links[link]].start <= old_start + node.duration + transfer:
                _wait(board, board.links[link])
    elif node.start > old_start:
        _wait(board, node.prev)
        for link in range(node.first_source, node.first_target):
            if end_of(nodes[board.links[link]]) + transfer >= old_start:
                _wait(board, board.links[link])


@helper
def drift(board: Board) -> None:
    """Let each job that the trial has given room slide towards its resting start."""
    nodes = board.nodes
    state = board.state[0]
    job = state.touched
    while job != NONE:
        _wait(board, job)
        _wake_neighbours(board, nodes[job], nodes[job].old_start)
        job = nodes[job].next_touched
    while state.waiting != NONE:
        job = _next_waiting(board)
        node = nodes[job]
        start = was = node.start
        if node.lane == NONE or state.steps > state.step_limit:
            continue
        if was > node.rest and was > end_of(nodes[node.prev]):
            start = max(node.rest, end_of(nodes[node.prev]), cargo_ready(board, node))
        elif was < node.rest and end_of(node) < nodes[node.next].start:
            start = min(node.rest, nodes[node.next].start - node.duration, cargo_needed(board, node))
        if start != was:
            set_start(board, job, start)
            _wake_neighbours(board, node, was)


@helper
def measure_relief(board: Board, job: int) -> None:
    """Note what the other jobs gain when this one is out of their way: about the most that moving it can win back."""
    node = board.nodes[job]
    state = board.state[0]
    begin(board)
    unlink(board, job)
    node.start = node.earliest if job < state.inbound_jobs else node.latest
    drift(board)
    node.relief = -state.delta
    undo(board)
