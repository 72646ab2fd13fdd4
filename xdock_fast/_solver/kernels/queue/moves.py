"""The queue's moves shift a job, exchange two, or put off a source with all the trucks that need it."""

from ..chance import below
from ..jit import inline
from .cargo import hand_back, hand_over, is_fluid
from .state import BACK, EXCHANGE, FORWARD, INBOUND, OUTBOUND, PUT_OFF, ChangedPlaces, Move, Queue, QueueState

_REACHES = 4  # a move spans up to the whole side, a half, a quarter or an eighth, each as often
_EXCHANGES = 35  # percent of the moves; the others shift one job
_AT_CARGO = 35  # percent of the trucks' moves begin or end at a first truck: where links are dense, those are few
_PUTTING_OFF = 80  # percent of those moves, if they go back in a fluid, put off the source
_BEHIND = -1  # in place of a place


@inline
def _happens(state: QueueState, percent: int) -> bool:
    return below(state, 100) < percent


@inline
def _near(state: QueueState, here: int, first: int, last: int) -> int:
    """Return another of these places."""
    reach = 2 + ((last - first) >> below(state, _REACHES))
    low, high = max(first, here - reach), min(last, here + reach)
    there = low + below(state, high - low)
    return there + 1 if there >= here else there


@inline
def _put(queue: Queue, place: int, job: int) -> None:
    queue.order[place] = job
    queue.place[job] = place


@inline
def _shift(queue: Queue, here: int, there: int) -> None:
    step = 1 if there > here else -1
    _put(queue, there, queue.kept_order[here])
    while here != there:
        _put(queue, here, queue.kept_order[here + step])
        here += step


@inline
def _put_off(queue: Queue, source: int, first: int, last: int) -> int:
    """Between two places, the trucks that need this source go behind the others. Return their first place."""
    job = queue.jobs[source]
    first_behind = last + 1
    for link in range(job.first_link, job.end_link):
        truck = queue.links[link]
        if queue.place[truck] <= last:
            queue.place[truck] = _BEHIND
            first_behind -= 1
    ahead = first
    behind = first_behind
    for place in range(first, last + 1):
        number = queue.kept_order[place]
        if queue.place[number] == _BEHIND:
            _put(queue, behind, number)
            behind += 1
        else:
            _put(queue, ahead, number)
            ahead += 1
    return first_behind


@inline
def movable_places(queue: Queue) -> tuple[int, int]:
    """Return the first place and the end. A fluid has no inbound order, and one job has no other place to go."""
    inbound = queue.state[0].inbound_jobs
    count = len(queue.order)
    first = inbound if is_fluid(queue) or inbound == 1 else 0
    end = inbound if count == inbound + 1 else count
    return first, end


@inline
def draw_move(queue: Queue) -> Move:
    """There must be a movable place."""
    state = queue.state[0]
    first_movable, end_movable = movable_places(queue)
    here = first_movable + below(state, end_movable - first_movable)
    side = INBOUND if here < state.inbound_jobs else OUTBOUND
    is_at_cargo = side == OUTBOUND and len(queue.links) > 0 and _happens(state, _AT_CARGO)
    source = 0
    if is_at_cargo:
        links = len(queue.links) // 2
        source = queue.links[links + below(state, links)]
        here = queue.place[queue.first_truck[source]]
    if side == INBOUND:
        there = _near(state, here, 0, state.inbound_jobs - 1)
    else:
        there = _near(state, here, state.inbound_jobs, len(queue.order) - 1)
    kind = FORWARD + below(state, 2)
    if _happens(state, _EXCHANGES):
        kind = EXCHANGE
    if is_at_cargo and here < there and is_fluid(queue) and _happens(state, _PUTTING_OFF):
        kind = PUT_OFF
    return Move(kind, side, min(here, there), max(here, there), source)


@inline
def make_move(queue: Queue, move: Move) -> ChangedPlaces:
    """Make a move, which stays open until it is kept or undone."""
    first, last = move.first, move.last
    # `moved` has the places of the trucks that may gain or lose a source, those that went back first.
    if move.kind == PUT_OFF:
        moved = range(_put_off(queue, move.source, first, last), last + 1, 1)
    elif move.kind == EXCHANGE:
        _put(queue, first, queue.kept_order[last])
        _put(queue, last, queue.kept_order[first])
        moved = range(last, first - 1, first - last)
    else:
        here, there = (first, last) if move.kind == BACK else (last, first)
        _shift(queue, here, there)
        moved = range(there, there + 1, 1)
    if move.side == OUTBOUND:
        for place in moved:
            hand_over(queue, queue.order[place])
    return ChangedPlaces(move.side, first, last)


@inline
def keep(queue: Queue, change: ChangedPlaces) -> None:
    for place in range(change.first, change.last + 1):
        queue.kept_order[place] = queue.order[place]
    queue.state[0].handed = 0


@inline
def undo(queue: Queue, change: ChangedPlaces) -> None:
    for place in range(change.first, change.last + 1):
        _put(queue, place, queue.kept_order[place])
    hand_back(queue)
    if len(queue.links) > 0:  # the trucks read their sources' ends
        for place in range(change.first, queue.state[0].inbound_jobs):
            queue.cargo[queue.order[place]] = queue.checkpoints[place + 1].cargo
