"""From a table with a row for each truck to an Instance."""

import re
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

from ..._model.instance import Instance
from ..._model.jobs import SIDES
from ..._model.values import MAX_JOBS, InputError, counted, listed, printable, shown, whole
from ..disk import FileError, PathLike, naming, read_bytes
from .cells import id_text, is_blank, parse_duration, parse_number, whole_minutes
from .links import Links
from .moments import Moment, parse_moment
from .reading import Cell, Findings, Reading, tell
from .sheets import Sheet, parse_sheets
from .table import Record, Table
from .timeline import Entry, Timeline
from .vocabulary import heading, means_gone, means_yes, plain, side_named

Value = TypeVar("Value")

_COSTS = ("earliness_cost", "tardiness_cost")
_PAIR = ("inbound", "outbound")
_COLUMNS = (
    *("id", "direction", "arrival", "duration", "due", "sources", "feeds", *_COSTS),
    *("status", "cancelled", "date", "arrival_date", "due_date"),
)
_PLACE_HEADINGS = {
    "source",
    "fuente",
    "from",
    "origin",
    "origins",
    "origen",
    "procedencia",
    "destination",
    "destinations",
    "destino",
    "destinos",
    "to",
}


def _truck_table(sheet: Sheet, reading: Reading) -> Table:
    table, side = Table(sheet, _COLUMNS, reading), side_named(sheet.title)
    table.stand_in("arrival", "arrival_date")
    table.stand_in("due", "due_date")
    if side and not table.has("direction"):  # on a sheet for one side, "Inbound truck" is the id or the link
        for other, index in Table(sheet, _PAIR, reading).position.items():
            if index not in table.position.values():
                table.position.setdefault("id" if other == side else "sources", index)
    return table


def _sort_sheets(sheets: list[Sheet], reading: Reading) -> tuple[list[Table], list[Table]]:
    """The tables of trucks, and the tables of links."""
    tables = [_truck_table(sheet, reading) for sheet in sheets if sheet.rows]
    if not tables:
        raise InputError("there is no table in the file")
    if reading.sheet is not None:
        trucks = [table for table in tables if plain(table.sheet.title) == plain(reading.sheet)]
        if not trucks:
            raise InputError(
                f"no sheet {shown(reading.sheet)}; the sheets are {listed(sheet.title for sheet in sheets)}"
            )
    else:
        trucks = [
            table
            for table in tables
            if table.has("id", "duration", "due") or (side_named(table.sheet.title) and len(table.position) > 1)
        ] or [max(tables, key=lambda table: len(table.position))]
        sides = [side_named(table.sheet.title) for table in trucks]
        if len(trucks) > 1 and sorted(map(str, sides)) != sorted(SIDES):
            raise InputError(
                f"several sheets hold trucks ({listed(table.sheet.title for table in trucks)}); pick one with --sheet"
            )
    links = []
    for table in tables:
        if table not in trucks:
            pairs = Table(table.sheet, _PAIR, reading)
            if pairs.has(*_PAIR) and not table.has("duration", "due"):
                links.append(pairs)
            elif reading.sheet is None:
                tell(f"{table.sheet.place}: holds neither trucks nor links, so it is ignored.")
    return trucks, links


def _link_file(reading: Reading) -> list[Table]:
    if reading.links is None:
        return []
    with naming(reading.links):
        sheets = parse_sheets(reading.links, read_bytes(reading.links), reading)
    tables = [Table(sheet, _PAIR, reading) for sheet in sheets]
    return [table for table in tables if table.has(*_PAIR)] or tables[:1]


class _Trucks:
    """Reads rows one by one. A bad cell is noted, and reading goes on."""

    def __init__(self, reading: Reading) -> None:
        self._reading, self.findings = reading, Findings()
        self.jobs: dict[str, list[dict[str, Any]]] = {side: [] for side in SIDES}
        self.gone: dict[str, set[str]] = {side: set() for side in SIDES}
        self.lists: dict[tuple[str, str], list[tuple[Cell, str, str]]] = defaultdict(list)
        self.entries: list[Entry] = []
        self.entry_jobs: list[dict[str, Any]] = []
        self._rows: dict[tuple[str, str], int] = {}

    def add_table(self, table: Table) -> None:
        sheet_side = side_named(table.sheet.title)
        table.require("id", *(() if sheet_side else ("direction",)), "duration", "due")
        if len(table.sheet.rows) > MAX_JOBS + 100:
            raise InputError(f"{len(table.sheet.rows):,} rows are past the limit of {MAX_JOBS:,} jobs")
        if not table.has("arrival") and sheet_side != "outbound":
            tell(
                f"{table.sheet.place}: no arrival column, so every truck is there from the start; "
                "--column arrival=NAME names one."
            )
        self._units = {column: table.unit(column) for column in ("arrival", "duration", "due")}
        self._optional = [column for column in (*_COSTS, "sources", "feeds") if table.has(column)]
        self._has_dates = any(table.has(column) for column in ("date", "arrival_date", "due_date"))
        for record in table.records(self.findings):
            direction = record["direction"]
            side = (direction is not None and side_named(str(direction))) or sheet_side
            self._add_row(record, side)

    def _is_remark(self, record: Record) -> bool:
        """A total, a note, or a row of units below the header."""
        first = str(next(value for value in record.filled if value is not None))
        is_total = first.startswith("#") or plain(first).startswith(("total", "subtotal", "suma"))
        is_alone = sum(value is not None for value in record.filled) == 1 and (" " in first or record["id"] is None)
        is_units = record.number == record.table.header_row + 1 and not re.search(r"\d", str(record.filled))
        return (record["due"] is None and (is_total or is_alone)) or (is_units and record["direction"] is None)

    def _add_row(self, record: Record, side: str | None) -> None:
        name = "" if record["id"] is None else id_text(record["id"])
        status, flag = record["status"], record["cancelled"]
        if (status is not None and means_gone(str(status))) or (flag is not None and means_yes(flag)):
            for either in [side] if side else SIDES:
                self.gone[either].add(name or f"row {record.number}")
        elif (side is None or record["due"] is None or not name) and self._is_remark(record):
            cell = record.cell("id")._replace(value=next(value for value in record.filled if value is not None))
            self.findings.notice(cell, "is not a truck, so its row is skipped.")
            return
        else:
            if side is None:
                cell = record.cell("direction")
                self.findings.fault(cell, f"the direction must be in or out, not {shown(cell.value or '')}")
            if not name:
                self.findings.fault(record.cell("id"), "the id is empty")
            elif side and (row := self._rows.setdefault((side, name), record.number)) != record.number:
                self.findings.fault(record.cell("id"), f"duplicate id {shown(name)}: it is also in row {row}")
            job = self._job(record, name, side)
            self.jobs[side or "inbound"].append(job)
        for column in self._optional:
            if column not in _COSTS and side and name and not is_blank(record[column]):
                cell = record.cell(column)
                self.lists[cell.sheet, cell.column].append((cell, side, name))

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

    def _job(self, record: Record, name: str, side: str | None) -> dict[str, Any]:
        job: dict[str, Any] = {"id": name}
        cell, reading = record.cell("duration"), self._reading
        if minutes := self._parsed(cell, parse_duration, self._units["duration"], reading.decimal):
            job["duration"] = max(1, whole_minutes(minutes, cell, "up", reading.rounding, self.findings))
            if minutes >= 600 and ":" in str(cell.value):
                self.findings.notice(cell, "is read as hours and minutes; if it is not, end the heading with (mm:ss).")
        for column in self._optional:
            if column in _COSTS and not is_blank(record[column]):
                job[column] = self._parsed(record.cell(column), _parse_cost, reading.decimal)
        self._add_times(record, job, side)
        return job

    def _moment(self, record: Record, column: str) -> tuple[Cell, Moment | None, bool]:
        """A time's cell, the time, and whether it took its date from the row's shared date column."""
        cell, unit = record.cell(column), self._units[column]
        numbers = self._reading.numbers or {60: "hours", 1: "minutes"}.get(int(unit or 0))
        moment = self._parsed(cell, parse_moment, numbers, self._reading.decimal)
        if self._has_dates and moment and not moment.days and not moment.is_number:
            dates = [
                name for name in (f"{column}_date", "date", "arrival_date", "due_date") if not is_blank(record[name])
            ]
            if dates and (date := self._parsed(record.cell(dates[0]), _parse_date)):
                shown_as = (
                    cell._replace(value=f"{record[dates[0]]} {cell.value}") if isinstance(cell.value, str) else cell
                )
                return shown_as, moment._replace(days=date.days), dates[0] != f"{column}_date"
        return cell, moment, False

    def _add_times(self, record: Record, job: dict[str, Any], side: str | None) -> None:
        arrival = None
        if not is_blank(record["arrival"]):
            cell, moment, borrowed = self._moment(record, "arrival")
            if moment:
                arrival = len(self.entries)
                self.entries.append(Entry(cell, moment, False, None, borrowed))
                self.entry_jobs.append(job)
        elif side == "inbound" and record.table.has("arrival"):
            cell = record.cell("arrival")._replace(value=job["id"])
            self.findings.notice(cell, "has no arrival, so it is taken to be there from the start.")
        cell, moment, borrowed = self._moment(record, "due")
        if moment:
            self.entries.append(Entry(cell, moment, True, arrival, borrowed))
            self.entry_jobs.append(job)


def _parse_date(value: object) -> Moment:
    moment = parse_moment(value)
    if moment.is_number:
        moment = (
            parse_moment(f"{str(value)[:4]}-{str(value)[4:6]}-{str(value)[6:]}")
            if len(str(value)) == 8
            else parse_moment(value, "excel")
        )
    if not moment.days:
        raise InputError(f"{shown(value)} is not a date; if the column holds none, ignore it with --column date=")
    return moment


def _parse_cost(value: object, decimal: str | None) -> int:
    number = parse_number(value.strip("$€£ \xa0") if isinstance(value, str) else value, decimal)
    return whole(value if number is None else number, "a cost", 0)


def parse_trucks(path: PathLike, data: bytes, reading: Reading, settings: dict[str, Any]) -> Instance:
    truck_tables, link_tables = _sort_sheets(parse_sheets(path, data, reading), reading)
    link_tables += _link_file(reading)
    for column, name in reading.columns.items():
        if name and not any(table.has(column) for table in truck_tables + link_tables):
            headings = listed((shown(text) for table in truck_tables for text in table.headings if text), 20)
            raise InputError(f"--column {column}={printable(name)}: there is no such heading among {headings}")
    trucks = _Trucks(reading)
    for table in truck_tables:
        trucks.add_table(table)
    timeline = Timeline(trucks.entries, reading, trucks.findings)
    for job, entry, time in zip(trucks.entry_jobs, trucks.entries, timeline.times, strict=True):
        job["due" if entry.is_due else "release"] = time
    links = Links(
        {side: [job["id"] for job in jobs] for side, jobs in trucks.jobs.items()}, trucks.gone, trucks.findings
    )
    for (_, column), lists in trucks.lists.items():
        links.add_lists(lists, may_be_places=heading(column)[0] in _PLACE_HEADINGS)
    for table in link_tables:
        links.add_table(table)
    trucks.findings.conclude()
    if gone := sorted(trucks.gone["inbound"] | trucks.gone["outbound"]):
        tell(f"{path}: left out {counted(len(gone), 'cancelled or no-show truck')}: {listed(gone, 30)}.")
    elif not any(trucks.jobs.values()):
        raise FileError(f"{truck_tables[0].sheet.place}: there are no trucks below the header")
    links.tell(str(path))
    for job in trucks.jobs["outbound"]:
        job["sources"] = links.sources.get(job["id"], ())
    return Instance(
        trucks.jobs["inbound"], trucks.jobs["outbound"], name=Path(path).stem, origin=timeline.origin, **settings
    )
