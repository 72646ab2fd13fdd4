"""One side's jobs, from a list of dicts or a dict of columns, checked and turned into arrays."""

import logging
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from .values import MAX_JOBS, MAX_LINKS, MAX_VALUE, InputError, Ints, check_keys, listed, shown, whole

_log = logging.getLogger("xdock_fast")

SIDES = ("inbound", "outbound")
Jobs = Sequence[Mapping[str, Any]] | Mapping[str, Any]

RATES = ("earliness_cost", "tardiness_cost")
_LEAST = {"release": 0, "duration": 1, "due": -MAX_VALUE, "earliness_cost": 0, "tardiness_cost": 0}


def _is_list(value: object) -> bool:
    return isinstance(value, list | tuple | range) or getattr(value, "ndim", 0) > 0


def _is_integer(value: object) -> bool:
    return isinstance(value, int | np.integer) and not isinstance(value, bool | np.timedelta64)


def _is_matrix(rows: Any, width: int) -> bool:
    """Whether sources are marks for each inbound job. Two noughts and ones could be positions, unless one repeats."""
    if not width or not all(_is_list(row) and len(row) == width for row in rows):
        return False
    try:
        marks = np.asarray(rows.tolist() if getattr(rows, "dtype", None) == np.dtype(object) else rows)
    except ValueError:
        return False
    if marks.ndim != 2 or marks.dtype.kind not in "biuf" or not np.isin(marks, (0, 1)).all():
        return False
    return marks.dtype.kind in "bf" or width > 2 or bool(np.any(marks[:, 0] == (marks[:, 1] if width == 2 else 1)))


class SideColumns:
    """The ids and number columns of one side. Sources wait until the inbound ids are known."""

    def __init__(self, side: str, jobs: Jobs, defaults: Mapping[str, int]) -> None:
        self.side = side
        self._keys = {"id", *_LEAST} | ({"sources"} if side == "outbound" else set())
        self._missing: dict[str, Any] = {}
        if hasattr(jobs, "columns") and hasattr(jobs, "isna"):
            jobs = self._from_frame(jobs, defaults)
        self._by_position = isinstance(jobs, Mapping)
        if isinstance(jobs, Mapping):
            self._columns = self._from_columns(jobs, defaults)
        elif isinstance(jobs, list | tuple):
            self._columns = self._from_rows(jobs, defaults)
        else:
            raise InputError(f"{side!r} must be a list of jobs, not {shown(jobs)}")
        self.ids = self._read_ids()
        self.has_own = {
            key: np.full(len(self.ids), key in jobs)
            if isinstance(jobs, Mapping)
            else np.array([key in row for row in jobs], bool)
            for key in RATES
        }
        self.has_own |= {key: ~missing for key, missing in self._missing.items() if key in RATES}
        self.numbers = {key: self._read_numbers(key) for key in _LEAST}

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
        columns, fallback = {key: frame[key].to_numpy() for key in frame.columns}, {**defaults, "sources": ()}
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
        return {key: [row.get(key, fallback.get(key)) for row in rows] for key in self._keys}

    def _from_columns(self, given: Mapping[str, Any], defaults: Mapping[str, int]) -> dict[str, Any]:
        check_keys(given, sorted(self._keys), ("duration", "due"), self.side)
        for key, column in given.items():
            if not _is_list(column):
                raise InputError(f"{self.side}: {key!r} must have one value for each job, not {shown(column)}")
        count = len(given["duration"])
        self._check_count(count)
        columns: dict[str, Any] = {key: np.full(count, value) for key, value in defaults.items()}
        columns["sources"] = [()] * count
        if "id" not in given:
            columns["id"] = [f"{self.side[0].upper()}{number}" for number in range(1, count + 1)]
        for key, column in given.items():
            if len(column) != count:
                raise InputError(f"{self.side}: {key!r} has {len(column)} values for {count} jobs")
            columns[key] = column if isinstance(column, np.ndarray) else list(column)
        return columns

    def _read_ids(self) -> tuple[str, ...]:
        seen: dict[str, int] = {}
        self.has_numbers_as_ids = False
        for number, name in enumerate(self._columns["id"], 1):
            if not isinstance(name, str) and _is_integer(name):
                name, self.has_numbers_as_ids = str(name), True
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

    def _read_numbers(self, key: str) -> Ints:
        column, least = self._columns[key], _LEAST[key]
        is_array = isinstance(column, np.ndarray) and column.ndim == 1 and column.dtype.kind in "iu"
        if is_array or set(map(type, column)) <= {int}:
            array = np.asarray(column)
            if not len(array) or (array.min() >= least and array.max() <= MAX_VALUE):
                return array.astype(np.int64)
        checked = [whole(value, f"{self._where(job)}: {key!r}", least) for job, value in enumerate(column)]
        return np.array(checked, dtype=np.int64)

    def links(self, inbound: "SideColumns") -> tuple[Ints, Ints]:
        """Each link's inbound job and outbound job, as positions within their sides."""
        position, rows = {name: job for job, name in enumerate(inbound.ids)}, self._columns["sources"]
        self._by_position &= not inbound.has_numbers_as_ids
        has_flags = any(isinstance(next(iter(row), None), bool | np.bool_) for row in rows[:1] if _is_list(row))
        if (self._by_position or has_flags) and _is_matrix(rows, len(position)):
            if not has_flags:
                _log.warning("The sources are read as a 0/1 matrix, with a column for each inbound job.")
            target, source = np.nonzero(np.array(list(rows)))
            if len(source) > MAX_LINKS:
                raise InputError(f"the 'sources' are past the limit of {MAX_LINKS:,} links")
            return source, target
        found: list[int] = []
        counts, repeating = [], []
        for job, sources in enumerate(self._columns["sources"]):
            if not _is_list(sources):
                raise InputError(f"{self._where(job)}: 'sources' must be a list of inbound ids, not {shown(sources)}")
            try:
                positions = [position[source] for source in sources]
            except (KeyError, TypeError):
                positions = [self._find_source(job, source, position) for source in sources]
            distinct = dict.fromkeys(positions)
            repeating += [self.ids[job]] if self._by_position and len(distinct) < len(positions) else []
            found.extend(distinct)
            counts.append(len(distinct))
            if len(found) > MAX_LINKS:
                raise InputError(f"the 'sources' are past the limit of {MAX_LINKS:,} links")
        if repeating:
            _log.warning("A source that is listed twice counts once, as for %s.", listed(repeating))
        return np.array(found, dtype=np.int64), np.repeat(np.arange(len(counts)), np.array(counts, dtype=np.int64))

    def _find_source(self, job: int, source: Any, position: Mapping[str, int]) -> int:
        if isinstance(source, str):
            if source in position:
                return position[source]
        elif _is_integer(source) and not self._by_position and str(source) in position:
            return position[str(source)]
        elif _is_integer(source) and self._by_position and 0 <= source < len(position):
            return int(source)
        raise InputError(f"{self._where(job)}: 'sources' names {shown(source)}, which is not an inbound job's id")
