"""This module reads ids, numbers and durations, as spreadsheets write them."""

import math
import re
import unicodedata
from collections.abc import Callable, Iterable
from contextlib import suppress
from datetime import datetime, time, timedelta
from decimal import Decimal
from functools import lru_cache

from ...._common.advice import advice, option
from ...._common.values import MAX_VALUE, InputError, shown, whole
from ...._model.clock import DAY
from ..reading import Cell, Findings
from ..vocabulary import MINUTES_PER_UNIT

# What a plain number may mean: a time as 830, one as 830.0, or a day of either of Excel's calendars.
HHMM = "hhmm"
HHMM_AS_FLOAT = "hhmm.0"
EXCEL = "excel"
EXCEL_1904 = "excel 1904"
NO_VALUES = "open and save the workbook, so that its formulas have values"
_FIGURE = re.compile(r"[-\d.:/T ]*\d[-+\d.:/T ]*(?:[ap]m|z)?", re.IGNORECASE)
_ISO_DURATION = re.compile(r"p(?:(\d{1,6})d)?(?:t((?:[\d.,]+[hms])+))?")
_DAYS_AND_CLOCK = re.compile(r"(\d{1,6}) days?,? (.*)")  # as Python and pandas write a length of time
_NUMBER = re.compile(r"[-+]?(\d[\d.,]*|[.,]\d+)([eE][-+]?\d{1,3})?")
ONE_SECOND = 1.01 / 60  # in minutes, with a little over: Excel's own rounding of a time
_NEARLY_A_MINUTE = 0.98  # 59 seconds
_ROUNDING_DUST = 1e-4  # minutes: what floats leave of a whole number, in any kind of cell
_THOUSANDS_SPACE = re.compile(r"(?<=\d)[ \xa0\u202f'](?=\d{3}\b)")
_GROUPED = {mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}([{mark}]\d{{3}})+") for mark in ".,"}
_HOURS_AND_MINUTES = re.compile(r"(\d{1,6}):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?(?: ?(?:h|hrs?|([ap])\.? ?m\.?))?")
_AMOUNT = re.compile(r"([\d.,]+) ?([a-z]*)\.? ?")
_PLACEHOLDERS = {"-", "--", "\u2013", "\u2014", "n/a", "na", "n/d", "none", "null", "nan", "ninguno", "ninguna"}


class Uncalculated(str):
    """It is the text of a formula that has no saved value."""


class TypedNumber(float):
    """It is a plain number that was typed into a cell formatted as a time."""


def is_blank(value: object) -> bool:
    return value is None or (isinstance(value, str) and len(value) < 8 and value.lower() in _PLACEHOLDERS)


def is_read_by(parse: Callable[..., object], value: object, *settings: object) -> bool:
    with suppress(InputError):
        parse(value, *settings)
        return True
    return False


def has_figures(cells: Iterable[object]) -> bool:
    """Tell whether a row has two numbers, times or dates, as a truck's has and a header has not."""
    return (
        sum(cell is not None and (not isinstance(cell, str) or bool(_FIGURE.fullmatch(cell[:80]))) for cell in cells)
        >= 2
    )


def id_text(value: object) -> str:
    return str(int(value)) if isinstance(value, float) and value.is_integer() else str(value)


def loose_id(name: str) -> str:
    """Return what is left of an id once Excel or a typist has had it: no case, padding, leading zeros, ".0" or E+05."""
    name = unicodedata.normalize("NFKC", name)
    if re.fullmatch(r"\d(\.\d+)?E\+\d\d", name):
        name = f"{Decimal(name):f}"
    number = re.fullmatch(r"'?0*(\d+)(?:[.,]0+)?", name)
    return number[1] if number else " ".join(name.casefold().split())


def _decimal_mark(text: str, value: str, decimal: str | None) -> str | None:
    """Return the number's decimal mark, or None if it has no decimals."""
    marks = re.findall("[.,]", text)
    if len(marks) == 1 and _GROUPED[marks[0]].fullmatch(text):
        if decimal is None:
            cause = f"{shown(value)} could have decimals or thousands; name the decimal mark, point or comma, as in"
            raise InputError(advice(cause, option("decimal", "point")))
        return "." if decimal == "point" else ","
    return marks[-1] if marks and marks.count(marks[-1]) == 1 else None


def _number_in_text(value: str, decimal: str | None) -> float | None:
    text = _THOUSANDS_SPACE.sub("", value)
    if not _NUMBER.fullmatch(text):
        return None
    mark = _decimal_mark(text, value, decimal)
    units, _, fraction = text.partition(mark) if mark else (text, "", "")
    digits = re.sub("[.,]", "", units)
    if digits != units and not any(form.fullmatch(units) for form in _GROUPED.values()):
        return None
    try:
        return float(f"{digits}.{fraction}" if fraction else digits)
    except ValueError:
        return None


def parse_number(value: object, decimal: str | None) -> float | None:
    """Return the cell's number, or None if it is not a number at all."""
    number: float | None = None
    if isinstance(value, int | float) and not isinstance(value, bool):
        number = value
    elif isinstance(value, str):
        number = _number_in_text(value, decimal)
    if number is not None and not abs(number) <= MAX_VALUE:
        raise InputError(f"{shown(value)} is past the limit of {MAX_VALUE:,}")
    return number


@lru_cache(maxsize=65536, typed=True)
def parse_amount(value: object, decimal: str | None) -> float:
    """Costs are whole, so 1,500 has thousands. Only the likes of 1.000 stay in doubt."""
    if isinstance(value, str):
        value = value.strip("$€£ \xa0")
        if decimal is None and not value.endswith("000") and (marks := re.findall("[.,]", value)):
            decimal = "comma" if marks[0] == "." else "point"
    number = parse_number(value, decimal)
    if number is None or number < 0:
        return whole(value if number is None else number, "a cost", 0)  # which says what is wrong
    return number


def _typed_number_error(days: float) -> InputError:
    return InputError(
        f"the cell holds the plain number {days:g} but is formatted as a time, so Excel takes it for {days:g} days; "
        "write it like 14:30 or 0:45, or format the cell as a number"
    )


def excel_minutes(value: object) -> float | None:
    """Return the minutes in a cell that Excel holds as a time of day or a length of time."""
    if isinstance(value, TypedNumber):
        raise _typed_number_error(value)
    if isinstance(value, time):
        value = datetime.combine(datetime.min, value.replace(tzinfo=None)) - datetime.min
    return value / timedelta(minutes=1) if isinstance(value, timedelta) else None


def hour_of_day(hour: int, half: str | None) -> int:
    """`half` is "a" or "p" on a clock of twelve hours."""
    if not half:
        return hour
    return hour % 12 + 12 if half == "p" else hour % 12


def _clock_minutes(clock: re.Match[str], is_in_seconds: bool) -> float:
    hours, minutes, seconds, half = clock.groups()
    total = hour_of_day(int(hours), half) * 60 + int(minutes)  # Excel may save 0:45 as 12:45 AM
    if seconds:
        return total + float(seconds.replace(",", ".")) / 60
    return total / 60 if is_in_seconds else total  # then it is headed mm:ss


def _summed_minutes(text: str, decimal: str | None) -> float | None:
    """Add up the likes of 1 h 30 min. Return None if a part is unknown, or a unit comes twice."""
    parts = _AMOUNT.findall(text)
    amounts = [parse_number(amount, decimal) for amount, _ in parts]
    units = [MINUTES_PER_UNIT.get(word or "min") for _, word in parts]
    known = [amount * unit for amount, unit in zip(amounts, units, strict=True) if amount is not None and unit]
    return sum(known) if len(known) == len(parts) == len(set(units)) else None


def hhmm_minutes(number: float, value: object, form: str) -> int:
    """Return the minutes in the likes of 830. So too in 8.30, while a whole number of hours is at most two digits."""
    has_hours = form == HHMM and number < 100 and re.search("[.,]", str(value))
    hours, minutes = divmod(round(number * 100 if number % 1 or has_hours else number), 100)
    if minutes > 59 or number < 0:
        raise InputError(f"{shown(value)} is not a time written as HHMM")
    return hours * 60 + minutes


def _is_below_a_minute(unit: float | str) -> bool:
    return not isinstance(unit, str) and unit < 1


def _duration_minutes(value: object, unit: float | str, decimal: str | None) -> float | None:
    if (minutes := excel_minutes(value)) is not None:
        if minutes and minutes % DAY == 0:
            raise _typed_number_error(minutes / DAY)
        return minutes
    if (number := parse_number(value, decimal)) is not None:
        return hhmm_minutes(number, value, unit) if isinstance(unit, str) else number * unit
    text = " ".join(str(value).lower().split())
    if clock := _HOURS_AND_MINUTES.fullmatch(text):
        return _clock_minutes(clock, is_in_seconds=_is_below_a_minute(unit))
    if (days := _DAYS_AND_CLOCK.fullmatch(text)) and (clock := _HOURS_AND_MINUTES.fullmatch(days[2])):
        return int(days[1]) * DAY + _clock_minutes(clock, is_in_seconds=False)
    if iso := _ISO_DURATION.fullmatch(text):
        minutes = _summed_minutes(iso[2] or "", decimal or "point")
        return None if minutes is None else int(iso[1] or 0) * DAY + minutes
    return None if _AMOUNT.sub("", text) else _summed_minutes(text, decimal)


@lru_cache(maxsize=65536, typed=True)
def parse_duration(value: object, unit: float | str | None, decimal: str | None) -> float:
    """Return the duration in minutes. `unit` is the minutes in a plain number, or a form of HHMM."""
    unit = unit or 1
    minutes = _duration_minutes(value, unit, decimal)
    if minutes is None:
        raise InputError(f"{shown(value)} is not a duration; write minutes, or H:MM")
    least = 1e-9 if _is_below_a_minute(unit) else _NEARLY_A_MINUTE  # a column of seconds may have shorter work
    if minutes < least:
        raise InputError(f"the duration must be at least 1 minute, not {shown(value)}")
    return minutes


def whole_minutes(minutes: float, cell: Cell, safe_way: str, rounding: str | None, findings: Findings) -> int:
    """Round the minutes, with a notice unless an option says how. `safe_way` is the way that promises less."""
    nearest = math.floor(minutes + 0.5)
    error = abs(minutes - nearest)
    if error < _ROUNDING_DUST or (error < ONE_SECOND and not isinstance(cell.value, str | float)):
        return nearest
    way = "nearest" if error < ONE_SECOND else safe_way
    if rounding is None:
        cause = f"is rounded {way.replace('nearest', 'off')} to a minute; choose safe, nearest, up or down, as in"
        findings.notice(cell, advice(cause, option("round", "safe")))
    elif rounding != "safe":
        way = rounding
    return {"up": math.ceil(minutes), "down": math.floor(minutes), "nearest": nearest}[way]
