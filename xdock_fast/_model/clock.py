"""The engine's whole-number times as clock times."""

from datetime import date, datetime, timedelta

from .instance import Instance

# The origin's date when the input gave times of day alone.
UNDATED = date(1900, 1, 1)


def origin_of(instance: Instance) -> datetime | None:
    return None if instance.origin is None else datetime.fromisoformat(instance.origin)


def clock_text(instance: Instance, time: float) -> str:
    """A time as the input would write it. Undated times after the first midnight carry the day, as in 00:20+1."""
    origin = origin_of(instance)
    if origin is None:
        return str(time)
    try:
        moment = origin + timedelta(minutes=int(time))
    except OverflowError:
        return str(time)
    if origin.date() != UNDATED:
        return moment.isoformat(" ", "seconds" if moment.second else "minutes")
    days = (moment.date() - UNDATED).days
    return f"{moment:%H:%M}" + (f"{days:+d}" if days else "")


def minutes_between(origin: str | None, other: str | None) -> int:
    """What to add to times counted from `other` to count them from `origin`; 0 if the two cannot be compared."""
    if origin is None or other is None:
        return 0
    first, second = datetime.fromisoformat(origin), datetime.fromisoformat(other)
    if (first.date() == UNDATED) != (second.date() == UNDATED):
        second = datetime.combine(first.date(), second.timetz())
    if (first.tzinfo is None) != (second.tzinfo is None):
        first, second = first.replace(tzinfo=None), second.replace(tzinfo=None)
    return round((second - first) / timedelta(minutes=1))
