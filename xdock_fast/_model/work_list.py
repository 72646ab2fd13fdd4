"""This module holds a plan as rows: a list of work for each team."""

from collections.abc import Sequence
from datetime import datetime, time, timedelta
from functools import cache
from itertools import repeat
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._common.extras import needing
from .._common.text import plain
from .._common.values import UNSTATED, Ints
from .clock import UNDATED, clock_text, days_around, nearest_time, origin_of, time_of
from .costs import costs_by_end, missed_last_call
from .hours import last_shifts
from .instance import Instance, notes_of
from .jobs import SIDES
from .past.known import Timing, timing_of
from .schedule import Schedule

HEADINGS = (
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


def _time_cell(instance: Instance, origin: datetime | None, minutes: int, due: int, as_text: bool) -> object:
    """Write a time of day alone where the job's due time tells its day, as it does when the list is read back."""
    text = clock_text(instance, minutes)
    if origin is None or ":" not in text:
        return minutes
    if origin.date() != UNDATED:
        return text if as_text or origin.tzinfo else datetime.fromisoformat(text)
    clock = time.fromisoformat(text[:5])
    readings = [time_of(instance, day, 60 * clock.hour + clock.minute) for day in days_around(instance, due)]
    if nearest_time(readings, due) != minutes:
        return text if len(text) > 5 else f"{text}+0"
    return text[:5] if as_text else clock


def _with_own_headings(extra: list[str], own: Sequence[str]) -> tuple[str, ...]:
    """Return the headings, of which no two are alike."""
    headings = [*HEADINGS, *extra]
    for text in own:
        while plain(text) in map(plain, headings):
            text = f"input {text}"
        headings.append(text)
    return tuple(headings)


def own_cell(value: object, as_text: bool) -> object:
    if as_text and isinstance(value, timedelta):
        return f"{value // timedelta(hours=1)}:{value.seconds // 60 % 60:02d}"
    return value.isoformat("minutes") if as_text and isinstance(value, time) and not value.second else value


def _time_column(instance: Instance, minutes: Ints, as_text: bool) -> NDArray[Any]:
    """Return a time for each job. Many are the same, and each is worked out once."""
    origin = origin_of(instance)
    if origin is None:
        return minutes
    due = instance.due if origin.date() == UNDATED else minutes  # it matters only where there are no dates
    cell = cache(lambda minutes, due: _time_cell(instance, origin, minutes, due, as_text))
    return np.fromiter(map(cell, minutes.tolist(), due.tolist()), object, len(minutes))


def _shifts_on_duty(instance: Instance, schedule: Schedule, end: Ints) -> NDArray[Any]:
    """Jobs of a side that start and end between the same edges of shifts have the same, so one stands for them all."""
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


def _extra_columns(instance: Instance, schedule: Schedule, timing: Timing, as_text: bool) -> dict[str, NDArray[Any]]:
    """Return the columns that only some plans have."""
    columns = {}
    if np.any(instance.due_from < instance.due):
        columns["due from"] = _time_column(instance, instance.due_from, as_text)
    if np.any(instance._last_call != UNSTATED):
        has_missed = missed_last_call(instance, timing.end)
        columns["misses last call"] = np.where(has_missed, "yes", np.array(None))
    if schedule.rank is not None:
        columns["order"] = schedule.rank
    if schedule.not_before is not None:
        columns["not before"] = _time_column(instance, schedule.not_before, as_text)
    if instance.shifts:
        columns["shifts on duty"] = _shifts_on_duty(instance, schedule, timing.end)
    if schedule.now is not None:
        columns["progress"] = np.select([timing.is_running, timing.has_begun], ["running", "done"], "planned")
    return columns


def _usual_columns(instance: Instance, schedule: Schedule, side: Ints, end: Ints, as_text: bool) -> list[NDArray[Any]]:
    """Return the columns up to the teams hired."""
    early = np.maximum(instance.due_from - end, 0)
    late = np.maximum(end - instance.due, 0)
    return [
        np.array(SIDES, dtype=object)[side],
        schedule.team,
        np.array(instance.ids, dtype=object),
        *(_time_column(instance, minutes, as_text) for minutes in (schedule.start, end, instance.due)),
        early,
        late,
        costs_by_end(instance, end),
        np.array([schedule.inbound_teams, schedule.outbound_teams])[side],
    ]


def work_list(
    instance: Instance, schedule: Schedule, *, as_text: bool, settings: str | None = None
) -> list[tuple[object, ...]]:
    """Return the list's header and its rows, with these `settings` in each."""
    side = (np.arange(len(instance)) >= instance.inbound_count).astype(np.int64)
    order = np.lexsort((schedule.start, schedule.team, side))
    timing = timing_of(instance, schedule)
    extra = _extra_columns(instance, schedule, timing, as_text)
    own = notes_of(instance).table
    own_columns = zip(*(own.own_rows[job] for job in order.tolist()), strict=True) if own.own_rows else ()
    columns = [
        *(column[order].tolist() for column in _usual_columns(instance, schedule, side, timing.end, as_text)),
        repeat("chosen" if schedule.teams_chosen else "fixed"),
        repeat(settings),
        *(column[order].tolist() for column in extra.values()),
        *([own_cell(value, as_text) for value in column] for column in own_columns),
    ]
    return [_with_own_headings(list(extra), own.own_headings), *zip(*columns, strict=False)]


def work_frame(instance: Instance, schedule: Schedule) -> Any:
    with needing("frames", "a DataFrame"):
        import pandas
    headings, *rows = work_list(instance, schedule, as_text=False)
    return pandas.DataFrame(rows, columns=list(headings)).drop(columns="settings")
