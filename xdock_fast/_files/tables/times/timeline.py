"""This module puts a table's times on one line: whole minutes from an origin."""

from collections.abc import Sequence
from datetime import datetime, timedelta, timezone, tzinfo
from typing import NamedTuple

import numpy as np

from ...._common.advice import advice, option, prefixed
from ...._common.notices import tell
from ...._common.values import InputError, about, shown
from ...._model.clock import DAY, MINUTE, UNDATED, time_of_day
from ..reading import Cell, Findings, Reading
from ..sheets.cells import whole_minutes
from ..sheets.header import TableRow
from .date_order import date_order
from .in_cells import Days, Moment, likely_numbers, looks_like_hhmm, parse_moment
from .in_columns import ANY_ZONE

# The kinds of time, as messages name them.
_NUMBER = "a plain number"
_DATED = "dated"
_UNDATED = "undated"


class Entry(NamedTuple):
    cell: Cell
    moment: Moment
    is_due: bool
    borrowed_date: bool  # its date comes from another cell
    row: TableRow
    field: str

    def value_option(self, meaning: str) -> str:
        return self.row.value_option(self.field, meaning)


class Stay(NamedTuple):
    """It holds one truck's entries."""

    arrival: int | None
    due: int
    cargo: Sequence[int] = ()  # the arrivals of its sources


def _kind_of(moment: Moment) -> str:
    if moment.is_number:
        return _NUMBER
    return _DATED if moment.days else _UNDATED


def _numbers_cure(value: object) -> str:
    cure = option("numbers", likely_numbers(value))
    return advice("say what a number means, minutes, hours, hhmm or excel, as in", cure)


def dates_of(entries: Sequence[Entry]) -> list[tuple[Days, Cell]]:
    return [(entry.moment.days, entry.cell) for entry in entries if entry.moment.days]


def _are_offsets(entries: Sequence[Entry], findings: Findings) -> bool:
    """08:00-09:00 is a window, unless all of the table's times have about that UTC offset, and some need it."""
    offsets = [entry.moment.offset for entry in entries]
    if None in offsets or np.ptp(np.array(offsets)) > 60:
        return False
    if not all(moment.until and moment.until - moment.minutes <= DAY / 4 for _, moment, *_ in entries):
        return True
    first = entries[0]
    if first.moment.days:
        window = " to ".join(str(first.cell.value).rsplit("-", 1))
        cause = "is read as a time with a UTC offset, and not as a window; if they are all windows, give"
        findings.notice(first.cell, advice(cause, first.value_option(window)))
    return bool(first.moment.days)


def _without_windows(entries: Sequence[Entry], findings: Findings) -> Sequence[Entry]:
    if all(entry.moment.until is None for entry in entries) or _are_offsets(entries, findings):
        return entries
    settled = []
    for entry in entries:
        if entry.moment.until is not None:
            if entry.field != "due":
                findings.notice(entry.cell, f"is a window, so its {'end' if entry.is_due else 'start'} is taken.")
            entry = entry._replace(moment=entry.moment.window_end(entry.is_due))
        settled.append(entry)
    return settled


class Timeline:
    """`times` has each entry's time, and `origin` the clock time of 0 (None if the times are plain numbers).

    `windows` has the start and the end of each entry that is a window in a due cell, in minutes of its day.
    """

    def __init__(self, entries: Sequence[Entry], stays: Sequence[Stay], reading: Reading, findings: Findings) -> None:
        self._entries = _without_windows(entries, findings)
        self.windows = {
            number: (entry.moment.minutes, entry.moment.until)
            for number, (entry, settled) in enumerate(zip(entries, self._entries, strict=True))
            if settled is not entry and entry.field == "due" and entry.moment.until is not None
        }
        self._stays = stays
        self._reading = reading
        self._findings = findings
        self.date_order = reading.date_order
        self.origin: datetime | None = None
        self.times = list(map(self._whole_minutes, self._entries))
        kind = self._common_kind()
        if kind == _NUMBER:
            self._check_numbers()
        elif kind == _DATED:
            self._place_dated()
        elif kind == _UNDATED:
            self._place_undated()

    def _whole_minutes(self, entry: Entry) -> int:
        minutes = entry.moment.minutes
        if minutes % 1 == 0:
            return int(minutes)
        safe_way = "down" if entry.is_due else "up"
        return whole_minutes(minutes, entry.cell, safe_way, self._reading.rounding, self._findings)

    def _common_kind(self) -> str | None:
        """Return the one kind of all the times, or else None. Times that are not of the usual kind are faults."""
        kinds = [_kind_of(entry.moment) for entry in self._entries]
        usual = max(sorted(set(kinds)), key=kinds.count, default=_NUMBER)
        odd = [(entry, kind) for entry, kind in zip(self._entries, kinds, strict=True) if kind != usual]
        numbers = (entry.cell.value for entry in self._entries if entry.moment.is_number)
        numbers_cure = _numbers_cure(next(numbers, None)) if odd and usual != _DATED else None
        for entry, kind in odd:
            cause = f"{shown(entry.cell.value)} is {kind}, but the usual time here is {usual}; "
            if _NUMBER in (kind, usual):
                cure = numbers_cure or _numbers_cure(entry.cell.value)
            else:
                cure = advice(
                    "give every time a date, or none. This one can be written anew with", entry.value_option("TIME")
                )
            self._findings.fault(entry.cell, prefixed(cause, cure))
        return None if odd else usual

    def _check_numbers(self) -> None:
        cure = None
        for (cell, moment, is_due, *_), time in zip(self._entries, self.times, strict=True):
            is_fraction = moment.minutes % 1 and not self._reading.rounding
            if not moment.is_stated and (is_fraction or looks_like_hhmm(cell.value)):
                cure = cure or _numbers_cure(cell.value)
                self._findings.fault(cell, prefixed(f"{shown(cell.value)} may not be a count of minutes; ", cure))
            elif time < 0 and not is_due:
                self._findings.fault(cell, f"an arrival must be at least 0, not {shown(cell.value)}")
        is_varied = len(set(self.times)) >= 6  # fewer may all fit by chance
        could_be_hhmm = is_varied and all(100 <= time <= 2400 and time % 100 < 60 for time in self.times)
        if could_be_hhmm and not self._entries[0].moment.is_stated:
            cell = self._entries[0].cell
            self._findings.notice(
                cell, f"is read as minutes, though every time could be HHMM; {_numbers_cure(cell.value)}"
            )

    def _busy_stretches(self, times: list[int]) -> list[tuple[int, int]]:
        """Return the minutes of the day that are not empty: each time, and each wait of a truck or of cargo."""
        stretches = {(time, time) for time in times}
        waits = {
            (times[entry], times[stay.due])
            for stay in self._stays
            for entry in (stay.arrival, *stay.cargo)
            if entry is not None
        }
        for arrival, due in waits:
            if due >= arrival:
                stretches.add((arrival, due))
            elif arrival - due > DAY // 2:
                stretches |= {(arrival, DAY), (0, due)}
        return sorted(stretches)

    @about("day-start")
    def _day_start(self, times: list[int]) -> int:
        if self._reading.day_start is not None:
            moment = parse_moment(self._reading.day_start)
            if moment.is_number or moment.days or not 0 <= moment.minutes < DAY:
                raise InputError(
                    f"--day-start must be a time of day such as 06:00, not {shown(self._reading.day_start)}"
                )
            return int(moment.minutes)
        stretches = self._busy_stretches(times)
        start = 0
        reached = stretches[0][0]
        longest = reached + DAY - max(end for _, end in stretches)  # the empty stretch over midnight
        for opens, closes in stretches:
            if opens - reached > longest:
                start = opens
                longest = opens - reached
            reached = max(reached, closes)
        if start:
            cause = (
                "The times have no dates and seem to cross midnight: the day is taken to start at "
                f"{time_of_day(start)}, after the longest empty stretch. Confirm or change that with"
            )
            tell(advice(cause, option("day-start", time_of_day(start))))
        return start

    def _place_undated(self) -> None:
        self.origin = datetime.combine(UNDATED, datetime.min.time())
        for entry, time in zip(self._entries, self.times, strict=True):
            if entry.moment.offset != self._entries[0].moment.offset or time < 0:
                cause = f"{shown(entry.cell.value)} needs a date to be set against the other times; or give"
                self._findings.fault(entry.cell, advice(cause, entry.value_option("TIME")))
        # Times past 24:00, or with +0 or +1, say themselves which day they are on.
        is_counted = [entry.moment.counts_days for entry in self._entries]
        if (max(self.times) <= DAY and not any(is_counted)) or self._reading.day_start:
            crosses_midnight = DAY in self.times and min(self.times) < DAY // 4  # then 24:00 counts as 00:00
            start = self._day_start([time % DAY for time in self.times] if crosses_midnight else self.times)
            for index, says_its_day in enumerate(is_counted):
                if self.times[index] < start and not says_its_day:
                    self.times[index] += DAY
        self._roll_dues_over()

    def _roll_over(self, index: int, after: int, cause: str) -> bool:
        entry = self._entries[index]
        says_its_day = entry.moment.counts_days or (entry.moment.days and not entry.borrowed_date)
        if says_its_day or after - self.times[index] <= DAY // 2:
            return False
        self.times[index] += DAY
        self._findings.notice(entry.cell, f"is long before {cause}, so it is taken to be on the next day.")
        return True

    def _roll_dues_over(self) -> None:
        for arrival, due, cargo in self._stays:
            if arrival is not None:
                self._roll_over(due, self.times[arrival], "the truck's arrival")
            last = max((self.times[entry] for entry in cargo), default=self.times[due])
            if self._roll_over(due, last, "its cargo arrives") and arrival is not None:
                self._roll_over(arrival, last, "its cargo arrives")

    def _offset_in(self, zone: tzinfo, local: int, entry: Entry) -> int:
        moment = datetime.fromordinal(local // DAY) + local % DAY * MINUTE
        first, second = (moment.replace(tzinfo=zone, fold=fold).utcoffset() or timedelta() for fold in (0, 1))
        if first != second:
            cause = f"{shown(entry.cell.value)} falls in a clock change; give it its offset, as in"
            self._findings.fault(entry.cell, advice(cause, entry.value_option(moment.replace(tzinfo=zone).isoformat())))
        return first // MINUTE

    def _place_dated(self) -> None:
        zone = self._reading.zone()
        entries = self._entries
        order = date_order(dates_of(entries), self._reading.date_order, self._findings)
        if order is None:
            return
        self.date_order = order
        self.times = [
            getattr(entry.moment.days, order) * DAY + time for entry, time in zip(entries, self.times, strict=True)
        ]
        self._roll_dues_over()
        has_offsets = zone is not None or any(entry.moment.offset is not None for entry in entries)
        offsets = self._offsets(zone, has_offsets)
        self._count_from_first_midnight(offsets, has_offsets)

    def _offsets(self, zone: tzinfo | None, has_offsets: bool) -> list[int]:
        """Return each time's minutes ahead of UTC."""
        offsets = []
        has_times = any(entry.moment.has_time for entry in self._entries)
        for entry, local in zip(self._entries, self.times, strict=True):
            cell = entry.cell
            moment = entry.moment
            if not has_times:
                cause = f"{shown(cell.value)} has no time of day; if that is in another column, give"
                self._findings.fault(cell, advice(cause, option("column", f"{entry.field}=HEADING")))
            elif not moment.has_time:
                self._findings.notice(cell, "has no time of day, so it is read as 00:00 on that date.")
            if moment.offset is None and has_offsets and zone is None:
                cause = f"{shown(cell.value)} has no UTC offset, but other times have; name the dock's zone, as in"
                self._findings.fault(cell, advice(cause, ANY_ZONE))
            offsets.append(
                self._offset_in(zone, local, entry) if zone and moment.offset is None else moment.offset or 0
            )
        if zone is None and len(set(offsets)) > 1:
            cause = "The UTC offsets differ, so output and times of day use the first. To follow a clock change, name"
            tell(advice(f"{cause} the dock's zone, as in", ANY_ZONE))
        return offsets

    def _count_from_first_midnight(self, offsets: list[int], has_offsets: bool) -> None:
        first = min(range(len(offsets)), key=lambda index: self.times[index] - offsets[index])
        midnight = self.times[first] // DAY * DAY
        self.origin = datetime.fromordinal(midnight // DAY).replace(
            tzinfo=timezone(offsets[first] * MINUTE) if has_offsets else None
        )
        self.times = [
            local - offset + offsets[first] - midnight for local, offset in zip(self.times, offsets, strict=True)
        ]
