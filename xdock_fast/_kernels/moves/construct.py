"""Greedy randomized construction, with ejection-chain insertion."""

from ..arrays import Ints
from ..board.placing import HOPELESS, LEAN_EARLY, LEAN_EITHER, Mover, lanes_for, mover_of
from ..board.shifting import cargo_ready, drift
from ..board.state import NONE, Board, Tallies, Tally
from ..board.trial import begin, count_kept, end_of, job_cost, keep, link, seek, set_start, undo
from ..chance import below
from ..jit import helper, inline, kernel
from .ejection import FEW_LANES, MANY_LANES, Chain, run_chain

_ATTEMPTS = 40
_DEEPEST_CHAIN = 3
_MOST_STEPS = 300


@inline
def _room_in(board: Board, lane: int, ready: int, duration: int) -> int:
    """The node to follow: the lane's last, or where breaks come later, the first from `ready` on before a gap."""
    nodes, last = board.nodes, board.nodes[board.lanes[lane].tail].prev
    if last >= board.trial[0].jobs:
        last = seek(board, lane, ready)
        while max(ready, end_of(nodes[last])) + duration > nodes[nodes[last].next].start:
            last = nodes[last].next
            board.trial[0].steps += 1
    return last


@helper
def _soonest_room(board: Board, job: int) -> tuple[int, int]:
    """Where the job can start soonest without moving another: the node to follow and the start."""
    first, count = lanes_for(board, job)
    node, best = board.nodes[job], NONE
    lane = first + below(board.trial[0], count)
    ready = max(cargo_ready(board, node), node.rest)
    for step in range(count):
        last = _room_in(board, lane, ready, node.duration)
        lane = lane + 1 if lane + 1 < first + count else first
        if best == NONE or end_of(board.nodes[last]) < end_of(board.nodes[best]):
            best = last
        if step >= MANY_LANES and end_of(board.nodes[best]) <= node.latest:
            break
    return best, max(end_of(board.nodes[best]), ready)


@inline
def _choose(board: Board, order: Ints, width: int, by_marginal_cost: bool) -> int:
    """Take a job from the candidate list: the next `width` jobs in greedy order on this side."""
    trial = board.trial[0]
    here = trial.position
    is_inbound, count = order[here] < trial.inbound_jobs, 1
    while count < width and here + count < len(order) and (order[here + count] < trial.inbound_jobs) == is_inbound:
        count += 1
    chosen = here + below(trial, count)
    if by_marginal_cost:
        highest = 0.0
        for index in range(here, here + count):
            node = board.nodes[order[index]]
            start = _soonest_room(board, order[index])[1]
            urgency = (job_cost(node, start + trial.typical_duration) - job_cost(node, start)) / node.duration
            urgency *= 100.0 + below(trial, 30)
            if urgency > highest:
                highest, chosen = urgency, index
    job = order[chosen]
    for index in range(chosen, here, -1):
        order[index] = order[index - 1]
    order[here] = job
    return job


@helper
def _try_chain(board: Board, mover: Mover, chain: Chain, budget: int) -> bool:
    begin(board)
    board.trial[0].step_limit = board.trial[0].steps + _MOST_STEPS
    fits = run_chain(board, mover, chain, budget)
    if fits:
        drift(board)
    return fits


@inline
def _attempt(number: int, ejecting: bool) -> Chain:
    """First the best gap of all, leaning each way; then chains of every depth, among a few lanes each."""
    depth = number // 2 % (_DEEPEST_CHAIN + 1) if ejecting else 0
    return Chain(depth, LEAN_EITHER if number % 2 else LEAN_EARLY, MANY_LANES if number < 2 else FEW_LANES)


@inline
def _insert(board: Board, job: int, ejecting: bool, tally: Tally) -> bool:
    """Place the job where there is room, by shifting others or by an ejection chain, whichever costs least."""
    node, trial = board.nodes[job], board.trial[0]
    mover = mover_of(board, job)
    last, start = _soonest_room(board, job)
    waiting_cost = job_cost(node, node.start)
    best = job_cost(node, start) - waiting_cost if start <= node.latest else HOPELESS
    good_enough = job_cost(node, node.rest) - waiting_cost
    best_number, best_random, runner_up = NONE, trial.random, best
    for number in range(_ATTEMPTS):
        if best <= good_enough + (node.late_rate if number >= 2 else 0):
            break
        random, steps, chain = trial.random, trial.steps, _attempt(number, ejecting)
        if _try_chain(board, mover, chain, best) and trial.delta < best:
            runner_up, best, best_number, best_random = best, trial.delta, number, random
        undo(board)
        if chain.depth > 0:
            tally.tried += 1
            tally.shifted += trial.steps - steps
    if best == HOPELESS:
        return False
    if best_number == NONE:
        link(board, job, last)
        set_start(board, job, start)
    else:
        trial.random, chain = best_random, _attempt(best_number, ejecting)  # replays the same draws
        _try_chain(board, mover, chain, HOPELESS)
        if chain.depth > 0:
            count_kept(tally, best - runner_up if runner_up < HOPELESS else 0)
    keep(board)
    return True


@kernel
def construct(board: Board, order: Ints, width: int, by_marginal_cost: bool, ejecting: bool, tallies: Tallies) -> bool:
    """Place the next slice of `order`, inbound jobs first. False if a job fits nowhere."""
    trial = board.trial[0]
    stop = trial.steps + 500_000
    while trial.position < len(order) and trial.steps < stop:
        job = _choose(board, order, width, by_marginal_cost)
        if not _insert(board, job, ejecting, tallies[0]):
            return False
        trial.position += 1
        trial.steps, trial.looks = trial.steps + trial.looks + MANY_LANES * (width if by_marginal_cost else 1), 0
    return True
