"""A table's actual times and statuses are read last, so that they cannot change how the booked day is read."""

import numpy as np

from ...._common.advice import advice, option, options_in
from ...._common.notices import tell
from ...._common.text import plain
from ...._common.values import UNSTATED, InputError, shown
from ...._model.calendar.working_time import working_time
from ...._model.clock import DAY, clock_text
from ...._model.instance import Instance
from ...._model.past.records import ACTUAL_TIMES, IN_PROGRESS, STATUSES, Records, no_records
from ..reading import Cell, Findings, Reading
from ..sheets.cells import is_blank, whole_minutes
from ..sheets.header import Table
from ..sheets.meanings import Meanings, value_option
from ..times.in_cells import Moment, likely_numbers, looks_like_hhmm, parse_date
from ..times.in_columns import TimeColumn
from ..times.in_options import is_time_of_day, readings
from ..vocabulary import ACTUAL_COLUMNS, means_no, means_yes, progress_named
from .truck import Truck

_COLUMN_OF = dict(zip(ACTUAL_TIMES, ACTUAL_COLUMNS, strict=True))
_USUAL_DELAY = DAY // 6  # a time of day is taken on the day nearest to this long after it was expected
_BEYOND_HOURS = DAY // 3  # before the table's first time or after its last, a truck may still be meant
_CLOCKS_APART = 15  # minutes by which the gate's clock may be ahead of the floor's


def _first_filled(truck: Truck, indexes: list[int], meanings: Meanings) -> tuple[Cell, int] | None:
    """Return the first of these cells, in any of the truck's rows, that has a value; and its place."""
    for row in truck.rows:
        for index in indexes:
            cell = row.cell_at(index)
            value = meanings.of(cell.value)
            if not is_blank(value):
                return cell if value is cell.value else cell._replace(value=value), index
    return None


class Actuals:
    """`faults` says which cells are not times. That stops only a solve in which the actual times count."""

    def __init__(self, instance: Instance, trucks: list[Truck], reading: Reading) -> None:
        self._instance = instance
        self._trucks = trucks
        self._reading = reading
        self._working_time = working_time(instance)
        self._findings = Findings()
        self._bad_cells = Findings()
        self._cells: dict[tuple[int, str], Cell] = {}
        self.records: Records = no_records(len(instance))
        tables = dict.fromkeys(truck.row.table for truck in trucks)
        self._readers: dict[tuple[Table, int], TimeColumn] = {}
        self._places = {table: self._time_columns(table) for table in tables}
        self.columns = tuple(key for key in ACTUAL_TIMES if any(key in places for places in self._places.values()))
        if any(table.has("status") or places for table, places in self._places.items()):
            for job, truck in enumerate(trucks):
                self._read_row(job, truck)
        self._allow_for_two_clocks()
        self._report_contradictions()
        self._findings.conclude()
        self.faults = self._bad_cells.fault_text()
        if self.faults:
            tell(f"Some actual times cannot be read, so --now will be refused: {self.faults}")

    def _moment(self, value: object, reader: TimeColumn) -> Moment:
        moment = reader.moment(value)
        if moment.is_number and (self._instance.origin or (not moment.is_stated and looks_like_hhmm(value))):
            cause = f"{shown(value)} is a plain number; write it like 14:30, or say what it means, as in"
            raise InputError(advice(cause, option("numbers", likely_numbers(value))))
        if not moment.is_number and not self._instance.origin:
            raise InputError(f"{shown(value)} is a clock time, but the table's times are plain numbers")
        if not moment.has_time or (moment.until is not None and moment.offset is None):
            raise InputError(f"{shown(value)} is not one time of day")
        return moment

    def _holds_times(self, table: Table, column: str, index: int) -> bool:
        """A column such as Finished may hold ticks, which can be read as a status."""
        values = [value for value in map(table.meanings(column).of, set(table.values(index))) if not is_blank(value)]
        if not values or not all(means_yes(value) or means_no(value) or not plain(value) for value in values):
            return True
        cause = f"{table.sheet.place}: the column {table.name_of(index)} holds no times, so it is ignored"
        status = STATUSES[ACTUAL_COLUMNS.index(column)]
        ticks = sorted(value_option("status", value, "planned" if means_no(value) else status) for value in values)
        cure = advice(f"{cause}; to read it as the status, give", table.column_option("status", index), *ticks)
        if table.position.get("status") != index:
            tell(f"{cause}." if table.has("status") else cure)
        return False

    def _time_columns(self, table: Table) -> dict[str, list[int]]:
        """A date's column stands in for a time's, since it may hold both."""
        places = {}
        for key, column in _COLUMN_OF.items():
            if column not in self._reading.columns:
                table.stand_in(column, f"{column}_date")
            named = table.places(column) or ([table.position[column]] if table.has(column) else [])
            places[key] = [index for index in named if self._holds_times(table, column, index)]
            table.also_read.update(places[key])
            self._readers |= {(table, index): TimeColumn(table, index, self._reading) for index in places[key]}
            if named and named[0] not in places[key]:
                del table.position[column]
        return {key: indexes for key, indexes in places.items() if indexes}

    def _minutes(self, moment: Moment, expected: int, *, is_first: bool) -> float:
        """A row's first actual time may be far from the one expected. So it is near the day's work, if it can be."""
        if moment.is_number:
            return moment.minutes
        times = readings(self._instance, moment, expected, self._reading.date_order)
        if is_first and is_time_of_day(moment):
            opens, closes = self._working_time
            times = [time for time in times if opens - _BEYOND_HOURS <= time <= closes + _BEYOND_HOURS] or times
        return min(times, key=lambda time: abs(time - expected - _USUAL_DELAY))

    def _read_row(self, job: int, truck: Truck) -> None:
        instance = self._instance
        row = truck.row
        if row["status"] is not None and (progress := progress_named(str(row["status"]), truck.side)):
            self.records.status[job] = STATUSES.index(progress)
        expected = int(instance.release[job] or instance.due[job] - instance.duration[job])
        is_first = True
        for key, indexes in self._places[row.table].items():
            column = _COLUMN_OF[key]
            if not (found := _first_filled(truck, indexes, row.table.meanings(column))):
                continue
            cell, index = found
            try:
                moment = self._moment(cell.value, self._readers[row.table, index])
                if not moment.days and not is_blank(date := row[f"{column}_date"]):
                    moment = moment._replace(days=parse_date(date, row.table.sheet.serials).days)
                minutes = self._minutes(moment, expected, is_first=is_first)
            except InputError as error:
                cause = f"{error}; --column {column}= ignores the column, and to take only this as empty, give"
                emptied = advice(cause, value_option(column, cell.value, ""))
                self._bad_cells.fault(cell, error if options_in(error) else emptied)
                continue
            expected = whole_minutes(minutes, cell, "nearest", self._reading.rounding, self._findings)
            getattr(self.records, key)[job] = expected
            self._cells[job, key] = cell
            is_first = False

    def _allow_for_two_clocks(self) -> None:
        """A truck whose work began just before it came was there by then."""
        records = self.records
        for job, first, second in list(records.contradictions()):
            worked = getattr(records, second)[job]
            if first == "arrived" and 0 < records.arrived[job] - worked <= _CLOCKS_APART:
                records.arrived[job] = worked
                text = (
                    "is a few minutes before the truck came, as if by another clock, so it counts as the arrival too."
                )
                self._findings.notice(self._cells[job, second], text)

    def _report_contradictions(self) -> None:
        records = self.records
        for job, first, second in records.contradictions():
            earlier, later = (clock_text(self._instance, getattr(records, key)[job]) for key in (first, second))
            cause = f"the truck {second} at {later}, before it {first} at {earlier}; to ignore the column, give"
            self._findings.fault(self._cells[job, second], advice(cause, option("column", f"{_COLUMN_OF[second]}=")))
        for job in np.flatnonzero((records.status == IN_PROGRESS) & (records.ended != UNSTATED)).tolist():
            self._findings.notice(self._trucks[job].row.cell("status"), "is passed over, since the work has an end.")
