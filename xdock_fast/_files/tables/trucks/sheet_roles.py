"""This module says which sheets hold trucks, and which hold links."""

from difflib import get_close_matches

from ...._common.advice import advice, option
from ...._common.notices import tell
from ...._common.text import plain
from ...._common.values import MAX_JOBS, InputError, about, error_about, listed, printable, shown
from ...._model.jobs import COSTS, SIDES
from ...disk import naming, read_bytes
from ..reading import Reading
from ..sheets.header import Table
from ..sheets.opening import parse_sheets
from ..sheets.sheet import Sheet
from ..vocabulary import ACTUAL_COLUMNS, ACTUAL_DATE_COLUMNS, heading, side_named, side_of_sheet
from .fields import DATES, SLOTS

_LINK_COLUMNS = (*SIDES, "date")
_BOOKED = ("id", "direction", "arrival", "duration", "due", "sources", "feeds", *COSTS, "status", "cancelled")
_COLUMNS = (*_BOOKED, *DATES, *SLOTS, "due_from", "last_call", "door", *ACTUAL_COLUMNS, *ACTUAL_DATE_COLUMNS)


def _take_check_in_as_booked(table: Table, reading: Reading) -> None:
    """Take the check-in as the booked arrival, where it is the table's only one."""
    for index in table.places("actual_arrival") if "arrival" not in reading.columns else ():
        if heading(str(table.headings[index]))[0] == "checkin":
            table.position.setdefault("arrival", index)


def _truck_table(sheet: Sheet, reading: Reading, whole: bool = False) -> Table:
    table = Table(sheet, _COLUMNS, reading, whole=whole)
    side = side_of_sheet(sheet.title, reading.side)
    if not any(map(table.has, SLOTS)):
        _take_check_in_as_booked(table, reading)
        table.stand_in("arrival", "arrival_date")
        table.stand_in("due", "due_date")
        if reading.due_after is None and table.has("last_call"):
            table.position.setdefault("due", table.position["last_call"])
    if side and not table.has("direction"):  # on a sheet for one side, "Inbound truck" is the id or the link
        for other, index in Table(sheet, SIDES, reading, whole=whole).position.items():
            if index not in table.position.values() and index != table.place_of(reading.link_by or "\0"):
                link_column = "sources" if side == "outbound" else "feeds"
                table.position.setdefault("id" if other == side else link_column, index)
    return table


def _holds_trucks(table: Table, reading: Reading) -> bool:
    has_times = any(map(table.has, due_columns(reading)))
    return (table.has("id") and has_times) or bool(side_named(table.sheet.title) and len(table.position) > 1)


def due_columns(reading: Reading) -> tuple[str, ...]:
    """Return the columns from which a row's due time can come."""
    return ("due", "slot", "slot_end", *(() if reading.due_after is None else ("arrival", "slot_start")))


def _only_side(table: Table) -> str | None:
    """Find the table's one side by its name, or by the directions in its first rows."""
    if side := side_named(table.sheet.title):
        return side
    if not table.has("direction"):
        return None
    directions = map(table.meanings("direction").of, table.values(table.position["direction"]))
    sides = {side_named(str(direction)) for direction in directions}
    return sides.pop() if len(sides) == 1 else None


def _nearest(name: str, choices: list[str]) -> str | None:
    return next(iter(get_close_matches(name, [choice for choice in choices if choice], n=1, cutoff=0)), None)


def _chosen(tables: list[Table], reading: Reading) -> list[Table]:
    if reading.sheet is not None:
        if named := [table for table in tables if plain(table.sheet.title) == plain(reading.sheet)]:
            return named
        titles = [table.sheet.title for table in tables]
        cause = f"no sheet {shown(reading.sheet)}; the sheets are {listed(titles)}"
        nearest = _nearest(reading.sheet, titles)
        raise error_about(advice(f"{cause}. Pick one, as in", option("sheet", nearest)) if nearest else cause, "sheet")
    trucks = [table for table in tables if _holds_trucks(table, reading)]
    if not trucks:
        return [max(tables, key=lambda table: len(table.position))]
    if len(trucks) > 1 and (complete := [table for table in trucks if table.has("duration") or _only_side(table)]):
        trucks = complete
    sides = sorted(str(_only_side(table)) for table in trucks)
    if len(trucks) > 1 and sides != sorted(SIDES):
        cure = option("sheet", trucks[0].sheet.title)
        raise InputError(
            advice(f"several sheets hold trucks ({listed(one.sheet.title for one in trucks)}); pick one, as in", cure)
        )
    return trucks


@about("links")
def _link_file(reading: Reading) -> list[Table]:
    if reading.links is None:
        return []
    with naming(reading.links):
        sheets = parse_sheets(reading.links, read_bytes(reading.links), reading)
        sheets = [sheet for sheet in sheets if Table(sheet, SIDES, reading).has(*SIDES)] or sheets[:1]
        return [Table(sheet, _LINK_COLUMNS, reading, whole=True) for sheet in sheets]


def _check_named_headings(tables: list[Table], reading: Reading) -> None:
    named = {name: ("--column", f"{column}={name}") for column, name in reading.columns.items() if name}
    named |= {name: (given_by, name) for name, given_by in reading.named_columns().items()}
    for name, (given_by, text) in named.items():
        if all(table.place_of(name) is None for table in tables):
            seen = ", ".join(table.seen() for table in tables)
            raise error_about(f"{given_by} {printable(text)}: there is no such heading among {seen}", given_by)


def sort_sheets(sheets: list[Sheet], reading: Reading) -> tuple[list[Table], list[Table]]:
    """Return the tables of trucks, and the tables of links."""
    tables = [_truck_table(sheet, reading) for sheet in sheets if sheet.head]
    if not tables:
        raise InputError("there is no table in the file")
    chosen = _chosen(tables, reading)
    links = []
    rows = sum(table.sheet.least_rows(MAX_JOBS) - table.rows_above for table in chosen)
    if rows > MAX_JOBS:
        raise InputError(f"{rows:,} rows are past the limit of {MAX_JOBS:,} jobs")
    for table in tables:
        if table not in chosen:
            if Table(table.sheet, SIDES, reading).has(*SIDES) and not table.has("duration", "due"):
                links.append(Table(table.sheet, _LINK_COLUMNS, reading, whole=True))
            elif reading.sheet is None:
                cause = (
                    f"{table.sheet.place}: holds neither trucks nor links, so it is ignored; to read it instead, give"
                )
                tell(advice(cause, option("sheet", table.sheet.title)))
    trucks = [_truck_table(table.sheet, reading, whole=True) for table in chosen]
    links = links + _link_file(reading)
    _check_named_headings(trucks + links, reading)
    return trucks, links
