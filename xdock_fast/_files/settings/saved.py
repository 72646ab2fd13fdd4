"""A saved plan carries entries of a name and a value beside its jobs. Each format has its own wrapping."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

from ..._common.values import InputError, shown, whole
from ..._model.calendar.working_time import day_slip, working_time
from ..._model.clock import is_undated
from ..._model.hours import Counts, Shift, Span, spans_of
from ..._model.instance import Instance
from ..._model.options import read_counts, read_grace, read_max_teams
from ..._model.past.earlier import saved_settings
from ..._model.result import Result
from ..._model.settings import NO_GRACE, NUMBERS, SPREADS, Daily, Settings
from ..._model.spread import Spread
from ..tables.times.in_options import given_moment, minutes_from_origin
from .breaks import break_text, parse_break
from .shifts import parse_shift, shift_text
from .spans import NONE, SpanReader, dated_text, time_text

Entries = dict[str, Any]
_ALWAYS_SAVED = "earliness_cost", "tardiness_cost", "team_cost", "transfer_time", "breaks"
LISTS = ("shifts", "breaks", "hires")


class Saved(NamedTuple):
    """Its times are an instance's. `slip` was added for that, and must be added to the plan's other undated times."""

    settings: Settings | None = None
    hires: tuple[Counts, ...] = ()
    shift_spans: tuple[Span, ...] = ()
    now: int | None = None
    slip: int = 0
    misfits: Mapping[str, str] = {}
    kept_teams: Counts = (0, 0)  # these are paid, even if they have no work


def _plain_number(value: float) -> float:
    return int(value) if value == int(value) else value


def setting_entries(instance: Instance, settings: Settings) -> Entries:
    """Return the settings that are given, with values as options write them."""
    entries: Entries = settings.given()
    for key, value in entries.items():
        if key == "shifts":
            entries[key] = [shift_text(instance, rule) for rule in value]
        elif key == "breaks":
            entries[key] = [break_text(instance, rule) for rule in value]
        elif key in SPREADS:
            entries[key] = _plain_number(value)
        elif isinstance(value, tuple):
            entries[key] = f"{value[0]},{value[1]}"
    return entries


def entries_of(result: Result) -> Entries:
    instance = result.instance
    schedule = result.schedule
    settings = saved_settings(result).over(Settings(arrival_spread=0, duration_spread=0))
    grace = None if settings.grace == NO_GRACE else settings.grace
    entries = setting_entries(instance, replace(settings, miss_cost=settings.miss_cost or None, grace=grace))
    if settings.teams == "keep":
        del entries["teams"]
    if settings.teams == "keep" and not instance.shifts:
        entries["kept_teams"] = f"{schedule.inbound_teams},{schedule.outbound_teams}"
    if instance.shifts:
        hired = zip(spans_of(instance.shifts), schedule.shifts, strict=True)
        entries["hires"] = [shift_text(instance, Shift(*span, *counts)) for span, counts in hired]
    else:
        del entries["shifts"]
    if schedule.now is not None:
        entries["now"] = time_text(instance, schedule.now)
    if is_undated(instance) and len(instance):
        entries["span"] = dated_text(instance, *working_time(instance))
    return entries


def are_ours(entries: object) -> bool:
    """Other programs may use a plan's key or column for their own settings."""
    return isinstance(entries, dict) and all(key in entries for key in _ALWAYS_SAVED)


def _texts(entries: Mapping[str, Any], key: str) -> list[str]:
    texts = entries.get(key, [])
    if not isinstance(texts, list) or not all(isinstance(text, str) for text in texts):
        raise InputError(f"{key!r} must be a list of texts, not {shown(texts)}")
    return [text for text in texts if text != NONE]


def _number(value: object) -> object:
    """Text comes from a work list, and a Decimal from JSON."""
    if isinstance(value, bool | int):
        return value
    with suppress(ValueError):
        return int(str(value))
    with suppress(ValueError):
        return float(str(value))
    return value


def _hours(reader: SpanReader, entries: Mapping[str, Any], misfits: dict[str, str]) -> Settings:
    """Read the saved shifts and breaks. Those that do not fit this day matter only if nothing else gives any."""
    found: dict[str, Any] = {}
    for key, parse in (("shifts", parse_shift), ("breaks", parse_break)):
        texts = _texts(entries, key)
        try:
            found[key] = tuple(parse(reader, text) for text in texts)
        except InputError as error:
            misfits[key] = f"the plan's {key} do not fit this day: {error}"
    return Settings(**found)


def _other_settings(entries: Mapping[str, Any]) -> Settings:
    spread = Spread.checked(*(_number(entries.get(key, 0)) for key in SPREADS))
    numbers: dict[str, Any] = {key: whole(_number(entries[key]), repr(key), 0) for key in NUMBERS if key in entries}
    return Settings(
        teams=read_counts(entries["teams"], "teams") if "teams" in entries else None,
        max_teams=read_max_teams(entries.get("max_teams")),
        grace=read_grace(entries.get("grace")),
        arrival_spread=spread.arrival,
        duration_spread=spread.duration,
        **numbers,
    )


def _hires(reader: SpanReader, texts: list[str], settings: Settings) -> tuple[tuple[Counts, ...], tuple[Span, ...]]:
    """Each is a dated shift. Or else all are bare counts, such as 2+1, for shifts that are all dated."""
    if not any("," in text for text in texts):
        counts = tuple(read_counts(text.replace("+", ","), "a shift's hires") for text in texts)
        dated = [rule for rule in settings.shifts or () if not isinstance(rule, Daily)]
        return counts, spans_of(dated) if len(dated) == len(settings.shifts or ()) else ()
    shifts = []
    for text in texts:
        shift = parse_shift(reader, text)
        if isinstance(shift, Daily) or shift.inbound_teams is None:
            raise InputError(f"a hire is one day's shift with its two counts, not {shown(text)}")
        shifts.append(shift)
    return tuple((shift.inbound_teams or 0, shift.outbound_teams or 0) for shift in shifts), spans_of(shifts)


def _time(reader: SpanReader, value: object) -> int:
    moment = given_moment(reader.instance, str(value), "minutes")
    return round(minutes_from_origin(reader.instance, moment, sum(reader.working_time) / 2))


def _parsed(entries: Mapping[str, Any], instance: Instance) -> Saved:
    reader = SpanReader(instance, "minutes")
    span = reader.span(str(entries["span"])) if "span" in entries and is_undated(instance) else None
    slip = day_slip(instance, (span.start, span.end)) if span else 0
    misfits: dict[str, str] = {}
    settings = _hours(reader, entries, misfits).over(_other_settings(entries))
    hires, spans = _hires(reader, _texts(entries, "hires") if instance.origin or not misfits else [], settings)
    spans = tuple((start + slip, end + slip) for start, end in spans)
    now = _time(reader, entries["now"]) + slip if "now" in entries else None
    kept_teams = read_counts(entries.get("kept_teams", (0, 0)), "the kept teams")
    return Saved(settings.later_by(slip), hires, spans, now, slip, misfits, kept_teams)


def parse_entries(entries: Mapping[str, Any], instance: Instance) -> Saved:
    try:
        return _parsed(entries, instance)
    except InputError as error:
        raise InputError(f"the plan's settings: {error}") from None
