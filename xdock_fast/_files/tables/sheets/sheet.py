"""Rows of cells are read no further than they are needed."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import islice
from typing import Any

from ...._common.values import MAX_LINKS, InputError
from .cells import EXCEL

HEADER_ROWS = 60  # the header is among the first rows that are not empty
_PADDING = " \t\r\n\xa0\u200b\ufeff\u202f\x1a"

Row = tuple[int, list[Any]]  # its number as the user sees it, and its values: None where empty


def trimmed(value: Any) -> Any:
    return value.strip(_PADDING) or None if type(value) is str else value


class Sheet:
    """`place` is for messages, and `title` is empty unless the sheet is in a workbook."""

    def __init__(self, place: str, title: str = "") -> None:
        self.place = place
        self.title = title
        self.marked: dict[int, str] = {}  # rows that are "hidden" or "struck out", once `rows` is read
        self.inherited: dict[int, set[int]] = {}  # by row, the places of the merged cells that begin above it
        self.has_uncalculated = False
        self.serials = EXCEL  # how a plain number counts days

    def _read(self, most: int | None) -> Iterable[tuple[int, Iterable[Any]]]:
        raise NotImplementedError

    def least_rows(self, enough: int) -> int:
        """Return a quick count that is not above the rows that hold something, and need be close only past `enough`."""
        raise NotImplementedError

    def _tidied(self, most: int | None) -> Iterator[Row]:
        for number, values in self._read(most):
            cells = [value.strip(_PADDING) or None if type(value) is str else value for value in values]  # trimmed
            while cells and cells[-1] is None:
                cells.pop()
            if cells:
                yield number, cells

    @cached_property
    def head(self) -> list[Row]:
        return list(islice(self._tidied(2 * HEADER_ROWS), 2 * HEADER_ROWS))

    @cached_property
    def rows(self) -> list[Row]:
        if self.least_rows(MAX_LINKS) > MAX_LINKS:
            raise InputError(f"the table is past the limit of {MAX_LINKS:,} rows")
        return list(self._tidied(None))
