"""Breaks that are given in times of day hold on every day that a plan can touch."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ..._common.values import InputError
from ..clock import DAY, LAST_TIME, moment_of, span_on, weekday_of
from ..hours import Break, holds_for
from ..instance import Instance, notes_of
from ..jobs import SIDES
from ..settings import EVERY_DAY, BreakRule, Daily
from .working_time import ready_times

MAX_DAYS = 3660  # from the first job to the last event; a backlog may take as many again
_WEEK = 7 * DAY


def _refuse_longer(opens: int, closes: int, days: int) -> None:
    if closes - opens > days * DAY or abs(closes) > LAST_TIME:
        raise InputError(f"times of day cannot repeat for more than {days:,} days; give them dates")


def repeats(instance: Instance, rule: Daily[Break], opens: int, closes: int) -> Iterator[Break]:
    """Yield each day's break that overlaps this time.

    One that falls in the hour that a clock change skips is skipped too.
    """
    _refuse_longer(opens, closes, 2 * MAX_DAYS)
    for day in range(moment_of(instance, opens).toordinal() - 1, moment_of(instance, closes).toordinal() + 1):
        start, end = span_on(instance, day, rule.hours.start, rule.hours.end)
        if weekday_of(day) in rule.weekdays and max(start, opens) < min(end, closes):
            yield replace(rule.hours, start=start, end=end)


def _longest_stint(rules: Sequence[Daily[Break]], side: str) -> int:
    """Return the longest work without a break, for the side's first team."""
    is_away = np.zeros(_WEEK, dtype=bool)
    for rule in rules:
        pause = rule.hours
        if holds_for(pause, side, 1):
            for weekday in rule.weekdays:
                is_away[(weekday * DAY + np.arange(pause.start, pause.end)) % _WEEK] = True
    away = np.flatnonzero(is_away)
    if not len(away):
        return DAY
    gaps = np.diff(away, append=away[0] + _WEEK)
    return int(gaps.max()) - 1


def _closing_time(instance: Instance, rules: Sequence[Daily[Break]], last_event: int) -> int:
    """Return by when one team a side could have done all the work, if it began only then."""
    work = int(instance.duration.sum()) + instance.transfer_time
    closes = last_event + min(work, MAX_DAYS * DAY)
    if not any(next(repeats(instance, rule, last_event, closes), None) for rule in rules):
        return closes
    stint = max(int(instance.duration.max()), min(_longest_stint(rules, side) for side in SIDES))
    stints = 3 + 2 * work // stint  # two in a row hold a stint's work or more; 3 are for part ones at the ends
    cycle = DAY if all(rule.weekdays == EVERY_DAY for rule in rules) else _WEEK
    return last_event + min(cycle * stints, MAX_DAYS * DAY)


def laid_out_breaks(instance: Instance, rules: Sequence[BreakRule], times: Sequence[int]) -> tuple[Break, ...]:
    """Return the dated breaks, then the daily ones wherever work could be, even if it began at one of these times."""
    dated = [rule for rule in rules if not isinstance(rule, Daily)]
    daily = [rule for rule in rules if isinstance(rule, Daily)]
    if not daily or not len(instance):
        return tuple(dated)
    opens = max(0, min([int(ready_times(instance).min()), *times]))
    events = [*times, int(instance.release.max()), int(instance.due.max())]
    events += [pause.end for pause in dated]
    events += [shift.start for shift in instance.shifts]
    _refuse_longer(opens, max(events), MAX_DAYS)
    closes = _closing_time(instance, daily, max(events))
    return (*dated, *(pause for rule in daily for pause in repeats(instance, rule, opens, closes)))


def break_rules(instance: Instance) -> tuple[BreakRule, ...]:
    return notes_of(instance).breaks or instance.breaks


def breaks_during(instance: Instance, opens: int, closes: int) -> list[Break]:
    """Return all the breaks that overlap this time, however far it is from the instance's own."""
    found: list[Break] = []
    for rule in break_rules(instance):
        if isinstance(rule, Daily):
            found += repeats(instance, rule, opens, closes)
        elif rule.start < closes and rule.end > opens:
            found.append(rule)
    return found
