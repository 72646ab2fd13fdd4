"""This module reads and writes breaks as an option has them."""

import re
from collections.abc import Sequence

from ..._common.notices import tell
from ..._common.values import InputError, about, shown
from ..._model.calendar.daily_breaks import repeats
from ..._model.clock import DAY, clock_text, time_of_day
from ..._model.hours import Break, read_break
from ..._model.instance import Instance, notes_of
from ..._model.settings import BreakRule, Daily
from ..tables.vocabulary import side_named
from .spans import NONE, GivenSpan, SpanReader, daily_text, dated_text, keyed_parts, ranges_of, weekday_parts

_FORM = "a break is START-END[,SIDE][,TEAMS][,days=DAYS], such as 12:00-12:30 or 12:00-12:30,inbound,1-3,5,days=Mon-Fri"
_LONG_BREAK = DAY // 2


def _tell_doubts(reader: SpanReader, text: str, span: GivenSpan, rule: BreakRule) -> None:
    instance = reader.instance
    opens, closes = reader.working_time
    if isinstance(rule, Daily):
        times = [time_of_day(time) for time in (span.start, span.end)]
        touches_work = any(repeats(instance, Daily(rule.hours), opens, closes))
    else:
        times = [clock_text(instance, time) for time in (span.start, span.end)]
        touches_work = span.start < closes and span.end > opens
    doubts = {
        "plain numbers are minutes, unless --numbers says otherwise": span.is_guessed,
        f"it lasts {(span.end - span.start) / 60:g} hours": instance.origin and span.end - span.start >= _LONG_BREAK,
        "it touches no work time": not touches_work,
    }
    if causes := [cause for cause, holds in doubts.items() if holds]:
        tell(f"The break {shown(text)} is read as {' to '.join(times)}; {', and '.join(causes)}.")


def parse_break(reader: SpanReader, text: str, *, tells_doubts: bool = False) -> BreakRule:
    times, *parts = (part.strip() for part in text.split(","))
    span = reader.span(times)
    sides = []
    teams: list[int] = []
    for part in parts:
        if numbers := re.fullmatch(r"([1-9]\d{0,5})(?:-(\d{1,6}))?", part):
            first, last = int(numbers[1]), int(numbers[2] or 0)
            teams += range(first, max(first, last) + 1)
        elif not part.startswith("days="):
            sides.append(side_named(part))
    if span is None or len(sides) > 1 or None in sides:
        raise InputError(f"{_FORM}; not {shown(text)}")
    try:
        weekdays = reader.weekdays(span, keyed_parts(parts, "days"))
    except InputError as error:
        raise InputError(f"--break {shown(text)}: {error}") from None
    pause = Break(span.start, span.end, sides[0] if sides else None, tuple(teams) or None)
    rule = Daily(pause, weekdays) if span.is_daily else pause
    if tells_doubts:
        _tell_doubts(reader, text, span, rule)
    return rule


@about("break")
def given_breaks(instance: Instance, breaks: Sequence[str | Break]) -> tuple[BreakRule, ...]:
    """Read breaks as an option or an argument gives them."""
    reader = SpanReader(instance, notes_of(instance).numbers)
    given = [breaks] if isinstance(breaks, str) else breaks
    return tuple(
        parse_break(reader, one, tells_doubts=True) if isinstance(one, str) else read_break(one, number)
        for number, one in enumerate(given, len(instance.breaks) + 1)
        if one != NONE
    )


def teams_text(teams: tuple[int, ...]) -> str:
    return ",".join("-".join(map(str, dict.fromkeys(group))) for group in ranges_of(teams))


def break_text(instance: Instance, rule: BreakRule) -> str:
    if isinstance(rule, Daily):
        pause = rule.hours
        times = daily_text(pause.start, pause.end)
        days = weekday_parts(rule.weekdays)
    else:
        pause = rule
        times = dated_text(instance, pause.start, pause.end)
        days = []
    return ",".join(filter(None, (times, pause.side, teams_text(pause.teams or ()), *days)))
