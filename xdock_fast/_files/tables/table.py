"""Finds a sheet's header, and says which column holds what."""

from collections.abc import Iterator, Sequence

from ..._model.values import listed, shown
from ..disk import FileError
from .reading import Cell, Findings, Reading, tell
from .sheets import HEADER_ROWS, Row, Sheet
from .vocabulary import COLUMN_NAMES, heading, plain

_LISTS = ("sources", "feeds")


def _matches(header: Row, wanted: Sequence[str], reading: Reading) -> dict[str, list[tuple[int, int]]]:
    """For each wanted column, the rank and position of every heading that could be it, best first."""
    texts = {index: str(value)[:200] for index, value in enumerate(header[1]) if value is not None}
    found = {}
    for column in wanted:
        if name := reading.columns.get(column):
            ranks = ((0, str.strip), (1, plain), (2, lambda text: heading(text)[0]))
            hits = (
                [(rank, index) for index, text in texts.items() if form(text) == form(name)] for rank, form in ranks
            )
            found[column] = next(filter(None, hits), [])
    mapped = {index for hits in found.values() for _, index in hits}
    names = {index: heading(text)[0] for index, text in texts.items() if index not in mapped}
    for column in wanted:
        if column not in reading.columns:
            known = COLUMN_NAMES[column]
            found[column] = sorted((known.index(name), index) for index, name in names.items() if name in known)
    return {column: hits for column, hits in found.items() if hits}


class Table:
    """A sheet, read for some columns. Its header is the early row that names the most of them."""

    def __init__(self, sheet: Sheet, wanted: Sequence[str], reading: Reading) -> None:
        self.sheet, self._wanted = sheet, wanted
        candidates = [_matches(row, wanted, reading) for row in sheet.rows[:HEADER_ROWS]] or [{}]
        self._matches = max(candidates, key=len)
        self._first = candidates.index(self._matches) + 1
        self.header_row, self.headings = sheet.rows[self._first - 1] if sheet.rows else (1, [])
        self.position = {column: hits[0][1] for column, hits in self._matches.items()}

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
            seen = listed((shown(text) for text in self.headings if text is not None), 20) or "none"
            raise FileError(
                f"{where}: no column for {', '.join(missing)}; the headings are {seen}. "
                f"Say which it is, as in --column {missing[0]}=NAME"
            )
        for column, hits in self._matches.items():
            if len(hits) > 1:
                first, second = (shown(self.headings[index]) for _, index in hits[:2])
                if hits[0][0] == hits[1][0]:
                    raise FileError(
                        f"{where}: both {first} and {second} could be the {column}; "
                        f"rename one, or use --column {column}=NAME"
                    )
                tell(
                    f"{where}: the {column} is read from {first}, not {second}; --column {column}=NAME overrides that."
                )

    def records(self, findings: Findings) -> Iterator["Record"]:
        width = len(self.headings)
        ends_in_list = any(self.position.get(column) == width - 1 for column in _LISTS)
        self.heading_of = {column: str(self.headings[index]) for column, index in self.position.items()}
        empty, positions = dict.fromkeys(self._wanted), list(self.position.items())
        for number, values in self.sheet.rows[self._first :]:
            if values == self.headings:  # repeated at the top of each page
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
            record = Record(empty)
            record.table, record.number, record.filled = self, number, values
            for column, index in positions:
                if index < len(values):
                    record[column] = values[index]
            yield record


class Record(dict[str, object]):
    """One row below the header, by column. A column that is empty or not there holds None."""

    __slots__ = ("filled", "number", "table")
    filled: list[object]
    number: int
    table: Table

    def cell(self, column: str) -> Cell:
        return Cell(self[column], self.table.sheet.place, self.number, self.table.heading_of.get(column, column))
