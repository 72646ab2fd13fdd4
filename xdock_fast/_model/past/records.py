"""This module says what really happened to each job, as far as someone wrote it down."""

from collections.abc import Callable, Iterator, Mapping
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np

from ..._common.values import UNSTATED, InputError, Ints, column_of, one_of, optional_values, whole

STATUSES = ("arrived", "in progress", "done")
ARRIVED, IN_PROGRESS, DONE = range(len(STATUSES))
ACTUAL_TIMES = ("arrived", "started", "ended")
_EARLIEST = -(10**9)  # a truck may have come before time 0


class Records(NamedTuple):
    """These are columns, with UNSTATED where nothing is recorded. A status is its place in STATUSES."""

    arrived: Ints
    started: Ints
    ended: Ints
    status: Ints

    def as_given(self) -> dict[str, list[Any]]:
        """Return the records by a job's keys, with None where it has no such key."""
        given: dict[str, list[Any]] = {key: optional_values(column) for key, column in self._asdict().items()}
        given["status"] = [None if status is None else STATUSES[status] for status in given["status"]]
        return given

    def contradictions(self) -> Iterator[tuple[int, str, str]]:
        """Yield each job, with two of its times, of which the second should not be before the first and is."""
        for first, second in combinations(ACTUAL_TIMES, 2):
            later = getattr(self, second)
            for job in np.flatnonzero((later != UNSTATED) & (later < getattr(self, first))).tolist():
                yield job, first, second


def is_missing(value: Any) -> bool:
    return value is None or value is np.ma.masked or (isinstance(value, float | np.floating) and np.isnan(value))


def _read_value(key: str, value: Any, where: str) -> int | None:
    if is_missing(value):
        return None
    if key == "status":
        return STATUSES.index(one_of(value, STATUSES, f"{where}: 'status'"))
    return whole(value, f"{where}: {key!r}", _EARLIEST)


def read_records(columns: Mapping[str, Any], count: int, name_of: Callable[[int], str]) -> Records | None:
    """Read the records in a side's columns, or return None if they hold nothing."""
    found = {
        key: column_of(_read_value(key, value, name_of(job)) for job, value in enumerate(columns[key]))
        for key in Records._fields
        if key in columns
    }
    if all(np.all(column == UNSTATED) for column in found.values()):
        return None
    records = no_records(count)._replace(**found)
    for job, first, second in records.contradictions():
        raise InputError(f"{name_of(job)}: {second!r} is {found[second][job]}, before {first!r} at {found[first][job]}")
    return records


def no_records(count: int) -> Records:
    return Records(*np.full((len(Records._fields), count), UNSTATED))
