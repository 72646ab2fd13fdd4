"""This module loads a Python file of own moves."""

import os
import sys
import traceback
from collections.abc import Iterable
from pathlib import Path
from types import ModuleType

from .._common.values import InputError, shown
from .._model.options.own_moves import Move, checked_moves, is_marked
from .disk import PathLike, naming, read_bytes

Moves = Iterable[Move | PathLike] | Move | PathLike


def _line_of(error: BaseException, path: str) -> int | None:
    if isinstance(error, SyntaxError) and error.filename == path:
        return error.lineno
    lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == path]
    return lines[-1] if lines else None


def _executed(path: str) -> ModuleType:
    """Run the file as a module that nothing can import, so that its functions go to a batch's workers whole."""
    source = read_bytes(path)
    module = ModuleType("xdock_own_moves")
    module.__file__ = path
    folder = str(Path(path).resolve().parent)
    sys.path.insert(0, folder)  # as for a script, so that it can import the files beside it
    try:
        exec(compile(source, path, "exec"), vars(module))
    except (Exception, SystemExit) as error:
        line = _line_of(error, path)
        cause = error.msg if isinstance(error, SyntaxError) else error
        raise InputError(f"{f'line {line}: ' if line else ''}{type(error).__name__}: {cause}") from None
    finally:
        sys.path.remove(folder)
    return module


def _moves_in(path: PathLike) -> list[Move]:
    with naming(path):
        if Path(path).suffix.lower() != ".py":
            raise InputError("own moves are read from a .py file")
        found = list(filter(is_marked, vars(_executed(os.fspath(path))).values()))
        if not found:
            raise InputError("it has no function that is marked with @moves.move")
    return found


def read_moves(given: Moves | None) -> tuple[Move, ...]:
    """Return the functions, with those of each file in the place of its path."""
    entries = [given] if callable(given) or isinstance(given, str | os.PathLike) else given or ()
    if not isinstance(entries, Iterable):
        raise InputError(f"moves must be a list of functions or .py files, not {shown(given)}")
    functions: list[object] = []
    for entry in entries:
        functions += _moves_in(entry) if isinstance(entry, str | os.PathLike) else [entry]
    return checked_moves(functions)
