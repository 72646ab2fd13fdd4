"""A truck's times, duration and rates are read from its cells. A bad cell is noted, and reading goes on."""

import math
from collections.abc import Callable
from functools import partial
from typing import TypeVar

from ...._common.advice import advice, option, options_in
from ...._common.notices import tell
from ...._common.values import InputError, shown
from ...._model.jobs import RATES
from ...disk import FileError
from ..reading import Cell, Findings, Reading
from ..sheets.cells import (
    NO_VALUES,
    TypedNumber,
    Uncalculated,
    is_blank,
    is_read_by,
    parse_amount,
    parse_duration,
    parse_number,
    whole_minutes,
)
from ..sheets.header import Table, TableRow
from ..sheets.meanings import value_option
from ..times.in_cells import Moment, parse_date, parse_moment
from ..times.in_columns import TimeColumn, hhmm_form, tell_of_zones
from ..times.timeline import Entry
from ..units import is_hhmm, minutes_charged, minutes_in_unit, unknown_unit
from .truck import Truck

Value = TypeVar("Value")

SLOTS = ("slot", "slot_start", "slot_end")
DATES = ("date", "arrival_date", "due_date")
_LONG_DURATION = 600  # minutes from which H:MM may have been meant as MM:SS
_ROUNDING_DUST = 1e-9  # what dividing leaves of a whole rate


def formula_fault(value: object) -> str:
    return f"{shown(value)} is a formula that was never calculated; {NO_VALUES}"


class Fields:
    """It reads one table's trucks. Their times go on `entries`, and `slots_used` has the slot fields that gave one."""

    def __init__(self, table: Table, reading: Reading, findings: Findings, entries: list[Entry]) -> None:
        self._table = table
        self._reading = reading
        self._findings = findings
        self._entries = entries
        self.slots_used: set[str] = set()
        self._plain: dict[tuple[str, object], int] = {}  # the durations and rates that were read without a finding
        booked = [table.position[field] for field in ("arrival", "due", *SLOTS) if table.has(field)]
        self._times = {index: TimeColumn(table, index, reading) for index in booked}
        tell_of_zones(table, booked, reading)
        self._has_dates = any(map(table.has, DATES))
        self._duration_units = {index: self._duration_unit(index) for index in self._places("duration")}
        self._charged = {field: self._minutes_charged(field) for field in RATES if table.has(field)}
        self._charged |= {"miss_cost": 1} if table.has("miss_cost") else {}  # it is paid once
        self._counts = {name: index for name in reading.minutes_per if (index := table.place_of(name)) is not None}

    def _places(self, field: str) -> list[int]:
        return self._table.places(field) or ([self._table.position[field]] if self._table.has(field) else [])

    def _duration_unit(self, index: int) -> float | str | None:
        table = self._table
        text = table.with_unit(index)
        first_number = (value for value in table.values(index) if is_read_by(_parse_count, value))
        if (unknown := unknown_unit(text)) and index == table.position["duration"] and next(first_number, None):
            cause = f"{shown(unknown)} in {table.name_of(index)} is no known unit, so its numbers are minutes"
            cure = option("column", "duration="), option("minutes-per", f"{table.headings[index]}=MINUTES")
            tell(advice(f"{table.sheet.place}: {cause}. If they are not, give", *cure))
        return hhmm_form(table, index) if is_hhmm(text) else minutes_in_unit(text)

    def _minutes_charged(self, field: str) -> float:
        table = self._table
        try:
            return minutes_charged(table.with_unit(table.position[field]))
        except InputError as error:
            cause = f"{table.sheet.place}, row {table.header_row}: {error}; to plan without it, give"
            raise FileError(advice(cause, option("column", f"{field}="))) from None

    def _parsed(
        self, cell: Cell, cure: Callable[[], str], parse: Callable[..., Value], *settings: object
    ) -> Value | None:
        """`cure` gives the --value that would mend the cell, if its error has no better option."""
        try:
            return parse(cell.value, *settings)
        except InputError as error:
            if isinstance(cell.value, Uncalculated):
                self._findings.fault(cell, formula_fault(cell.value))
            else:
                self._findings.fault(cell, error if options_in(error) else advice(f"{error}; or give", cure()))
            return None

    def read(self, truck: Truck) -> None:
        row = truck.row
        self._add_arrival(truck)
        self._add_due(truck)
        for field in ("duration", *self._charged):
            value = row[field]
            if (field, value) in self._plain and type(value) is not TypedNumber:
                truck.job[field] = self._plain[field, value]
            elif field == "duration" or not is_blank(value):
                self._add_number(truck, field)

    def _add_number(self, truck: Truck, field: str) -> None:
        findings = self._findings.count
        if field == "duration":
            self._add_duration(truck)
        else:
            truck.job[field] = self._rate(truck.row, field, self._charged[field])
        if self._findings.count == findings and not is_blank(truck.row[field]):
            self._plain[field, truck.row[field]] = truck.job[field]

    def _rate(self, row: TableRow, field: str, minutes: float) -> int:
        cell = row.cell(field)
        amount = self._parsed(cell, lambda: row.value_option(field, "COST"), parse_amount, self._reading.decimal) or 0
        rate = round(amount / minutes)
        if abs(amount / minutes - rate) > _ROUNDING_DUST:
            each = " for each minute" if field in RATES else ""
            cause = f"a cost must be a whole number{each}, and {shown(cell.value)} is {amount / minutes:.4g}"
            nearest = f"{max(rate, 1) * minutes:.12g}"
            self._findings.fault(cell, advice(f"{cause}; for the nearest, give", row.value_option(field, nearest)))
        return rate

    def _fall_back(self, row: TableRow, field: str, parse: Callable[..., object]) -> tuple[Cell, int] | None:
        """Return the cell and the place of the next column for this field that has a value."""
        for index in self._table.places(field)[1:]:
            cell = row.cell_at(index)
            cell = cell._replace(value=self._table.meanings(field).of(cell.value))
            if not is_blank(cell.value) and is_read_by(parse, cell.value):
                self._table.also_read.add(index)
                return cell, index
        return None

    def _stand_in(self, row: TableRow, field: str, purpose: str) -> int | None:
        """Return the entry for an empty arrival or due time: from the slot, or else from the field's next column."""
        if (entry := self._slot_entry(row, field, purpose)) is not None:
            return entry
        found = self._fall_back(row, field, parse_moment)
        return found and self._entry(row, field, field, *found)

    def _add_arrival(self, truck: Truck) -> None:
        row = truck.row
        if not is_blank(row["arrival"]):
            truck.arrival = self._own_entry(row, "arrival", "arrival")
        elif (arrival := self._stand_in(row, "arrival", "the arrival")) is not None:
            truck.arrival = arrival
        elif truck.side == "inbound" and self._table.has("arrival"):
            cell = row.cell("arrival")._replace(value=truck.name)
            self._findings.notice(cell, "has no arrival, so it is taken to be there from the start.")

    def _add_due(self, truck: Truck) -> None:
        row = truck.row
        due_after = self._reading.due_after
        if not is_blank(row["due"]):
            truck.due = self._own_entry(row, "due", "due")
        elif due_after is not None and truck.arrival is not None:
            truck.due = truck.arrival
            truck.due_after = int(due_after)
        elif (due := self._stand_in(row, "due", "the due time")) is not None:
            truck.due = due
        elif due_after is None or is_blank(row["arrival"]):
            cause = "a value is needed here; --due-after gives one to rows that have an arrival. Give"
            cure = row.value_option("due", "TIME") if truck.arrival is None else option("due-after", "MINUTES")
            self._findings.fault(row.cell("due"), advice(cause, cure))

    def _count(self, row: TableRow, name: str, index: int) -> float:
        """A merged cell counts once, in its first row."""
        written = row.cell_at(index)
        cell = written._replace(value=self._table.meanings(name).of(written.value))
        if is_blank(cell.value) or index in self._table.sheet.inherited.get(row.number, ()):
            return 0
        cure = partial(value_option, name, written.value, "COUNT")
        return self._parsed(cell, cure, _parse_count, self._reading.decimal) or 0

    def _worked_out_minutes(self, truck: Truck) -> float:
        minutes = float(self._reading.duration or 0)
        for name, index in self._counts.items():
            minutes += self._reading.minutes_per[name] * sum(self._count(row, name, index) for row in truck.rows)
        return minutes

    def _add_duration(self, truck: Truck) -> None:
        row = truck.row
        cell = row.cell("duration")
        if not is_blank(cell.value):
            self._add_stated_duration(truck, cell, self._table.position["duration"])
        elif minutes := self._worked_out_minutes(truck):
            self._set_duration(truck, cell._replace(value=round(minutes, 6)), minutes)
        elif slot := self._slot_entries(row):
            truck.slot = slot
        elif found := self._fall_back(row, "duration", partial(parse_duration, unit=None, decimal="point")):
            self._add_stated_duration(truck, *found)
        else:
            cause = "a duration is needed here; give one to the rows that have none with"
            self._findings.fault(cell, advice(cause, option("duration", "MINUTES")))

    def _add_stated_duration(self, truck: Truck, cell: Cell, index: int) -> None:
        cure = partial(truck.row.value_option, "duration", "MINUTES")
        if minutes := self._parsed(cell, cure, parse_duration, self._duration_units[index], self._reading.decimal):
            self._set_duration(truck, cell, minutes)

    def _set_duration(self, truck: Truck, cell: Cell, minutes: float) -> None:
        truck.job["duration"] = max(1, whole_minutes(minutes, cell, "up", self._reading.rounding, self._findings))
        if minutes >= _LONG_DURATION and ":" in str(cell.value):
            cause = "is read as hours and minutes; if it is minutes and seconds, end the heading with (mm:ss), or give"
            self._findings.notice(cell, cause, truck.row.value_option("duration", math.ceil(minutes / 60)))

    def _slot_entries(self, row: TableRow) -> tuple[int, int] | None:
        opens, closes = (self._slot_entry(row, end, "the duration") for end in ("arrival", "due"))
        return None if opens is None or closes is None else (opens, closes)

    def _slot_entry(self, row: TableRow, end: str, purpose: str) -> int | None:
        """Return the entry for the slot's "arrival" or "due" end, if the row has it."""
        field = "slot_start" if end == "arrival" else "slot_end"
        field = "slot" if is_blank(row[field]) else field
        if is_blank(row[field]) or (field == "slot" and end == "due" and not _is_window(row[field])):
            return None
        self.slots_used.add(field)
        self._findings.notice(row.cell(field), f"is part of a slot, which stands in for {purpose}.")
        return self._own_entry(row, field, end)

    def _own_entry(self, row: TableRow, field: str, end: str) -> int | None:
        return self._entry(row, field, end, row.cell(field), self._table.position[field])

    def _entry(self, row: TableRow, field: str, end: str, cell: Cell, index: int) -> int | None:
        """Put a time on the timeline, with the row's date if it has none of its own."""
        if index not in self._times:
            self._times[index] = TimeColumn(self._table, index, self._reading)
        borrowed = False
        if not (moment := self._parsed(cell, lambda: row.value_option(field, "TIME"), self._times[index].moment)):
            return None
        if field == "slot" and moment.until is not None:
            moment = moment.window_end(end == "due")
        if self._has_dates and not moment.days and not moment.is_number:
            dates = [name for name in (f"{end}_date", *DATES) if not is_blank(row[name])]
            if dates and (date := self._date(row, dates[0])):
                cell = cell._replace(value=f"{row[dates[0]]} {cell.value}") if isinstance(cell.value, str) else cell
                moment = moment._replace(days=date.days)
                borrowed = dates[0] != f"{end}_date"
        self._entries.append(Entry(cell, moment, end == "due", borrowed, row, field))
        return len(self._entries) - 1

    def _date(self, row: TableRow, field: str) -> Moment | None:
        cure = partial(option, "column", f"{field}=")
        return self._parsed(row.cell(field), cure, parse_date, self._table.sheet.serials)


def _is_window(value: object) -> bool:
    try:
        return parse_moment(value).until is not None
    except InputError:
        return True  # so that it is reported


def _parse_count(value: object, decimal: str | None = "point") -> float:
    count = parse_number(value, decimal)
    if count is None or count < 0:
        raise InputError(f"{shown(value)} is not a count, which --minutes-per needs")
    return count
