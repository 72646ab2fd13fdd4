"""Shifts as an option writes them, to and from text."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..._model.clock import DAY, clock_text, moment_of, time_of
from ..._model.hours import MAX_SHIFTS, Break, Shift
from ..._model.instance import Instance, notes_of
from ..._model.values import InputError, shown
from ..tables.reading import tell
from .breaks import NONE, Span, parse_span, span_text

_FORM = "a shift is START-END[,IN,OUT][,cost=N], such as 06:00-14:00,5,3 or 22:00-06:00,cost=1200"


def _days_times(instance: Instance, span: Span) -> list[tuple[int, int]]:
    """On every day on which a truck arrives or is due, and for a night shift, also where one does so in its morning."""
    events = np.unique(np.concatenate([instance.release[instance.release > 0], instance.due]).clip(0, 10**9))
    if not len(events):
        events = np.zeros(1, dtype=np.int64)
    days = {moment_of(instance, time).toordinal() for time in events[np.unique(events // 15, return_index=True)[1]]}
    found = []
    for day in sorted(days | {day - 1 for day in days})[: 2 * MAX_SHIFTS + 2]:
        start, end = (round(time_of(instance, day, minutes)) for minutes in span[:2])
        if day in days or (span.end > DAY and np.searchsorted(events, start) < np.searchsorted(events, end)):
            found += [(start, end)] if start < end else []
    return found


def _own_break(instance: Instance, text: str, numbers: str | None, start: int) -> Break:
    if not (span := parse_span(instance, text, numbers)):
        raise InputError(f"a shift's break is break=START-END, not {shown(text)}")
    if not span.is_daily:
        return Break(span.start, span.end)
    today = moment_of(instance, start).toordinal()
    day = today + (time_of(instance, today, span.start) < start)
    return Break(round(time_of(instance, day, span.start)), round(time_of(instance, day, span.end)))


def _parse_shift(instance: Instance, text: str, is_saved: bool) -> list[Shift]:
    numbers = "minutes" if is_saved else notes_of(instance).numbers
    times, *rest = (part.strip() for part in text.split(","))
    pauses = [part.removeprefix("break=") for part in rest if part.startswith("break=")]
    costs = [part.removeprefix("cost=") for part in rest if part.startswith("cost=")]
    counts = [part for part in rest if not part.startswith(("break=", "cost="))]
    span, are_whole = (
        parse_span(instance, times, numbers),
        all(part.isdecimal() and len(part) < 20 for part in counts + costs),
    )
    if not span or not are_whole or len(counts) not in (0, 2) or len(costs) > 1:
        raise InputError(f"{_FORM}; not {shown(text)}")
    if span.is_guessed:
        clock = f"{clock_text(instance, span.start)} to {clock_text(instance, span.end)}"
        tell(f"The shift {shown(text)} is read as {clock}; plain numbers are minutes, unless --numbers says otherwise.")
    inbound, outbound = map(int, counts) if counts else (None, None)
    shift = Shift(span.start, span.end, inbound, outbound, int(costs[0]) if costs else None)
    return [
        replace(shift, start=start, end=end, breaks=tuple(_own_break(instance, one, numbers, start) for one in pauses))
        for start, end in (_days_times(instance, span) if span.is_daily else [(span.start, span.end)])
    ]


def with_shifts(instance: Instance, shifts: Sequence[str | Shift], *, is_saved: bool = False) -> Instance:
    """With these added to its own. `is_saved` says that they come from `shift_texts`."""
    if not shifts:
        return instance
    given = [shift for shift in ([shifts] if isinstance(shifts, str) else shifts) if shift != NONE]
    each = [_parse_shift(instance, shift, is_saved) if isinstance(shift, str) else [shift] for shift in given]
    added = [(shift, text) for text, found in zip(given, each, strict=True) for shift in found]
    if any(len(found) > 1 for found in each):
        added.sort(key=lambda entry: getattr(entry[0], "start", 0))
    try:
        return instance.replace(shifts=(*instance.shifts, *(shift for shift, _ in added)))
    except InputError as error:
        named = {f"shift {number}": text for number, (_, text) in enumerate(added, len(instance.shifts) + 1)}
        text = named.get(" ".join(str(error).split()[:2]).rstrip(":"))
        raise InputError(f"--shift {shown(text)}: {error}" if isinstance(text, str) else str(error)) from None


def shift_texts(instance: Instance) -> list[str]:
    texts = []
    for shift in instance.shifts:
        parts = [span_text(instance, shift.start, shift.end)]
        if (shift.inbound_teams, shift.outbound_teams) != (None, None):
            parts += [str(shift.inbound_teams or 0), str(shift.outbound_teams or 0)]
        parts += [] if shift.team_cost is None else [f"cost={shift.team_cost}"]
        texts.append(",".join(parts + [f"break={span_text(instance, one.start, one.end)}" for one in shift.breaks]))
    return texts
