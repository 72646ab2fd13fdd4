"""This module holds simulated annealing over the moves."""

from ..arrays import Ints
from ..board.state import NONE, STEPS_PER_TRY, Board, Tallies
from ..chance import exponential
from ..jit import inline, kernel
from .neighbourhood import Mix, draw_and_try, drawn_variant, keep_move, next_mover, visit

_TRIES_PER_VISIT = 16  # they share the work of measuring the job's relief
_HIGHEST_LIMIT = 2.0**59  # leaves a budget room in 64 bits


@inline
def _drawn_limit(board: Board, temperature: float) -> int:
    """Draw the Metropolis test ahead, as the most that a move may add. So a bad move can give up early."""
    return int(min(temperature * exponential(board.state[0]), _HIGHEST_LIMIT))


@kernel
def anneal(board: Board, order: Ints, mix: Mix, temperature: float, work: int, tallies: Tallies) -> None:
    """Sweep the jobs at one temperature until this many steps of work are done."""
    state = board.state[0]
    stop = state.steps + work
    while state.steps < stop:
        mover = next_mover(board, order)
        limit = _drawn_limit(board, temperature)
        for _ in range(_TRIES_PER_VISIT):
            variant = drawn_variant(board, mix)
            other = draw_and_try(board, mix, mover, variant, limit, tallies)
            if other != NONE:
                changed = state.delta != 0
                keep_move(board, mover.job, other, variant, tallies)
                if changed:
                    mover = visit(board, mover.job)
                    limit = _drawn_limit(board, temperature)
        state.steps += STEPS_PER_TRY * _TRIES_PER_VISIT
