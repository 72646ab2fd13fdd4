"""Breaks that are given in times of day, and so hold on every day that a plan can touch."""

from collections.abc import Iterator

import numpy as np

from ..clock import DAY, moment_of, time_of
from ..hours import Break
from ..instance import Instance, notes_of, with_notes
from ..jobs import SIDES
from ..notes import DailyBreak
from ..values import InputError

MAX_DAYS = 3660  # from the first job to the last event; a backlog may take as many again


def ready_times(instance: Instance) -> np.ndarray:
    """When each job could start if there were teams for all."""
    ready, source = np.array(instance.release), instance.link_source
    np.maximum.at(ready, instance.link_target, ready[source] + instance.duration[source] + instance.transfer_time)
    return ready


def _refuse_longer(opens: int, closes: int, days: int) -> None:
    if closes - opens > days * DAY or abs(closes) > 10**9:
        raise InputError(f"times of day cannot repeat for more than {days:,} days; give them dates")


def repeats(instance: Instance, start: int, end: int, opens: int, closes: int) -> Iterator[tuple[int, int]]:
    """Each day's stretch between these minutes of the wall clock that overlaps the time from `opens` to `closes`."""
    _refuse_longer(opens, closes, 2 * MAX_DAYS)
    for day in range(moment_of(instance, opens).toordinal() - 1, moment_of(instance, closes).toordinal() + 1):
        first, last = (round(time_of(instance, day, minutes)) for minutes in (start, end))
        if max(first, opens) < min(last, closes):
            yield first, last


def one_off_breaks(instance: Instance) -> tuple[Break, ...]:
    return instance.breaks[: len(instance.breaks) - notes_of(instance).repeats]


def _longest_spell(rules: tuple[DailyBreak, ...], side: str) -> int:
    """Of work without a break, for the side's first team."""
    is_away = np.zeros(DAY, dtype=bool)
    for rule in rules:
        if rule.side in (None, side) and 1 in (rule.teams or [1]):
            is_away[np.arange(rule.start, rule.end) % DAY] = True
    away = np.flatnonzero(is_away)
    return int(np.diff(away, append=away[0] + DAY).max()) - 1 if len(away) else DAY


def with_daily_breaks(instance: Instance, until: int = 0) -> Instance:
    """With the daily breaks written out for as long as one team a side could need, from the last event or this time."""
    rules, one_off = notes_of(instance).daily_breaks, one_off_breaks(instance)
    if not rules or not len(instance):
        return instance
    opens, work = int(ready_times(instance).min()), int(instance.duration.sum()) + instance.transfer_time
    last = max(until, int(instance.release.max()), int(instance.due.max()), *(pause.end for pause in one_off))
    last = max([last, *(shift.start for shift in instance.shifts)])
    _refuse_longer(opens, last, MAX_DAYS)
    closes = last + min(work, MAX_DAYS * DAY)
    if any(next(repeats(instance, rule.start, rule.end, last, closes), None) for rule in rules):
        spell = max(int(instance.duration.max()), min(_longest_spell(rules, side) for side in SIDES))
        closes = last + DAY * min(3 + 2 * work // spell, MAX_DAYS)  # two spells in a row hold a spell's work or more
    daily = [
        Break(*times, rule.side, rule.teams)
        for rule in rules
        for times in repeats(instance, rule.start, rule.end, opens, closes)
    ]
    return with_notes(instance.replace(breaks=(*one_off, *daily)), daily_breaks=rules, repeats=len(daily))


def breaks_during(instance: Instance, opens: int, closes: int) -> list[Break]:
    """All that overlap this time, however far it is from the instance's own."""
    found = [pause for pause in one_off_breaks(instance) if pause.start < closes and pause.end > opens]
    for rule in notes_of(instance).daily_breaks:
        found += [
            Break(*times, rule.side, rule.teams) for times in repeats(instance, rule.start, rule.end, opens, closes)
        ]
    return found
