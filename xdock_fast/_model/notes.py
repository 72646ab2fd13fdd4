"""This module says what an instance remembers of how it was read. None of it is saved with the instance."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from .settings import NO_GRACE, NUMBERS, BreakRule, Grace, ShiftRule


class TableNotes(NamedTuple):
    columns: tuple[tuple[str, str], ...] = ()  # each field, and the heading or option that gave it
    unread: tuple[str, ...] = ()  # the headings of the columns that gave nothing
    words: tuple[tuple[str, str, str], ...] = ()  # a field, one of its words, and how that was taken
    left_out: tuple[tuple[str, tuple[str, ...]], ...] = ()  # each reason, and its trucks
    own_headings: tuple[str, ...] = ()  # the planner's columns that the work list carries through
    own_rows: tuple[tuple[Any, ...], ...] = ()  # their cells, for each job
    planned_by: frozenset[str] = frozenset()  # those of the headings that gave a time, a link or a cost
    doors: tuple[str, ...] = ()  # for each job, if it has a column for them
    actual_columns: tuple[str, ...] = ()  # the actual times that it has a column for, even an empty one
    record_faults: str | None = None  # what is wrong with its actual times, which matters only once they count


@dataclass(frozen=True)
class Notes:
    given: frozenset[str] = frozenset({*NUMBERS, "breaks", "shifts"})  # an earlier plan may supply the other settings
    breaks: tuple[BreakRule, ...] | None = None  # the rules from which the instance's own were laid out, if any
    shifts: tuple[ShiftRule, ...] | None = None
    grace: Grace = NO_GRACE  # by which its windows have been widened
    zone: str | None = None
    numbers: str | None = None  # what a plain number means as a time
    date_order: str | None = None
    table: TableNotes = field(default_factory=TableNotes)
    notices: tuple[str, ...] = ()
