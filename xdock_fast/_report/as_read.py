"""The day as it was understood, so that a planner sees a misreading before trusting a plan."""

import re
from collections.abc import Iterator

from .._files.settings.breaks import break_texts
from .._files.settings.shifts import shift_texts
from .._files.tables.trucks.doubts import working_time
from .._model.clock import clock_text
from .._model.instance import Instance, notes_of
from .._model.schedule import Schedule
from .._model.values import counted, listed

_MOST_NAMED = 30


def day_as_read(instance: Instance) -> Iterator[str]:
    notes = notes_of(instance)
    if len(instance):
        opens, closes = (clock_text(instance, time) for time in working_time(instance))
        transfer = f", transfer time {instance.transfer_time}" if instance.transfer_time else ""
        yield f"span {opens} to {closes}; {counted(len(instance.link_source), 'link')}{transfer}"
    for reason, names in notes.table.left_out:
        yield f"left out {len(names):,} {reason}: {listed(names)}"
    daily, texts = len(notes.daily_breaks), break_texts(instance)
    if daily:
        yield f"breaks every day: {_joined(texts[:daily])}"
    if texts[daily:]:
        yield f"breaks: {_joined(texts[daily:])}"
    if instance.shifts:
        yield f"{counted(len(instance.shifts), 'shift')}: {_joined(shift_texts(instance))}"
    if notes.table.columns:
        yield "columns: " + ", ".join(f"{field} from {source}" for field, source in notes.table.columns)


def _joined(texts: list[str], most: int = 8) -> str:
    more = f" and {len(texts) - most:,} more" if len(texts) > most else ""
    return "; ".join(re.sub(r"\+0\b", "", text.replace("..", " to ")) for text in texts[:most]) + more


def missed_last_calls(instance: Instance, schedule: Schedule) -> Iterator[str]:
    ends = schedule.start + instance.duration
    missed = [
        f"{instance.ids[job]} (ends {clock_text(instance, ends[job])}, latest {clock_text(instance, latest)})"
        for job, latest in notes_of(instance).table.last_calls
        if ends[job] > latest
    ]
    if missed:
        yield f"latest departure missed: {listed(missed, _MOST_NAMED)}. A higher late cost for them may help."
