"""This package reads and writes instances and plans."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from .._common.notices import noting
from .._common.values import InputError, listed, printable
from .._model.calendar.layout import given_settings, with_settings
from .._model.hours import Break, Shift
from .._model.instance import Instance, with_notes
from .._model.options import read_grace
from .._model.past.earlier import WrittenPlan
from .._model.result import Result
from .._model.schedule import Schedule
from .._model.settings import Settings
from .disk import PathLike, check_writable, naming, read_bytes, without_garbage_collection, write_bytes
from .json_formats import instance_bytes, parse_instance, parse_plan, plan_bytes
from .settings.breaks import given_breaks
from .settings.inheriting import inherited
from .settings.shifts import given_shifts
from .tables.reading import Reading
from .tables.sheets.saving import MAX_SHEET_ROWS, check_cell
from .tables.times.in_options import time_in
from .tables.trucks.assembly import parse_trucks
from .tables.work_lists.reading import parse_work_list
from .tables.work_lists.writing import work_list_csv, work_list_xlsx

__all__ = ["check_plan_path", "read", "read_plan", "read_written_plan", "time_in", "write"]

_MARKS_AND_BLANKS = b"\0\xef\xbb\xbf\xff\xfe \t\r\n"  # in any Unicode encoding
_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods")


def _is_json(path: PathLike, data: bytes) -> bool:
    suffix = Path(path).suffix.lower()
    if suffix == ".json" or suffix in _TABLE_SUFFIXES:
        return suffix == ".json"
    return data[:200].lstrip(_MARKS_AND_BLANKS).startswith(b"{")


def read(
    path: PathLike,
    *,
    links: PathLike | None = None,
    columns: Mapping[str, str] | None = None,
    values: Mapping[str, Mapping[Any, Any]] | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    date_order: str | None = None,
    day_start: str | None = None,
    timezone: str | None = None,
    numbers: str | None = None,
    decimal: str | None = None,
    rounding: str | None = None,
    side: str | None = None,
    duration: float | None = None,
    minutes_per: Mapping[str, float] | None = None,
    link_by: str | None = None,
    where: Mapping[str, Any] | None = None,
    due_after: float | None = None,
    earliness_cost: int | None = None,
    tardiness_cost: int | None = None,
    miss_cost: int | None = None,
    grace: int | str | Sequence[int] | None = None,
    team_cost: int | None = None,
    transfer_time: int | None = None,
    breaks: Sequence[str | Break] = (),
    shifts: Sequence[str | Shift] = (),
) -> Instance:
    """Read an instance file, or a table of trucks (CSV, TSV, text or xlsx). What was in doubt is logged.

    The arguments from `links` to `due_after` are only for tables.

    Args:
        path: the file.
        links: a pallet or shipment table that links the trucks.
        columns: a heading for each field whose own is not recognized, such as {"due": "Cutoff"}.
        values: for a field, what the table's own words mean, such as {"status": {"Hecho": "done"}}.
        sheet: the one with the trucks.
        encoding: of a text file, such as "cp1252".
        date_order: "dmy", "mdy" or "ymd".
        day_start: such as "06:00". Earlier times without a date are on the next day.
        timezone: of the dated times, such as "Europe/Madrid".
        numbers: what a plain number means as a time: "minutes", "hours", "hhmm" or "excel".
        decimal: the mark in a number like 1.234: "point" or "comma".
        rounding: how to get whole minutes: "safe", "nearest", "up" or "down".
        side: "inbound" or "outbound", for rows that give no direction.
        duration: minutes, for rows that give none.
        minutes_per: adds to that for each unit in a column, such as {"Pallets": 1.5}.
        link_by: a column in which trucks that share a value are linked, such as a route.
        where: keeps only the rows with this value, or one of these, in each column.
        due_after: minutes after its arrival at which a row with no due time is due.
        earliness_cost: in place of the file's own, as are the other costs and the transfer time.
        tardiness_cost: for each minute late, unless a truck has its own.
        miss_cost: for a truck that ends after its last call, unless it has its own.
        grace: widens every due window by so many minutes at both ends, or by (before, after).
        team_cost: for each chosen team.
        transfer_time: from a source's end to the start of what it feeds.
        breaks: more of them, each a `Break` or text such as "12:00-12:30,inbound".
        shifts: more of them, each a `Shift` or text such as "06:00-14:00,5,3".

    Returns:
        The day, checked.

    Raises:
        InputError: with the file, the row or job, and the cause.
    """
    reading = Reading(
        links=links,
        columns=columns or {},
        values=values or {},
        sheet=sheet,
        encoding=encoding,
        date_order=date_order,
        day_start=day_start,
        timezone=timezone,
        numbers=numbers,
        decimal=decimal,
        rounding=rounding,
        side=side,
        duration=duration,
        minutes_per=minutes_per or {},
        link_by=link_by,
        where=where or {},
        due_after=due_after,
    )
    settings = Settings(
        earliness_cost=earliness_cost,
        tardiness_cost=tardiness_cost,
        miss_cost=miss_cost,
        team_cost=team_cost,
        transfer_time=transfer_time,
    ).given()
    with noting() as told:
        with naming(path), without_garbage_collection():
            instance = _parse(path, read_bytes(path), reading, settings)
        if grace is not None:
            instance = with_settings(instance, Settings(grace=read_grace(grace)))
        instance = _with_hours(instance, shifts, breaks)
    return with_notes(instance, notices=tuple(told))


def _with_hours(instance: Instance, shifts: Sequence[str | Shift], breaks: Sequence[str | Break]) -> Instance:
    if not shifts and not breaks:
        return instance
    added = Settings(
        shifts=(*instance.shifts, *given_shifts(instance, shifts)) if shifts else None,
        breaks=(*instance.breaks, *given_breaks(instance, breaks)) if breaks else None,
    )
    return with_settings(instance, added)


def _parse(path: PathLike, data: bytes, reading: Reading, settings: dict[str, Any]) -> Instance:
    if not _is_json(path, data):
        return parse_trucks(path, data, reading, settings)
    if reading != Reading():
        raise InputError("this is a JSON instance, so options for tables, such as --links and --column, do not apply")
    return parse_instance(data, Path(path).stem, settings)


def read_written_plan(path: PathLike, instance: Instance) -> WrittenPlan:
    with naming(path), without_garbage_collection():
        data = read_bytes(path)
        written = parse_plan(data, instance) if _is_json(path, data) else parse_work_list(path, data, instance)
    misfits = {key: f"{printable(path)}: {cause}" for key, cause in written.misfits.items()}
    return replace(written, slots=written.slots.named_as(instance), misfits=misfits)


def read_plan(path: PathLike, instance: Instance) -> Schedule:
    """Read a plan, for `check`.

    Args:
        path: a plan file or a work list.
        instance: the day, whose jobs are matched by id.

    Returns:
        The plan, in the instance's order. `check` and `simulate` apply the settings that its file carries, as the
        commands do.

    Raises:
        InputError: if the file cannot be read, or does not have just this instance's jobs.
    """
    written = read_written_plan(path, instance)
    with naming(path):
        if faults := written.mismatches(instance):
            raise InputError(listed(faults))
    settings = inherited(instance, Settings(), written, follows_plan=True)
    taken = replace(settings, **dict.fromkeys(given_settings(instance).given()))
    return replace(written.matched(instance), _settings=taken)


def check_plan_path(path: PathLike, instance: Instance) -> None:
    """Raise now what writing a plan there would raise later."""
    with naming(path):
        suffix = Path(path).suffix.lower()
        if suffix not in (".json", ".csv", ".xlsx"):
            raise InputError("a plan is written as .json, .csv or .xlsx")
        if suffix == ".xlsx" and len(instance) >= MAX_SHEET_ROWS:
            raise InputError(f"a sheet holds {MAX_SHEET_ROWS:,} rows; write .csv or .json")
        if suffix == ".xlsx":
            check_cell(max(instance.ids, key=len, default=""), "an id")
    check_writable(path)


def write(content: Result | Instance, path: PathLike) -> None:
    """Write a file, whole or not at all.

    Args:
        content: a result or an instance.
        path: for a result, a plan file (.json) or a work list (.csv, .xlsx). For an instance, a .json file.

    Raises:
        InputError: for another suffix, a path that cannot be written, or a plan too large for a workbook.
    """
    suffix = Path(path).suffix.lower()
    if isinstance(content, Instance):
        if suffix != ".json":
            raise InputError(f"{path}: an instance is written as .json")
        write_bytes(path, instance_bytes(content))
    elif isinstance(content, Result):
        check_plan_path(path, content.instance)
        if suffix == ".json":
            write_bytes(path, plan_bytes(content))
        else:
            with naming(path), without_garbage_collection():  # a workbook is put together in temporary files
                data = work_list_csv(content) if suffix == ".csv" else work_list_xlsx(content)
            write_bytes(path, data)
    else:
        raise InputError(f"write takes a Result or an Instance, not {type(content).__name__}")
