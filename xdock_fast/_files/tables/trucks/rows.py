"""This module sorts a table's rows into trucks, trucks that are left out, and remarks."""

import re
from collections import defaultdict
from collections.abc import Iterable
from operator import itemgetter

from ...._common.advice import advice, option
from ...._common.notices import tell
from ...._common.values import listed, shown
from ...._model.jobs import COSTS, SIDES
from ..reading import Cell, Findings, Reading
from ..row_filter import RowFilter
from ..sheets.cells import Uncalculated, id_text, is_blank
from ..sheets.header import Table, TableRow
from ..times.timeline import Entry
from ..vocabulary import ACTUAL_DATE_COLUMNS
from .fields import DATES, SLOTS, Fields, formula_fault
from .sheet_roles import due_columns
from .truck import Truck
from .unread import Unread
from .words import Words, is_cancelled

CANCELLED = "cancelled or no-show"
FILTERED = "not matching --where"
_LISTS = "sources", "feeds"
_TEXTS = ("id", "direction", "status", "cancelled", *_LISTS)
_visit_of = itemgetter("arrival", "due", *SLOTS, *DATES)


class TruckRows:
    def __init__(self, reading: Reading) -> None:
        self._reading = reading
        self.findings = Findings()
        self._due_columns = due_columns(reading)
        self.trucks: dict[str, list[Truck]] = {side: [] for side in SIDES}
        self.gone: list[Truck] = []
        self.left_out: dict[str, dict[str, None]] = defaultdict(dict)  # by reason
        self.lists: dict[tuple[Table, str], list[tuple[Cell, Truck]]] = defaultdict(list)  # by table and field
        self.entries: list[Entry] = []
        self.words: dict[Table, Words] = {}

    def add_table(self, table: Table) -> None:
        words = self.words[table] = Words(table, self._reading)
        self._require_columns(table, words.usual_side)
        fields = Fields(table, self._reading, self.findings, self.entries)
        row_filter = RowFilter(table, self._reading, self.findings)
        visits: dict[tuple[object, ...], Truck] = {}
        for row in table.rows(self.findings):
            reason = FILTERED if not row_filter.keeps(row) else CANCELLED if is_cancelled(row) else None
            self._add_row(row, words, reason, visits)
        for truck in visits.values():
            self._join_rows(truck)
            fields.read(truck)
        for field in set(SLOTS) - fields.slots_used:
            table.position.pop(field, None)
        words.conclude()
        _tell_of_marked_rows(table, visits.values())

    def _require_columns(self, table: Table, usual_side: str | None) -> None:
        reading = self._reading
        has_start, has_end = (table.has(column) or table.has("slot") for column in ("slot_start", "slot_end"))
        has_duration = reading.duration is not None or reading.minutes_per or (has_start and has_end)
        has_due = has_end or reading.due_after is not None
        stand_ins = {"id": False, "direction": usual_side, "duration": has_duration, "due": has_due}
        if table.has("arrival", "duration", "due"):
            table.settle(*SLOTS)
        table.settle("last_call", "door", *ACTUAL_DATE_COLUMNS)
        needed = (column for column, stand_in in stand_ins.items() if not stand_in)
        table.require(*needed, cure=Unread(table, reading).cure_for_missing)
        for name, given_by in reading.named_columns().items():
            if table.place_of(name) is None:
                tell(f"{table.sheet.place}: has no column {shown(name)}, so {given_by} does not apply there.")

    def _has_due(self, row: TableRow) -> bool:
        return any(row[column] is not None for column in self._due_columns)

    def _is_remark(self, row: TableRow) -> bool:
        """Tell whether the row is a total, a note, or a row of units below the header."""
        first = str(row.first_cell().value)
        is_alone = sum(value is not None for value in row.filled) == 1 and (" " in first or row["id"] is None)
        is_units = row.number == row.table.header_row + 1 and not re.search(r"\d", str(row.filled))
        is_note = not self._has_due(row) and (row.is_total() or is_alone)
        return is_note or (is_units and row["direction"] is None)

    def _add_row(
        self, row: TableRow, words: Words, reason: str | None, visits: dict[tuple[object, ...], Truck]
    ) -> None:
        """`reason` is why it is left out. Rows that agree in their id, side and times are one truck's."""
        side = words.side_of(row["direction"])
        name = "" if row["id"] is None else id_text(row["id"])
        if reason != CANCELLED and (side is None or not name or not self._has_due(row)) and self._is_remark(row):
            self.findings.notice(row.first_cell(), "is not a truck, so its row is skipped.")
            return
        if reason != FILTERED and side:
            words.note(row, side)
        if reason:
            self.left_out[reason][name or f"row {row.number}"] = None
            self.gone += [Truck(row, either, name, {}, is_left_out=True) for either in ([side] if side else SIDES)]
            truck = self.gone[-1]
        else:
            self._check_texts(row, words, name, side)
            truck = self._truck_for(row, name, side or "inbound", visits)
        for field in _LISTS:
            if row[field] is not None and side and name and reason != FILTERED and not is_blank(row[field]):
                self.lists[row.table, field].append((row.cell(field), truck))

    def _truck_for(self, row: TableRow, name: str, side: str, visits: dict[tuple[object, ...], Truck]) -> Truck:
        visit = name or row.number, side, _visit_of(row)
        if truck := visits.get(visit):
            truck.later_rows.append(row)
            return truck
        truck = visits[visit] = Truck(row, side, name, {"id": name})
        self.trucks[side].append(truck)
        return truck

    def _check_texts(self, row: TableRow, words: Words, name: str, side: str | None) -> None:
        for field in _TEXTS if row.table.sheet.has_uncalculated else ():
            if isinstance(row[field], Uncalculated):
                self.findings.fault(row.cell(field), formula_fault(row[field]))
                return
        if side is None:
            self.findings.fault(row.cell("direction"), words.direction_fault(row))
        if not name:
            cause = "the id is empty; to give it one, use"
            self.findings.fault(row.cell("id"), advice(cause, row.value_option("id", "NAME")))

    def _join_rows(self, truck: Truck) -> None:
        """Of the values that do not add up, the truck has the first that one of its rows gives."""
        first = truck.row
        for row in truck.later_rows:
            text = "has several rows with the same side and times, which are read as one truck."
            self.findings.notice(row.cell("id"), text)
            for field in ("duration", *COSTS, "status", "due_from", "last_call", "door"):
                if is_blank(first[field]):
                    first[field] = row[field]
                elif not is_blank(row[field]) and row[field] != first[field]:
                    self._tell_of_clash(row, field)

    def _tell_of_clash(self, row: TableRow, field: str) -> None:
        cell = row.cell(field)
        text = "differs from the truck's first row, which holds"
        if field == "duration":
            adding = option("column", "duration="), option("minutes-per", f"{cell.column}=1")
            self.findings.notice(cell, advice(f"{text}; to add a truck's rows up, give", *adding))
        else:
            self.findings.notice(cell, f"{text}.")


def _tell_of_marked_rows(table: Table, trucks: Iterable[Truck]) -> None:
    marked = defaultdict(list)
    for truck in trucks if table.sheet.marked else ():
        for row in truck.rows:
            if row.number in table.sheet.marked:
                marked[table.sheet.marked[row.number]].append(f"{truck.name} (row {row.number})")
    for mark, named in marked.items():
        tell(f"{table.sheet.place}: rows that are {mark} are planned like the rest: {listed(named, 30)}.")
