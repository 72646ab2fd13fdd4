"""This module reads when a truck's due window opens, and its last call. Without a date, they go by its due time."""

import math

from ...._common.advice import advice
from ...._common.values import InputError, shown
from ...._model.clock import DAY
from ...._model.instance import Instance
from ..reading import Findings, Reading
from ..sheets.cells import is_blank
from ..sheets.header import Table
from ..times.in_columns import TimeColumn
from ..times.in_options import minutes_from_origin
from ..times.timeline import Timeline
from .truck import Truck

_LIKELY_DISTANCE = DAY // 4  # a window's start is looked for so long before the due time, and a last call after it
_LONGEST_OVERNIGHT = DAY // 2  # a longer window in one cell, if it crosses midnight, is more likely back to front


class Windows:
    """`clock` is an instance without jobs that has the table's origin, zone and order of dates."""

    def __init__(self, clock: Instance, timeline: Timeline, reading: Reading, findings: Findings) -> None:
        self._clock = clock
        self._in_due_cells = timeline.windows
        self._reading = reading
        self._findings = findings
        self._columns: dict[tuple[Table, str], TimeColumn] = {}

    def _time(self, truck: Truck, field: str, near: int) -> float:
        table = truck.row.table
        if (table, field) not in self._columns:
            self._columns[table, field] = TimeColumn(table, table.position[field], self._reading)
        return minutes_from_origin(self._clock, self._columns[table, field].moment(truck.row[field]), near)

    def _add_start_from_due_cell(self, truck: Truck, opens: float, closes: float) -> None:
        if opens < DAY < closes and _LONGEST_OVERNIGHT < closes - opens < DAY:
            cell = truck.row.cell("due")
            cause = f"the window {shown(cell.value)} ends before it begins; if it ends on the next day, give"
            self._findings.fault(cell, advice(cause, truck.row.value_option("due", "TIME-TIME+1")))
        truck.job["due_from"] = truck.job["due"] - math.floor(closes - opens)

    def _add_start_from_own_cell(self, truck: Truck) -> None:
        cell = truck.row.cell("due_from")
        cure = truck.row.value_option("due_from", "TIME")
        try:
            truck.job["due_from"] = math.ceil(self._time(truck, "due_from", truck.job["due"] - _LIKELY_DISTANCE))
        except InputError:
            self._findings.fault(cell, advice(f"{shown(cell.value)} is not read as a time like the others; give", cure))
            return
        if truck.job["due_from"] > truck.job["due"]:
            cause = f"the window ends before it begins, since {shown(cell.value)} is after the due time; or give"
            self._findings.fault(cell, advice(cause, cure))

    def _add_last_call(self, truck: Truck) -> None:
        try:
            truck.job["last_call"] = math.floor(self._time(truck, "last_call", truck.job["due"] + _LIKELY_DISTANCE))
        except InputError:
            cause = "is not read as a time, so missing it costs nothing and nobody is told; to make it one, give"
            self._findings.notice(truck.row.cell("last_call"), cause, truck.row.value_option("last_call", "TIME"))

    def add(self, truck: Truck) -> None:
        """Give them to the truck's job, which has its due time."""
        if not is_blank(truck.row["due_from"]):
            self._add_start_from_own_cell(truck)
        elif truck.due in self._in_due_cells:
            self._add_start_from_due_cell(truck, *self._in_due_cells[truck.due])
        if not is_blank(truck.row["last_call"]):
            self._add_last_call(truck)
