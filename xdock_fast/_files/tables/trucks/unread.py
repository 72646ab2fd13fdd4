"""A column that no field reads gets a notice if it looks as if it matters, with the option to read it."""

from collections.abc import Callable, Iterable
from functools import cached_property

from ...._common.advice import advice, option
from ...._common.notices import tell
from ...._common.values import listed
from ...._model.jobs import COSTS
from ..reading import Reading
from ..sheets.cells import is_blank
from ..sheets.header import Table
from ..vocabulary import means_gone, progress_named, side_named
from .likeness import SAMPLED_ROWS, TIMES, Column, typical_time

_MOST_STATUSES = 30  # different texts in a sample: with more, the column is no status, and the sample must do
_INSTEAD = {
    "direction": "give it for all rows with --side inbound or --side outbound",
    "duration": "work it out with --duration MINUTES or --minutes-per COLUMN=MINUTES",
    "due": "name a slot's end with --column slot_end=NAME, or work it out with --due-after MINUTES",
}
_WITH_NO_COLUMN = {
    "direction": option("side", "inbound"),
    "duration": option("duration", "MINUTES"),
    "due": option("due-after", "MINUTES"),
}
_NEEDED_FIRST = "due", "id", "duration", "direction"  # the easiest to tell first, so that no other takes its column

NamesTrucks = Callable[[object, str], bool]  # whether a cell lists only ids of this side


class Unread:
    """It is asked once the table has been read as far as it can be."""

    def __init__(self, table: Table, reading: Reading) -> None:
        self._table = table
        self._reading = reading

    def places(self) -> list[int]:
        table = self._table
        named = map(table.place_of, self._reading.named_columns())
        read = {*table.position.values(), *table.also_read, *named}
        unread = (index for index in range(len(table.headings)) if index not in read)
        return [index for index in unread if table.headings[index] is not None or table.is_filled(index)]

    @cached_property
    def _rows(self) -> list[list[object]]:
        return self._table.sample(SAMPLED_ROWS)

    def _column(self, index: int) -> Column:
        return Column(self._table, index, self._rows)

    def option_for_sides(self) -> str | None:
        """Return the option that reads the directions from a column that plainly has them."""
        columns = (column for column in map(self._column, self.places()) if column.holds_sides())
        return next((self._table.column_option("direction", column.index) for column in columns), None)

    def option_for_ids(self) -> str | None:
        """Return the option that reads dates which are in a column of their own, or else other ids."""
        columns = list(map(self._column, self.places()))
        if dates := next(filter(self._as_dates, columns), None):
            return self._table.column_option("date", dates.index)
        merits = {column: merit for column in columns if (merit := column.merit_as("id")) and merit[0]}
        return self._table.column_option("id", max(merits, key=merits.__getitem__).index) if merits else None

    def cure_for_missing(self, missing: list[str]) -> str:
        """Name the likeliest column for each field, or else what stands in for one."""
        table = self._table
        free = list(map(self._column, self.places()))
        sentences = []
        options = {}
        for field in sorted(missing, key=_NEEDED_FIRST.index):
            merits = {column: merit for column in free if (merit := column.merit_as(field))}
            if merits:
                best, *others = sorted(merits, key=merits.__getitem__, reverse=True)
                free.remove(best)
                options[field] = table.column_option(field, best.index)
                perhaps = f", or else {listed((table.name_of(other.index) for other in others), 5)}" if others else ""
                sentences.append(f"The {field} may be {table.name_of(best.index)}{perhaps}.")
            elif field == "duration" and (count := next(filter(Column.is_quantity, free), None)):
                options[field] = option("minutes-per", f"{table.headings[count.index]}=MINUTES")
            else:
                options[field] = _WITH_NO_COLUMN.get(field, option("column", f"{field}=NAME"))
            if field in _INSTEAD:
                sentences.append(f"With no column for the {field}, {_INSTEAD[field]}.")
        return advice(" ".join([*sentences, "To read the table so, give"]), *(options[field] for field in missing))

    def _is_wanted(self, field: str) -> bool:
        return not self._table.has(field) and field not in self._reading.columns

    def _as_status(self, column: Column) -> str | None:
        """A cancellation may be in one row of many, so all of a column's words are looked at."""
        if self._reading.columns.get("status") == "":
            return None
        values = set(column.values)
        if len(values) <= _MOST_STATUSES:
            values = set(self._table.values(column.index))
        texts = [value for value in values if isinstance(value, str)]
        has_cancellations = any(map(means_gone, texts))
        if self._is_wanted("status") and "cancelled" not in column.hints:
            has_progress = any(progress_named(text, "outbound") for text in texts)
            if has_cancellations or has_progress or ("status" in column.hints and not column.holds_clock_times()):
                return "status"
        is_flag = has_cancellations or (values and "cancelled" in column.hints)
        return "cancelled" if is_flag and self._is_wanted("cancelled") else None

    def _as_links(self, column: Column, sides: list[str | None], names_trucks: NamesTrucks) -> str | None:
        for field, own, other in (("sources", "outbound", "inbound"), ("feeds", "inbound", "outbound")):
            filled_on = {side for row, side in zip(self._rows, sides, strict=True) if not is_blank(row[column.index])}
            is_one_sided = filled_on - {None} == {own} or (own in filled_on and not column.holds_numbers())
            lists = [row[column.index] for row, side in zip(self._rows, sides, strict=True) if side == own]
            lists = [cell for cell in lists if not is_blank(cell)]
            if self._is_wanted(field) and is_one_sided and all(names_trucks(cell, other) for cell in lists):
                return field
        return None

    def _as_hinted(self, column: Column) -> str | None:
        """A second arrival or due time may be the better one. Any other field is offered only if it has no column."""
        has_plain_times = self._table.has("due") and self._column(self._table.position["due"]).holds_numbers()
        is_time = column.holds_clock_times() or (has_plain_times and column.holds_numbers())
        fits = {
            **dict.fromkeys(TIMES, is_time),
            **dict.fromkeys(COSTS, column.holds_numbers()),
            "duration": column.holds_durations(),
            "door": bool(column.values) and not is_time,
        }
        field = next((field for field in column.hints if fits.get(field)), None)
        is_open = field and (
            self._is_wanted(field) or (field in ("arrival", "due") and field not in self._reading.columns)
        )
        return field if is_open else None

    def _as_dates(self, column: Column) -> str | None:
        return "date" if column.holds_dates() and len(set(column.values)) > 1 and self._is_wanted("date") else None

    def _likeliest_arrival(self, columns: Iterable[Column]) -> Column | None:
        """Return the last of the columns of times that come before the due time."""
        table = self._table
        due = self._column(table.position["due"]) if table.has("due") else None
        latest = typical_time(due.values) if due else float("inf")
        times = {column: typical_time(column.values) for column in columns if column.holds_clock_times()}
        return max(times, key=lambda column: (times[column] <= latest, times[column]), default=None)

    def doubts(
        self, side_of: Callable[[list[object]], str | None], names_trucks: NamesTrucks, *, is_dated: bool
    ) -> dict[int, str]:
        """Return the field that each column looks like, of those that look as if they matter."""
        table = self._table
        rivals = {index for field in table.position for index in table.places(field)}  # which have had their notice
        columns = [self._column(index) for index in self.places() if index not in rivals]
        sides = list(map(side_of, self._rows)) if columns else []
        found = {}
        for column in columns:
            field = self._as_status(column) or self._as_links(column, sides, names_trucks) or self._as_hinted(column)
            field = field or (None if is_dated else self._as_dates(column))
            if not field and self._is_wanted("direction") and column.holds_sides():
                field = "direction" if len(set(map(side_named, map(str, column.values))) - {None}) > 1 else None
            if field:
                found[column.index] = field
        if self.lacks_booked_arrivals() and "arrival" not in found.values():
            others = (column for column in columns if column.index not in found and not set(column.hints) & set(TIMES))
            if arrival := self._likeliest_arrival(others):
                found[arrival.index] = "arrival"
        return found

    def lacks_booked_arrivals(self) -> bool:
        table = self._table
        if "arrival" in self._reading.columns or table.has("slot") or table.has("slot_start"):
            return False
        return not table.has("arrival") or table.position["arrival"] in table.places("actual_arrival")

    def tell(self, doubts: dict[int, str]) -> None:
        table = self._table
        for index, field in doubts.items():
            cause = f"the column {table.name_of(index)} is not read, but looks like the field {field}"
            tell(advice(f"{table.sheet.place}: {cause}; to read it so, give", table.column_option(field, index)))
