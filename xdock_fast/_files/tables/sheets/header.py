"""This module finds a sheet's header, and says which column holds what."""

import re
from collections.abc import Callable, Iterator, Sequence
from random import Random

from ...._common.advice import advice, option, typed
from ...._common.notices import tell
from ...._common.text import plain
from ...._common.values import listed, shown
from ...disk import FileError
from ..reading import Cell, Findings, Reading
from ..vocabulary import ACTUAL_COLUMNS, COLUMN_NAMES, heading
from .cells import has_figures
from .meanings import Meanings, value_option
from .sheet import HEADER_ROWS, Row, Sheet

_KNOWN_NAMES = frozenset(name for names in COLUMN_NAMES.values() for name in names)
_LISTS = ("sources", "feeds")
_TIMES = ("arrival", "due", "due_from", "slot_start", "slot_end", "last_call", *ACTUAL_COLUMNS)
_PART_OF_TIME = re.compile(r"[0-5]?\d(\.0)?")
_FALL_BACK = ("arrival", "due", "duration")  # of several columns for one of these, a row has the first that is filled
_LEAST_NAMES = 2  # that a row must know for that alone to make it the header; one with figures needs a name more
Hits = list[tuple[int, int]]  # the rank and position of each heading that could be a column, best first


def _named(headings: Sequence[object], name: str) -> Hits:
    """The name #3 is for the third column, whose heading may be empty or another's too."""
    texts = _texts(headings)
    if re.fullmatch(r"#[1-9]\d{0,4}", name) and name not in texts.values():
        return [(0, int(name[1:]) - 1)] if int(name[1:]) <= len(headings) else []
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
        column: hits for column in wanted if (name := reading.columns.get(column)) and (hits := _named(header[1], name))
    }
    taken = {index for hits in found.values() for _, index in hits}
    names = {index: heading(text)[0] for index, text in texts.items() if index not in taken}
    names = {index: name for index, name in names.items() if name in _KNOWN_NAMES}
    grouping = {index for _, index in _named(header[1], reading.link_by)} if reading.link_by else set()
    for column in wanted:
        if column not in found and reading.columns.get(column) != "":
            known = COLUMN_NAMES[column]
            barred = grouping if column in _LISTS else set()
            hits = [
                (known.index(name), index) for index, name in names.items() if name in known and index not in barred
            ]
            found[column] = sorted(hits)
    return {column: hits for column, hits in found.items() if hits}


def _merit(row: Row, matches: dict[str, Hits]) -> tuple[int, int]:
    """Rate a row as the header. Where none has enough known names, it is the first widest one that has no figures."""
    is_data = has_figures(row[1])
    if len(matches) >= (_LEAST_NAMES + 1 if is_data else _LEAST_NAMES):
        return len(matches), 0
    return 0, 0 if is_data else len(row[1]) - row[1].count(None)


class Table:
    """It is a sheet, read for some columns. Its header is the early row that names the most of them."""

    def __init__(self, sheet: Sheet, wanted: Sequence[str], reading: Reading, *, whole: bool = False) -> None:
        """Only a `whole` table has all its rows. Another reads just enough to say what the sheet holds."""
        self.sheet = sheet
        self._wanted = wanted
        self._reading = reading
        self.also_read: set[int] = set()  # the places that have given values, beside each field's own
        self._meanings: dict[str, Meanings] = {}
        rows = sheet.rows if whole else sheet.head
        candidates = [_matches(row, wanted, reading) for row in rows[:HEADER_ROWS]] or [{}]
        merits = list(map(_merit, rows, candidates)) or [(0, 0)]
        self.rows_above = merits.index(max(merits)) + 1
        self._matches = candidates[self.rows_above - 1]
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
        """Return the places of all the headings that could be this column, best first."""
        return [index for _, index in self._matches.get(column, ())]

    def values(self, index: int) -> Iterator[object]:
        return (values[index] for _, values in self._body if index < len(values) and values[index] is not None)

    def numbered_values(self, index: int) -> Iterator[tuple[int, object]]:
        return ((row, values[index]) for row, values in self._body if index < len(values) and values[index] is not None)

    def meanings(self, name: str) -> Meanings:
        if name not in self._meanings:
            self._meanings[name] = Meanings(self._reading.meanings(name))
        return self._meanings[name]

    def column_option(self, column: str, index: int) -> str:
        """Return the option that reads this field from that place."""
        name = typed(self.headings[index] or "")
        is_clear = name and [place for _, place in _named(self.headings, name)] == [index]
        return option("column", f"{column}={name if is_clear else f'#{index + 1}'}")

    def name_of(self, index: int) -> str:
        return f"#{index + 1}" if self.headings[index] is None else shown(self.headings[index])

    def sample(self, count: int) -> list[list[object]]:
        """Return up to so many rows' cells from all over the table, each as long as the header."""
        drawn = sorted(Random(0).sample(range(len(self._body)), min(count, len(self._body))))
        rows = (self._body[place][1] for place in drawn if self._body[place][1] != self.headings)
        return [[*values, *[None] * (len(self.headings) - len(values))] for values in rows]

    def is_filled(self, index: int) -> bool:
        return next(self.values(index), None) is not None

    def place_of(self, name: str) -> int | None:
        """Return the place of the heading that an option names."""
        return next((index for _, index in _named(self.headings, name)), None)

    def prefer(self, own: Sequence[str]) -> None:
        """Where a heading is one of these, no other is considered."""
        for column, hits in self._matches.items():
            self._matches[column] = [hit for hit in hits if self.headings[hit[1]] in own][:1] or hits
            self.position[column] = self._matches[column][0][1]

    def settle(self, *columns: str) -> None:
        """These columns matter too little to raise a doubt about."""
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

    def with_unit(self, index: int) -> str:
        """Return a column's heading, with what a row of units below the header adds to it."""
        first = self._body[0][1] if self._body else []
        is_units = index < len(first) and first[index] is not None and not re.search(r"\d", str(first))
        return f"{self.headings[index]} ({first[index]})" if is_units else str(self.headings[index])

    def require(self, *columns: str, cure: Callable[[list[str]], str] = lambda missing: "") -> None:
        """Raise unless these columns are there, and none is in doubt. `cure` says what to do about missing ones."""
        where = f"{self.sheet.place}, row {self.header_row}"
        if missing := [column for column in columns if not self.has(column)]:
            cause = f"no column for {', '.join(missing)}; the headings are {self.seen()}."
            raise FileError(f"{where}: {cause} {cure(missing)}".rstrip())
        if "id" in columns and self._body and not self.is_filled(self.position["id"]):
            cause = f"the ids' column, {self.name_of(self.position['id'])}, is empty."
            raise FileError(f"{where}: {cause} {cure(['id'])}".rstrip())
        for column, hits in self._matches.items():
            if len(hits) > 1 and column not in ACTUAL_COLUMNS:  # of those, each row has its first that is filled
                self._settle_between(where, column, hits)

    def _settle_between(self, where: str, column: str, hits: Hits) -> None:
        (rank, first), (other_rank, second) = hits[:2]
        names = self.name_of(first), self.name_of(second)
        if rank == other_rank:
            cause = f"{where}: both {names[0]} and {names[1]} could be the {column}; say which, as in"
            raise FileError(advice(cause, self.column_option(column, first)))
        other = f"and where that is empty from {names[1]}" if column in _FALL_BACK else f"not {names[1]}"
        cause = f"{where}: the {column} is read from {names[0]}, {other}; for only the second, give"
        tell(advice(cause, self.column_option(column, second)))

    def _is_header_continued(self, values: list[object]) -> bool:
        """Tell whether headings are merged down into this row."""
        return any(index < len(values) and values[index] == self.headings[index] for index in self.position.values())

    def rows(self, findings: Findings) -> Iterator["TableRow"]:
        width = len(self.headings)
        ends_in_list = any(self.position.get(column) == width - 1 for column in _LISTS)
        self.heading_of = {column: str(self.headings[index]) for column, index in self.position.items()}
        empty = dict.fromkeys(self._wanted)
        positions = list(self.position.items())
        own_words = [(column, self.meanings(column)) for column in self.position if self.meanings(column)]
        for number, values in self._body:
            if values == self.headings:  # repeated at the top of each page
                continue
            if number in self.sheet.inherited and self._is_header_continued(values):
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
            for column, meanings in own_words:
                row[column] = meanings.of(row[column])
            yield row


class TableRow(dict[str, object]):
    """It is one row below the header, by column. A column that is empty or not there holds None."""

    __slots__ = ("filled", "number", "table")
    filled: list[object]
    number: int
    table: Table

    def cell(self, column: str) -> Cell:
        return Cell(self[column], self.table.sheet.place, self.number, self.table.heading_of.get(column, column))

    def cell_at(self, index: int) -> Cell:
        value = self.filled[index] if index < len(self.filled) else None
        name = self.table.headings[index] if index < len(self.table.headings) else None
        return Cell(value, self.table.sheet.place, self.number, f"#{index + 1}" if name is None else str(name))

    def written(self, column: str) -> object:
        """Return the field's cell as the table has it, whatever --value makes of it."""
        index = self.table.position.get(column, len(self.filled))
        return self.filled[index] if index < len(self.filled) else None

    def value_option(self, column: str, meaning: object) -> str:
        return value_option(column, self.written(column), meaning)

    def first_cell(self) -> Cell:
        return self.cell_at(next(index for index, value in enumerate(self.filled) if value is not None))

    def is_total(self) -> bool:
        """Tell whether the row is a total or a comment."""
        first = str(self.first_cell().value)
        return first.startswith("#") or plain(first).startswith(("total", "grandtotal", "subtotal", "suma"))
