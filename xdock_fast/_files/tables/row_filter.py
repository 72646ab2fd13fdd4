"""This module says which rows --where keeps."""

from collections.abc import Iterable
from contextlib import suppress

from ..._common.values import InputError
from .reading import Cell, Findings, Reading
from .sheets.cells import id_text, loose_id
from .sheets.header import Table, TableRow
from .times.date_order import date_order
from .times.in_cells import Days, parse_date, parse_moment


def _loose(value: object) -> str:
    return loose_id("" if value is None else id_text(value))


def _bare_date(value: object) -> Days | None:
    with suppress(InputError):
        moment = parse_moment(value)
        return moment.days if not moment.has_time or moment.minutes == 0 else None
    return None


def _cell_date(value: object, serials: str) -> Days | None:
    with suppress(InputError):
        return parse_date(value, serials).days
    return None


def _on_days(table: Table, index: int, wanted: list[Days], reading: Reading, findings: Findings) -> Iterable[object]:
    """Return the column's values that lie on one of these days."""
    heading = str(table.headings[index])
    dates = [
        (days, Cell(value, table.sheet.place, number, heading))
        for number, value in table.numbered_values(index)
        if (days := _cell_date(value, table.sheet.serials))
    ]
    order = date_order(dates, reading.date_order, findings) if dates else None
    if order is None:
        return ()
    ordinals = {getattr(days, order) or next(filter(None, days)) for days in wanted}
    return (cell.value for days, cell in dates if getattr(days, order) in ordinals)


class RowFilter:
    """A date matches that day's cells, however they are written, and with or without a time."""

    def __init__(self, table: Table, reading: Reading, findings: Findings) -> None:
        self._wanted: dict[int, set[str]] = {}
        for name, given in reading.where.items():
            if (index := table.place_of(name)) is None:
                continue
            values = list(given) if isinstance(given, list | tuple | set) else [given]
            self._wanted[index] = set(map(_loose, values))
            if dates := [days for value in values if (days := _bare_date(value))]:
                # Text that matches as it stands needs no order of day and month, so a doubt about that is no fault.
                as_written = self._wanted[index] <= set(map(_loose, table.values(index)))
                on_days = _on_days(table, index, dates, reading, Findings() if as_written else findings)
                self._wanted[index].update(map(_loose, on_days))

    def keeps(self, row: TableRow) -> bool:
        return all(_loose(row.cell_at(index).value) in wanted for index, wanted in self._wanted.items())
