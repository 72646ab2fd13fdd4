"""This module holds greedy randomized construction, with ejection-chain insertion."""

from typing import NamedTuple

from ..arrays import Ints
from ..board.placing import HOPELESS, LEAN_EARLY, LEAN_EITHER, Mover, lanes_for, mover_of, next_lane
from ..board.shifting import cargo_ready, drift
from ..board.state import NONE, Board, Tallies, Tally
from ..board.trial import begin, cost_change, count_kept, end_of, keep, link, seek, set_start, undo
from ..chance import below
from ..cost import job_cost
from ..jit import helper, inline, kernel
from .ejection import FEW_LANES, MANY_LANES, Chain, run_chain

_ATTEMPTS = 40  # to place one job, unless one is good enough sooner
_WIDE_ATTEMPTS = 2  # of those look at many lanes: one for each way to lean
_MOST_STEPS = 300  # for one attempt, which keeps construction linear in a backlog
_URGENCY_NOISE = 30  # percent, so that constructions by marginal cost differ
_SLICE = 500_000  # steps between two looks at the clock


@inline
def _room_in(board: Board, lane: int, ready: int, duration: int) -> int:
    """Return the node to follow: the lane's last or, if breaks come later, the first from `ready` on before a gap."""
    nodes = board.nodes
    last = nodes[board.lanes[lane].tail].prev
    if last >= board.state[0].jobs:
        last = seek(board, lane, ready)
        while max(ready, end_of(nodes[last])) + duration > nodes[nodes[last].next].start:
            last = nodes[last].next
            board.state[0].steps += 1
    return last


@helper
def _soonest_room(board: Board, job: int) -> tuple[int, int]:
    """Return where the job can start soonest without moving another: the node to follow and the start."""
    first, count = lanes_for(board, job)
    node = board.nodes[job]
    best = NONE
    lane = first + below(board.state[0], count)
    ready = max(cargo_ready(board, node), node.rest)
    for step in range(count):
        last = _room_in(board, lane, ready, node.duration)
        lane = next_lane(lane, first, count)
        if best == NONE or end_of(board.nodes[last]) < end_of(board.nodes[best]):
            best = last
        if step >= MANY_LANES and end_of(board.nodes[best]) <= node.latest:
            break
    return best, max(end_of(board.nodes[best]), ready)


@inline
def _most_urgent(board: Board, order: Ints, first: int, end: int, otherwise: int) -> int:
    """Return the place whose job would lose most by waiting, for each unit of its work."""
    state = board.state[0]
    highest = 0.0
    chosen = otherwise
    for place in range(first, end):
        node = board.nodes[order[place]]
        _, start = _soonest_room(board, order[place])
        loss = job_cost(node, start + state.typical_duration) - job_cost(node, start)
        urgency = loss / node.duration * (100.0 + below(state, _URGENCY_NOISE))
        if urgency > highest:
            highest = urgency
            chosen = place
    return chosen


@inline
def _choose(board: Board, order: Ints, width: int, by_marginal_cost: bool) -> int:
    """Take a job from the restricted candidate list: the next `width` jobs in greedy order on this side."""
    state = board.state[0]
    first = state.position
    is_inbound = order[first] < state.inbound_jobs
    end = first + 1
    while end < min(first + width, len(order)) and (order[end] < state.inbound_jobs) == is_inbound:
        end += 1
    chosen = first + below(state, end - first)
    if by_marginal_cost:
        chosen = _most_urgent(board, order, first, end, chosen)
    job = order[chosen]
    for place in range(chosen, first, -1):
        order[place] = order[place - 1]
    order[first] = job
    return job


@helper
def _try_chain(board: Board, mover: Mover, chain: Chain, budget: int) -> bool:
    begin(board)
    board.state[0].step_limit = board.state[0].steps + _MOST_STEPS
    fits = run_chain(board, mover, chain, budget)
    if fits:
        drift(board)
    return fits


@inline
def _attempt(number: int, deepest: int) -> Chain:
    """Try first the best gap of all, leaning each way; then chains of every depth, among a few lanes each."""
    depth = number // 2 % (deepest + 1)
    lean = LEAN_EITHER if number % 2 else LEAN_EARLY
    lanes = MANY_LANES if number < _WIDE_ATTEMPTS else FEW_LANES
    return Chain(depth, lean, lanes)


class _BestAttempt(NamedTuple):
    """This is the best of the attempts to place one job."""

    number: int  # NONE if none beats the soonest room
    random: int  # the state from which it drew
    delta: int
    runner_up: int  # the delta that it beat


@inline
def _best_attempt(board: Board, mover: Mover, to_beat: int, deepest: int, tally: Tally) -> _BestAttempt:
    """Each attempt is undone again."""
    node = board.nodes[mover.job]
    state = board.state[0]
    good_enough = cost_change(node, node.rest)
    best = _BestAttempt(NONE, state.random, to_beat, to_beat)
    for number in range(_ATTEMPTS):
        allowance = 0 if number < _WIDE_ATTEMPTS else node.late_rate
        if best.delta <= good_enough + allowance:
            break
        random = state.random
        steps = state.steps
        chain = _attempt(number, deepest)
        if _try_chain(board, mover, chain, best.delta) and state.delta < best.delta:
            best = _BestAttempt(number, random, state.delta, best.delta)
        undo(board)
        if chain.depth > 0:
            tally.tried += 1
            tally.shifted += state.steps - steps
    return best


@inline
def _insert(board: Board, job: int, deepest: int, tally: Tally) -> bool:
    """Place the job where there is room, by shifting others or by an ejection chain, whichever costs least."""
    node = board.nodes[job]
    mover = mover_of(board, job)
    last, start = _soonest_room(board, job)
    in_room = cost_change(node, start) if start <= node.latest else HOPELESS
    best = _best_attempt(board, mover, in_room, deepest, tally)
    if best.delta == HOPELESS:
        return False
    if best.number == NONE:
        link(board, job, last)
        set_start(board, job, start)
    else:
        board.state[0].random = best.random  # replays the same draws
        chain = _attempt(best.number, deepest)
        _try_chain(board, mover, chain, HOPELESS)
        if chain.depth > 0:
            count_kept(tally, best.delta - best.runner_up if best.runner_up < HOPELESS else 0)
    keep(board)
    return True


@kernel
def construct(board: Board, order: Ints, width: int, by_marginal_cost: bool, deepest: int, tallies: Tallies) -> bool:
    """Place the next slice of `order`, by chains up to the `deepest`. False if a job fits nowhere."""
    state = board.state[0]
    stop = state.steps + _SLICE
    while state.position < len(order) and state.steps < stop:
        job = _choose(board, order, width, by_marginal_cost)
        if not _insert(board, job, deepest, tallies[0]):
            return False
        state.position += 1
        rated_jobs = width if by_marginal_cost else 1
        state.steps += state.looks + MANY_LANES * rated_jobs
        state.looks = 0
    return True
