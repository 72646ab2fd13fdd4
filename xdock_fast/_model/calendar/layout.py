"""This module takes an instance's settings off it, and puts them on. Daily rules meet the calendar only here."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from ..clock import clock_text
from ..hours import Counts, Shift, Span, check_shifts, counts_by_span, given_counts, spans_of
from ..instance import Instance, notes_of, side_counts, with_grace, with_notes
from ..schedule import Schedule
from ..settings import NUMBERS, BreakRule, Daily, Settings, ShiftRule
from .daily_breaks import break_rules, laid_out_breaks
from .daily_shifts import laid_out_shifts, shift_rules


def _fixed_teams(instance: Instance) -> Counts | None:
    return None if instance.inbound_teams is None else (instance.inbound_teams, instance.outbound_teams or 0)


def settings_of(instance: Instance) -> Settings:
    numbers = {key: getattr(instance, key) for key in NUMBERS}
    return Settings(
        teams=_fixed_teams(instance),
        grace=notes_of(instance).grace,
        shifts=shift_rules(instance),
        breaks=break_rules(instance),
        **numbers,
    )


def given_settings(instance: Instance) -> Settings:
    """Return the settings that the instance's file or an option gave, without the defaults."""
    given = {*notes_of(instance).given, "teams"}
    return Settings(**{key: value for key, value in vars(settings_of(instance)).items() if key in given})


def without_counts(rule: ShiftRule) -> ShiftRule:
    if isinstance(rule, Daily):
        return replace(rule, hours=replace(rule.hours, inbound_teams=None, outbound_teams=None))
    return replace(rule, inbound_teams=None, outbound_teams=None)


def _shift_name(instance: Instance, shifts: Sequence[Shift], number: int) -> str:
    shift = shifts[number - 1]
    return f"shift {number} ({clock_text(instance, shift.start)} to {clock_text(instance, shift.end)})"


def _if_daily(rules: Sequence[BreakRule | ShiftRule]) -> Sequence[BreakRule | ShiftRule] | None:
    return rules if any(isinstance(rule, Daily) for rule in rules) else None


def _changed(instance: Instance, **values: Any) -> Instance:
    """Checking a large instance takes a while, so it is done only for a change."""
    return instance.replace(**values) if any(getattr(instance, key) != values[key] for key in values) else instance


def with_settings(
    instance: Instance, settings: Settings, present: Span | None = None, kept: Collection[Span] = ()
) -> Instance:
    """Return the instance with these settings in place of its own, and its daily rules laid out afresh.

    `present` is from now until the running work ends, if other work is yet to begin. Daily shifts with the `kept` hours
    are laid out in any case.
    """
    given = notes_of(instance).given | settings.given().keys()
    whole = settings.over(settings_of(instance))
    assert whole.shifts is not None and whole.breaks is not None and whole.grace is not None
    instance = with_grace(instance, whole.grace)
    rules = whole.shifts if whole.teams is None else tuple(map(without_counts, whole.shifts))
    shifts = laid_out_shifts(instance, rules, present[0] if present else None, kept)
    if shifts and instance.origin:
        check_shifts(shifts, side_counts(instance), partial(_shift_name, instance, shifts))
    inbound, outbound = whole.teams if isinstance(whole.teams, tuple) else (None, None)
    numbers = {key: getattr(whole, key) for key in NUMBERS}
    instance = _changed(instance, inbound_teams=inbound, outbound_teams=outbound, shifts=shifts, **numbers)
    instance = _changed(instance, breaks=laid_out_breaks(instance, whole.breaks, present or ()))
    return with_notes(instance, given=given, breaks=_if_daily(whole.breaks), shifts=_if_daily(rules))


def staffed(instance: Instance, asked: Settings) -> Instance:
    """Keep only the `asked` teams. A plan that does not say how it was staffed is read against that instance."""
    return instance if asked.teams is None else with_settings(instance, Settings(teams=asked.teams))


def as_planned(instance: Instance, schedule: Schedule) -> Instance:
    """Return the instance with the settings that a plan's file carries, wherever it gives none itself."""
    if schedule._settings is None:
        return instance
    return with_settings(instance, given_settings(instance).over(schedule._settings), kept=schedule._shift_spans)


def on_same_shifts(instance: Instance, schedule: Schedule) -> tuple[Instance, Schedule]:
    """Return both with all their days, where the two have the same daily shifts on different days."""
    spans = schedule._shift_spans
    if not spans or spans == spans_of(instance.shifts) or len(spans) != len(schedule.shifts):
        return instance, schedule
    widened = with_settings(instance, Settings(), kept=(*spans, *spans_of(instance.shifts)))
    counts = counts_by_span(widened.shifts, spans, schedule.shifts)
    if len(counts) - counts.count(None) < len(spans) or (None in counts and not notes_of(instance).shifts):
        return instance, schedule
    given = given_counts(widened.shifts) if not schedule.teams_chosen else None
    filled = [pair or (given[place] if given else (0, 0)) for place, pair in enumerate(counts)]
    return widened, replace(schedule, shifts=tuple(filled), _shift_spans=spans_of(widened.shifts))
