"""This module assembles an Instance from a table's trucks."""

from collections import defaultdict
from itertools import zip_longest
from pathlib import Path
from typing import Any

from ...._common.advice import advice, option
from ...._common.notices import tell
from ...._common.text import plain
from ...._common.values import counted, listed, shown
from ...._model.clock import has_dates
from ...._model.instance import Instance, with_notes, with_records
from ...._model.jobs import SIDES
from ...._model.notes import TableNotes
from ...disk import FileError, PathLike
from ..reading import Cell, Reading
from ..sheets.cells import id_text, is_blank
from ..sheets.header import Table
from ..sheets.opening import parse_sheets
from ..times.timeline import Stay, Timeline
from ..vocabulary import LINK_HEADINGS, PLACE_HEADINGS, heading
from .actuals import Actuals
from .doubts import tell_doubts
from .links import Links
from .recurring import Recurring
from .rows import CANCELLED, TruckRows
from .sheet_roles import sort_sheets
from .truck import Truck
from .unread import Unread
from .windows import Windows

_NOWHERE = 2**62  # past the end of any row
_IN_EVERY_WORK_LIST = ("id", "direction", "due")


def _links(rows: TruckRows, link_tables: list[Table], reading: Reading) -> Links:
    links = Links(Recurring(rows, reading), rows)
    for table, field in rows.lists:
        name = str(table.headings[table.position[field]])
        is_named = field in reading.columns
        own_side: str | None = "outbound" if field == "sources" else "inbound"
        if is_named or heading(name)[0] in LINK_HEADINGS:
            own_side = None
        links.add_lists(table, field, own_side, may_be_places=heading(name)[0] in PLACE_HEADINGS and not is_named)
    for table in link_tables:
        links.add_table(table)
    return links


def _timeline(rows: TruckRows, links: Links, reading: Reading) -> Timeline:
    """Build the table's timeline, and give the trucks their times."""
    trucks = [*rows.trucks["inbound"], *rows.trucks["outbound"]]
    stays = []
    for truck in trucks:
        cargo = [source.arrival for source in links.sources.get(truck, ()) if source.arrival is not None]
        if truck.due is not None:
            stays.append(Stay(truck.arrival, truck.due, cargo))
        if truck.slot:
            stays.append(Stay(*truck.slot))
    timeline = Timeline(rows.entries, stays, reading, rows.findings)
    for truck in trucks:
        truck.job["release"] = 0 if truck.arrival is None else timeline.times[truck.arrival]
        truck.job["due"] = 0 if truck.due is None else timeline.times[truck.due] + truck.due_after
        if truck.slot:
            truck.job["duration"] = timeline.times[truck.slot[1]] - timeline.times[truck.slot[0]]
            if truck.job["duration"] < 1:
                rows.findings.fault(rows.entries[truck.slot[1]].cell, "the slot must end after it starts")
    return timeline


def _link_time(truck: Truck) -> int:
    """Return when the truck is due, or can be unloaded."""
    return truck.job["due"] if truck.side == "outbound" else truck.job["release"] + truck.job.get("duration", 0)


def _link_by(name: str, rows: TruckRows, tables: list[Table], links: Links) -> None:
    places = {table: table.place_of(name) for table in tables}
    values: dict[str, list[tuple[Cell, Truck, int]]] = {side: [] for side in SIDES}
    for side, trucks in rows.trucks.items():
        for truck in trucks:
            if (index := places[truck.row.table]) is not None:
                values[side] += [(row.cell_at(index), truck, _link_time(truck)) for row in truck.rows]
    links.add_by_value(values, tables[0].meanings(name))


def _own_heading(text: str) -> str:
    """Return a heading that a work list would not take for its ranks or its not-before times when it is read back."""
    return f"input {text}" if heading(text)[0] in ("order", "notbefore") else text


def _joined_cells(truck: Truck) -> list[object]:
    """Return one row for a truck that has several. Where they differ, a cell lists them all."""
    columns = (
        [cell for cell in cells if cell is not None] for cells in zip_longest(*(row.filled for row in truck.rows))
    )
    return [", ".join(map(id_text, cells)) if len(set(cells)) > 1 else next(iter(cells), None) for cells in columns]


def _own_columns(tables: list[Table], trucks: list[Truck]) -> tuple[tuple[str, ...], tuple[tuple[Any, ...], ...]]:
    """Return the headings of all tables, side by side, and each truck's cells under them."""
    places: dict[tuple[str, int], dict[Table, int]] = defaultdict(dict)  # by heading, and which of that name it is
    for table in tables:
        skipped = [table.position.get(column) for column in _IN_EVERY_WORK_LIST]
        for index, text in enumerate(table.headings):
            if index not in skipped and (text is not None or table.is_filled(index)):
                namesakes = table.headings[:index].count(text)
                places[str(text or "column"), namesakes][table] = index
    indexes = {table: [place.get(table, _NOWHERE) for place in places.values()] for table in tables}
    rows = []
    for truck in trucks:
        cells = _joined_cells(truck) if truck.later_rows else truck.row.filled
        rows.append(tuple([cells[index] if index < len(cells) else None for index in indexes[truck.row.table]]))
    return tuple(_own_heading(text) for text, _ in places), tuple(rows)


def _planned_by(tables: list[Table]) -> frozenset[str]:
    """Return the headings of the columns that the plan itself stands in for."""
    read = ((table, index) for table in tables for field, index in table.position.items() if field != "door")
    return frozenset(str(table.headings[index]) for table, index in read)


def _doors(tables: list[Table], trucks: list[Truck]) -> tuple[str, ...]:
    if not any(table.has("door") for table in tables):
        return ()
    doors = [truck.row["door"] for truck in trucks]
    names = {door: "" if is_blank(door) else id_text(door) for door in set(doors)}
    return tuple(map(names.__getitem__, doors))


def _tell_of_missing_arrivals(table: Table) -> None:
    place = table.sheet.place
    if table.has("arrival"):
        tell(f"{place}: no column has booked arrivals, so {table.name_of(table.position['arrival'])} stands in.")
    else:
        cause = f"{place}: no arrival column, so every truck is there from the start; --column arrival=NAME names one"
        tell(advice(f"{cause}. To confirm that there is none, give", option("column", "arrival=")))


def _tell_of_unread(rows: TruckRows, links: Links, reading: Reading, *, is_dated: bool) -> set[str]:
    """Return the fields that some unread column looks like."""
    doubted = set()
    for table, words in rows.words.items():
        unread = Unread(table, reading)
        doubts = unread.doubts(words.side_in, links.names_only, is_dated=is_dated)
        unread.tell(doubts)
        if unread.lacks_booked_arrivals() and "arrival" not in doubts.values() and words.usual_side != "outbound":
            _tell_of_missing_arrivals(table)
        doubted |= set(doubts.values())
    return doubted


def _tell_of_idle_values(path: PathLike, tables: list[Table], reading: Reading) -> None:
    read = {plain(name) for table in tables for name in (*table.position, *reading.named_columns())}
    for field in reading.values:
        if plain(field) not in read:
            cause = f"{path}: no column is read as {field}, so --value does not apply to it; name one with"
            tell(advice(cause, option("column", f"{field}=NAME")))


def _columns_used(tables: list[Table], reading: Reading) -> tuple[tuple[str, str], ...]:
    used = [(field, table.name_of(index)) for table in tables for field, index in table.position.items()]
    used += [("direction", "--side")] if reading.side else []
    used += [("duration", "--duration")] if reading.duration is not None else []
    used += [("duration", f"{each:g} min for each of {shown(name)}") for name, each in reading.minutes_per.items()]
    used += [("due", "--due-after")] if reading.due_after is not None else []
    used += [("links", f"equal values of {shown(reading.link_by)}")] if reading.link_by else []
    return tuple(dict.fromkeys((field.replace("_", " "), source) for field, source in used))


def _why_no_trucks(rows: TruckRows, tables: list[Table], reading: Reading) -> str:
    if not rows.left_out:
        return "there are no trucks below the header"
    found = (value for table in tables for name in reading.where for value in table.values(table.place_of(name) or 0))
    return f"no row matches --where; there are {listed(dict.fromkeys(map(shown, found)))}"


def _tell_left_out(path: PathLike, rows: TruckRows, tables: list[Table], reading: Reading) -> None:
    if not any(rows.trucks.values()) and CANCELLED not in rows.left_out:
        raise FileError(f"{tables[0].sheet.place}: {_why_no_trucks(rows, tables, reading)}")
    if gone := sorted(rows.left_out.get(CANCELLED, ())):
        tell(f"{path}: left out {counted(len(gone), 'cancelled or no-show truck')}: {listed(gone, 30)}.")


def parse_trucks(path: PathLike, data: bytes, reading: Reading, settings: dict[str, Any]) -> Instance:
    tables, link_tables = sort_sheets(parse_sheets(path, data, reading), reading)
    rows = TruckRows(reading)
    for table in tables:
        rows.add_table(table)
    links = _links(rows, link_tables, reading)
    timeline = _timeline(rows, links, reading)
    if reading.link_by:
        _link_by(reading.link_by, rows, tables, links)
    trucks = [*rows.trucks["inbound"], *rows.trucks["outbound"]]
    clock: dict[str, Any] = {"zone": reading.timezone, "numbers": reading.numbers, "date_order": timeline.date_order}
    if not rows.findings.has_faults:  # without the due times, these would only be more faults
        windows = Windows(with_notes(Instance(origin=timeline.origin), **clock), timeline, reading, rows.findings)
        for truck in trucks:
            windows.add(truck)
    rows.findings.conclude()
    _tell_left_out(path, rows, tables, reading)
    inbound = [truck.job for truck in rows.trucks["inbound"]]
    outbound = [
        truck.job | {"sources": [source.job["id"] for source in links.sources.get(truck, ())]}
        for truck in rows.trucks["outbound"]
    ]
    instance = Instance(inbound, outbound, name=Path(path).stem, origin=timeline.origin, **settings)
    instance = with_notes(instance, **clock)
    tell_doubts(str(path), instance)
    actuals = Actuals(instance, trucks, reading)
    doubted = _tell_of_unread(rows, links, reading, is_dated=has_dates(instance))
    links.tell(str(path), are_by_value=bool(reading.link_by), has_unread_links=bool(doubted & {"sources", "feeds"}))
    _tell_of_idle_values(path, tables + link_tables, reading)
    unread = (table.name_of(index) for table in tables + link_tables for index in Unread(table, reading).places())
    own_headings, own_rows = _own_columns(tables, trucks)
    notes = TableNotes(
        columns=_columns_used(tables + link_tables, reading),
        unread=tuple(dict.fromkeys(unread)),
        words=tuple(dict.fromkeys(word for words in rows.words.values() for word in words.taken)),
        doors=_doors(tables, trucks),
        left_out=tuple((reason, tuple(names)) for reason, names in rows.left_out.items()),
        own_headings=own_headings,
        own_rows=own_rows,
        planned_by=_planned_by(tables),
        actual_columns=actuals.columns,
        record_faults=actuals.faults,
    )
    return with_notes(with_records(instance, actuals.records), table=notes, given=frozenset(settings))
