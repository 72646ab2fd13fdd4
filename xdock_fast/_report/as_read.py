"""This module shows the day as it was understood, so that a planner sees a misreading before trusting a plan."""

from collections.abc import Iterator

import numpy as np

from .._common.values import counted, listed
from .._files.settings.words import break_in_words, shift_in_words
from .._model.calendar.layout import settings_of
from .._model.calendar.working_time import working_time
from .._model.clock import clock_text, without_date
from .._model.costs import missed_last_call
from .._model.instance import Instance, notes_of
from .._model.past.known import timing_of
from .._model.schedule import Schedule

_MOST_NAMED = 30  # in one line: the rest are counted
_MOST_RULES = 8  # of each kind


def dock_rules(instance: Instance) -> Iterator[str]:
    settings = settings_of(instance)
    shifts = settings.shifts or ()
    breaks = settings.breaks or ()
    yield from (shift_in_words(instance, rule) for rule in shifts[:_MOST_RULES])
    if len(shifts) > _MOST_RULES:
        yield f"and {counted(len(shifts) - _MOST_RULES, 'more shift')}"
    yield from (break_in_words(instance, rule) for rule in breaks[:_MOST_RULES])
    if len(breaks) > _MOST_RULES:
        yield f"and {counted(len(breaks) - _MOST_RULES, 'more break')}"


def day_as_read(instance: Instance) -> Iterator[str]:
    if len(instance):
        opens, closes = (clock_text(instance, time) for time in working_time(instance))
        transfer = f", transfer time {instance.transfer_time}" if instance.transfer_time else ""
        yield f"span {opens} to {without_date(closes, opens)}; {counted(len(instance.link_source), 'link')}{transfer}"
    if any(grace := notes_of(instance).grace):
        yield f"due windows widened by a grace of {grace.before} before and {grace.after} after"
    for reason, names in notes_of(instance).table.left_out:
        yield f"left out {len(names):,} {reason}: {listed(names)}"
    yield from dock_rules(instance)


def columns_as_read(instance: Instance) -> Iterator[str]:
    table = notes_of(instance).table
    if table.columns:
        yield "columns: " + ", ".join(f"{field} from {source}" for field, source in table.columns)
    if table.unread:
        yield "not read: " + ", ".join(table.unread)
    for field in dict.fromkeys(field for field, _, _ in table.words):
        taken = (f"{word} as {meaning}" for own, word, meaning in table.words if own == field)
        yield f"{field}: {listed(taken, _MOST_NAMED)}"


def missed_last_calls(instance: Instance, schedule: Schedule) -> Iterator[str]:
    ends = timing_of(instance, schedule).end
    missed = np.flatnonzero(missed_last_call(instance, ends))
    if len(missed):
        named = (
            f"{instance.ids[job]} (ends {clock_text(instance, ends[job])}, "
            f"latest {clock_text(instance, instance._last_call[job])})"
            for job in missed.tolist()
        )
        cure = "" if instance.miss_costs[missed].all() else " To have the plan avoid that, give --miss-cost N."
        yield f"latest departure missed: {listed(named, _MOST_NAMED)}.{cure}"
