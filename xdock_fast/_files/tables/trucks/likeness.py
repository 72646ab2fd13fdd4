"""This module says which field a column looks like, by its heading and its cells. That only ever words a message."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache
from statistics import median

from ...._common.text import plain, words
from ...._common.values import InputError
from ...._model.clock import DAY
from ..sheets.cells import is_blank, is_read_by, parse_amount, parse_duration
from ..sheets.header import Table
from ..times.in_cells import Moment, parse_moment
from ..units import minutes_in_unit
from ..vocabulary import COLUMN_NAMES, is_ordinary, means_gone, side_named, spaced

SAMPLED_ROWS = 200  # enough to tell what a column holds, however long the table is
_MOST = 0.8  # of a column's filled cells must fit, since a few may be notes
_LONGEST_NAME = 4  # words
_MOST_DIRECTIONS = 6  # different words
_AS_IT_HAPPENED = {
    "arrival": "actual_arrival",
    "slot_start": "actual_start",
    "slot_end": "actual_end",
    "due": "actual_end",
}
_MORE_HINTS = {
    "tardiness_cost": ("penalty", "detention", "demurrage", "latefee", "laterate", "penalizacion", "multa"),
    "cancelled": ("cancel", "cancellation", "cancelacion", "noshow"),
    "quantity": ("pallet", "pallets", "cases", "cartons", "pieces", "qty", "quantity", "weight", "palets", "bultos"),
}
TIMES = ("arrival", "due", "due_from", "last_call", "actual_arrival", "actual_start", "actual_end")


@cache
def _fields_by_name() -> dict[str, list[str]]:
    fields: dict[str, list[str]] = {}
    for field, names in (*COLUMN_NAMES.items(), *_MORE_HINTS.items()):
        for name in names:
            fields.setdefault(name, []).append(field)
    return fields


def hinted_fields(heading: object) -> list[str]:
    """Return the fields whose names stand within this heading, those with the longest names first."""
    text = str(heading or "")[:200]
    parts = words(spaced(text))
    runs = (parts[at : at + size] for size in range(_LONGEST_NAME, 0, -1) for at in range(len(parts) - size + 1))
    fields = [field for run in runs for field in _fields_by_name().get(plain(" ".join(run)), ())]
    if {"actual", "real"} & set(parts):
        fields = [_AS_IT_HAPPENED.get(field, field) for field in fields]
    if not fields and minutes_in_unit(text):
        return ["duration"]
    return list(dict.fromkeys(fields))


def _moment(value: object) -> Moment | None:
    with suppress(InputError):
        return parse_moment(value, None, "point")
    return None


def typical_time(values: Sequence[object]) -> float:
    """Return their median, in minutes from some midnight."""
    moments = filter(None, map(_moment, values))
    return median([one.minutes + DAY * next(filter(None, one.days or ()), 0) for one in moments] or [0])


class Column:
    """It is a sample of one column's filled cells."""

    def __init__(self, table: Table, index: int, rows: list[list[object]]) -> None:
        self.index = index
        self.hints = hinted_fields(table.headings[index])
        self._unit = minutes_in_unit(table.with_unit(index))
        self.values = [row[index] for row in rows if not is_blank(row[index])]
        self.is_full = len(self.values) >= _MOST * len(rows)

    def mostly(self, fits: Callable[[object], object]) -> bool:
        return bool(self.values) and sum(bool(fits(value)) for value in self.values) >= _MOST * len(self.values)

    def holds_clock_times(self) -> bool:
        return self.mostly(lambda value: (one := _moment(value)) and not one.is_number and one.has_time)

    def holds_dates(self) -> bool:
        return self.mostly(lambda value: (one := _moment(value)) and one.days and not one.minutes)

    def holds_numbers(self) -> bool:
        return self.mostly(lambda value: is_read_by(parse_amount, value, "point"))

    def holds_durations(self) -> bool:
        return self.mostly(lambda value: is_read_by(parse_duration, value, self._unit, "point"))

    def is_quantity(self) -> bool:
        return "quantity" in self.hints and self.holds_numbers()

    def holds_sides(self) -> bool:
        return self.mostly(lambda value: side_named(str(value)))

    def merit_as(self, field: str) -> tuple[float, ...] | None:
        """Rate it as a field that every table needs, or return None if its cells rule that out."""
        is_hinted = field in self.hints
        by_heading = is_hinted, not self.hints  # one that hints at another field comes last
        distinct = len(set(self.values))
        is_clock = self.holds_clock_times()
        if field == "due" and (is_clock or self.holds_numbers()):
            return is_hinted, is_clock, not self.hints, self.is_full, typical_time(self.values)
        if field == "duration" and self.holds_durations() and (is_hinted or not (is_clock or self.is_quantity())):
            return *by_heading, self.is_full, typical_time(self.values) < DAY // 2
        if is_clock or not self.is_full:
            return None
        if field == "direction" and distinct <= _MOST_DIRECTIONS and not self.holds_numbers():
            is_status = any(means_gone(str(value)) or is_ordinary(str(value), "outbound") for value in self.values)
            return self.holds_sides(), not is_status, *by_heading, distinct == 2
        if field == "id" and distinct > 1:
            return distinct == len(self.values), *by_heading, not self.holds_numbers(), distinct
        return None
