"""Own moves that several tests use."""

import numba

from xdock_fast import moves

EXTREMES = (-(2**63), -2, -1, 2**31, 2**63 - 1)


@moves.move
def to_other_team(board, job):
    moves.put(board, job, moves.near(board, job))


@numba.njit
def any_node(board, job):
    """Mostly one that may be meant, after a short walk; and otherwise any number, or a time in place of a node."""
    node = job
    for _ in range(moves.random_below(board, 4)):
        step = moves.random_below(board, 40)
        if step < 12:
            node = moves.near(board, node)
        elif step < 20:
            node = moves.after(board, node)
        elif step < 28:
            node = moves.before(board, node)
        elif step < 35:
            node = moves.random_below(board, 20)
        elif step == 35:
            node = 2_000_000 + moves.random_below(board, 60)
        elif step == 36:
            node = EXTREMES[moves.random_below(board, len(EXTREMES))]
        elif step == 37:
            node = moves.start(board, node) if moves.is_job(board, node) else moves.due(board, node)
        elif step == 38:
            node = moves.duration(board, node) + moves.team(board, node)
        else:
            node = moves.random_below(board, node)
    return node


@moves.move
def nonsense(board, job):
    for _ in range(moves.random_below(board, 1 + moves.random_below(board, 11))):
        moves.put(board, any_node(board, job), any_node(board, job))


def asks_nonsense(board, job):
    for _ in range(30):
        any_node(board, any_node(board, job))
    moves.put(board, job, moves.near(board, job))
