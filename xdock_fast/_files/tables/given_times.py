"""Times given for an instance that is already read: in an option, or in a work list."""

import copy
import re
from collections.abc import Sequence
from datetime import datetime, timedelta

import numpy as np

from ..._model.clock import UNDATED, origin_of
from ..._model.instance import Break, Instance, check_overflow, read_break
from ..._model.values import InputError, shown, whole
from .moments import DAY, Moment, parse_moment
from .vocabulary import side_named

_BREAK_FORM = "a break is START-END[,SIDE][,TEAMS], such as 12:00-12:30 or 12:00-12:30,inbound,1-3,5"


def minutes_from_origin(instance: Instance, moment: Moment, near: float) -> float:
    """Where a time has no date, or its day and month could be swapped, the reading nearest to `near` is meant."""
    origin = origin_of(instance)
    if moment.is_number:
        return moment.minutes
    if origin is None:
        raise InputError("is a clock time, but the instance's times are plain numbers")
    minutes = moment.minutes - (origin - origin.replace(hour=0, minute=0, second=0)) / timedelta(minutes=1)
    if moment.offset is not None and (own_offset := origin.utcoffset()) is not None:
        minutes += own_offset / timedelta(minutes=1) - moment.offset
    if moment.days and origin.date() != UNDATED:
        readings = [minutes + (day - origin.toordinal()) * DAY for day in moment.days if day]
        return min(readings, key=lambda reading: abs(reading - near))
    return minutes if moment.counts_days or moment.minutes >= DAY else nearest_day(minutes, near)


def nearest_day(minutes: float, near: float) -> float:
    """The same time of day, on the day that puts it nearest, but not before time 0."""
    return max(minutes % DAY, minutes + DAY * round((near - minutes) / DAY))


def time_in(instance: Instance, given: object, what: str, near: float | None = None) -> int:
    """A number, or a clock time, as the engine's time."""
    if not isinstance(given, str | datetime):
        return whole(given, what)
    # Without arrivals, a release of 0 says nothing of when the day is.
    times = np.concatenate([instance.due, instance.release[instance.release > 0]]) if len(instance) else np.zeros(1)
    try:
        moment = parse_moment(given.strip() if isinstance(given, str) else given)
    except InputError as error:
        raise InputError(f"{what}: {error}") from None
    try:
        minutes = minutes_from_origin(instance, moment, (times.min() + times.max()) / 2 if near is None else near)
        is_bare = not moment.is_number and not moment.days and not moment.counts_days and moment.minutes < DAY
        if (
            is_bare
            and near is None
            and sum(times.min() <= minutes + shift <= times.max() for shift in (-DAY, 0, DAY)) > 1
        ):
            raise InputError(
                "comes round more than once in this instance; add its date, or its day as in 09:30+0 and 09:30+1"
            )
    except InputError as error:
        raise InputError(f"{what}: {shown(given)} {error}") from None
    return whole(round(minutes, 6), f"{what}, in minutes,")


def _split_times(text: str) -> tuple[str, str]:
    """Dates have hyphens too, so try each place."""
    for mark in re.finditer(r"\.\.|-|/| to ", text):
        halves = text[: mark.start()].strip(), text[mark.end() :].strip()
        try:
            moments = [parse_moment(half) for half in halves]
        except InputError:
            continue
        if moments[0].is_number == moments[1].is_number and all(moment.has_time for moment in moments):
            return halves
    raise InputError(f"{_BREAK_FORM}; not {shown(text)}")


def _parse_break(instance: Instance, text: str) -> Break:
    times, *rest = (part.strip() for part in text.split(","))
    opens, closes = _split_times(times)
    start = time_in(instance, opens, "a break's start")
    side = None
    teams: list[int] = []
    for part in rest:
        if numbers := re.fullmatch(r"(\d{1,6})(?:-(\d{1,6}))?", part):
            teams += range(int(numbers[1]), max(int(numbers[1]), int(numbers[2] or 0)) + 1)
        elif side or not (side := side_named(part)):
            raise InputError(f"{_BREAK_FORM}; not {shown(text)}")
    end = time_in(instance, closes, "a break's end", near=start + DAY / 2)
    # A night break that the day starts in begins on the evening before.
    earlier = Break(start - DAY, end - DAY, side, tuple(teams) or None)
    is_bare = not any(parse_moment(half).is_number or parse_moment(half).days for half in (opens, closes))
    if (
        is_bare
        and len(instance)
        and start > instance.due.max()
        and earlier.end > instance.release[: instance.inbound_count].min(initial=2**62)
    ):
        return earlier
    return Break(start, end, side, tuple(teams) or None)


def with_breaks(instance: Instance, breaks: Sequence[str | Break]) -> Instance:
    if not breaks:
        return instance
    given = [
        _parse_break(instance, pause) if isinstance(pause, str) else pause
        for pause in ([breaks] if isinstance(breaks, str) else breaks)
    ]
    changed = copy.copy(instance)
    vars(changed)["breaks"] = instance.breaks + tuple(
        read_break(pause, number) for number, pause in enumerate(given, 1)
    )
    check_overflow(changed)
    return changed
