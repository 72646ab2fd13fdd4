"""What an instance remembers of how it was read. None of it changes the problem, and none is saved with it."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

SETTINGS = ("earliness_cost", "tardiness_cost", "team_cost", "transfer_time", "breaks", "shifts")


class DailyBreak(NamedTuple):
    """In minutes on the wall clock from a midnight. Its end may be on the next day."""

    start: int
    end: int
    side: str | None
    teams: tuple[int, ...] | None


class TableNotes(NamedTuple):
    columns: tuple[tuple[str, str], ...] = ()  # each field, and the heading or option that gave it
    left_out: tuple[tuple[str, tuple[str, ...]], ...] = ()  # each reason, and its trucks
    own_headings: tuple[str, ...] = ()  # the planner's columns that the work list carries through
    own_rows: tuple[tuple[Any, ...], ...] = ()  # their cells, for each job
    last_calls: tuple[tuple[int, int], ...] = ()  # jobs, and the latest departures that they should not miss


@dataclass(frozen=True)
class Notes:
    given: frozenset[str] = frozenset(SETTINGS)  # by the file or an option; an earlier plan may supply the others
    zone: str | None = None
    numbers: str | None = None  # what a plain number means as a time
    date_order: str | None = None
    daily_breaks: tuple[DailyBreak, ...] = ()
    repeats: int = 0  # so many of the instance's last breaks are the daily ones, day by day
    table: TableNotes = field(default_factory=TableNotes)
    notices: tuple[str, ...] = ()
