"""An id need only be unique within its date, as a route that runs every day is. Each of its rows is one visit."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from contextlib import suppress
from datetime import date
from functools import cached_property

from ...._common.advice import advice
from ...._common.values import InputError, shown
from ...._model.past.earlier import dated_id
from ..reading import Findings, Reading
from ..sheets.cells import EXCEL, is_blank
from ..sheets.header import Table, TableRow
from ..times.date_order import date_order
from ..times.in_cells import Moment, parse_date, parse_moment
from ..times.timeline import dates_of
from .rows import TruckRows
from .truck import Truck
from .unread import Unread
from .words import has_unknown_status

_DATED_COLUMNS = ("date", "arrival_date", "arrival", "slot_start", "slot", "due_date", "due", "slot_end")
_NEAR_VISITS = 2  # on each side of a date: a cancelled one, and the one that was booked in its place


class Recurring:
    """It gives each truck whose id comes back its date as a part of its job's id."""

    def __init__(self, rows: TruckRows, reading: Reading) -> None:
        self._rows = rows
        self._reading = reading
        self._named: dict[tuple[str, str], list[Truck]] = defaultdict(list)
        self._by_day: dict[tuple[str, str], tuple[list[int], list[Truck]]] = {}
        self._other_ids: dict[Table, str | None] = {}
        for trucks in rows.trucks.values():
            for truck in trucks:
                self._named[truck.side, truck.name].append(truck)
        repeated = [visits for (_, name), visits in self._named.items() if len(visits) > 1 and name]
        self.go_by_date = bool(repeated)
        for visits in repeated:
            self._tell_apart(visits)
        for truck in rows.gone:
            visits = self._named[truck.side, truck.name]
            if self.go_by_date or not visits:  # otherwise it was booked again
                visits.append(truck)

    @cached_property
    def _date_order(self) -> str | None:
        dates = dates_of(self._rows.entries)
        return date_order(dates, self._reading.date_order, Findings()) if dates else None  # the timeline tells of it

    def _moment(self, row: TableRow, column: str) -> Moment | None:
        value = row.get(column)
        serials = row.table.sheet.serials
        numbers = serials if self._reading.numbers == EXCEL else self._reading.numbers
        with suppress(InputError):
            if not is_blank(value):
                return parse_date(value, serials) if column.endswith("date") else parse_moment(value, numbers)
        return None

    def day_of(self, row: TableRow) -> int | None:
        """Return the ordinal of a row's date."""
        for column in _DATED_COLUMNS if self.go_by_date and self._date_order else ():
            if (moment := self._moment(row, column)) and moment.days:
                return getattr(moment.days, str(self._date_order))
        return None

    def _duplicate_fault(self, first: Truck, second: Truck, day: int | None) -> str:
        """One of them may be a booking that has been replaced."""
        when = ", on the same date" if day else ""
        cause = f"duplicate id {shown(first.name)}: it is also in row {first.row.number}{when}, with other times"
        for truck in (first, second):
            if has_unknown_status(truck.row, truck.side):
                cure = truck.row.value_option("status", "cancelled")
                return advice(f"{cause}; if {shown(truck.row['status'])} means that a row no longer holds, give", cure)
        table = first.row.table
        if table not in self._other_ids:
            self._other_ids[table] = Unread(table, self._reading).option_for_ids()
        other = self._other_ids[table]
        return advice(f"{cause}; another column may tell the rows apart, as with", other) if other else cause

    def _tell_apart(self, visits: list[Truck]) -> None:
        firsts: dict[int | None, Truck] = {}
        for truck in visits:
            day = self.day_of(truck.row)
            first = firsts.setdefault(day, truck)
            if first is not truck:
                self._rows.findings.fault(truck.row.cell("id"), self._duplicate_fault(first, truck, day))
            elif day:
                truck.job["id"] = dated_id(truck.name, date.fromordinal(day))

    def names(self, side: str) -> list[str]:
        return [name for its_side, name in self._named if its_side == side]

    def all_named(self, side: str, name: str) -> list[Truck]:
        return self._named[side, name]

    def _comes_too_late(self, source: Truck, target: Truck) -> bool:
        """Judge by times that have their own dates, as where a night route leaves before the next one comes in."""
        arrives = self._moment(source.row, "arrival")
        leaves = self._moment(target.row, "due")
        if not (arrives and leaves and arrives.days and leaves.days):
            return False
        first, second = ((getattr(one.days, str(self._date_order)) or 0, one.minutes) for one in (arrives, leaves))
        return first > second

    def linked_to(self, truck: Truck, side: str, name: str) -> Truck:
        """Return the visit on the truck's date, or else the last source before it or the next outbound visit."""
        visits = self._named[side, name]
        if len(visits) == 1:
            return visits[0]
        own_day = self.day_of(truck.row) or 0

        def unfitness(visit: Truck) -> tuple[bool, bool, int, bool]:
            source, target = (visit, truck) if side == "inbound" else (truck, visit)
            days_later = (self.day_of(visit.row) or 0) - own_day
            is_backwards = days_later > 0 if side == "inbound" else days_later < 0
            return is_backwards, self._comes_too_late(source, target), abs(days_later), visit.is_left_out

        return min(self._near(side, name, own_day), key=unfitness)

    def on_or_after(self, day: int, name: str) -> Truck:
        """Return the outbound visit."""

        def unfitness(visit: Truck) -> tuple[bool, int, bool]:
            days_later = (self.day_of(visit.row) or 0) - day
            return days_later < 0, abs(days_later), visit.is_left_out

        return min(self._near("outbound", name, day), key=unfitness)

    def _near(self, side: str, name: str, day: int) -> list[Truck]:
        """A route may run for years, and only a few of its visits can be meant."""
        if (side, name) not in self._by_day:
            visits = sorted(self._named[side, name], key=lambda visit: self.day_of(visit.row) or 0)
            self._by_day[side, name] = [self.day_of(visit.row) or 0 for visit in visits], visits
        days, visits = self._by_day[side, name]
        return visits[max(0, bisect_left(days, day) - _NEAR_VISITS) : bisect_right(days, day) + _NEAR_VISITS]
