"""The best start times for fixed sequences.

Think of forces: a job's cost pulls it towards its due time, and touching jobs press on each other. The times are
optimal when every job is in balance. A job that is not passes its excess along touching jobs to one that can bear it.
If none can, the jobs reached are a minimum cut, and they shift together until one meets a neighbour or a due time.
"""

from typing import NamedTuple

from ..arrays import Ints, Records, record
from ..jit import helper, inline, kernel
from .state import FAR, NONE, UNLIMITED, Board, Node
from .trial import end_of, job_cost

EARLIER, LATER = -1, 1


@record
class Balance:
    force: int  # net pressure from neighbours, positive towards later
    seen: int  # the search that last reached it
    parent: int  # from where
    contact: int  # and by which contact
    along: int


class Forces(NamedTuple):
    balances: Records[Balance]  # one a node
    pressure: Ints  # one a contact: each node's with the node before it, then each link's
    link_contact: Ints  # the contact of each entry in the board's links
    reached: Ints


@inline
def _spare(node: Node, force: int, way: int) -> int:
    """How much more pressure the job bears before it moves this way; negative if it wants to move already."""
    if node.start == (node.latest if way == LATER else node.earliest):
        return UNLIMITED
    if way == LATER:
        return (node.late_rate if node.start >= node.ideal else -node.early_rate) - force
    return force - (node.late_rate if node.start > node.ideal else -node.early_rate)


@inline
def _contact(board: Board, forces: Forces, job: int, index: int) -> tuple[int, int, int, int]:
    """A job's neighbour by index (its links, then its lane's two): who, the contact, which way, and the gap."""
    node = board.nodes[job]
    if index < node.end_links:
        other, contact, lag = board.links[index], forces.link_contact[index], board.trial[0].transfer
        way = EARLIER if index < node.first_target else LATER
    elif index == node.end_links:
        other, contact, lag, way = node.prev, job, 0, EARLIER
    else:
        other, contact, lag, way = node.next, node.next, 0, LATER
    neighbour = board.nodes[other]
    gap = neighbour.start - end_of(node) if way == LATER else node.start - end_of(neighbour)
    return other, contact, way, gap - lag


@helper
def _search(board: Board, forces: Forces, root: int, way: int) -> tuple[int, int]:
    """Reach all that must move with the root. Returns one that can bear more (or NONE), and the count reached."""
    balances, trial = forces.balances, board.trial[0]
    trial.searches += 1
    balances[root].seen, forces.reached[0] = trial.searches, root
    done, count = 0, 1
    while done < count:
        job = forces.reached[done]
        done += 1
        trial.steps += 1
        for index in range(board.nodes[job].first_source, board.nodes[job].end_links + 2):
            other, contact, side, gap = _contact(board, forces, job, index)
            balance = balances[other]
            if gap > 0 or balance.seen == trial.searches or (side != way and forces.pressure[contact] == 0):
                continue
            balance.seen, balance.parent, balance.contact, balance.along = trial.searches, job, contact, side * way
            if _spare(board.nodes[other], balance.force, way) > 0:
                return other, count
            forces.reached[count] = other
            count += 1
    return NONE, count


@inline
def _pass_on(board: Board, forces: Forces, root: int, bearer: int, way: int) -> None:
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
    trial, distance = board.trial[0], FAR
    for place in range(count):
        job = forces.reached[place]
        node = board.nodes[job]
        distance = min(distance, node.latest - node.start if way == LATER else node.start - node.earliest)
        if (node.ideal - node.start) * way > 0:
            distance = min(distance, abs(node.ideal - node.start))
        for index in range(node.first_source, node.end_links + 2):
            other, _, side, gap = _contact(board, forces, job, index)
            if side == way and forces.balances[other].seen != trial.searches:
                distance = min(distance, gap)
    for place in range(count):
        node = board.nodes[forces.reached[place]]
        trial.cost += job_cost(node, node.start + way * distance) - job_cost(node, node.start)
        node.start += way * distance


@kernel
def balance_jobs(board: Board, forces: Forces, first: int, work: int) -> int:
    """Balance the jobs from `first` on until the work is done; returns where to go on. The plan stays feasible."""
    trial = board.trial[0]
    stop = trial.steps + work
    for job in range(first, trial.jobs):
        node, balance = board.nodes[job], forces.balances[job]
        while True:
            way = LATER if _spare(node, balance.force, LATER) < 0 else EARLIER
            if _spare(node, balance.force, way) >= 0:
                break
            if trial.steps > stop:
                return job
            bearer, count = _search(board, forces, job, way)
            if bearer == NONE:
                _shift_reached(board, forces, count, way)
            else:
                _pass_on(board, forces, job, bearer, way)
    return trial.jobs
