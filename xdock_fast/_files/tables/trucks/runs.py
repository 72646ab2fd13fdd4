"""An id need only be unique within its date, as a route that runs every day is. Each of its rows is one run."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from contextlib import suppress
from datetime import date
from functools import cached_property

from ...._model.past.earlier import dated_id
from ...._model.values import InputError, shown
from ..reading import Findings, Reading
from ..sheets.cells import is_blank
from ..sheets.header import Record
from ..times.date_order import date_order
from ..times.in_cells import Moment, parse_date, parse_moment
from ..times.timeline import dates_of
from .rows import Truck, TruckRows

_DATED_COLUMNS = ("date", "arrival_date", "arrival", "slot_start", "slot", "due_date", "due", "slot_end")
_NEAR_RUNS = 2  # on each side of a date: a cancelled one, and the one that was booked in its place


class Runs:
    """Gives each truck whose id comes back its date as a part of its job's id."""

    def __init__(self, rows: TruckRows, reading: Reading) -> None:
        self._rows, self._reading = rows, reading
        self._named: dict[tuple[str, str], list[Truck]] = defaultdict(list)
        self._by_day: dict[tuple[str, str], tuple[list[int], list[Truck]]] = {}
        for trucks in rows.trucks.values():
            for truck in trucks:
                self._named[truck.side, truck.name].append(truck)
        repeated = [runs for (_, name), runs in self._named.items() if len(runs) > 1 and name]
        self.go_by_date = bool(repeated)
        for runs in repeated:
            self._tell_apart(runs)
        for truck in rows.gone:
            runs = self._named[truck.side, truck.name]
            if self.go_by_date or not runs:  # otherwise it was booked again
                runs.append(truck)

    @cached_property
    def _date_order(self) -> str | None:
        dates = dates_of(self._rows.entries)
        return date_order(dates, self._reading.date_order, Findings()) if dates else None  # the timeline tells of it

    def _moment(self, record: Record, column: str) -> Moment | None:
        value = record.get(column)
        with suppress(InputError):
            if not is_blank(value):
                return parse_date(value) if column.endswith("date") else parse_moment(value, self._reading.numbers)
        return None

    def day_of(self, record: Record) -> int | None:
        """The ordinal of a row's date."""
        for column in _DATED_COLUMNS if self.go_by_date and self._date_order else ():
            if (moment := self._moment(record, column)) and moment.days:
                return getattr(moment.days, str(self._date_order))
        return None

    def _tell_apart(self, runs: list[Truck]) -> None:
        rows: dict[int | None, int] = {}
        for truck in runs:
            day = self.day_of(truck.record)
            if (row := rows.setdefault(day, truck.record.number)) != truck.record.number:
                cause = (
                    f"duplicate id {shown(truck.name)}: it is also in row {row}{', on the same date' if day else ''}"
                )
                self._rows.findings.fault(truck.record.cell("id"), cause)
            elif day:
                truck.job["id"] = dated_id(truck.name, date.fromordinal(day))

    def names(self, side: str) -> list[str]:
        return [name for its_side, name in self._named if its_side == side]

    def all_named(self, side: str, name: str) -> list[Truck]:
        return self._named[side, name]

    def _comes_too_late(self, source: Truck, target: Truck) -> bool:
        """By times that have their own dates, as where a night route leaves before the next one comes in."""
        arrives, leaves = self._moment(source.record, "arrival"), self._moment(target.record, "due")
        if not (arrives and leaves and arrives.days and leaves.days):
            return False
        first, second = ((getattr(one.days, str(self._date_order)) or 0, one.minutes) for one in (arrives, leaves))
        return first > second

    def linked_to(self, truck: Truck, side: str, name: str) -> Truck:
        """The run on the truck's date; or else the last source before it, or the first outbound run after it."""
        runs = self._named[side, name]
        if len(runs) == 1:
            return runs[0]
        own_day = self.day_of(truck.record) or 0

        def unfitness(run: Truck) -> tuple[bool, bool, int, bool]:
            source, target = (run, truck) if side == "inbound" else (truck, run)
            days_later = (self.day_of(run.record) or 0) - own_day
            is_backwards = days_later > 0 if side == "inbound" else days_later < 0
            return is_backwards, self._comes_too_late(source, target), abs(days_later), run.is_left_out

        return min(self._near(side, name, own_day), key=unfitness)

    def on_or_after(self, day: int, name: str) -> Truck:
        """The outbound run."""

        def unfitness(run: Truck) -> tuple[bool, int, bool]:
            days_later = (self.day_of(run.record) or 0) - day
            return days_later < 0, abs(days_later), run.is_left_out

        return min(self._near("outbound", name, day), key=unfitness)

    def _near(self, side: str, name: str, day: int) -> list[Truck]:
        """A route may run for years, and only a few of its runs can be meant."""
        if (side, name) not in self._by_day:
            runs = sorted(self._named[side, name], key=lambda run: self.day_of(run.record) or 0)
            self._by_day[side, name] = [self.day_of(run.record) or 0 for run in runs], runs
        days, runs = self._by_day[side, name]
        return runs[max(0, bisect_left(days, day) - _NEAR_RUNS) : bisect_right(days, day) + _NEAR_RUNS]
