"""Shifts that are given in times of day repeat on the days that have trucks."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

import numpy as np

from ..._common.values import Ints
from ..clock import DAY, LAST_TIME, moment_of, span_on, weekday_of
from ..hours import MAX_SHIFTS, Break, Shift, Span, given_counts, last_shifts
from ..instance import Instance, notes_of, side_counts
from ..settings import Daily, ShiftRule

_MOST_DAYS = 7 * (MAX_SHIFTS + 1)  # even a weekly shift is then past the limit
_ZONE_STEP = 15  # minutes: a midnight falls on such a step in every time zone


class _Laid(NamedTuple):
    shift: Shift
    rule: int  # its place among the rules


def _on_day(instance: Instance, rule: Daily[Shift], day: int) -> Shift | None:
    """Return the rule's shift on this day, or None if it does not run then.

    A clock change may cut a break short, or skip it.
    """
    start, end = span_on(instance, day, rule.hours.start, rule.hours.end)
    if weekday_of(day) not in rule.weekdays or start >= end:
        return None
    breaks: list[Break] = []
    for pause in rule.hours.breaks:
        opens, closes = span_on(instance, day, pause.start, pause.end)
        opens = max(opens, start)
        closes = min(closes, end)
        if opens < closes and not any(opens < other.end and other.start < closes for other in breaks):
            breaks.append(Break(opens, closes))
    return replace(rule.hours, start=start, end=end, breaks=tuple(breaks))


class _Layout:
    """`events` are the times, ascending, at which trucks arrive or are due."""

    def __init__(self, instance: Instance, rules: Sequence[ShiftRule], events: Ints) -> None:
        self._instance = instance
        self._events = events
        self._daily = {place: rule for place, rule in enumerate(rules) if isinstance(rule, Daily)}
        self._open_weekdays = {weekday for rule in self._daily.values() for weekday in rule.weekdays}
        self.dated = [_Laid(rule, place) for place, rule in enumerate(rules) if not isinstance(rule, Daily)]

    def _days_of(self, times: Ints) -> set[int]:
        _, distinct = np.unique(times // _ZONE_STEP, return_index=True)
        return {moment_of(self._instance, time).toordinal() for time in times[distinct]}

    def _on(self, days: Collection[int]) -> Iterator[_Laid]:
        for day in sorted(days)[:_MOST_DAYS]:
            for place, rule in self._daily.items():
                if shift := _on_day(self._instance, rule, day):
                    yield _Laid(shift, place)

    def _events_in(self, shift: Shift) -> slice:
        return slice(*np.searchsorted(self._events, [shift.start, shift.end]))

    def _next_open_day(self, day: int) -> int:
        return next(later for later in range(day, day + 7) if weekday_of(later) in self._open_weekdays)

    def _unserved(self, laid: list[_Laid]) -> Ints:
        """Return the events at which none of these shifts, or of the dated ones, is on duty."""
        is_unserved = np.ones(len(self._events), dtype=bool)
        for one in (*laid, *self.dated):
            is_unserved[self._events_in(one.shift)] = False
        return self._events[is_unserved]

    def whole_days(self) -> list[_Laid]:
        """Lay the shifts out on each day with an event, with the night shifts that run into one.

        Trucks on a day off wait for the next working day, unless a shift is still on duty for them.
        """
        days = self._days_of(self._events)
        laid = list(self._on(days))
        for night in self._on({day - 1 for day in days} - days):
            if self._daily[night.rule].hours.end > DAY and len(self._events[self._events_in(night.shift)]):
                laid.append(night)
        next_days = {self._next_open_day(day) for day in self._days_of(self._unserved(laid))}
        return [*laid, *self._on(next_days - days)]

    def at(self, spans: Collection[Span]) -> list[_Laid]:
        """Return the daily shifts that have just these hours."""
        starts = np.array([start for start, _ in spans if abs(start) <= LAST_TIME], dtype=np.int64)
        return [one for one in self._on(self._days_of(starts)) if (one.shift.start, one.shift.end) in spans]

    def _can_finish(self, laid: list[_Laid]) -> bool:
        """Tell whether the shifts that end last have a team on each side that needs one."""
        shifts = [one.shift for one in (*laid, *self.dated)]
        counts = given_counts(shifts)
        if counts is None:
            return True
        staying = np.sum([counts[last] for last in last_shifts(shifts)], axis=0)
        return all(teams or not jobs for teams, jobs in zip(staying, side_counts(self._instance), strict=True))

    def needed(self) -> list[_Laid]:
        """Leave out the repeats that begin after all work is due, unless a truck waits for one or the work needs it."""
        in_order = sorted(self.whole_days(), key=lambda one: one.shift.start)
        first_starts = {one.rule: one.shift.start for one in reversed(in_order)}
        until = max([int(self._events[-1]), *first_starts.values()])
        last_arrival = self._instance.release.max(initial=0)
        if last_arrival and last_arrival in self._unserved(in_order):
            starts = (one.shift.start for one in in_order if one.shift.start > last_arrival)
            until = max(until, next(starts, until))
        kept: list[_Laid] = []
        for start, together in groupby(in_order, key=lambda one: one.shift.start):
            if start > until and self._can_finish(kept):
                break
            kept += together
        return kept


def _events(instance: Instance, also: Sequence[int]) -> Ints:
    arrivals = instance.release[instance.release > 0]
    times = np.concatenate([arrivals, instance.due_from, instance.due, np.array(also, dtype=np.int64)])
    return np.unique(times.clip(0, LAST_TIME)) if len(times) else np.zeros(1, dtype=np.int64)


def _in_order(dated: list[_Laid], daily: list[_Laid]) -> tuple[Shift, ...]:
    """Order the shifts as their rules were given, or by time once a rule repeats."""
    laid = sorted([*dated, *daily], key=lambda one: one.rule)
    if len({one.rule for one in daily}) < len(daily):
        laid.sort(key=lambda one: one.shift.start)
    return tuple(one.shift for one in laid)


def on_whole_days(instance: Instance, rules: Sequence[ShiftRule]) -> tuple[Shift, ...]:
    """Lay the shifts out, even where they begin after all work is due."""
    layout = _Layout(instance, rules, _events(instance, ()))
    return _in_order(layout.dated, layout.whole_days() if len(layout.dated) < len(rules) else [])


def laid_out_shifts(
    instance: Instance, rules: Sequence[ShiftRule], now: int | None = None, kept: Collection[Span] = ()
) -> tuple[Shift, ...]:
    """Lay the shifts out until all work is due, or until now.

    Daily shifts with the `kept` hours are there in any case.
    """
    if not any(isinstance(rule, Daily) for rule in rules):
        return tuple(rules)  # type: ignore[arg-type]
    layout = _Layout(instance, rules, _events(instance, [] if now is None else [now]))
    daily = dict.fromkeys([*layout.needed(), *layout.at(set(kept))])
    return _in_order(layout.dated, list(daily))


def shift_rules(instance: Instance) -> tuple[ShiftRule, ...]:
    return notes_of(instance).shifts or instance.shifts
