"""One side's jobs, from a list of dicts or a dict of columns, checked and turned into arrays."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from .values import MAX_JOBS, MAX_LINKS, MAX_VALUE, InputError, Ints, check_keys, shown, whole

SIDES = ("inbound", "outbound")
Jobs = Sequence[Mapping[str, Any]] | Mapping[str, Any]

RATES = ("earliness_cost", "tardiness_cost")
_LEAST = {"release": 0, "duration": 1, "due": -MAX_VALUE, "earliness_cost": 0, "tardiness_cost": 0}


def _is_list(value: object) -> bool:
    return isinstance(value, list | tuple | range) or getattr(value, "ndim", 0) > 0


class SideColumns:
    """The ids and number columns of one side. Sources wait until the inbound ids are known."""

    def __init__(self, side: str, jobs: Jobs, defaults: Mapping[str, int]) -> None:
        self.side = side
        self._keys = {"id", *_LEAST} | ({"sources"} if side == "outbound" else set())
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
        self.numbers = {key: self._read_numbers(key) for key in _LEAST}

    def _check_count(self, count: int) -> None:
        if count > MAX_JOBS:
            raise InputError(f"{count:,} {self.side} jobs are past the limit of {MAX_JOBS:,} jobs")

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
        for number, name in enumerate(self._columns["id"], 1):
            if not isinstance(name, str) or not name:
                raise InputError(f"{self.side} job number {number}: 'id' must be non-empty text, not {shown(name)}")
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

    def links(self, inbound_ids: Sequence[str]) -> tuple[Ints, Ints]:
        """Each link's inbound job and outbound job, as positions within their sides."""
        position = {name: job for job, name in enumerate(inbound_ids)}
        found: list[int] = []
        counts = []
        for job, sources in enumerate(self._columns["sources"]):
            if not _is_list(sources):
                raise InputError(f"{self._where(job)}: 'sources' must be a list of inbound ids, not {shown(sources)}")
            try:
                positions = [position[source] for source in sources]
            except (KeyError, TypeError):
                positions = [self._find_source(job, source, position) for source in sources]
            distinct = dict.fromkeys(positions)
            found.extend(distinct)
            counts.append(len(distinct))
            if len(found) > MAX_LINKS:
                raise InputError(f"the 'sources' are past the limit of {MAX_LINKS:,} links")
        return np.array(found, dtype=np.int64), np.repeat(np.arange(len(counts)), np.array(counts, dtype=np.int64))

    def _find_source(self, job: int, source: Any, position: Mapping[str, int]) -> int:
        if isinstance(source, str):
            if source in position:
                return position[source]
        elif self._by_position and np.issubdtype(type(source), np.integer) and 0 <= source < len(position):
            return int(source)
        raise InputError(f"{self._where(job)}: 'sources' names {shown(source)}, which is not an inbound job's id")
