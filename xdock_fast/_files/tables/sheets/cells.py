"""Ids, numbers and durations, as spreadsheets write them."""

import math
import re
from datetime import datetime, time, timedelta
from functools import lru_cache

from ...._common.values import MAX_VALUE, InputError, shown, whole
from ...._model.clock import DAY
from ..reading import Cell, Findings
from ..vocabulary import MINUTES_PER_UNIT

_NUMBER = re.compile(r"[-+]?(\d[\d.,]*|[.,]\d+)([eE][-+]?\d{1,3})?")
ONE_SECOND = 1.01 / 60  # in minutes, with a little over: Excel's own rounding of a time
_NEARLY_A_MINUTE = 0.98  # 59 seconds
_ROUNDING_DUST = 1e-4  # minutes: what floats leave of a whole number, in any kind of cell
_THOUSANDS_SPACE = re.compile(r"(?<=\d)[ \xa0\u202f'](?=\d{3}\b)")
_GROUPED = {mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}([{mark}]\d{{3}})+") for mark in ".,"}
_HOURS_AND_MINUTES = re.compile(r"(\d{1,6}):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?(?: ?(?:h|hrs?|([ap])\.? ?m\.?))?")
_AMOUNT = re.compile(r"([\d.,]+) ?([a-z]*)\.? ?")
_PLACEHOLDERS = {"-", "--", "\u2013", "\u2014", "n/a", "na", "n/d", "none", "null", "nan", "ninguno", "ninguna"}


class TypedNumber(float):
    """A plain number that was typed into a cell formatted as a time."""


def is_blank(value: object) -> bool:
    return value is None or (isinstance(value, str) and len(value) < 8 and value.lower() in _PLACEHOLDERS)


def id_text(value: object) -> str:
    return str(int(value)) if isinstance(value, float) and value.is_integer() else str(value)


def loose_id(name: str) -> str:
    """What is left of an id once Excel or a typist has had it: no case, padding, leading zeros or ".0"."""
    number = re.fullmatch(r"'?0*(\d+)(?:[.,]0+)?", name)
    return number[1] if number else " ".join(name.casefold().split())


def _decimal_mark(text: str, value: str, decimal: str | None) -> str | None:
    """None if it has no decimals."""
    marks = re.findall("[.,]", text)
    if len(marks) == 1 and _GROUPED[marks[0]].fullmatch(text):
        if decimal is None:
            raise InputError(f"{shown(value)} could have decimals or thousands; --decimal point or comma settles it")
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
    """None if it is not a number at all."""
    number: float | None = None
    if isinstance(value, int | float) and not isinstance(value, bool):
        number = value
    elif isinstance(value, str):
        number = _number_in_text(value, decimal)
    if number is not None and not abs(number) <= MAX_VALUE:
        raise InputError(f"{shown(value)} is past the limit of {MAX_VALUE:,}")
    return number


def parse_cost(value: object, decimal: str | None) -> int:
    """Costs are whole, so 1,500 has thousands. Only the likes of 1.000 stay in doubt."""
    if isinstance(value, str):
        value = value.strip("$€£ \xa0")
        if decimal is None and not value.endswith("000") and (marks := re.findall("[.,]", value)):
            decimal = "comma" if marks[0] == "." else "point"
    number = parse_number(value, decimal)
    return whole(value if number is None else number, "a cost", 0)


def _typed_number_error(days: float) -> InputError:
    return InputError(
        f"the cell holds the plain number {days:g} but is formatted as a time, so Excel takes it for {days:g} days; "
        "write it like 14:30 or 0:45, or format the cell as a number"
    )


def excel_minutes(value: object) -> float | None:
    """A cell that Excel holds as a time of day or a length of time."""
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
    """Of the likes of 1 h 30 min. None if a part is unknown, or a unit comes twice."""
    parts = _AMOUNT.findall(text)
    amounts = [parse_number(amount, decimal) for amount, _ in parts]
    units = [MINUTES_PER_UNIT.get(word or "min") for _, word in parts]
    known = [amount * unit for amount, unit in zip(amounts, units, strict=True) if amount is not None and unit]
    return sum(known) if len(known) == len(parts) == len(set(units)) else None


def _duration_minutes(value: object, unit: float, decimal: str | None) -> float | None:
    if (minutes := excel_minutes(value)) is not None:
        if minutes and minutes % DAY == 0:
            raise _typed_number_error(minutes / DAY)
        return minutes
    if (number := parse_number(value, decimal)) is not None:
        return number * unit
    text = " ".join(str(value).lower().split())
    if clock := _HOURS_AND_MINUTES.fullmatch(text):
        return _clock_minutes(clock, is_in_seconds=unit < 1)
    return None if _AMOUNT.sub("", text) else _summed_minutes(text, decimal)


@lru_cache(maxsize=65536, typed=True)
def parse_duration(value: object, unit: float | None, decimal: str | None) -> float:
    """In minutes. `unit` is the minutes in a plain number."""
    unit = unit or 1
    minutes = _duration_minutes(value, unit, decimal)
    if minutes is None:
        raise InputError(f"{shown(value)} is not a duration; write minutes, or H:MM")
    least = 1e-9 if unit < 1 else _NEARLY_A_MINUTE  # a column of seconds may have shorter work
    if minutes < least:
        raise InputError(f"the duration must be at least 1 minute, not {shown(value)}")
    return minutes


def whole_minutes(minutes: float, cell: Cell, safe_way: str, rounding: str | None, findings: Findings) -> int:
    """Rounded, with a notice unless an option says how. `safe_way` is the way that promises less."""
    nearest = math.floor(minutes + 0.5)
    error = abs(minutes - nearest)
    if error < _ROUNDING_DUST or (error < ONE_SECOND and not isinstance(cell.value, str | float)):
        return nearest
    way = "nearest" if error < ONE_SECOND else safe_way
    if rounding is None:
        findings.notice(
            cell,
            f"is rounded {way.replace('nearest', 'off')} to a minute; --round safe|nearest|up|down settles it.",
        )
    elif rounding != "safe":
        way = rounding
    return {"up": math.ceil(minutes), "down": math.floor(minutes), "nearest": nearest}[way]
