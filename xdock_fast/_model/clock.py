"""This module turns the engine's whole-number times into clock times."""

import re
from datetime import date, datetime, timedelta
from zoneinfo import ZoneInfo

from .instance import Instance, notes_of

# The origin's date when the input gave times of day alone.
UNDATED = date(1900, 1, 1)
DAY = 1440
MINUTE = timedelta(minutes=1)
LAST_TIME = 10**9  # that is still within the calendar


def origin_of(instance: Instance) -> datetime | None:
    return None if instance.origin is None else datetime.fromisoformat(instance.origin)


def has_dates(instance: Instance) -> bool:
    origin = origin_of(instance)
    return origin is not None and origin.date() != UNDATED


def is_undated(instance: Instance) -> bool:
    """Tell whether the instance's times are times of day alone."""
    return instance.origin is not None and not has_dates(instance)


def moment_of(instance: Instance, time: float) -> datetime:
    """Return what the dock's clock shows at this time. The instance must have an origin."""
    moment = datetime.fromisoformat(instance.origin or "") + int(time) * MINUTE
    zone = notes_of(instance).zone
    return moment.astimezone(ZoneInfo(zone)) if zone and moment.tzinfo else moment


def time_of(instance: Instance, day: int, minutes: float, offset: int | None = None) -> float:
    """Return when the dock's clock, or one with this UTC offset, shows these minutes past a day's midnight."""
    origin = datetime.fromisoformat(instance.origin or "")
    zone = notes_of(instance).zone
    wall = datetime.fromordinal(day) + minutes * MINUTE
    own_offset = origin.utcoffset()
    if own_offset is not None and offset is not None:
        wall += own_offset - offset * MINUTE
    elif own_offset is not None and zone:
        wall += own_offset - (wall.replace(tzinfo=ZoneInfo(zone)).utcoffset() or timedelta())
    return (wall - origin.replace(tzinfo=None)) / MINUTE


def days_around(instance: Instance, time: float) -> list[int]:
    """Return the ordinals of this time's date, and of those before and after it."""
    day = moment_of(instance, min(max(time, 0), LAST_TIME)).toordinal()
    return [day - 1, day, day + 1]


def nearest_time(times: list[float], near: float, first: int = 0) -> float:
    """Return the nearest of these times, from the `first` time on if there is any such."""
    return min([time for time in times if time >= first] or times, key=lambda time: abs(time - near))


def span_on(instance: Instance, day: int, start: int, end: int) -> tuple[int, int]:
    """Return the times at which the dock's clock shows these minutes past a day's midnight."""
    return round(time_of(instance, day, start)), round(time_of(instance, day, end))


def clock_text(instance: Instance, time: float) -> str:
    """Return a time as the input would write it.

    Undated times after the first midnight carry the day, as in 00:20+1.
    """
    origin = origin_of(instance)
    if origin is None:
        return str(time)
    try:
        moment = moment_of(instance, time)
    except OverflowError:
        return str(time)
    if origin.date() != UNDATED:
        return moment.isoformat(" ", "seconds" if moment.second else "minutes")
    days = (moment.date() - UNDATED).days
    return f"{moment:%H:%M}" + (f"{days:+d}" if days else "")


def without_date(text: str, beside: str) -> str:
    """Return a text with clock times, less the date and UTC offset that another clock time has already shown."""
    if found := re.fullmatch(r"(\d{4}-\d\d-\d\d )[\d:]+([-+][\d:]+)?", beside):
        return re.sub(f"{found[1]}([\\d:]+){re.escape(found[2] or '')}", r"\1", text)
    return text


def weekday_of(day: int) -> int:
    """Return the weekday of a date's ordinal. Monday is 0."""
    return date.fromordinal(day).weekday()


def time_of_day(minutes: int) -> str:
    return f"{minutes // 60 % 24:02d}:{minutes % 60:02d}"


def minutes_between(origin: str | None, other: str | None) -> int:
    """Return what to add to times counted from `other` to count them from `origin`; 0 if the two cannot be compared."""
    if origin is None or other is None:
        return 0
    first = datetime.fromisoformat(origin)
    second = datetime.fromisoformat(other)
    if (first.date() == UNDATED) != (second.date() == UNDATED):
        second = datetime.combine(first.date(), second.timetz())
    if (first.tzinfo is None) != (second.tzinfo is None):
        first = first.replace(tzinfo=None)
        second = second.replace(tzinfo=None)
    return round((second - first) / timedelta(minutes=1))
