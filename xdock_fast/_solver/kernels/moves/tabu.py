"""This module holds best-improving tabu search on a candidate list."""

from typing import NamedTuple

from ..arrays import Ints
from ..board.placing import Mover
from ..board.state import NONE, STEPS_PER_TRY, Board, Tallies
from ..board.trial import undo
from ..chance import below
from ..jit import inline, kernel
from .neighbourhood import Mix, ask_again, draw_and_try, drawn_variant, keep_move, next_mover, try_move

_TRIES_PER_JOB = 24  # they share the work of measuring its relief
_TENURES = 6  # from the least on, drawn so that no cycle repeats


class TabuRules(NamedTuple):
    candidates: int  # moves that an iteration compares
    least_tenure: int
    worst: int  # the most that a move may add


class _Candidate(NamedTuple):
    mover: Mover
    other: int  # NONE if no move was allowed
    variant: int
    delta: int
    random: int  # the state from which it was drawn


@inline
def _best_candidate(board: Board, order: Ints, mix: Mix, rules: TabuRules, tallies: Tallies) -> _Candidate:
    """Return the best allowed move among those drawn for the sweep's next jobs."""
    nodes = board.nodes
    state = board.state[0]
    mover = Mover(NONE, 0, 0)
    best = _Candidate(mover, NONE, NONE, rules.worst + 1, state.random)
    # Free moves abound, and would crowd out every step uphill if they always counted.
    free_moves_count = state.iteration % 2 == 0
    for index in range(rules.candidates):
        if index % _TRIES_PER_JOB == 0:
            mover = next_mover(board, order)
        variant = drawn_variant(board, mix)
        random = state.random
        other = draw_and_try(board, mix, mover, variant, best.delta - 1, tallies)
        if other != NONE:
            is_tabu = max(nodes[mover.job].tabu_until, nodes[other].tabu_until) > state.iteration
            aspires = state.cost + state.delta < state.best_cost
            if (aspires or not is_tabu) and (free_moves_count or state.delta != 0):
                best = _Candidate(mover, other, variant, state.delta, random)
            undo(board)
    state.steps += STEPS_PER_TRY * rules.candidates
    return best


@inline
def _save_best(board: Board, best_start: Ints, best_lane: Ints) -> None:
    for job in range(len(best_start)):
        best_start[job] = board.nodes[job].start
        best_lane[job] = board.nodes[job].lane


@kernel
def tabu_search(
    board: Board, order: Ints, mix: Mix, rules: TabuRules, work: int, best: tuple[Ints, Ints], tallies: Tallies
) -> None:
    """Make each candidate list's best move, unless it adds too much, until the work is done.

    A moved job is tabu for a few iterations, unless moving it again beats the best plan, which `best` keeps.
    """
    state = board.state[0]
    stop = state.steps + work
    unsaved = False
    while state.steps < stop:
        state.iteration += 1
        mover, other, variant, delta, random = _best_candidate(board, order, mix, rules, tallies)
        if other == NONE or not ask_again(board, mix, mover.job, variant, random, tallies):
            continue
        if unsaved and delta > 0:
            _save_best(board, best[0], best[1])
            unsaved = False
        if not try_move(board, mix, mover, other, variant, max(delta, 0)):
            undo(board)
            continue
        if state.delta != 0:
            tenure = rules.least_tenure + below(state, _TENURES)
            board.nodes[mover.job].tabu_until = state.iteration + tenure
        if state.cost + state.delta < state.best_cost:
            unsaved = True
        keep_move(board, mover.job, other, variant, tallies)
    if unsaved:
        _save_best(board, best[0], best[1])
