"""Of a workbook's merged cells only the first holds the value, which is meant for every row that they cover."""

import re
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator
from typing import IO, Any

from openpyxl.utils import column_index_from_string

_RANGE = re.compile(rb"""mergeCell\s+ref=["']\$?([A-Z]{1,3})\$?(\d{1,7}):\$?[A-Z]{1,3}\$?(\d{1,7})["']""")
_CHUNK = 2**22  # bytes at a time, since a sheet may unpack to a gigabyte
_LONGEST_TAG = 200  # bytes that are searched again, for a tag that lies across two chunks


def _ranges(source: IO[bytes]) -> Iterator[tuple[int, int, int]]:
    """Yield each range's first column, first row and last row.

    They follow the cells, so a parser meets them too late.
    """
    tail = b""
    while chunk := source.read(_CHUNK):
        for column, first, last in _RANGE.findall(tail + chunk):
            yield column_index_from_string(column.decode()), int(first), int(last)
        tail = chunk[-_LONGEST_TAG:]


class MergedCells:
    """It is shown a sheet's rows in order, as lists of openpyxl's parsed cells."""

    def __init__(self, source: IO[bytes]) -> None:
        self._rows: dict[int, list[tuple[int, int]]] = defaultdict(list)  # by column
        for column, first, last in sorted(set(_ranges(source))):
            if first < last:
                self._rows[column].append((first, last))
        self._first_cells: dict[tuple[int, int], dict[str, Any]] = {}

    def inherited(self, number: int, filled: list[dict[str, Any]]) -> list[dict[str, Any]]:
        """Return the cells that this row has from rows above it."""
        own = {cell["column"]: cell for cell in filled} if self._rows else {}
        found = []
        for column, ranges in self._rows.items():
            first, last = ranges[bisect_right(ranges, number, key=lambda rows: rows[0]) - 1]
            if first == number and column in own:
                self._first_cells[column, first] = own[column]
            elif first < number <= last and column not in own and (column, first) in self._first_cells:
                found.append(self._first_cells[column, first])
        return found
