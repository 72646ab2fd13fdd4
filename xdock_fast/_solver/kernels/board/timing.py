"""The timing problem, whose dual is a minimum-cost flow, is to find the best start times for fixed sequences.

Think of forces: a job's cost pulls it towards its due time, and touching jobs press on each other. The times are
optimal when every job is in balance. A job that is not passes its excess along touching jobs to one that can bear it.
If none can, the jobs reached are a minimum cut, and they shift together until one meets a neighbour or a due time.

A miss cost is a jump and no force. So a last call is a wall for a job that makes it, and nothing to one that does not.
"""

from typing import NamedTuple

from ..arrays import Ints, Structs, struct
from ..cost import slope_after
from ..infinity import NEVER, UNLIMITED
from ..jit import helper, inline, kernel
from .shifting import cargo_needed
from .state import NONE, Board, Node
from .trial import end_of, move_to

EARLIER = -1
LATER = 1


@struct
class Balance:
    force: int  # net pressure from neighbours, positive towards later
    seen: int  # the search that last reached it
    parent: int  # from where
    contact: int  # and by which contact
    along: int  # 1 if passing excess on adds to that contact's pressure, and -1 if it takes from it


class Forces(NamedTuple):
    balances: Structs[Balance]  # one a node
    pressure: Ints  # one a contact: each node's with the node before it, then each link's
    link_contact: Ints  # the contact of each entry in the board's links
    reached: Ints  # by the last search


@inline
def _next_stop(node: Node, way: int) -> int:
    """Return the next start this way at which the job's slope changes, or at which it is held."""
    start = node.start
    if way == EARLIER:
        corner = node.ideal if start > node.ideal else node.ideal_from
        return max(corner, node.earliest) if corner < start else node.earliest
    corner = node.ideal_from if start < node.ideal_from else node.ideal
    wall = min(node.latest, node.last_call) if start <= node.last_call else node.latest
    return min(corner, wall) if corner > start else wall


@inline
def _spare(node: Node, force: int, way: int) -> int:
    """Return how much more pressure the job bears before it moves this way; negative if it wants to move already."""
    if way == EARLIER:
        return UNLIMITED if node.start == node.earliest else force - slope_after(node, node.start - 1)
    is_held = node.start == node.latest or node.start == node.last_call
    return UNLIMITED if is_held else slope_after(node, node.start) - force


@inline
def _contact(board: Board, forces: Forces, job: int, index: int) -> tuple[int, int, int, int]:
    """Return a job's neighbour by index (its links, then its lane's two), the contact, its way, and the gap."""
    node = board.nodes[job]
    if index < node.end_links:
        other = board.links[index]
        contact = forces.link_contact[index]
        lag = board.state[0].transfer
        way = EARLIER if index < node.first_target else LATER
    elif index == node.end_links:
        other = node.prev
        contact = job
        lag = 0
        way = EARLIER
    else:
        other = node.next
        contact = node.next
        lag = 0
        way = LATER
    neighbour = board.nodes[other]
    gap = neighbour.start - end_of(node) if way == LATER else node.start - end_of(neighbour)
    return other, contact, way, gap - lag


@helper
def _search(board: Board, forces: Forces, root: int, way: int) -> tuple[int, int]:
    """Reach all that must move with the root. Return one that can bear more (or NONE), and the count reached."""
    balances = forces.balances
    state = board.state[0]
    state.searches += 1
    search = state.searches
    balances[root].seen = search
    forces.reached[0] = root
    done = 0
    count = 1
    while done < count:
        job = forces.reached[done]
        done += 1
        state.steps += 1
        for index in range(board.nodes[job].first_source, board.nodes[job].end_links + 2):
            other, contact, direction, gap = _contact(board, forces, job, index)
            balance = balances[other]
            if gap > 0 or balance.seen == search:
                continue
            if direction != way and forces.pressure[contact] == 0:  # one behind follows only if it was pressing
                continue
            balance.seen = search
            balance.parent = job
            balance.contact = contact
            balance.along = direction * way
            if _spare(board.nodes[other], balance.force, way) > 0:
                return other, count
            forces.reached[count] = other
            count += 1
    return NONE, count


@inline
def _pass_on(board: Board, forces: Forces, root: int, bearer: int, way: int) -> None:
    """Pass as much of the root's excess to the bearer as the path between them carries (an augmenting path)."""
    balances = forces.balances
    amount = -_spare(board.nodes[root], balances[root].force, way)
    amount = min(amount, _spare(board.nodes[bearer], balances[bearer].force, way))
    job = bearer
    while job != root:
        if balances[job].along < 0:
            amount = min(amount, forces.pressure[balances[job].contact])
        job = balances[job].parent
    job = bearer
    while job != root:
        forces.pressure[balances[job].contact] += amount * balances[job].along
        job = balances[job].parent
    balances[root].force -= way * amount
    balances[bearer].force += way * amount


@inline
def _shift_reached(board: Board, forces: Forces, count: int, way: int) -> None:
    """Shift the reached jobs together, until one meets a neighbour, a corner of its cost or its wall."""
    state = board.state[0]
    distance = NEVER
    for place in range(count):
        job = forces.reached[place]
        node = board.nodes[job]
        distance = min(distance, abs(_next_stop(node, way) - node.start))
        for index in range(node.first_source, node.end_links + 2):
            other, _, direction, gap = _contact(board, forces, job, index)
            if direction == way and forces.balances[other].seen != state.searches:
                distance = min(distance, gap)
    for place in range(count):
        node = board.nodes[forces.reached[place]]
        state.cost += move_to(node, node.start + way * distance)


@inline
def _lean(board: Board, forces: Forces, job: int, way: int) -> None:
    """Pass all the job's excess this way to a neighbour that it touches, whether or not that one can bear it."""
    node = board.nodes[job]
    excess = -_spare(node, forces.balances[job].force, way)
    if excess <= 0:
        return
    for index in range(node.end_links + 1, node.first_source - 1, -1):  # its lane first, which is likeliest
        other, contact, direction, gap = _contact(board, forces, job, index)
        if direction == way and gap == 0:
            forces.pressure[contact] += excess
            forces.balances[job].force -= way * excess
            forces.balances[other].force += way * excess
            return


@inline
def head_start(board: Board, forces: Forces, order: Ints) -> None:
    """Do most of the timing in two passes, on a board whose jobs were dealt in this order and as early as they can be.

    Each job slides towards its resting start as far as it delays no other. Late ones then lean on those before them,
    and early ones on those after them (a preflow), which leaves few paths to be searched for.
    """
    for place in range(len(order) - 1, -1, -1):
        node = board.nodes[order[place]]
        start = min(node.rest, board.nodes[node.next].start - node.duration)
        if start > node.start:
            start = min(start, cargo_needed(board, node))
            board.state[0].cost += move_to(node, start)
        _lean(board, forces, order[place], EARLIER)
    for job in order:
        _lean(board, forces, job, LATER)


@kernel
def balance_jobs(board: Board, forces: Forces, first: int, work: int) -> int:
    """Balance the jobs from `first` on until the work is done, and return where to go on. The plan stays feasible."""
    state = board.state[0]
    stop = state.steps + work
    for job in range(first, state.jobs):
        node = board.nodes[job]
        balance = forces.balances[job]
        while True:
            way = LATER if _spare(node, balance.force, LATER) < 0 else EARLIER
            if _spare(node, balance.force, way) >= 0:
                break
            if state.steps > stop:
                return job
            bearer, count = _search(board, forces, job, way)
            if bearer == NONE:
                _shift_reached(board, forces, count, way)
            else:
                _pass_on(board, forces, job, bearer, way)
    return state.jobs
