"""This module compiles a user's own moves, and lays out what they need on a board."""

import functools
import re
from collections.abc import Sequence
from typing import Any

import numba
import numpy as np

from ..._common.notices import tell
from ..._common.values import InputError, printable
from ..._model.options.own_moves import Move, place_of
from ..dock.dock import Dock
from ..kernels.arrays import Ints, blank
from ..kernels.board.state import NONE, Tallies
from ..kernels.moves.own import HANDLE, MOST_PUTS, PLAIN_FUNCTIONS, OwnMoves, Put
from ..kernels.moves.questions import FIRST_OTHER_NAME
from ..running.mix import Repertoire
from ..running.watch import Watch

_SPARE_LANE = 2  # nodes, which follow the jobs
_LONGEST_CAUSE = 200  # characters of numba's message
_NOTHING = np.zeros(0, dtype=np.int64)
_NO_OWN_MOVES = OwnMoves(_NOTHING, _NOTHING, _NOTHING, blank(Put, 0), _NOTHING)


def _cause(message: str) -> str:
    """Return the one line of numba's pages that says what is wrong."""
    if call := re.search(r">>> (.*)", message):
        return f"{call[1]} cannot be called with those kinds of argument"
    lines = (line.strip() for line in message.splitlines())
    first = next((line for line in lines if line and not line.startswith("Failed in ")), "")
    return first.partition(". Raised from")[0][:_LONGEST_CAUSE]


def _place(function: Move, error: Exception) -> str:
    """Return the file and line that numba blames, or else those of the function."""
    blamed = re.search(r"Raised from (.*) \((\d+)\)", str(error))
    loc = getattr(error, "loc", None)
    file, line = blamed.groups() if blamed else (getattr(loc, "filename", None), getattr(loc, "line", None))
    return f"{printable(file)}, line {line}" if line else place_of(function)


def _compile_error(function: Move, error: Exception) -> InputError:
    cause = _cause(re.sub(r"\x1b\[[\d;]*m", "", str(error)))
    return InputError(
        f"{_place(function, error)}: numba cannot compile the move {function.__name__}: {printable(cause)}"
    )


@functools.cache  # which also keeps the code for as long as a thread may run it
def _compiled(function: Move) -> Any:
    body: Any = numba.njit(function, boundscheck=True, no_cpython_wrapper=True, no_cfunc_wrapper=True)  # type: ignore[call-overload]

    def attempt(board: Any, job: int) -> int:
        try:
            body(board, job)
        except Exception:
            return 0
        return 1

    if body is function:
        PLAIN_FUNCTIONS[id(attempt)] = attempt
        return attempt
    try:
        body.compile((HANDLE, numba.int64))
        return numba.cfunc(numba.int64(HANDLE, numba.int64))(attempt)
    except Exception as error:  # numba raises many kinds
        raise _compile_error(function, error) from None


def addresses_of(functions: Sequence[Move]) -> dict[str, int]:
    """Compile on another thread, since LLVM's callbacks swallow Ctrl-C."""
    compiled = Watch(abandon=lambda: None).over(lambda: list(map(_compiled, functions))) if functions else []
    pairs = zip(functions, compiled, strict=True)
    return {function.__name__: getattr(code, "address", id(code)) for function, code in pairs}


def own_moves_on(dock: Dock, nodes: int, addresses: Ints) -> OwnMoves:
    """Return what these moves need on the dock's board, which has so many nodes."""
    if not len(addresses):
        return _NO_OWN_MOVES
    jobs = np.flatnonzero(dock.position != NONE)
    name = FIRST_OTHER_NAME + np.arange(nodes)
    name[jobs] = dock.position[jobs]
    name[len(dock) : len(dock) + _SPARE_LANE] = NONE
    node = np.zeros(dock.position.max() + 1, dtype=np.int64)
    node[dock.position[jobs]] = jobs
    return OwnMoves(addresses, name, node, blank(Put, MOST_PUTS), np.zeros(1, dtype=np.int64))


def tell_of_nonsense(repertoire: Repertoire, tallies: Tallies) -> None:
    """Point out each move that never made sense, which is more likely a slip than a poor idea."""
    for kind, name in enumerate(repertoire.moves):
        own = tallies[repertoire.variants_of(kind)]
        if own["tried"].sum() == own["rejected"].sum() > 0:
            tell(f"Every try of the move {name} was rejected: its puts made no sense, or it raised an exception.")
