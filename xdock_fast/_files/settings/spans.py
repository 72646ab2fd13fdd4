"""This module holds the parts that breaks and shifts share in text: START-END, and days=Mon-Fri."""

import re
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

from ..._common.text import plain
from ..._common.values import InputError, shown, whole
from ..._model.calendar.working_time import working_time
from ..._model.clock import DAY, clock_text, has_dates, is_undated, time_of_day
from ..._model.hours import Span
from ..._model.instance import Instance
from ..._model.settings import EVERY_DAY
from ..tables.times.in_cells import Moment, halves, parse_moment
from ..tables.times.in_options import given_moment, is_time_of_day, minutes_from_origin

NONE = "none"  # in place of a break or a shift: there are none, whatever an earlier plan had
WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
_SPANISH_WEEKDAYS = ("lunes", "martes", "miercoles", "jueves", "viernes", "sabado", "domingo")


class GivenSpan(NamedTuple):
    start: int
    end: int
    is_daily: bool  # then the two are minutes on the wall clock
    is_guessed: bool  # plain numbers, taken as minutes, among clock times


class SpanReader:
    """`numbers` is what a plain number means as a time."""

    def __init__(self, instance: Instance, numbers: str | None) -> None:
        self.instance = instance
        self._numbers = numbers

    @cached_property
    def working_time(self) -> Span:
        return working_time(self.instance)

    def _two_moments(self, text: str) -> tuple[Moment, Moment] | None:
        for parts in sorted(halves(text), key=lambda parts: f"{parts[0]}..{parts[1]}" != text):
            try:
                opens, closes = (parse_moment(part, self._numbers) for part in parts)
            except InputError:
                continue
            is_plain = all(one.has_time and (one.until is None or one.offset is not None) for one in (opens, closes))
            if opens.is_number == closes.is_number and is_plain:
                opens, closes = (given_moment(self.instance, part, self._numbers) for part in parts)
                return opens, closes
        return None

    def span(self, text: str) -> GivenSpan | None:
        """Read START-END, or return None if the text is not that."""
        if not (moments := self._two_moments(text)):
            return None
        opens, closes = moments
        try:
            start = minutes_from_origin(self.instance, opens, sum(self.working_time) / 2)
            end = minutes_from_origin(self.instance, closes, start + DAY / 2)
        except InputError as error:
            raise InputError(f"{shown(text)} {error}") from None
        is_daily = is_time_of_day(opens) and not (closes.days or closes.counts_days or opens.offset is not None)
        if is_daily:
            start = opens.minutes
            end = closes.minutes + DAY if closes.minutes < start else closes.minutes
        first, last = (whole(round(minutes, 6), f"{shown(text)}, in minutes,") for minutes in (start, end))
        if last <= first:
            raise InputError(f"{shown(text)} must end after it starts")
        if is_daily and last > first + DAY:
            raise InputError(f"{shown(text)} must end after it starts and within a day")
        is_guessed = opens.is_number and not opens.is_stated and self.instance.origin is not None
        return GivenSpan(first, last, is_daily, is_guessed)

    def weekdays(self, span: GivenSpan, texts: list[str]) -> tuple[int, ...]:
        """Read the values of a rule's days=, or return every day if it has none."""
        if not texts:
            return EVERY_DAY
        weekdays = sorted({weekday for text in texts for part in text.split("+") for weekday in _weekday_range(part)})
        if not span.is_daily:
            raise InputError("days= goes with times of day, such as 06:00-14:00, and not with dates or plain numbers")
        if not has_dates(self.instance):
            raise InputError("days= needs a table with dates, and this one has only times of day; add a Date column")
        return tuple(weekdays)


def _weekday(word: str) -> int:
    name = plain(word)
    for names in (WEEKDAYS, _SPANISH_WEEKDAYS):
        for weekday, whole_name in enumerate(names):
            if len(name) >= 3 and whole_name.lower().startswith(name):
                return weekday
    raise InputError(f"{shown(word)} is not a weekday; write days=Mon-Fri or days=Sat+Sun")


def _weekday_range(text: str) -> list[int]:
    """Fri-Mon runs over the weekend."""
    first_name, *last_name = re.split("[-\u2013]", text, maxsplit=1)
    first = _weekday(first_name)
    last = _weekday(last_name[0]) if last_name else first
    return [(first + step) % 7 for step in range((last - first) % 7 + 1)]


def keyed_parts(parts: list[str], key: str) -> list[str]:
    """Return the values of the parts that are KEY=VALUE."""
    return [part.removeprefix(f"{key}=") for part in parts if part.startswith(f"{key}=")]


def ranges_of(numbers: tuple[int, ...]) -> list[tuple[int, int]]:
    """Return the first and last of each range of numbers in a row."""
    groups = [
        [number for _, number in group] for _, group in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0])
    ]
    return [(group[0], group[-1]) for group in groups]


def weekday_parts(weekdays: tuple[int, ...]) -> list[str]:
    if weekdays == EVERY_DAY:
        return []
    ranges = ("-".join(WEEKDAYS[day][:3] for day in dict.fromkeys(group)) for group in ranges_of(weekdays))
    return ["days=" + "+".join(ranges)]


def daily_text(start: int, end: int) -> str:
    """Write a span of minutes on the wall clock."""
    length = end - start
    end = start % DAY + length
    if end > DAY and length < DAY:
        end -= DAY
    return f"{time_of_day(start)}-{end // 60:02d}:{end % 60:02d}"


def time_text(instance: Instance, time: int) -> str:
    """Write a time with its day, even if that is the first, so that it is not taken for a daily time."""
    text = clock_text(instance, time)
    return f"{text}+0" if is_undated(instance) and len(text) == len("00:00") and ":" in text else text


def dated_text(instance: Instance, start: int, end: int) -> str:
    times = [time_text(instance, time) for time in (start, end)]
    return "..".join(times) if all(":" in time for time in times) else f"{start}..{end}"
