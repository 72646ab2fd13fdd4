"""This module reads and writes shifts as an option has them."""

from collections.abc import Callable, Sequence
from functools import partial

from ..._common.notices import tell
from ..._common.values import InputError, about, shown
from ..._model.clock import DAY, clock_text, moment_of, span_on, time_of
from ..._model.hours import Break, Shift, read_shift
from ..._model.instance import Instance, notes_of
from ..._model.settings import Daily, ShiftRule
from .spans import NONE, GivenSpan, SpanReader, daily_text, dated_text, keyed_parts, weekday_parts

_FORM = (
    "a shift is START-END[,IN,OUT][,cost=N][,break=START-END][,days=DAYS], "
    "such as 06:00-14:00,5,3 or 22:00-06:00,cost=1200,days=Mon-Fri"
)


def _own_break(reader: SpanReader, text: str, shift: GivenSpan) -> Break | None:
    """Read a break in its shift's terms: on the wall clock if that is daily. Return None if a clock change skips it."""
    instance = reader.instance
    if not (span := reader.span(text)):
        raise InputError(f"a shift's break is break=START-END, not {shown(text)}")
    start, end = span.start, span.end
    if shift.is_daily:
        if not span.is_daily:
            moment = moment_of(instance, start)
            start = 60 * moment.hour + moment.minute
        start = shift.start + (start - shift.start) % DAY
        end = start + span.end - span.start
    elif span.is_daily:
        day = moment_of(instance, shift.start).toordinal()
        if time_of(instance, day, start) < shift.start:
            day += 1
        start, end = span_on(instance, day, start, end)
    if start >= end:
        return None
    if start < shift.start or end > shift.end:
        raise InputError(f"its break {text} is not within the shift")
    return Break(start, end)


def _shift(reader: SpanReader, span: GivenSpan, counts: list[str], parts: list[str], where: str) -> ShiftRule:
    try:
        breaks = [pause for text in keyed_parts(parts, "break") if (pause := _own_break(reader, text, span))]
        weekdays = reader.weekdays(span, keyed_parts(parts, "days"))
    except InputError as error:
        raise InputError(f"{where}: {error}") from None
    inbound, outbound = map(int, counts) if counts else (None, None)
    cost = next(map(int, keyed_parts(parts, "cost")), None)
    shift = read_shift(Shift(span.start, span.end, inbound, outbound, cost, tuple(breaks)), 1, where)
    return Daily(shift, weekdays) if span.is_daily else shift


def parse_shift(reader: SpanReader, text: str) -> ShiftRule:
    times, *parts = (part.strip() for part in text.split(","))
    counts = [part for part in parts if not part.startswith(("break=", "cost=", "days="))]
    costs = keyed_parts(parts, "cost")
    are_whole = all(part.isdecimal() and len(part) < 20 for part in counts + costs)
    span = reader.span(times)
    if not span or not are_whole or len(counts) not in (0, 2) or len(costs) > 1:
        raise InputError(f"{_FORM}; not {shown(text)}")
    if span.is_guessed:
        clock = f"{clock_text(reader.instance, span.start)} to {clock_text(reader.instance, span.end)}"
        tell(f"The shift {shown(text)} is read as {clock}; plain numbers are minutes, unless --numbers says otherwise.")
    return _shift(reader, span, counts, parts, f"--shift {shown(text)}")


@about("shift")
def given_shifts(instance: Instance, shifts: Sequence[str | Shift]) -> tuple[ShiftRule, ...]:
    """Read shifts as an option or an argument gives them."""
    reader = SpanReader(instance, notes_of(instance).numbers)
    given = [shifts] if isinstance(shifts, str) else shifts
    return tuple(
        parse_shift(reader, one) if isinstance(one, str) else read_shift(one, number)
        for number, one in enumerate(given, len(instance.shifts) + 1)
        if one != NONE
    )


def shift_text(instance: Instance, rule: ShiftRule) -> str:
    shift = rule.hours if isinstance(rule, Daily) else rule
    span_text: Callable[[int, int], str] = daily_text if isinstance(rule, Daily) else partial(dated_text, instance)
    parts = [span_text(shift.start, shift.end)]
    if (shift.inbound_teams, shift.outbound_teams) != (None, None):
        parts += [str(shift.inbound_teams or 0), str(shift.outbound_teams or 0)]
    if shift.team_cost is not None:
        parts.append(f"cost={shift.team_cost}")
    if isinstance(rule, Daily):
        parts += weekday_parts(rule.weekdays)
    return ",".join(parts + [f"break={span_text(pause.start, pause.end)}" for pause in shift.breaks])
