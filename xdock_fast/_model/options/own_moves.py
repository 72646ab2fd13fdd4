"""This module holds a user's own moves, as plain functions."""

import inspect
from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from ..._common.values import InputError, printable, shown
from . import CONSTRUCTION, GREEDY_FUNCTIONS, MOVES, QUEUE

Move = Callable[[Any, int], object]
Marked = TypeVar("Marked", bound=Move)

MAX_OWN_MOVES = 16  # with more, the table that moves are drawn from could leave one out


def move(function: Marked) -> Marked:
    """Mark a function as a move, so that `--moves` finds it in its file.

    Args:
        function: it takes `(board, job)`, and calls `put` for each job that is to move.

    Returns:
        The same function.

    Raises:
        InputError: if it is no function of two arguments.
    """
    vars(_checked(function))["_is_move"] = True
    return function


def is_marked(value: object) -> bool:
    return hasattr(_plain(value), "_is_move")


def place_of(function: Move) -> str:
    return f"{printable(function.__code__.co_filename)}, line {function.__code__.co_firstlineno}"


def _plain(function: Any) -> Any:
    """Return the function, even if the user has had numba wrap it."""
    return getattr(function, "py_func", function)


def _checked(given: object) -> Move:
    function = _plain(given)
    if not inspect.isfunction(function) or inspect.isgeneratorfunction(function):
        raise InputError(f"a move must be a plain function of (board, job), not {shown(given)}")
    if function.__code__.co_argcount != 2 or len(inspect.signature(function).parameters) != 2:
        raise InputError(f"{place_of(function)}: the move {function.__name__} must take just (board, job)")
    return function


def checked_moves(given: Iterable[object]) -> tuple[Move, ...]:
    """Return each once. Their names must differ, since a profile and `without` go by them."""
    functions = tuple(dict.fromkeys(map(_checked, given)))
    if len(functions) > MAX_OWN_MOVES:
        raise InputError(f"{len(functions)} own moves are past the limit of {MAX_OWN_MOVES}")
    taken = {*MOVES, *GREEDY_FUNCTIONS, CONSTRUCTION, QUEUE}
    for function in functions:
        if function.__name__ in taken:
            raise InputError(f"{place_of(function)}: the name {shown(function.__name__)} is taken; rename this move")
        taken.add(function.__name__)
    return functions
