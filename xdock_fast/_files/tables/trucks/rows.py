"""Reads a table's rows as trucks. A bad cell is noted, and reading goes on."""

import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from ...._common.notices import tell
from ...._common.values import InputError, listed, shown
from ...._model.jobs import RATES, SIDES
from ..reading import Cell, Findings, Reading
from ..sheets.cells import id_text, is_blank, parse_cost, parse_duration, parse_number, whole_minutes
from ..sheets.header import Table, TableRow
from ..times.in_cells import parse_date, parse_moment
from ..times.timeline import Entry
from ..vocabulary import ACTUAL_DATE_COLUMNS, is_ordinary, means_gone, means_yes, numbers_in, side_named
from .row_filter import RowFilter
from .sheet_roles import due_columns

Value = TypeVar("Value")
CANCELLED = "cancelled or no-show"
FILTERED = "not matching --where"
_LONG_DURATION = 600  # minutes from which H:MM may have been meant as MM:SS


@dataclass(slots=True, eq=False)
class Truck:
    row: TableRow
    side: str
    name: str  # its job's id, unless another date has it too
    job: dict[str, Any]  # its times come later, from these entries of the timeline
    arrival: int | None = None
    due: int | None = None
    due_after: int = 0  # minutes from that entry
    slot: tuple[int, int] | None = None  # if that is to give its duration
    is_left_out: bool = False


class TruckRows:
    def __init__(self, reading: Reading) -> None:
        self._reading = reading
        self.findings = Findings()
        self._due_columns = due_columns(reading)
        self.trucks: dict[str, list[Truck]] = {side: [] for side in SIDES}
        self.gone: list[Truck] = []
        self.left_out: dict[str, dict[str, None]] = defaultdict(dict)  # by reason
        self.lists: dict[tuple[str, str, str], list[tuple[Cell, Truck]]] = defaultdict(list)
        self.entries: list[Entry] = []

    def add_table(self, table: Table) -> None:
        usual_side = side_named(table.sheet.title) or self._reading.side
        self._prepare(table, usual_side)
        unknown: dict[str, None] = {}
        marked = defaultdict(list)
        for row in table.rows(self.findings):
            direction = row["direction"]
            status = row["status"]
            side = usual_side if direction is None else side_named(str(direction)) or side_named(table.sheet.title)
            if self._add_row(row, side):
                if status is not None and not is_ordinary(str(status), side or ""):
                    unknown[shown(status)] = None
                if row.number in table.sheet.marked:
                    marked[table.sheet.marked[row.number]].append(f"{id_text(row['id'])} (row {row.number})")
        if unknown:
            tell(f"{table.sheet.place}: trucks with these statuses are planned: {listed(unknown, 30)}.")
        for mark, trucks in marked.items():
            tell(f"{table.sheet.place}: rows that are {mark} are planned like the rest: {listed(trucks, 30)}.")

    def _prepare(self, table: Table, usual_side: str | None) -> None:
        reading = self._reading
        has_start, has_end = (table.has(column) or table.has("slot") for column in ("slot_start", "slot_end"))
        has_duration = reading.duration is not None or reading.minutes_per or (has_start and has_end)
        has_due = has_end or reading.due_after is not None
        stand_ins = {"id": False, "direction": usual_side, "duration": has_duration, "due": has_due}
        if table.has("arrival", "duration", "due"):
            table.settle("slot", "slot_start", "slot_end")
        table.settle("last_call", *ACTUAL_DATE_COLUMNS)
        table.require(*(column for column, stand_in in stand_ins.items() if not stand_in))
        if not table.has("arrival") and not has_start and usual_side != "outbound":
            cure = "--column arrival=NAME names one"
            tell(f"{table.sheet.place}: no arrival column, so every truck is there from the start; {cure}.")
        self._units = {column: table.unit(column) for column in table.position}
        self._has_dates = any(table.has(column) for column in ("date", "arrival_date", "due_date"))
        self._named = {name: index for name in reading.named_columns() if (index := table.place_of(name)) is not None}
        for name, option in reading.named_columns().items():
            if name not in self._named:
                tell(f"{table.sheet.place}: has no column {shown(name)}, so {option} does not apply there.")
        self._filter = RowFilter(table, reading, self.findings)

    def _has_due(self, row: TableRow) -> bool:
        return any(row[column] is not None for column in self._due_columns)

    def _is_remark(self, row: TableRow) -> bool:
        """A total, a note, or a row of units below the header."""
        first = str(row.first_cell().value)
        is_alone = sum(value is not None for value in row.filled) == 1 and (" " in first or row["id"] is None)
        is_units = row.number == row.table.header_row + 1 and not re.search(r"\d", str(row.filled))
        is_note = not self._has_due(row) and (row.is_total() or is_alone)
        return is_note or (is_units and row["direction"] is None)

    def _reason_to_leave_out(self, row: TableRow) -> str | None:
        if not self._filter.keeps(row):
            return FILTERED
        status = row["status"]
        flag = row["cancelled"]
        is_gone = (status is not None and means_gone(str(status))) or (flag is not None and means_yes(flag))
        return CANCELLED if is_gone else None

    def _add_row(self, row: TableRow, side: str | None) -> bool:
        """Whether it is a truck to plan."""
        name = "" if row["id"] is None else id_text(row["id"])
        reason = self._reason_to_leave_out(row)
        if reason != CANCELLED and (side is None or not name or not self._has_due(row)) and self._is_remark(row):
            self.findings.notice(row.first_cell(), "is not a truck, so its row is skipped.")
            return False
        if reason:
            self.left_out[reason][name or f"row {row.number}"] = None
            self.gone += [Truck(row, either, name, {}, is_left_out=True) for either in ([side] if side else SIDES)]
            truck = self.gone[-1]
        else:
            self._check_name(row, name, side)
            trucks = self.trucks[side or "inbound"]
            if not (trucks and _goes_on(trucks[-1].row, row)):
                trucks.append(self._truck(row, name, side))
            truck = trucks[-1]
        for column in ("sources", "feeds"):
            if row[column] is not None and side and name and reason != FILTERED and not is_blank(row[column]):
                cell = row.cell(column)
                self.lists[cell.sheet, cell.column, column].append((cell, truck))
        return not reason

    def _check_name(self, row: TableRow, name: str, side: str | None) -> None:
        if side is None:
            cell = row.cell("direction")
            cure = "; --side gives one to rows that have none" if cell.value is None else ""
            self.findings.fault(cell, f"the direction must be in or out, not {shown(cell.value or '')}{cure}")
        if not name:
            self.findings.fault(row.cell("id"), "the id is empty")

    def _parsed(self, cell: Cell, parse: Callable[..., Value], *settings: object) -> Value | None:
        try:
            if is_blank(cell.value):
                raise InputError(
                    "a value is needed here" + ("" if cell.value is None else f", not {shown(cell.value)}")
                )
            return parse(cell.value, *settings)
        except InputError as error:
            self.findings.fault(cell, error)
            return None

    def _truck(self, row: TableRow, name: str, side: str | None) -> Truck:
        truck = Truck(row, side or "inbound", name, {"id": name})
        for column in RATES:
            if not is_blank(row[column]):
                truck.job[column] = self._parsed(row.cell(column), parse_cost, self._reading.decimal)
        if not is_blank(row["arrival"]):
            truck.arrival = self._entry(row, "arrival", "arrival")
        elif (arrival := self._slot_entry(row, "arrival", "the arrival")) is not None:
            truck.arrival = arrival
        elif side == "inbound" and row.table.has("arrival"):
            cell = row.cell("arrival")._replace(value=name)
            self.findings.notice(cell, "has no arrival, so it is taken to be there from the start.")
        self._add_due(truck)
        self._add_duration(truck)
        return truck

    def _add_due(self, truck: Truck) -> None:
        row = truck.row
        due_after = self._reading.due_after
        if not is_blank(row["due"]):
            truck.due = self._entry(row, "due", "due")
        elif due_after is not None and truck.arrival is not None:
            truck.due = truck.arrival
            truck.due_after = int(due_after)
        elif (slot_end := self._slot_entry(row, "due", "the due time")) is not None:
            truck.due = slot_end
        elif due_after is None or is_blank(row["arrival"]):
            cure = "--due-after gives one to rows that have an arrival"
            self.findings.fault(row.cell("due"), f"a value is needed here; {cure}")

    def _worked_out_minutes(self, row: TableRow) -> float:
        minutes = float(self._reading.duration or 0)
        for name, each in self._reading.minutes_per.items():
            if name in self._named and not is_blank((cell := row.cell_at(self._named[name])).value):
                minutes += each * (self._parsed(cell, _parse_count, self._reading.decimal) or 0)
        return minutes

    def _add_duration(self, truck: Truck) -> None:
        row = truck.row
        reading = self._reading
        cell = row.cell("duration")
        if is_blank(cell.value) and (minutes := self._worked_out_minutes(row)):
            cell = cell._replace(value=round(minutes, 6))
        elif is_blank(cell.value):
            opens, closes = (self._slot_entry(row, end, "the duration") for end in ("arrival", "due"))
            if opens is None or closes is None:
                self.findings.fault(cell, "a duration is needed here; --duration gives one to rows that have none")
            else:
                truck.slot = opens, closes
            return
        elif not (minutes := self._parsed(cell, parse_duration, self._units["duration"], reading.decimal) or 0):
            return
        truck.job["duration"] = max(1, whole_minutes(minutes, cell, "up", reading.rounding, self.findings))
        if minutes >= _LONG_DURATION and ":" in str(cell.value):
            self.findings.notice(cell, "is read as hours and minutes; if it is not, end the heading with (mm:ss).")

    def _slot_entry(self, row: TableRow, end: str, purpose: str) -> int | None:
        """The entry for the slot's "arrival" or "due" end, if the row has it."""
        column = "slot_start" if end == "arrival" else "slot_end"
        column = "slot" if is_blank(row[column]) else column
        if is_blank(row[column]) or (column == "slot" and end == "due" and not _is_window(row[column])):
            return None
        self.findings.notice(row.cell(column), f"is part of a slot, which stands in for {purpose}.")
        return self._entry(row, column, end)

    def _entry(self, row: TableRow, column: str, end: str) -> int | None:
        """Put a time on the timeline, with the row's date if it has none of its own."""
        cell = row.cell(column)
        unit = self._units.get(column)
        borrowed = False
        numbers = self._reading.numbers or numbers_in(unit)
        if not (moment := self._parsed(cell, parse_moment, numbers, self._reading.decimal)):
            return None
        if column == "slot" and moment.until is not None:
            moment = moment.window_end(end == "due")
        if self._has_dates and not moment.days and not moment.is_number:
            dates = [name for name in (f"{end}_date", "date", "arrival_date", "due_date") if not is_blank(row[name])]
            if dates and (date := self._parsed(row.cell(dates[0]), parse_date)):
                cell = cell._replace(value=f"{row[dates[0]]} {cell.value}") if isinstance(cell.value, str) else cell
                moment = moment._replace(days=date.days)
                borrowed = dates[0] != f"{end}_date"
        self.entries.append(Entry(cell, moment, end == "due", borrowed))
        return len(self.entries) - 1


def _goes_on(above: TableRow, row: TableRow) -> bool:
    """Whether merged cells make this row a part of the truck above, as when it has a line for each of its sources."""
    if row.number not in row.table.sheet.continued or row.table is not above.table:
        return False
    return all(value == above[column] for column, value in row.items() if column not in ("sources", "feeds"))


def _is_window(value: object) -> bool:
    try:
        return parse_moment(value).until is not None
    except InputError:
        return True  # so that it is reported


def _parse_count(value: object, decimal: str | None) -> float:
    count = parse_number(value, decimal)
    if count is None or count < 0:
        raise InputError(f"{shown(value)} is not a count, which --minutes-per needs")
    return count
