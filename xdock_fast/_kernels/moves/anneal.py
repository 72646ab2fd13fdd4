"""Simulated annealing over the moves."""

from ..arrays import Ints
from ..board.state import NONE, STEPS_PER_TRY, Board, Tallies
from ..chance import below, exponential
from ..jit import kernel
from .neighbourhood import MIX_SIZE, draw_and_try, keep_move, next_mover, visit

_TRIES_PER_VISIT = 16
_HIGHEST_LIMIT = 2.0**59


@kernel
def anneal(board: Board, order: Ints, mix: Ints, temperature: float, work: int, tallies: Tallies) -> None:
    """Sweep the jobs at one temperature until this many steps of work are done."""
    trial = board.trial[0]
    stop = trial.steps + work
    while trial.steps < stop:
        mover = next_mover(board, order)
        limit = int(min(temperature * exponential(trial), _HIGHEST_LIMIT))
        for _ in range(_TRIES_PER_VISIT):
            variant = mix[below(trial, MIX_SIZE)]
            other = draw_and_try(board, mover, variant, limit, tallies)
            if other != NONE:
                changed = trial.delta != 0
                keep_move(board, mover.job, other, variant, tallies)
                if changed:
                    mover = visit(board, mover.job)
                    limit = int(min(temperature * exponential(trial), _HIGHEST_LIMIT))
        trial.steps += STEPS_PER_TRY * _TRIES_PER_VISIT
