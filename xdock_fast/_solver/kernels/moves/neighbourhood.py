"""The neighbourhood says how a move is drawn, tried and kept."""

from functools import partial
from typing import NamedTuple

from ..arrays import Ints
from ..board.placing import HOPELESS, Mover, delays_too_much, estimate, insert, lanes_for, mover_of
from ..board.shifting import drift, measure_relief, push
from ..board.state import NONE, Board, Tallies
from ..board.trial import (
    begin,
    count_kept,
    end_of,
    is_pinned,
    join,
    keep,
    link,
    seek,
    set_start,
    undo,
    unlink,
)
from ..chance import below, jitter
from ..jit import helper, inline, kernel
from .ejection import FEW_LANES, Chain, run_chain
from .own import OwnMoves, ask, try_puts
from .scouting import scout_across, scout_lane
from .variants import (
    EJECTION_CHAIN,
    EXCHANGE_OTHER,
    EXCHANGE_SAME,
    FAR,
    FIRST_OWN,
    INSERT_LEFT,
    INSERT_OTHER,
    INSERT_RIGHT,
    MIDDLE,
    NEAR,
    TAIL_EXCHANGE,
    VARIANTS_PER_KIND,
    kind_of,
    lean_of,
    reach_of,
)

MIX_SIZE = 512  # entries in the table that variants are drawn from
TRIES_A_SAMPLED_JOB = 16  # as in annealing
_MIDDLE_PLACES = 6  # along a lane, from the second on
_MIDDLE_DISTANCE = 3  # across lanes, in halves of a typical duration; a near move has 1
_FAR_DISTANCE = 8  # the same; scouting goes on from there

_kind_of = inline(kind_of)
_reach_of = inline(reach_of)
_lean_of = inline(lean_of)


class Mix(NamedTuple):
    """It holds the moves that a search draws from."""

    variants: Ints  # each as often as it is to be drawn
    chain_depth: int
    own: OwnMoves


@inline
def drawn_variant(board: Board, mix: Mix) -> int:
    return mix.variants[below(board.state[0], MIX_SIZE)]


@inline
def _along_lane(board: Board, job: int, forward: bool, reach: int) -> int:
    """Return a node a few places from the job in its lane, or NONE past the lane's end or the job's window."""
    nodes = board.nodes
    other = job
    places = 1 if reach == NEAR else 2 + below(board.state[0], _MIDDLE_PLACES)
    for _ in range(places):
        other = nodes[other].next if forward else nodes[other].prev
        if nodes[other].duration == 0 or end_of(nodes[other]) <= nodes[job].earliest:
            return NONE
    return other


@inline
def _in_own_lane(board: Board, job: int, kind: int, reach: int, limit: int) -> int:
    forward = kind != INSERT_LEFT
    if reach == FAR:
        return scout_lane(board, job, forward, kind == EXCHANGE_SAME, limit)
    return _along_lane(board, job, forward, reach)


@inline
def _distance(reach: int) -> int:
    if reach == NEAR:
        return 1
    return _MIDDLE_DISTANCE if reach == MIDDLE else _FAR_DISTANCE


@inline
def _across_lanes(board: Board, job: int, kind: int, reach: int, limit: int) -> int:
    """Return a node near the job in time, in another lane."""
    node = board.nodes[job]
    state = board.state[0]
    first, count = lanes_for(board, job)
    if count < 2:
        return NONE
    lane = first + below(state, count - 1)
    if lane >= node.lane:
        lane += 1
    if kind == TAIL_EXCHANGE:
        if board.lanes[lane].pool != board.lanes[node.lane].pool:
            return NONE
        sooner = below(state, 2) * (state.typical_duration // 2)
        return seek(board, lane, end_of(node) - 1 - sooner)
    exchanging = kind == EXCHANGE_OTHER
    time = node.start + node.duration // 2 if exchanging else node.start
    time += jitter(state, _distance(reach) * state.typical_duration // 2)
    other = seek(board, lane, time)
    return scout_across(board, job, other, exchanging, limit) if reach == FAR else other


@partial(kernel, is_inline=True)
def node_near(board: Board, job: int) -> int:
    """Draw the node that a near insertion on another team would follow. Own moves find this already compiled."""
    return _across_lanes(board, job, INSERT_OTHER, NEAR, 0)


@inline
def _is_exchange(kind: int) -> bool:
    return kind == EXCHANGE_SAME or kind == EXCHANGE_OTHER


@inline
def _propose(board: Board, mix: Mix, job: int, variant: int, limit: int, tallies: Tallies) -> int:
    """Return the move's second node: the one to follow, to exchange with or to cut after, or else NONE."""
    kind = _kind_of(variant)
    reach = _reach_of(variant)
    if kind >= FIRST_OWN:
        return ask(board, mix.own, kind - FIRST_OWN, job, tallies[variant])
    if kind == EJECTION_CHAIN:
        return job
    if kind == INSERT_LEFT or kind == INSERT_RIGHT or kind == EXCHANGE_SAME:
        other = _in_own_lane(board, job, kind, reach, limit)
    else:
        other = _across_lanes(board, job, kind, reach, limit)
    if other == NONE or (_is_exchange(kind) and is_pinned(board.nodes[other])):
        return NONE
    return board.nodes[other].prev if kind == INSERT_LEFT else other


@inline
def _exchange(board: Board, mover: Mover, other: int, lean: int, budget: int) -> bool:
    """Swap two jobs' places. In one lane, `other` is the later."""
    job = mover.job
    node = board.nodes[job]
    partner = board.nodes[other]
    if node.next == other:
        return insert(board, mover, other, lean, budget)
    before = node.prev
    other_before = partner.prev
    start, change = estimate(board, mover, other_before, partner.next, lean)
    if change == HOPELESS or change - partner.cost > budget:
        return False
    other_start, other_change = estimate(board, mover_of(board, other), before, node.next, lean)
    room = budget - change - other_change
    if other_change == HOPELESS or delays_too_much(board, job, start, partner.next, room):
        return False
    if delays_too_much(board, other, other_start, node.next, room):
        return False
    unlink(board, job)
    unlink(board, other)
    link(board, job, other_before)
    link(board, other, before)
    set_start(board, job, start)
    set_start(board, other, other_start)
    return True


@inline
def _exchange_tails(board: Board, mover: Mover, other: int, lean: int, budget: int) -> bool:
    """Swap all that follows two nodes, then re-time the job in its new gap. The tails' lanes are named on keeping."""
    job = mover.job
    node = board.nodes[job]
    partner = board.nodes[other]
    tail = node.next
    other_tail = partner.next
    start, change = estimate(board, mover, node.prev, other_tail, lean)
    if change == HOPELESS or delays_too_much(board, job, start, other_tail, budget - change):
        return False
    join(board, job, other_tail)
    join(board, other, tail)
    set_start(board, job, start)
    return True


@helper
def _try_built_in(board: Board, mover: Mover, other: int, variant: int, chain_depth: int, limit: int) -> bool:
    job = mover.job
    kind = _kind_of(variant)
    lean = _lean_of(variant)
    budget = limit + board.nodes[job].relief
    begin(board)
    if kind == EJECTION_CHAIN:
        depth = max(1, chain_depth * (_reach_of(variant) + 1) // (FAR + 1))
        fits = run_chain(board, mover, Chain(depth, lean, FEW_LANES), budget)
    else:
        if kind <= INSERT_OTHER:
            fits = insert(board, mover, other, lean, budget)
            other = job  # the only one that has moved
        elif kind == TAIL_EXCHANGE:
            fits = _exchange_tails(board, mover, other, lean, budget)
        else:
            budget = limit + (board.nodes[job].relief + board.nodes[other].relief) // 2  # both holes are filled again
            fits = _exchange(board, mover, other, lean, budget)
        fits = fits and push(board, job, other, budget)
    if fits:
        drift(board)
    return fits and board.state[0].delta <= limit


@inline
def try_move(board: Board, mix: Mix, mover: Mover, other: int, variant: int, limit: int) -> bool:
    """Open a trial of the move. True if it is feasible and its delta is at most the limit. Keep it or undo it."""
    if _kind_of(variant) >= FIRST_OWN:
        puts = mix.own.puts[: mix.own.put_count[0]]
        if len(puts) > 1 or puts[0].job != mover.job or other == board.nodes[mover.job].prev:
            return try_puts(board, puts, _lean_of(variant), limit)
        variant = INSERT_OTHER * VARIANTS_PER_KIND + _lean_of(variant)  # which rejects most before it changes a link
    return _try_built_in(board, mover, other, variant, mix.chain_depth, limit)


@inline
def _claim_tail(board: Board, job: int) -> None:
    nodes = board.nodes
    lane = nodes[job].lane
    board.lanes[lane].cursor = job
    while nodes[job].next != NONE:
        job = nodes[job].next
        nodes[job].lane = lane
    board.lanes[lane].tail = job


@helper
def keep_move(board: Board, job: int, other: int, variant: int, tallies: Tallies) -> None:
    state = board.state[0]
    count_kept(tallies[variant], state.delta)
    keep(board)
    if state.cost < state.best_cost:
        state.best_cost = state.cost
        tallies[variant].new_bests += 1
    if _kind_of(variant) == TAIL_EXCHANGE:
        _claim_tail(board, job)
        _claim_tail(board, other)


@inline
def visit(board: Board, job: int) -> Mover:
    """Make a job ready for some tries."""
    measure_relief(board, job)
    return mover_of(board, job)


@inline
def next_mover(board: Board, order: Ints) -> Mover:
    """Return the next job of a sweep in start order, which keeps the lanes' cursors and the memory cache near."""
    state = board.state[0]
    state.position = state.position + 1 if state.position + 1 < len(order) else 0
    return visit(board, order[state.position])


@inline
def draw_and_try(board: Board, mix: Mix, mover: Mover, variant: int, limit: int, tallies: Tallies) -> int:
    """Draw a move and try it. Its second node if it passes, with the trial still open; else NONE."""
    state = board.state[0]
    tally = tallies[variant]
    other = _propose(board, mix, mover.job, variant, limit, tallies)
    if other == NONE:
        return NONE
    steps = state.steps
    passed = try_move(board, mix, mover, other, variant, limit)
    tally.tried += 1
    tally.shifted += state.steps - steps
    tally.looks += state.looks
    state.steps += state.looks
    state.looks = 0
    if passed:
        return other
    if state.touched != NONE:
        undo(board)
    return NONE


@inline
def ask_again(board: Board, mix: Mix, job: int, variant: int, random: int, tallies: Tallies) -> bool:
    """Have an own move repeat the puts that it drew from this state. Return False if it makes none."""
    if _kind_of(variant) < FIRST_OWN:
        return True
    state = board.state[0]
    later = state.random
    state.random = random
    other = ask(board, mix.own, _kind_of(variant) - FIRST_OWN, job, tallies[variant])
    state.random = later
    return other != NONE


@kernel
def sample_moves(board: Board, order: Ints, mix: Mix, limit: int, deltas: Ints, tallies: Tallies) -> None:
    """Try one move for each entry of `deltas` and undo it. A move that does not pass the limit gets HOPELESS."""
    state = board.state[0]
    mover = Mover(NONE, 0, 0)
    for index in range(len(deltas)):
        if index % TRIES_A_SAMPLED_JOB == 0:
            mover = next_mover(board, order)
        passed = draw_and_try(board, mix, mover, drawn_variant(board, mix), limit, tallies) != NONE
        deltas[index] = state.delta if passed else HOPELESS
        undo(board)
