"""This module holds the error that bad input raises, and checks on single values."""

import difflib
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from datetime import timedelta
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]

MAX_JOBS = 2_000_000
MAX_LINKS = 30_000_000
MAX_VALUE = 10**15  # exact as a float, and far enough from int64's end to add safely
UNSTATED = np.iinfo(np.int64).min  # in a column whose values are optional


class InputError(ValueError):
    """A file, an option or an argument has a mistake. It is a ValueError.

    The message names the file, the row or job, and the cause.
    """

    _subjects: tuple[str, ...] = ()  # the options or values that it is about


def subjects_of(error: InputError) -> tuple[str, ...]:
    return error._subjects


def error_about(message: str, *subjects: str, kind: type[InputError] = InputError) -> InputError:
    error = kind(message)
    error._subjects = subjects
    return error


@contextmanager
def about(*options: str) -> Iterator[None]:
    """Mark the input errors that are raised meanwhile as being about these options."""
    try:
        yield
    except InputError as error:
        error._subjects = options
        raise


def printable(text: object) -> str:
    """Return the text with control characters spelt out, so that it cannot drive a terminal."""
    return "".join(letter if letter.isprintable() else repr(letter)[1:-1] for letter in str(text))


def shown(value: object) -> str:
    """Return a user's value, short enough for a message."""
    text = repr(value) if isinstance(value, str) else printable(value)
    return text if len(text) <= 60 else text[:57] + "..."


def listed(names: Iterable[str], most: int = 10) -> str:
    """Return the first few names, and how many more there are."""
    every = list(names)
    more = f" and {len(every) - most} more" if len(every) > most else ""
    return ", ".join(map(printable, every[:most])) + more


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def suggestion(word: object, choices: Iterable[str]) -> str:
    close = difflib.get_close_matches(str(word).lower(), list(choices), n=1)
    return f"; did you mean {close[0]!r}?" if close else ""


def whole(value: Any, what: str, least: int = -MAX_VALUE, most: int = MAX_VALUE) -> int:
    """Return the value as an int. 6.0 counts as whole; 6.5, "6" and True do not."""
    if type(value) is int and least <= value <= most:
        return value
    if isinstance(value, np.timedelta64 | timedelta):
        raise error_about(
            f"{what} must be a whole number, not a length of time; divide it by np.timedelta64(1, 'm')", what
        )
    if isinstance(value, bool) or not isinstance(value, int | float | Decimal | np.integer | np.floating):
        raise error_about(f"{what} must be a whole number, not {shown(value)}", what)
    if value != value:
        raise error_about(f"{what} must be a whole number, not NaN", what)
    if value < least:
        raise error_about(f"{what} must be at least {least}, not {shown(value)}", what)
    if value > most:
        raise error_about(f"{what} is too large: {shown(value)} is past the limit of {most:,}", what)
    if value != int(value):
        raise error_about(f"{what} must be a whole number, not {shown(value)}", what)
    return int(value)


def one_of(value: object, choices: Collection[str], what: str) -> str:
    if not isinstance(value, str) or value not in choices:
        raise error_about(
            f"{what} must be one of {', '.join(choices)}, not {shown(value)}{suggestion(value, choices)}", what
        )
    return value


def check_keys(keys: Collection[Any], known: Collection[str], needed: Iterable[str], where: str) -> None:
    prefix = f"{where}: " if where else ""
    for key in keys:
        if key not in known:
            raise InputError(f"{prefix}unknown key {shown(key)}{suggestion(key, known)}")
    for key in needed:
        if key not in keys:
            raise InputError(f"{prefix}the key {key!r} is missing")


def column_of(values: Iterable[int | None]) -> Ints:
    return np.array([UNSTATED if value is None else value for value in values], dtype=np.int64)


def optional_values(column: Ints) -> list[int | None]:
    return [None if value == UNSTATED else value for value in column.tolist()]


def exact_sum(values: Ints) -> int:
    """Add in Python's integers, which do not overflow. Neither does the sum of either half of the values' bits."""
    high = int((values >> 32).sum())
    low = int((values & (2**32 - 1)).sum())
    return (high << 32) + low


def frozen(values: Any) -> Ints:
    """Return a read-only int64 copy."""
    array = np.array(values, dtype=np.int64)
    array.flags.writeable = False
    return array


def refrozen(state: dict[str, Any]) -> dict[str, Any]:
    """Return an object's attributes after pickling, which makes arrays writeable."""
    for value in state.values():
        if isinstance(value, np.ndarray):
            value.flags.writeable = False
    return state
