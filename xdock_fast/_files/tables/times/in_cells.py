"""This module reads one cell's time, before the rest of the table settles what it means."""

import re
from collections.abc import Iterator
from datetime import date, datetime
from functools import lru_cache
from typing import Any, NamedTuple

from ...._common.text import words
from ...._common.values import InputError, shown
from ...._model.clock import DAY
from ..sheets.cells import (
    EXCEL,
    EXCEL_1904,
    HHMM,
    HHMM_AS_FLOAT,
    NO_VALUES,
    excel_minutes,
    hhmm_minutes,
    hour_of_day,
    id_text,
    parse_number,
)

Numbers = str | float | None  # what a plain number means: one of --numbers, or else the minutes in it

_EPOCHS = {EXCEL: date(1899, 12, 30).toordinal(), EXCEL_1904: date(1904, 1, 1).toordinal()}
_FURTHEST_WEST = -12 * 60  # minutes ahead of UTC
_TIME = re.compile(
    r"(?P<date>.*?)(?:^|[ ,t_]+)(?P<hour>\d{1,3})"
    r"(?:[:h](?P<minute>[0-5]\d)(?::(?P<second>[0-5]\d(?:[.,]\d+)?))?|(?:\.(?P<dotted>[0-5]\d))?(?= ?[ap]\.? ?m| ?h))"
    r" ?(?:h|hrs?\.?|(?P<half>[ap])(?:\.? ?m\.?)?)?"
    r" ?(?P<zone>z|utc|gmt|(?:utc|gmt)?(?P<sign>[-+])(?P<zone_hours>[01]\d)(?::?(?P<zone_minutes>[0-5]\d))?)?"
    r"(?: ?\(?(?P<days>[-+]\d{1,4})d?\)?)?"
)
_SPANISH_MONTHS = "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre"
_WEEKDAYS = re.compile(r"^(lun|mar(?=tes|[., ]+\d+\D+\w+\D+\d)|mi[eé]|jue|vie|s[aá]b|dom)[a-z]*[., ]+")


class Days(NamedTuple):
    """It has a date's ordinal if its day, its month or its year comes first, and None where that cannot be."""

    dmy: int | None
    mdy: int | None
    ymd: int | None


class Moment(NamedTuple):
    minutes: float  # since midnight, or a plain number
    is_number: bool = False
    days: Days | None = None
    offset: int | None = None  # minutes ahead of UTC
    has_time: bool = True
    counts_days: bool = False  # written as 00:20+1, so that its day is not in doubt
    is_stated: bool = False  # a plain number that a heading or an option says is minutes
    until: float | None = None  # if it may be a window, such as 08:00-09:00: the end, from the same midnight

    def window_end(self, is_last: bool) -> "Moment":
        """Return the window's start, or its end, as a time of its own."""
        minutes = self.minutes
        if is_last and self.until is not None:
            minutes = self.until if self.days else self.until % DAY
        return self._replace(minutes=minutes, offset=None, until=None)


@lru_cache(maxsize=1)
def _date_parser() -> Any:
    from dateutil import parser

    class Bilingual(parser.parserinfo):
        JUMP = [*parser.parserinfo.JUMP, "de", "del"]  # noqa: RUF012
        MONTHS = [  # noqa: RUF012
            (*english, spanish, spanish[:3])  # type: ignore[misc]
            for english, spanish in zip(parser.parserinfo.MONTHS, _SPANISH_MONTHS.split(), strict=True)
        ]

    return parser.parser(Bilingual())


@lru_cache(maxsize=65536)
def _parse_date(text: str) -> Days | None:
    text = _WEEKDAYS.sub("", re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", text))
    parts = words(text)
    if len(text) > 60 or ":" in text or (len(parts) < 3 and not re.fullmatch(r"(19|20)\d{6}", text)):
        return None
    year_first = len(parts[0]) >= 4 and parts[0].isdigit()
    readings = []
    for day_first in (True, False):
        try:
            # Two defaults show whether the text left a part to be filled in.
            one, other = (
                _date_parser().parse(text, default=default, dayfirst=day_first and not year_first)
                for default in (datetime(2000, 1, 1), datetime(2004, 3, 3))
            )
        except (ValueError, OverflowError):
            return None
        if one != other or one.hour or one.minute or not 1901 < one.year < 9000:
            return None
        # The parser falls back on the other order by itself, which must not pass unseen.
        first_number = one.day if day_first else one.month
        in_order = year_first or not all(map(str.isdigit, parts)) or int(parts[0]) == first_number
        readings.append(one.toordinal() if in_order else None)
    if short := re.fullmatch(r"(\d\d)\D(\d\d?)\D(\d\d?)", text):
        year_led = _parse_date(f"20{short[1]}-{short[2]}-{short[3]}")
        readings.append(year_led.ymd if year_led else None)
    else:
        readings.append(readings[0] if readings[0] == readings[1] else None)
    return Days(*readings) if any(readings) else None


def _utc_offset(found: re.Match[str]) -> int | None:
    if not found["zone"]:
        return None
    minutes = int(found["zone_hours"] or 0) * 60 + int(found["zone_minutes"] or 0)
    return -minutes if found["sign"] == "-" else minutes


def _from_text(text: str) -> Moment | None:
    found = _TIME.fullmatch(text) if len(text) < 100 else None
    if not found:
        days = _parse_date(text)
        return days and Moment(0, days=days, has_time=False)
    if (found["half"] and int(found["hour"]) > 12) or (_utc_offset(found) or 0) < _FURTHEST_WEST:
        return None
    days = _parse_date(found["date"]) if found["date"] else None
    if found["date"] and not days:
        return None
    minutes = hour_of_day(int(found["hour"]), found["half"]) * 60 + int(found["minute"] or found["dotted"] or 0)
    minutes += DAY * int(found["days"] or 0)
    seconds = float((found["second"] or "0").replace(",", "."))
    return Moment(minutes + seconds / 60, days=days, offset=_utc_offset(found), counts_days=bool(found["days"]))


def halves(text: str) -> Iterator[tuple[str, str]]:
    """Yield each way to read the text as two times. Dates have hyphens too, so there can be several."""
    for mark in re.finditer(r"\.\.|[-/\u2013]| to | a ", text[:200]):
        yield text[: mark.start()].strip(), text[mark.end() :].strip()


def _time_or_window(text: str) -> Moment | None:
    """A window reads as its start. Where its end could be a UTC offset, it has both, and the table settles it."""
    whole = _from_text(text)
    if whole and ((whole.offset or 0) >= 0 or re.search(r"(^|\d)t\d|:\d\d:|utc|gmt", text)):
        return whole
    for parts in halves(text):
        opens, closes = map(_from_text, parts)
        if opens and closes and opens.has_time and not closes.days and opens.offset is None and ":" in parts[1]:
            until = closes.minutes if closes.minutes > opens.minutes else closes.minutes + DAY
            return (whole or opens)._replace(until=until)
    return whole


def _from_serial(number: float, calendar: str, value: object) -> Moment:
    if not 0 <= number < 2_000_000:
        raise InputError(f"{shown(value)} is not an Excel date or time")
    day = _EPOCHS[calendar] + int(number)
    return Moment(number * DAY) if number < 366 else Moment(number % 1 * DAY, days=Days(day, day, day))


def _from_number(number: float, meaning: Numbers, value: object) -> Moment:
    if isinstance(meaning, float):
        return Moment(number * meaning, is_number=True, is_stated=True)
    if meaning == "hours":
        return Moment(number * 60)
    if meaning in _EPOCHS:
        return _from_serial(number, meaning, value)
    if meaning in (HHMM, HHMM_AS_FLOAT):
        return Moment(hhmm_minutes(number, value, meaning))
    return Moment(number, is_number=True, is_stated=meaning == "minutes")


@lru_cache(maxsize=65536, typed=True)
def parse_moment(value: object, numbers: Numbers = None, decimal: str | None = None) -> Moment:
    """`numbers` is what a plain number means."""
    if (minutes := excel_minutes(value)) is not None:
        return Moment(minutes)
    if isinstance(value, date):
        value = value.isoformat()
    if ":" not in str(value) and (number := parse_number(value, decimal)) is not None:
        return _from_number(number, numbers, value)
    moment = None
    if isinstance(value, str):
        text = " ".join(value.lower().split())
        moment = _time_or_window(text.lstrip("'"))
    if moment is None:
        cure = NO_VALUES if str(value).startswith("=") else "write it like 14:30, 2:30 PM or 2026-03-17 14:30"
        raise InputError(f"{shown(value)} is not a time; {cure}")
    return moment


def looks_like_hhmm(value: object) -> bool:
    """Nobody writes a count of minutes with a leading zero."""
    return bool(re.fullmatch(r"0\d[0-5]\d", str(value)))


def likely_numbers(value: object) -> str:
    """Return the choice of --numbers that a plain number among clock times most looks like."""
    number = parse_number(value, "point") or 0
    if number % 1 and (number < 1 or number > 9999):
        return EXCEL
    return HHMM if number >= 100 or looks_like_hhmm(value) else "hours"


def parse_date(value: object, serials: str = EXCEL) -> Moment:
    moment = parse_moment(value)
    if moment.is_number:
        text = id_text(value)
        is_digits = len(text) == 8 and text.isdigit()
        moment = parse_moment(f"{text[:4]}-{text[4:6]}-{text[6:]}") if is_digits else parse_moment(value, serials)
    if not moment.days:
        raise InputError(f"{shown(value)} is not a date")
    return moment
