"""Puts a table's times on one line: whole minutes from an origin."""

import re
from collections.abc import Sequence
from datetime import datetime, timedelta, timezone, tzinfo
from typing import NamedTuple

from ..._model.clock import UNDATED
from ..._model.values import InputError, shown
from .cells import whole_minutes
from .moments import DAY, Moment, parse_moment
from .reading import Cell, Findings, Reading, tell

_MINUTE = timedelta(minutes=1)


class Entry(NamedTuple):
    cell: Cell
    moment: Moment
    is_due: bool
    arrival: int | None = None  # for a due time, the entry of the same truck's arrival
    borrowed_date: bool = False  # its date comes from another cell


def _hhmm(minutes: int) -> str:
    return f"{minutes // 60:02d}:{minutes % 60:02d}"


class Timeline:
    """`times` has each entry's time, and `origin` the clock time of 0 (None if the times are plain numbers)."""

    def __init__(self, entries: Sequence[Entry], reading: Reading, findings: Findings) -> None:
        self._entries, self._reading, self._findings = entries, reading, findings
        self.origin: datetime | None = None
        self.times = [
            int(moment.minutes)
            if moment.minutes % 1 == 0
            else whole_minutes(moment.minutes, cell, "down" if is_due else "up", reading.rounding, findings)
            for cell, moment, is_due, _, _ in entries
        ]
        kinds = [
            "a plain number" if entry.moment.is_number else "dated" if entry.moment.days else "undated"
            for entry in entries
        ]
        usual = max(sorted(set(kinds)), key=kinds.count, default="a plain number")
        odd = [(entry.cell, kind) for entry, kind in zip(entries, kinds, strict=True) if kind != usual]
        for cell, kind in odd:
            cure = (
                "--numbers says what a number means"
                if "a plain number" in (kind, usual)
                else "give every time a date, or none"
            )
            findings.fault(cell, f"{shown(cell.value)} is {kind}, but the usual time here is {usual}; {cure}")
        if not odd:
            {"a plain number": self._check_numbers, "dated": self._place_dated, "undated": self._place_undated}[usual]()

    def _check_numbers(self) -> None:
        if self._reading.numbers:
            return
        cure = "--numbers minutes, hours, hhmm or excel says what it means"
        for (cell, moment, is_due, _, _), time in zip(self._entries, self.times, strict=True):
            if (moment.minutes % 1 and not self._reading.rounding) or re.fullmatch(r"0\d[0-5]\d", str(cell.value)):
                self._findings.fault(cell, f"{shown(cell.value)} may not be a count of minutes; {cure}")
            elif time < 0 and not is_due:
                self._findings.fault(cell, f"an arrival must be at least 0, not {shown(cell.value)}")
        if len(set(self.times)) >= 6 and all(100 <= time <= 2400 and time % 100 < 60 for time in self.times):
            self._findings.notice(
                self._entries[0].cell, f"is read as minutes, though every time could be HHMM; {cure}."
            )

    def _busy_stretches(self, times: list[int]) -> list[tuple[int, int]]:
        """The minutes of the day that are not empty: each time, and each truck's wait from arrival to due time."""
        stretches = {(time, time) for time in times}
        for entry, due in zip(self._entries, times, strict=True):
            if entry.arrival is not None and due >= (arrival := times[entry.arrival]):
                stretches.add((arrival, due))
            elif entry.arrival is not None and arrival - due > DAY // 2:
                stretches |= {(arrival, DAY), (0, due)}
        return sorted(stretches)

    def _day_start(self, times: list[int]) -> int:
        if self._reading.day_start is not None:
            moment = parse_moment(self._reading.day_start)
            if moment.is_number or moment.days or not 0 <= moment.minutes < DAY:
                raise InputError(
                    f"--day-start must be a time of day such as 06:00, not {shown(self._reading.day_start)}"
                )
            return int(moment.minutes)
        stretches = self._busy_stretches(times)
        start, reached, longest = 0, stretches[0][0], stretches[0][0] + DAY - max(end for _, end in stretches)
        for opens, closes in stretches:
            if opens - reached > longest:
                start, longest = opens, opens - reached
            reached = max(reached, closes)
        if start:
            tell(
                f"The times have no dates and seem to cross midnight: the day is taken to start at {_hhmm(start)}, "
                "after the longest empty stretch. --day-start HH:MM overrides that."
            )
        return start

    def _place_undated(self) -> None:
        self.origin = datetime.combine(UNDATED, datetime.min.time())
        for entry, time in zip(self._entries, self.times, strict=True):
            if entry.moment.offset != self._entries[0].moment.offset or time < 0:
                self._findings.fault(
                    entry.cell, f"{shown(entry.cell.value)} needs a date to be set against the other times"
                )
        # Times past 24:00 say themselves which day they are on.
        if max(self.times) <= DAY or self._reading.day_start:
            start = self._day_start(
                [time % DAY for time in self.times] if DAY in self.times and min(self.times) < DAY // 4 else self.times
            )
            self.times = [time + DAY * (time < start) for time in self.times]
        self._roll_dues_over()

    def _roll_dues_over(self) -> None:
        for index, entry in enumerate(self._entries):
            has_own_date = entry.moment.days and not entry.borrowed_date
            if (
                entry.arrival is not None
                and not has_own_date
                and self.times[entry.arrival] - self.times[index] > DAY // 2
            ):
                self.times[index] += DAY
                self._findings.notice(
                    entry.cell, "is long before the truck's arrival, so it is taken to be on the next day."
                )

    def _date_order(self) -> str | None:
        """Whether days or months come first; None if some date cannot be read."""
        dated = {entry.moment.days: entry.cell for entry in reversed(self._entries) if entry.moment.days}
        orders = [self._reading.date_order] if self._reading.date_order else ["dmy", "mdy"]
        spans = {}
        for order in orders:
            if all(ordinals := [getattr(days, order) for days in dated]):
                spans[order] = max(ordinals) - min(ordinals)
        if not spans:
            order = max(
                orders, key=lambda order: sum(getattr(entry.moment.days, order) is not None for entry in self._entries)
            )
            for entry in self._entries:
                if getattr(entry.moment.days, order) is None:
                    self._findings.fault(
                        entry.cell, f"{shown(entry.cell.value)} is not a date in the table's --date-order, {order}"
                    )
            return None
        doubtful = [cell for days, cell in dated.items() if days.dmy != days.mdy]
        if len(spans) == 1 or not doubtful:
            return next(iter(spans))
        cell, cure = min(doubtful, key=lambda cell: cell.row), "--date-order dmy or mdy settles it"
        looks_american = bool(re.search(r"\d ?[AP]M", str(cell.value)))
        order = min(spans, key=lambda order: (spans[order], (order == "mdy") != looks_american))
        # One date, or days in a row against whole months apart, leaves no doubt about the plan.
        if len(dated) > 1 and not (spans[order] <= 14 and max(spans.values()) >= 27):
            self._findings.fault(cell, f"{shown(cell.value)} could have the day or the month first; {cure}")
        else:
            self._findings.notice(cell, f"is read with the {'day' if order == 'dmy' else 'month'} first; {cure}.")
        return order

    def _offset_in(self, zone: tzinfo, local: int, cell: Cell) -> int:
        moment = datetime.fromordinal(local // DAY) + local % DAY * _MINUTE
        first, second = (moment.replace(tzinfo=zone, fold=fold).utcoffset() or timedelta() for fold in (0, 1))
        if first != second:
            self._findings.fault(
                cell, f"{shown(cell.value)} falls in a clock change; write it with its offset, such as +01:00"
            )
        return first // _MINUTE

    def _place_dated(self) -> None:
        order, zone, entries = self._date_order(), self._reading.zone(), self._entries
        if order is None:
            return
        self.times = [
            getattr(entry.moment.days, order) * DAY + time for entry, time in zip(entries, self.times, strict=True)
        ]
        self._roll_dues_over()
        has_offsets = zone is not None or any(entry.moment.offset is not None for entry in entries)
        offsets, has_times = [], any(entry.moment.has_time for entry in entries)
        for (cell, moment, *_), local in zip(entries, self.times, strict=True):
            if not has_times:
                self._findings.fault(cell, f"{shown(cell.value)} has no time of day; is the time in another --column?")
            elif not moment.has_time:
                self._findings.notice(cell, "has no time of day, so it is read as 00:00 on that date.")
            if moment.offset is None and has_offsets and zone is None:
                self._findings.fault(
                    cell, f"{shown(cell.value)} has no UTC offset, but other times have; --timezone settles it"
                )
            offsets.append(self._offset_in(zone, local, cell) if zone and moment.offset is None else moment.offset or 0)
        first = min(range(len(entries)), key=lambda index: self.times[index] - offsets[index])
        midnight = self.times[first] // DAY * DAY
        self.origin = datetime.fromordinal(midnight // DAY).replace(
            tzinfo=timezone(offsets[first] * _MINUTE) if has_offsets else None
        )
        self.times = [
            local - offset + offsets[first] - midnight for local, offset in zip(self.times, offsets, strict=True)
        ]
