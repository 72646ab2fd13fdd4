"""Times in an option or a work list are read as cells are, for an instance that is already read."""

from datetime import datetime, time

from ...._common.notices import tell
from ...._common.values import InputError, shown, whole
from ...._model.calendar.working_time import working_time
from ...._model.clock import DAY, MINUTE, UNDATED, clock_text, days_around, nearest_time, origin_of, time_of
from ...._model.instance import Instance, notes_of
from .in_cells import Moment, looks_like_hhmm, parse_moment


def is_time_of_day(moment: Moment) -> bool:
    return not (moment.is_number or moment.days or moment.counts_days or moment.minutes >= DAY)


def readings(instance: Instance, moment: Moment, near: float, date_order: str | None) -> list[float]:
    """Return all the times that a clock time could be."""
    origin = origin_of(instance)
    if origin is None:
        raise InputError("is a clock time, but the instance's times are plain numbers")
    if moment.days and origin.date() != UNDATED:
        in_order = getattr(moment.days, date_order) if date_order else None
        days = [in_order] if in_order else [day for day in moment.days if day]
    elif moment.counts_days or moment.minutes >= DAY:
        days = [origin.toordinal()]
    else:
        days = days_around(instance, near)
    return [time_of(instance, day, moment.minutes, moment.offset) for day in days]


def minutes_from_origin(instance: Instance, moment: Moment, near: float, first: int = 0) -> float:
    """Where a time has no date, or its day and month could be swapped, the reading nearest to `near` is meant.

    It is one from the `first` time on, if there is any.
    """
    if moment.is_number:
        return moment.minutes
    times = readings(instance, moment, near, notes_of(instance).date_order)
    return nearest_time(times, near, first)


def given_moment(instance: Instance, text: str, numbers: str | None) -> Moment:
    moment = parse_moment(text, numbers)
    if moment.until is not None and moment.offset is None:
        raise InputError(f"{shown(text)} is a window, but one time is needed")
    if moment.is_number and not moment.is_stated and instance.origin and looks_like_hhmm(text):
        raise InputError(f"{shown(text)} would be {int(text)} minutes; write {text[:2]}:{text[2:]} for the time of day")
    return moment


def _moment(instance: Instance, given: str | datetime | time) -> Moment:
    if isinstance(given, str):
        return given_moment(instance, given.strip(), notes_of(instance).numbers)
    if isinstance(given, datetime) and given.year == UNDATED.year:  # counted from an origin that has no date
        return Moment((given.replace(tzinfo=None) - datetime.combine(UNDATED, time())) / MINUTE, counts_days=True)
    return parse_moment(given)


def time_in(instance: Instance, given: object, what: str, first: int = 0) -> int:
    """Return a number, or a clock time, as the engine's time. The day is known to go back to the `first` time."""
    if not isinstance(given, str | datetime | time):
        return whole(given, what)
    opens, closes = working_time(instance)
    try:
        moment = _moment(instance, given)
    except InputError as error:
        raise InputError(f"{what}: {error}") from None
    try:
        minutes = minutes_from_origin(instance, moment, (opens + closes) / 2, first // DAY * DAY)
        within_the_work = [day for day in (-DAY, 0, DAY) if opens <= minutes + day <= closes]
        if is_time_of_day(moment) and len(within_the_work) > 1:
            raise InputError(
                "comes round more than once in this instance; add its date, or its day as in 09:30+0 and 09:30+1"
            )
    except InputError as error:
        raise InputError(f"{what}: {shown(given)} {error}") from None
    found = whole(round(minutes, 6), f"{what}, in minutes,")
    if moment.is_number and not moment.is_stated and instance.origin:
        tell(f"{what}: {shown(given)} is read as minutes, which is {clock_text(instance, found)}.")
    return found
