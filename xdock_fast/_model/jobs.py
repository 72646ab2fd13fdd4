"""One side's jobs, from a list of dicts or a dict of columns, are checked and turned into arrays."""

import logging
from collections.abc import Mapping, Sequence
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._common.values import (
    MAX_JOBS,
    MAX_LINKS,
    MAX_VALUE,
    UNSTATED,
    InputError,
    Ints,
    check_keys,
    listed,
    shown,
    whole,
)
from .past.records import Records, is_missing, read_records

_log = logging.getLogger("xdock_fast")

SIDES = ("inbound", "outbound")
Jobs = Sequence[Mapping[str, Any]] | Mapping[str, Any]

RATES = ("earliness_cost", "tardiness_cost")
COSTS = (*RATES, "miss_cost")  # a job without its own has the instance's
_LEAST = {"release": 0, "duration": 1, "due": -MAX_VALUE, **dict.fromkeys(COSTS, 0)}
_OPTIONAL = ("due_from", "last_call", *Records._fields)  # in these columns, None stands for no value


class RowColumns(NamedTuple):
    """A reader has already taken these rows apart. Where a row lacks a key, its column has None."""

    values: dict[str, Any]  # lists, or arrays of whole numbers
    absent: dict[str, int]  # how many rows lack each key

    def rows(self) -> list[dict[str, Any]]:
        rows = zip(*(one if isinstance(one, list) else one.tolist() for one in self.values.values()), strict=True)
        return [{key: value for key, value in zip(self.values, row, strict=True) if value is not None} for row in rows]


class Sources:
    """It is a column of sources with no list for each job: so many of these inbound positions for each in turn."""

    ndim = 1

    def __init__(self, counts: Ints, positions: Ints) -> None:
        self.counts = counts
        self.positions = positions

    def __len__(self) -> int:
        return len(self.counts)


def _is_list(value: object) -> bool:
    return isinstance(value, list | tuple | range) or getattr(value, "ndim", 0) > 0


def _is_integer(value: object) -> bool:
    return isinstance(value, int | np.integer) and not isinstance(value, bool | np.timedelta64)


def _is_matrix(rows: Any, width: int) -> bool:
    """Tell whether sources are marks for each inbound job.

    Two noughts and ones could be positions, unless one repeats.
    """
    if not width or not all(_is_list(row) and len(row) == width for row in rows):
        return False
    try:
        marks = np.asarray(rows.tolist() if getattr(rows, "dtype", None) == np.dtype(object) else rows)
    except ValueError:
        return False
    if marks.ndim != 2 or marks.dtype.kind not in "biuf" or not np.isin(marks, (0, 1)).all():
        return False
    if marks.dtype.kind in "bf" or width > 2:
        return True
    if width == 2:
        return bool(np.any(marks[:, 0] == marks[:, 1]))
    return bool(np.any(marks == 1))  # a lone inbound job is at position 0


def are_distinct(ids: Sequence[str]) -> bool:
    """Sorting their hashes is several times quicker than filling a large set."""
    hashes = np.sort(np.fromiter(map(hash, ids), np.int64, len(ids)))
    return bool(np.all(hashes[1:] != hashes[:-1])) or len(set(ids)) == len(ids)


def _are_first(keys: Ints) -> NDArray[np.bool_]:
    """Tell, for each key, whether none before it is the same."""
    is_first = np.full(len(keys), np.all(keys[1:] > keys[:-1]))
    if not is_first.all():
        is_first[np.unique(keys, return_index=True)[1]] = True
    return is_first


def _are_plain_ids(ids: Any) -> bool:
    """Tell whether the ids need no look one by one: all are ASCII text, none is empty and no two are alike."""
    return set(map(type, ids)) == {str} and all(ids) and "".join(ids).isascii() and are_distinct(ids)


def _check_link_count(count: int) -> None:
    if count > MAX_LINKS:
        raise InputError(f"the 'sources' are past the limit of {MAX_LINKS:,} links")


class SideColumns:
    """It holds the ids and number columns of one side. Sources wait until the inbound ids are known."""

    def __init__(self, side: str, jobs: Jobs | RowColumns, defaults: Mapping[str, int]) -> None:
        self.side = side
        self._keys = {"id", *_LEAST, *_OPTIONAL} | ({"sources"} if side == "outbound" else set())
        self._missing: dict[str, Any] = {}  # for a key, whether each job lacks it, or one answer for all
        if hasattr(jobs, "columns") and hasattr(jobs, "isna"):
            jobs = self._from_frame(jobs, defaults)
        self._by_position = isinstance(jobs, Mapping)
        if isinstance(jobs, RowColumns):
            self._columns = self._from_row_columns(jobs, defaults)
        elif isinstance(jobs, Mapping):
            self._columns = self._from_columns(jobs, defaults)
        elif isinstance(jobs, list | tuple):
            self._columns = self._from_rows(jobs, defaults)
        else:
            raise InputError(f"{side!r} must be a list of jobs, not {shown(jobs)}")
        self.ids = self._read_ids()
        for key in defaults.keys() - self._columns.keys():
            self._columns[key] = np.full(len(self.ids), defaults[key])
            self._missing[key] = True
        self.has_own = {key: ~np.broadcast_to(self._missing.get(key, False), len(self.ids)) for key in COSTS}
        self.numbers = {key: self._read_numbers(key, self._columns[key], least) for key, least in _LEAST.items()}
        self.numbers["due_from"] = self._read_window_starts()
        self.numbers["_last_call"] = self._read_optional_times("last_call")
        self.records = read_records(self._columns, len(self.ids), self._where)

    def _check_count(self, count: int) -> None:
        if count > MAX_JOBS:
            raise InputError(f"{count:,} {self.side} jobs are past the limit of {MAX_JOBS:,} jobs")

    def _from_frame(self, frame: Any, defaults: Mapping[str, int]) -> dict[str, Any]:
        """An empty cell has the default, where there is one."""
        if not frame.columns.is_unique:
            raise InputError(
                f"{self.side}: the column {shown(frame.columns[frame.columns.duplicated()][0])} is there twice"
            )
        frame = frame.reset_index() if frame.index.name == "id" and "id" not in frame else frame
        columns = {key: frame[key].to_numpy() for key in frame.columns}
        fallback = {**defaults, **dict.fromkeys(_OPTIONAL), "sources": ()}
        for key in columns.keys() & fallback.keys():
            if (missing := frame[key].isna().to_numpy()).any():
                columns[key] = [
                    fallback[key] if gone else value for value, gone in zip(columns[key], missing, strict=True)
                ]
                self._missing[key] = missing
        return columns

    def _from_rows(self, rows: Sequence[Any], defaults: Mapping[str, int]) -> dict[str, Any]:
        self._check_count(len(rows))
        needed = {"id", "duration", "due"}
        for number, row in enumerate(rows, 1):
            if not isinstance(row, dict | Mapping):
                raise InputError(f"{self.side} job number {number} must be an object with keys, not {shown(row)}")
            if not needed <= row.keys() <= self._keys:
                name = shown(row["id"]) if "id" in row else f"number {number}"
                check_keys(row, sorted(self._keys), sorted(needed), f"{self.side} job {name}")
        fallback = {**defaults, "sources": ()}
        unused = {*_OPTIONAL, *COSTS}.difference(*rows)
        self._missing = {key: np.array([key not in row for row in rows], bool) for key in set(COSTS) - unused}
        return {key: [row.get(key, fallback.get(key)) for row in rows] for key in self._keys - unused}

    def _from_row_columns(self, rows: RowColumns, defaults: Mapping[str, int]) -> dict[str, Any]:
        count = len(rows.values["id"])
        self._check_count(count)
        columns: dict[str, Any] = dict(rows.values)
        for key, absent in rows.absent.items():
            if absent == count and (key in defaults or key in _OPTIONAL):
                del columns[key]
            elif absent and key not in _OPTIONAL:
                self._missing[key] = np.array([value is None for value in columns[key]])
                columns[key] = [defaults.get(key, ()) if value is None else value for value in columns[key]]
        return columns

    def _from_columns(self, given: Mapping[str, Any], defaults: Mapping[str, int]) -> dict[str, Any]:
        check_keys(given, sorted(self._keys), ("duration", "due"), self.side)
        for key, column in given.items():
            if not _is_list(column):
                raise InputError(f"{self.side}: {key!r} must have one value for each job, not {shown(column)}")
        count = len(given["duration"])
        self._check_count(count)
        columns: dict[str, Any] = {"sources": Sources(np.zeros(count, np.int64), np.zeros(0, np.int64))}
        if "id" not in given:
            initial = self.side[0].upper()
            columns["id"] = [f"{initial}{number}" for number in range(1, count + 1)]
        for key, column in given.items():
            if len(column) != count:
                raise InputError(f"{self.side}: {key!r} has {len(column)} values for {count} jobs")
            columns[key] = column if isinstance(column, np.ndarray | Sources) else list(column)
        return columns

    def _read_ids(self) -> tuple[str, ...]:
        self.has_numbers_as_ids = False
        if _are_plain_ids(self._columns["id"]):
            return tuple(self._columns["id"])
        seen: dict[str, int] = {}
        for number, name in enumerate(self._columns["id"], 1):
            if not isinstance(name, str) and _is_integer(name):
                name = str(name)
                self.has_numbers_as_ids = True
            if not isinstance(name, str) or not name:
                raise InputError(
                    f"{self.side} job number {number}: 'id' must be non-empty text or an integer, not {shown(name)}"
                )
            if not name.isascii() and any("\ud800" <= letter <= "\udfff" for letter in name):
                raise InputError(f"{self.side} job number {number}: 'id' is not valid Unicode: {shown(name)}")
            if seen.setdefault(name, number) != number:
                raise InputError(f"{self.side} job {shown(name)}: duplicate 'id' (jobs {seen[name]} and {number})")
        return tuple(map(str, seen))

    def _where(self, job: int) -> str:
        return f"{self.side} job {shown(self.ids[job])}"

    def _read_numbers(self, key: str, column: Any, least: int) -> Ints:
        is_array = isinstance(column, np.ndarray) and column.ndim == 1 and column.dtype.kind in "iu"
        if is_array or set(map(type, column)) <= {int}:
            array = np.asarray(column)
            if not len(array) or (array.min() >= least and array.max() <= MAX_VALUE):
                return array.astype(np.int64)
        checked = [whole(value, f"{self._where(job)}: {key!r}", least) for job, value in enumerate(column)]
        return np.array(checked, dtype=np.int64)

    def _read_optional_times(self, key: str) -> Ints:
        """Return the column, with UNSTATED for the jobs that have no value."""
        if key not in self._columns:
            return np.full(len(self.ids), UNSTATED)
        missing = list(map(is_missing, self._columns[key]))
        given = [0 if is_gone else value for value, is_gone in zip(self._columns[key], missing, strict=True)]
        return np.where(missing, UNSTATED, self._read_numbers(key, given, -MAX_VALUE))

    def _read_window_starts(self) -> Ints:
        due = self.numbers["due"]
        given = self._read_optional_times("due_from")
        for job in np.flatnonzero(given > due).tolist():
            cause = f"the window ends before it begins: 'due' is {due[job]}, and 'due_from' is {given[job]}"
            raise InputError(f"{self._where(job)}: {cause}")
        return np.where(given == UNSTATED, due, given)

    def links(self, inbound: "SideColumns") -> tuple[Ints, Ints]:
        """Return each link's inbound job and outbound job, as positions within their sides."""
        self._by_position &= not inbound.has_numbers_as_ids
        sources = self._columns["sources"]
        if not isinstance(sources, Sources):
            sources = self._marked_sources(len(inbound.ids)) or self._listed_sources(inbound.ids)
        target = np.repeat(np.arange(len(sources)), sources.counts)
        is_first = _are_first(target * len(inbound.ids) + sources.positions)
        if self._by_position and not is_first.all():
            repeating = (self.ids[job] for job in np.unique(target[~is_first]).tolist())
            _log.warning("A source that is listed twice counts once, as for %s.", listed(repeating))
        return sources.positions[is_first], target[is_first]

    def _marked_sources(self, inbound_count: int) -> Sources | None:
        """Return the sources, if they are given as a matrix."""
        rows = self._columns["sources"]
        has_flags = any(isinstance(next(iter(row), None), bool | np.bool_) for row in rows[:1] if _is_list(row))
        if not (self._by_position or has_flags) or not len(rows) or not _is_matrix(rows, inbound_count):
            return None
        if not has_flags:
            _log.warning("The sources are read as a 0/1 matrix, with a column for each inbound job.")
        marks = np.array(list(rows))
        _check_link_count(int(np.count_nonzero(marks)))
        return Sources(np.count_nonzero(marks, axis=1), np.nonzero(marks)[1])

    def _listed_sources(self, inbound_ids: tuple[str, ...]) -> Sources:
        rows = self._columns["sources"]
        if not set(map(type, rows)) <= {list, tuple}:
            for job, sources in enumerate(rows):
                if not _is_list(sources):
                    cause = f"'sources' must be a list of inbound ids, not {shown(sources)}"
                    raise InputError(f"{self._where(job)}: {cause}")
        counts = np.fromiter(map(len, rows), np.int64, len(rows))
        _check_link_count(int(counts.sum()))
        position = dict(zip(inbound_ids, range(len(inbound_ids)), strict=True))
        try:
            positions = np.fromiter(map(position.__getitem__, chain.from_iterable(rows)), np.int64)
        except (KeyError, TypeError):
            found = (self._find_source(job, source, position) for job, row in enumerate(rows) for source in row)
            positions = np.fromiter(found, np.int64)
        return Sources(counts, positions)

    def _find_source(self, job: int, source: Any, position: Mapping[str, int]) -> int:
        if isinstance(source, str):
            if source in position:
                return position[source]
        elif _is_integer(source) and not self._by_position and str(source) in position:
            return position[str(source)]
        elif _is_integer(source) and self._by_position and 0 <= source < len(position):
            return int(source)
        raise InputError(f"{self._where(job)}: 'sources' names {shown(source)}, which is not an inbound job's id")
