"""Write a move of your own, for `solve(moves=[...])` or `--moves FILE.py`.

    @moves.move
    def to_other_team(board, job):
        moves.put(board, job, moves.near(board, job))

numba compiles it. It only says which jobs go where: the search times them, and keeps or undoes the change.
"""

from ._model.options.own_moves import move
from ._solver.kernels.moves.questions import after, before, due, duration, is_job, near, put, random_below, start, team

__all__ = ["after", "before", "due", "duration", "is_job", "move", "near", "put", "random_below", "start", "team"]
