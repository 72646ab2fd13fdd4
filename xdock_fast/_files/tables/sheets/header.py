"""Finds a sheet's header, and says which column holds what."""

import re
from collections.abc import Callable, Iterator, Sequence

from ...._common.notices import tell
from ...._common.text import plain
from ...._common.values import listed, shown
from ...disk import FileError
from ..reading import Cell, Findings, Reading
from ..vocabulary import ACTUAL_COLUMNS, COLUMN_NAMES, heading
from .sheet import HEADER_ROWS, Row, Sheet

_KNOWN_NAMES = frozenset(name for names in COLUMN_NAMES.values() for name in names)
_LISTS = ("sources", "feeds")
_TIMES = ("arrival", "due", "slot_start", "slot_end", "last_call", *ACTUAL_COLUMNS)
_PART_OF_TIME = re.compile(r"[0-5]?\d(\.0)?")
_INSTEAD = {
    "direction": ", or give it for all rows with --side inbound or --side outbound",
    "duration": ", or work it out with --duration MINUTES or --minutes-per COLUMN=MINUTES",
    "due": ", or name a slot's end with --column slot_end=NAME, or work it out with --due-after MINUTES",
}
Hits = list[tuple[int, int]]  # the rank and position of each heading that could be a column, best first


def _named(texts: dict[int, str], name: str) -> Hits:
    forms: tuple[Callable[[str], str], ...] = (str.strip, plain, lambda text: heading(text)[0])
    hits = (
        [(rank, index) for index, text in texts.items() if form(text) == form(name)] for rank, form in enumerate(forms)
    )
    return next(filter(None, hits), [])


def _texts(headings: Sequence[object]) -> dict[int, str]:
    return {index: str(value)[:200] for index, value in enumerate(headings) if value is not None}


def _matches(header: Row, wanted: Sequence[str], reading: Reading) -> dict[str, Hits]:
    """A heading that --column names goes first. On a sheet without it, the usual names still count."""
    texts = _texts(header[1])
    found = {
        column: hits for column in wanted if (name := reading.columns.get(column)) and (hits := _named(texts, name))
    }
    taken = {index for hits in found.values() for _, index in hits}
    names = {index: heading(text)[0] for index, text in texts.items() if index not in taken}
    names = {index: name for index, name in names.items() if name in _KNOWN_NAMES}
    grouping = {index for _, index in _named(texts, reading.link_by)} if reading.link_by else set()
    for column in wanted:
        if column not in found and reading.columns.get(column) != "":
            known = COLUMN_NAMES[column]
            barred = grouping if column in _LISTS else set()
            hits = [
                (known.index(name), index) for index, name in names.items() if name in known and index not in barred
            ]
            found[column] = sorted(hits)
    return {column: hits for column, hits in found.items() if hits}


class Table:
    """A sheet, read for some columns. Its header is the early row that names the most of them."""

    def __init__(self, sheet: Sheet, wanted: Sequence[str], reading: Reading, *, whole: bool = False) -> None:
        """Only a `whole` table has all its rows. Another reads just enough to say what the sheet holds."""
        self.sheet = sheet
        self._wanted = wanted
        rows = sheet.rows if whole else sheet.head
        candidates = [_matches(row, wanted, reading) for row in rows[:HEADER_ROWS]] or [{}]
        self._matches = max(candidates, key=len)
        self.rows_above = candidates.index(self._matches) + 1
        self.header_row, self.headings = rows[self.rows_above - 1] if rows else (1, [])
        self._body = rows[self.rows_above :]
        for column, hits in self._matches.items():
            if len(hits) > 1:
                hits = [hit for hit in hits if self.is_filled(hit[1])] or hits
                self._matches[column] = self._without_parts_of_times(hits) if column in _TIMES else hits
        self.position = {column: hits[0][1] for column, hits in self._matches.items()}

    def _without_parts_of_times(self, hits: Hits) -> Hits:
        """An export may give a time's hour or minute a column of its own, beside the time."""
        first_values = (next(self.values(index), "") for _, index in hits)
        if not any(":" in str(value) for value in first_values):
            return hits
        return [hit for hit in hits if not all(_PART_OF_TIME.fullmatch(str(value)) for value in self.values(hit[1]))]

    def places(self, column: str) -> list[int]:
        """Of all the headings that could be this column, best first."""
        return [index for _, index in self._matches.get(column, ())]

    def values(self, index: int) -> Iterator[object]:
        return (values[index] for _, values in self._body if index < len(values) and values[index] is not None)

    def numbered_values(self, index: int) -> Iterator[tuple[int, object]]:
        return ((row, values[index]) for row, values in self._body if index < len(values) and values[index] is not None)

    def is_filled(self, index: int) -> bool:
        return next(self.values(index), None) is not None

    def place_of(self, name: str) -> int | None:
        """Of the heading that an option names."""
        return next((index for _, index in _named(_texts(self.headings), name)), None)

    def prefer(self, own: Sequence[str]) -> None:
        """Where a heading is one of these, no other is considered."""
        for column, hits in self._matches.items():
            self._matches[column] = [hit for hit in hits if self.headings[hit[1]] in own][:1] or hits
            self.position[column] = self._matches[column][0][1]

    def settle(self, *columns: str) -> None:
        """These matter too little to raise a doubt about."""
        for column in columns:
            self._matches.pop(column, None)

    def seen(self) -> str:
        return listed((shown(text) for text in self.headings if text is not None), 20) or "none"

    def has(self, *columns: str) -> bool:
        return all(column in self.position for column in columns)

    def stand_in(self, column: str, substitute: str) -> None:
        """Use another column where this one is missing."""
        if not self.has(column) and self.has(substitute):
            self.position[column] = self.position.pop(substitute)

    def unit(self, column: str) -> float | None:
        return heading(str(self.headings[self.position[column]]))[1] if self.has(column) else None

    def require(self, *columns: str) -> None:
        """Raises unless these columns are there, and no column is in doubt."""
        where = f"{self.sheet.place}, row {self.header_row}"
        if missing := [column for column in columns if not self.has(column)]:
            cures = (f"--column {column}=NAME{_INSTEAD.get(column, '')}" for column in missing)
            raise FileError(
                f"{where}: no column for {', '.join(missing)}; the headings are {self.seen()}. "
                f"Say which it is, as in {'; and '.join(cures)}"
            )
        if "id" in columns and self._body and not self.is_filled(self.position["id"]):
            empty = shown(self.headings[self.position["id"]])
            raise FileError(f"{where}: the ids' column, {empty}, is empty; name another with --column id=NAME")
        for column, hits in self._matches.items():
            if len(hits) > 1 and column not in ACTUAL_COLUMNS:  # of those, each row has its first that is filled
                first, second = (shown(self.headings[index]) for _, index in hits[:2])
                if hits[0][0] == hits[1][0]:
                    raise FileError(
                        f"{where}: both {first} and {second} could be the {column}; "
                        f"rename one, or use --column {column}=NAME"
                    )
                tell(
                    f"{where}: the {column} is read from {first}, not {second}; --column {column}=NAME overrides that."
                )

    def _is_header_continued(self, values: list[object]) -> bool:
        """Whether headings are merged down into this row."""
        return any(index < len(values) and values[index] == self.headings[index] for index in self.position.values())

    def rows(self, findings: Findings) -> Iterator["TableRow"]:
        width = len(self.headings)
        ends_in_list = any(self.position.get(column) == width - 1 for column in _LISTS)
        self.heading_of = {column: str(self.headings[index]) for column, index in self.position.items()}
        empty = dict.fromkeys(self._wanted)
        positions = list(self.position.items())
        for number, values in self._body:
            if values == self.headings:  # repeated at the top of each page
                continue
            if number in self.sheet.continued and self._is_header_continued(values):
                continue
            if len(values) > width and not self.sheet.title:
                if ends_in_list:  # a list whose separators were not quoted
                    values = [*values[: width - 1], ",".join(filter(None, values[width - 1 :]))]
                else:
                    cell = Cell(values[-1], self.sheet.place, number, str(len(values)))
                    findings.fault(
                        cell, f"{shown(cell.value)} is past the last heading; is a separator inside a cell not quoted?"
                    )
                    continue
            row = TableRow(empty)
            row.table = self
            row.number = number
            row.filled = values
            for column, index in positions:
                if index < len(values):
                    row[column] = values[index]
            yield row


class TableRow(dict[str, object]):
    """One row below the header, by column. A column that is empty or not there holds None."""

    __slots__ = ("filled", "number", "table")
    filled: list[object]
    number: int
    table: Table

    def cell(self, column: str) -> Cell:
        return Cell(self[column], self.table.sheet.place, self.number, self.table.heading_of.get(column, column))

    def cell_at(self, index: int) -> Cell:
        value = self.filled[index] if index < len(self.filled) else None
        return Cell(value, self.table.sheet.place, self.number, str(self.table.headings[index]))

    def first_cell(self) -> Cell:
        return self.cell("id")._replace(value=next(value for value in self.filled if value is not None))

    def is_total(self) -> bool:
        """Or a comment."""
        first = str(self.first_cell().value)
        return first.startswith("#") or plain(first).startswith(("total", "grandtotal", "subtotal", "suma"))
