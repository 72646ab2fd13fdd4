"""A plan as a list of work for each team, and back again after a planner's edits."""

import re
from collections.abc import Iterator, Sequence
from datetime import datetime, time, timedelta
from functools import cache
from itertools import chain, repeat
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...._model.clock import UNDATED, clock_text, origin_of
from ...._model.hours import last_shifts, most_on_duty
from ...._model.instance import Instance, has_fixed_teams, notes_of
from ...._model.jobs import SIDES
from ...._model.past.earlier import PlanRecord, Slot, Slots, job_keys
from ...._model.schedule import MAX_START, Result, shift_counts
from ...._model.values import InputError, Ints, shown, whole
from ...disk import PathLike
from ...settings.saved import parse_settings, settings_of, settings_text
from ..reading import Findings, Reading
from ..sheets.cells import id_text, is_blank, parse_number
from ..sheets.header import Record, Table
from ..sheets.opening import parse_sheets
from ..sheets.saving import MAX_CELL, guarded, sheet_text
from ..times.in_cells import parse_moment
from ..times.in_options import minutes_from_origin
from ..trucks.links import Roll
from ..vocabulary import heading, plain, side_named

_HEADINGS = (
    "side",
    "team",
    "id",
    "start",
    "end",
    "due",
    "minutes early",
    "minutes late",
    "cost",
    "teams hired",
    "staffing",
    "settings",
)
_PIECE = MAX_CELL - 100
_SHORT_SETTINGS = 1000  # characters: up to here every row has them, so that sorting or deleting rows loses nothing
_ORDERS = ("order", "notbefore")  # as `plain` writes them
_NEEDED = ("direction", "team", "id", "start")


def _time_cell(instance: Instance, origin: datetime | None, minutes: int, due: int, as_text: bool) -> object:
    """A time of day alone where the job's due time tells which day it is, as it does when the list is read back."""
    text = clock_text(instance, minutes)
    if origin is None or ":" not in text:
        return minutes
    if origin.date() != UNDATED:
        return text if as_text or origin.tzinfo else datetime.fromisoformat(text)
    if minutes_from_origin(instance, parse_moment(text[:5]), due) != minutes:
        return text if len(text) > 5 else f"{text}+0"
    return text[:5] if as_text else time.fromisoformat(text[:5])


def _settings_cells(text: str) -> Iterator[str]:
    """Long settings go in numbered pieces, each in one row."""
    if len(text) <= _SHORT_SETTINGS:
        return repeat(text)
    pieces = [text[first : first + _PIECE] for first in range(0, len(text), _PIECE)]
    return (f"{number}/{len(pieces)} ({piece})" for number, piece in enumerate(pieces, 1))


def _joined_settings(cells: list[str]) -> str:
    pieces = {int(found[1]): found for cell in cells if (found := re.fullmatch(r"(\d{1,6})/(\d{1,6}) \((.*)\)", cell))}
    if pieces and len(pieces) != int(next(iter(pieces.values()))[2]):
        raise InputError("a part of the settings column is missing; put its row back, or empty the column")
    if not pieces and len(cells) > 1:
        raise InputError("the rows' settings differ; make them all the same, or empty the column and give options")
    return "".join(pieces[number][3] for number in sorted(pieces)) or "".join(cells)


def _with_own_headings(extra: list[str], own: Sequence[str]) -> tuple[str, ...]:
    """No two alike."""
    headings = [*_HEADINGS, *extra]
    for text in own:
        while heading(text)[0] in _ORDERS or plain(text) in map(plain, headings):
            text = f"input {text}"
        headings.append(text)
    return tuple(headings)


def _own_cell(value: object, as_text: bool) -> object:
    if as_text and isinstance(value, timedelta):
        return f"{value // timedelta(hours=1)}:{value.seconds // 60 % 60:02d}"
    return value.isoformat("minutes") if as_text and isinstance(value, time) and not value.second else value


def _time_column(instance: Instance, minutes: Ints, as_text: bool) -> NDArray[Any]:
    """A time for each job. Many are the same, and each is worked out once."""
    origin = origin_of(instance)
    if origin is None:
        return minutes
    due = instance.due if origin.date() == UNDATED else minutes  # it matters only where there are no dates
    cell = cache(lambda minutes, due: _time_cell(instance, origin, minutes, due, as_text))
    return np.fromiter(map(cell, minutes.tolist(), due.tolist()), object, len(minutes))


def _shifts_on_duty(result: Result) -> NDArray[Any]:
    """Jobs of a side that start and end between the same edges of shifts have the same, so one stands for them all."""
    instance, schedule = result.instance, result.schedule
    end = schedule.start + instance.duration
    side = (np.arange(len(instance)) >= instance.inbound_count).astype(np.int64)
    opens, closes = np.array([(shift.start, shift.end) for shift in instance.shifts]).T
    closes[list(last_shifts(instance.shifts))] = np.iinfo(np.int64).max
    closed_before = np.searchsorted(np.sort(closes), schedule.start, "right")
    opened_before = np.searchsorted(np.sort(opens), end)
    kinds = np.ravel_multi_index((side, closed_before, opened_before), (2, len(opens) + 1, len(opens) + 1))
    _, examples, kind = np.unique(kinds, return_index=True, return_inverse=True)
    is_manned = np.array(schedule.shifts).T > 0

    def numbers(job: int) -> str:
        on_duty = (opens < end[job]) & (closes > schedule.start[job]) & is_manned[side[job]]
        return " ".join(map(str, np.flatnonzero(on_duty) + 1))

    return np.array(list(map(numbers, examples)), dtype=object)[kind]


def _extra_columns(result: Result, as_text: bool) -> dict[str, NDArray[Any]]:
    """Those that only some plans have."""
    schedule, columns = result.schedule, {}
    if schedule.rank is not None:
        columns["order"] = schedule.rank
    if schedule.not_before is not None:
        columns["not before"] = _time_column(result.instance, schedule.not_before, as_text)
    if result.instance.shifts:
        columns["shifts on duty"] = _shifts_on_duty(result)
    return columns


def _usual_columns(result: Result, side: Ints, as_text: bool) -> list[NDArray[Any]]:
    """Up to the teams hired."""
    instance, schedule = result.instance, result.schedule
    end = schedule.start + instance.duration
    early, late = np.maximum(instance.due - end, 0), np.maximum(end - instance.due, 0)
    return [
        np.array(SIDES, dtype=object)[side],
        schedule.team,
        np.array(instance.ids, dtype=object),
        *(_time_column(instance, minutes, as_text) for minutes in (schedule.start, end, instance.due)),
        early,
        late,
        early * instance.earliness_costs + late * instance.tardiness_costs,
        np.array([schedule.inbound_teams, schedule.outbound_teams])[side],
    ]


def work_list(result: Result, *, as_text: bool) -> list[tuple[object, ...]]:
    instance, schedule = result.instance, result.schedule
    side = (np.arange(len(instance)) >= instance.inbound_count).astype(np.int64)
    order = np.lexsort((schedule.start, schedule.team, side))
    text = settings_text(settings_of(instance) | {"hires": [f"{one}+{other}" for one, other in schedule.shifts]})
    settings = _settings_cells(text)
    extra = _extra_columns(result, as_text)
    own = notes_of(instance).table
    own_columns = zip(*(own.own_rows[job] for job in order.tolist()), strict=True) if own.own_rows else ()
    columns = [
        *(column[order].tolist() for column in _usual_columns(result, side, as_text)),
        repeat("chosen" if schedule.teams_chosen else "fixed"),
        chain(settings, repeat(None)),
        *(column[order].tolist() for column in extra.values()),
        *([_own_cell(value, as_text) for value in column] for column in own_columns),
    ]
    rows = [_with_own_headings(list(extra), own.own_headings), *zip(*columns, strict=False)]
    if len(text) > _SHORT_SETTINGS:
        rows += [tuple(piece if name == "settings" else None for name in rows[0]) for piece in settings]
    return rows


class _WorkListReader:
    def __init__(self, instance: Instance, is_text: bool) -> None:
        self._instance, self.findings = instance, Findings()
        keys = job_keys(instance)
        written = [(side, guarded(sheet_text(name)) if is_text else sheet_text(name)) for side, name in keys]
        # An id as it was written goes before another job's id that happens to look the same.
        spellings = (keys, [(side, name.strip()) for side, name in written], written)
        self._jobs = {key: job for spelling in spellings for job, key in enumerate(spelling)}
        self._rolls = {side: Roll(name for its_side, name in self._jobs if its_side == side) for side in SIDES}
        self.slots: dict[tuple[str, str], Slot] = {}
        self.hired = dict.fromkeys(SIDES, 0)
        self.staffing: str | None = None

    def _time(self, value: object, job: int | None) -> int:
        moment = parse_moment(value)
        if moment.is_number and self._instance.origin and (self._instance.due.max(initial=0) < 10**6):
            raise InputError(f"{shown(value)} is a plain number among clock times; write it like 14:30")
        try:
            near = int(self._instance.due[job or 0]) if len(self._instance) else 0
            minutes = minutes_from_origin(self._instance, moment, near)
        except InputError as error:
            raise InputError(f"{shown(value)} {error}") from None
        if abs(minutes - round(minutes)) > 1.01 / 60:
            raise InputError(f"{shown(value)} is not a whole minute")
        return round(minutes)

    def add(self, record: Record) -> None:
        column = "direction"
        try:
            if (side := side_named(str(record[column]))) is None:
                raise InputError(f"the side must be inbound or outbound, not {shown(record[column] or '')}")
            for column in _NEEDED:
                if record[column] is None:
                    raise InputError("a value is needed here")
            column, name = "id", id_text(record["id"])
            job = self._jobs.get((side, self._rolls[side].find(name) or name))
            key = side, name if job is None else self._instance.ids[job]
            if key in self.slots:
                raise InputError(f"duplicate id {shown(name)}")
            column = "team"
            team = whole(_number(record[column]), "the team")
            column = "start"
            self.slots[key] = Slot(team, self._time(record[column], job))
            column = "end"
            end = None if job is None else self.slots[key].start + self._instance.duration[job]
            if end is not None and not is_blank(record[column]) and self._time(record[column], job) != end:
                self.findings.notice(record.cell(column), "is not the start plus the duration; only the start counts.")
            column = "rank"
            rank = (
                None if is_blank(record[column]) else whole(_number(record[column]), "the order", -MAX_START, MAX_START)
            )
            column = "not_before"
            gate = None if is_blank(record[column]) else self._time(record[column], job)
            self.slots[key] = self.slots[key]._replace(rank=rank, not_before=gate)
            column = "teams_hired"
            if record[column] is not None:
                self.hired[side] = max(self.hired[side], whole(_number(record[column]), "the count of teams", 0))
            self.staffing = self.staffing or plain(record["staffing"] or "") or None
        except InputError as error:
            self.findings.fault(record.cell(column), error)


def _number(value: object) -> object:
    number = parse_number(value, "point")
    return value if number is None else number


def parse_work_list(path: PathLike, data: bytes, instance: Instance) -> PlanRecord:
    reading = Reading()
    wanted = (*_NEEDED, "end", "teams_hired", "staffing", "settings", "rank", "not_before")
    sheet = max(parse_sheets(path, data, reading), key=lambda sheet: len(Table(sheet, wanted, reading).position))
    table = Table(sheet, wanted, reading, whole=True)
    table.prefer(_HEADINGS)
    if not table.has("not_before"):  # a planner's own Order column is a purchase order
        table.position.pop("rank", None)
    table.require(*_NEEDED)
    reader = _WorkListReader(instance, is_text=not table.sheet.title)
    for record in table.records(reader.findings):
        if record["start"] is not None or not (record.is_total() or record["direction"] is record["team"] is None):
            reader.add(record)
        elif record["settings"] is None:
            reader.findings.notice(record.first_cell(), "is in a row with no work, which is skipped.")
    reader.findings.conclude()
    cells = table.values(table.position["settings"]) if table.has("settings") else ()
    texts = list(dict.fromkeys(str(cell).replace("\xa0", " ") for cell in cells if "=" in str(cell)))
    settings = parse_settings(_joined_settings(texts))
    pairs = ([_number(count) for count in text.split("+")] for text in (settings or {}).get("hires", ()))
    hires = tuple(shift_counts(pair, number) for number, pair in enumerate(pairs, 1))
    chosen = not has_fixed_teams(instance) if reader.staffing is None else reader.staffing == "chosen"
    counts = []
    for side in SIDES:
        used = max((slot.team for (its_side, _), slot in reader.slots.items() if its_side == side), default=0)
        counts.append(
            max(used, reader.hired[side] * bool(hires), 0)
            if chosen
            else reader.hired[side] or getattr(instance, f"{side}_teams") or max(used, 0)
        )
    if hires and len(hires) == len(instance.shifts):  # a side without jobs has no row to say its lanes
        counts = list(map(max, counts, most_on_duty(instance.shifts, hires)))
    return PlanRecord(Slots.from_rows(reader.slots), (counts[0], counts[1]), chosen, shifts=hires, settings=settings)
