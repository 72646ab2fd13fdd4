"""Breaks as an option writes them, to and from text."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from ..._model.calendar.daily_breaks import one_off_breaks, repeats, with_daily_breaks
from ..._model.clock import DAY, UNDATED, clock_text, origin_of, time_of_day
from ..._model.hours import Break
from ..._model.instance import Instance, notes_of, with_notes
from ..._model.notes import DailyBreak
from ..._model.values import InputError, shown, whole
from ..tables.reading import tell
from ..tables.times.in_cells import Moment, halves, parse_moment
from ..tables.times.in_options import given_moment, is_time_of_day, minutes_from_origin
from ..tables.trucks.doubts import working_time
from ..tables.vocabulary import side_named

_BREAK_FORM = "a break is START-END[,SIDE][,TEAMS], such as 12:00-12:30 or 12:00-12:30,inbound,1-3,5"
_LONG_BREAK = DAY // 2
NONE = "none"  # in place of a break or a shift: there are none, whatever an earlier plan had


class Span(NamedTuple):
    start: int
    end: int
    is_daily: bool  # then the two are minutes on the wall clock
    is_guessed: bool  # plain numbers, taken as minutes, among clock times


def _two_moments(instance: Instance, text: str, numbers: str | None) -> tuple[Moment, Moment] | None:
    for parts in sorted(halves(text), key=lambda parts: f"{parts[0]}..{parts[1]}" != text):
        try:
            opens, closes = (parse_moment(part, numbers) for part in parts)
        except InputError:
            continue
        is_plain = all(one.has_time and (one.until is None or one.offset is not None) for one in (opens, closes))
        if opens.is_number == closes.is_number and is_plain:
            return given_moment(instance, parts[0], numbers), given_moment(instance, parts[1], numbers)
    return None


def parse_span(instance: Instance, text: str, numbers: str | None) -> Span | None:
    """START-END; None if it is not that."""
    if not (moments := _two_moments(instance, text, numbers)):
        return None
    opens, closes = moments
    try:
        start = minutes_from_origin(instance, opens, sum(working_time(instance)) / 2)
        end = minutes_from_origin(instance, closes, start + DAY / 2)
    except InputError as error:
        raise InputError(f"{shown(text)} {error}") from None
    is_daily = is_time_of_day(opens) and not (closes.days or closes.counts_days or opens.offset is not None)
    if is_daily:
        start, end = opens.minutes, closes.minutes + DAY * (closes.minutes < opens.minutes)
    first, last = (whole(round(minutes, 6), f"{shown(text)}, in minutes,") for minutes in (start, end))
    if last <= first or (is_daily and last > first + DAY):
        raise InputError(f"{shown(text)} must end after it starts" + " and within a day" * (last > first))
    return Span(first, last, is_daily, opens.is_number and not opens.is_stated and instance.origin is not None)


def span_text(instance: Instance, start: int, end: int, is_daily: bool = False) -> str:
    """As `parse_span` reads it back."""
    if is_daily:
        end -= DAY * (DAY < end < start + DAY)
        return f"{time_of_day(start)}-{end // 60:02d}:{end % 60:02d}"
    times, origin = [clock_text(instance, time) for time in (start, end)], origin_of(instance)
    if not all(":" in time for time in times):
        return f"{start}..{end}"
    is_undated = origin is not None and origin.date() == UNDATED
    return "..".join(time + "+0" * (is_undated and len(time) == len("00:00")) for time in times)


def _tell_doubts(instance: Instance, text: str, span: Span) -> None:
    opens, closes = working_time(instance)
    times = (time_of_day(time) if span.is_daily else clock_text(instance, time) for time in (span.start, span.end))
    touches = (
        next(repeats(instance, *span[:2], opens, closes), None)
        if span.is_daily
        else span.start < closes and span.end > opens
    )
    doubts = {
        "plain numbers are minutes, unless --numbers says otherwise": span.is_guessed,
        f"it lasts {(span.end - span.start) / 60:g} hours": instance.origin and span.end - span.start >= _LONG_BREAK,
        "it touches no work time": not touches,
    }
    if causes := [cause for cause, holds in doubts.items() if holds]:
        tell(f"The break {shown(text)} is read as {' to '.join(times)}; {', and '.join(causes)}.")


def _parse_break(instance: Instance, text: str, is_saved: bool) -> Break | DailyBreak:
    times, *rest = (part.strip() for part in text.split(","))
    span, side = parse_span(instance, times, "minutes" if is_saved else notes_of(instance).numbers), None
    teams: list[int] = []
    for part in rest:
        if numbers := re.fullmatch(r"([1-9]\d{0,5})(?:-(\d{1,6}))?", part):
            teams += range(int(numbers[1]), max(int(numbers[1]), int(numbers[2] or 0)) + 1)
        elif side or not (side := side_named(part)):
            span = None
    if span is None:
        raise InputError(f"{_BREAK_FORM}; not {shown(text)}")
    if not is_saved:
        _tell_doubts(instance, text, span)
    return (DailyBreak if span.is_daily else Break)(span.start, span.end, side, tuple(teams) or None)


def with_breaks(instance: Instance, breaks: Sequence[str | Break], *, is_saved: bool = False) -> Instance:
    """With these added to its own. `is_saved` says that they come from `break_texts`."""
    if not breaks:
        return instance
    given = [
        _parse_break(instance, pause, is_saved) if isinstance(pause, str) else pause
        for pause in ([breaks] if isinstance(breaks, str) else breaks)
        if pause != NONE
    ]
    daily = (*notes_of(instance).daily_breaks, *(pause for pause in given if isinstance(pause, DailyBreak)))
    one_off = (*one_off_breaks(instance), *(pause for pause in given if not isinstance(pause, DailyBreak)))
    return with_daily_breaks(with_notes(instance.replace(breaks=one_off), daily_breaks=daily))


def _teams_text(teams: tuple[int, ...]) -> str:
    runs: list[list[int]] = []
    for team in teams:
        if runs and runs[-1][1] == team - 1:
            runs[-1][1] = team
        else:
            runs.append([team, team])
    return ",".join(str(first) if first == last else f"{first}-{last}" for first, last in runs)


def break_texts(instance: Instance) -> list[str]:
    pauses: tuple[Break | DailyBreak, ...] = (*notes_of(instance).daily_breaks, *one_off_breaks(instance))
    return [
        ",".join(
            filter(
                None,
                (
                    span_text(instance, pause.start, pause.end, isinstance(pause, DailyBreak)),
                    pause.side,
                    _teams_text(pause.teams or ()),
                ),
            )
        )
        for pause in pauses
    ]
