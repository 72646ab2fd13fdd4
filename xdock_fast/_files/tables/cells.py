"""Ids, numbers and durations, as spreadsheets write them."""

import math
import re
from datetime import datetime, time, timedelta
from functools import lru_cache

from ..._model.values import MAX_VALUE, InputError, shown
from .reading import Cell, Findings
from .vocabulary import MINUTES_PER_UNIT

_NUMBER = re.compile(r"[-+]?(\d[\d.,]*|[.,]\d+)([eE][-+]?\d{1,3})?")
_GROUPED = {mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}([{mark}]\d{{3}})+") for mark in ".,"}
_HOURS_AND_MINUTES = re.compile(r"(\d{1,6}):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?(?: ?(?:h|hrs?))?")
_AMOUNT = re.compile(r"([\d.,]+) ?([a-z]*)\.? ?")
_PLACEHOLDERS = {"-", "--", "\u2013", "\u2014", "n/a", "na", "n/d", "none", "null", "nan", "ninguno", "ninguna"}
_EXCEL_DAY_ZERO = datetime(1899, 12, 31)


def is_blank(value: object) -> bool:
    return value is None or (isinstance(value, str) and len(value) < 8 and value.lower() in _PLACEHOLDERS)


def id_text(value: object) -> str:
    return str(int(value)) if isinstance(value, float) and value.is_integer() else str(value)


def loose_id(name: str) -> str:
    """What is left of an id once Excel or a typist has had it: no case, padding, leading zeros or ".0"."""
    number = re.fullmatch(r"'?0*(\d+)(?:[.,]0+)?", name)
    return number[1] if number else " ".join(name.casefold().split())


def parse_number(value: object, decimal: str | None) -> float | None:
    """None if it is not a number at all."""
    if isinstance(value, int | float) and not isinstance(value, bool):
        number = value
    elif isinstance(value, str) and _NUMBER.fullmatch(text := re.sub(r"(?<=\d)[ \xa0\u202f'](?=\d{3}\b)", "", value)):
        marks = re.findall("[.,]", text)
        if len(marks) == 1 and _GROUPED[marks[0]].fullmatch(text):
            if decimal is None:
                raise InputError(
                    f"{shown(value)} could have decimals or thousands; --decimal point or comma settles it"
                )
            point = "." if decimal == "point" else ","
        else:
            point = marks[-1] if marks and marks.count(marks[-1]) == 1 else "#"
        whole, _, fraction = text.partition(point)
        if not (re.fullmatch(r"[^.,]*", whole) or any(form.fullmatch(whole) for form in _GROUPED.values())):
            return None
        try:
            number = float(re.sub("[.,]", "", whole) + (f".{fraction}" if fraction else ""))
        except ValueError:
            return None
    else:
        return None
    if not abs(number) <= MAX_VALUE:
        raise InputError(f"{shown(value)} is past the limit of {MAX_VALUE:,}")
    return number


def excel_minutes(value: object) -> float | None:
    """A cell that Excel holds as a time of day or a length of time; past 24:00 it looks like a date in 1900."""
    if isinstance(value, time):
        value = datetime.combine(_EXCEL_DAY_ZERO, value.replace(tzinfo=None))
    if isinstance(value, datetime) and value.year <= 1900:
        value = value.replace(tzinfo=None) - min(_EXCEL_DAY_ZERO, datetime.combine(value, time()))
    return value / timedelta(minutes=1) if isinstance(value, timedelta) else None


@lru_cache(maxsize=65536, typed=True)
def parse_duration(value: object, unit: float | None, decimal: str | None) -> float:
    """In minutes. `unit` is the minutes in a plain number."""
    text = " ".join(str(value).lower().split())
    minutes = excel_minutes(value)
    if minutes is None and (number := parse_number(value, decimal)) is not None:
        minutes = number * (unit or 1)
    elif minutes is None and (clock := _HOURS_AND_MINUTES.fullmatch(text)):
        minutes = int(clock[1]) * 60 + int(clock[2]) + float((clock[3] or "0").replace(",", ".")) / 60
        minutes /= 60 if unit and unit < 1 and not clock[3] else 1  # headed mm:ss
    elif minutes is None and not _AMOUNT.sub("", text):
        parts = [
            (parse_number(amount, decimal), MINUTES_PER_UNIT.get(word or "min"))
            for amount, word in _AMOUNT.findall(text)
        ]
        known = [amount * size for amount, size in parts if amount is not None and size]
        units = [size for _, size in parts]
        minutes = sum(known) if len(known) == len(parts) == len(set(units)) else None
    if minutes is None:
        raise InputError(f"{shown(value)} is not a duration; write minutes, or H:MM")
    if minutes < (1e-9 if unit and unit < 1 else 0.98):
        raise InputError(f"the duration must be at least 1 minute, not {shown(value)}")
    return minutes


def whole_minutes(minutes: float, cell: Cell, safe_way: str, rounding: str | None, findings: Findings) -> int:
    """Rounded, with a notice unless an option says how. `safe_way` is the way that promises less."""
    nearest = math.floor(minutes + 0.5)
    error = abs(minutes - nearest)
    if error < 1e-4 or (error < 1.01 / 60 and not isinstance(cell.value, str | float)):  # Excel's rounding
        return nearest
    way = "nearest" if error < 1.01 / 60 else safe_way
    if rounding is None:
        findings.notice(
            cell,
            f"is rounded {way.replace('nearest', 'off')} to a minute; --round safe|nearest|up|down settles it.",
        )
    elif rounding != "safe":
        way = rounding
    return {"up": math.ceil(minutes), "down": math.floor(minutes), "nearest": nearest}[way]
