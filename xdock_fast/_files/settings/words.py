"""This module words breaks and shifts for people."""

from collections.abc import Sequence

from ..._model.clock import clock_text, without_date
from ..._model.hours import Break, Shift
from ..._model.instance import Instance
from ..._model.settings import EVERY_DAY, BreakRule, Daily, ShiftRule
from .breaks import teams_text
from .spans import WEEKDAYS, daily_text, ranges_of


def _joined(words: Sequence[str]) -> str:
    return " and ".join(filter(None, (", ".join(words[:-1]), words[-1])))


def _weekdays(weekdays: tuple[int, ...]) -> str:
    if weekdays == EVERY_DAY:
        return "every day"
    names: list[str] = []
    for first, last in ranges_of(weekdays):
        names += [f"{WEEKDAYS[first]} to {WEEKDAYS[last]}"] if last > first + 1 else WEEKDAYS[first : last + 1]
    return _joined(names)


def hours_in_words(instance: Instance, hours: Break | Shift, beside: str | None = None) -> str:
    """Write hours without the date that their own start, or another time `beside` them, has shown."""
    start = clock_text(instance, hours.start)
    end = without_date(clock_text(instance, hours.end), beside or start)
    return f"{without_date(start, beside or '')} to {end}"


def break_in_words(instance: Instance, rule: BreakRule) -> str:
    if isinstance(rule, Daily):
        pause = rule.hours
        when = f"break {_weekdays(rule.weekdays)}: {daily_text(pause.start, pause.end)}"
    else:
        pause = rule
        when = f"break {hours_in_words(instance, pause)}"
    if not pause.side and not pause.teams:
        return when
    teams = "teams" if len(pause.teams or ()) != 1 else "team"
    return " ".join(filter(None, (f"{when}, for", pause.side, teams, teams_text(pause.teams or ()))))


def shift_in_words(instance: Instance, rule: ShiftRule) -> str:
    if isinstance(rule, Daily):
        shift = rule.hours
        parts = [f"shift {_weekdays(rule.weekdays)}: {daily_text(shift.start, shift.end)}"]
        breaks = [daily_text(pause.start, pause.end) for pause in shift.breaks]
    else:
        shift = rule
        parts = [f"shift {hours_in_words(instance, shift)}"]
        breaks = [hours_in_words(instance, pause, clock_text(instance, shift.start)) for pause in shift.breaks]
    if (shift.inbound_teams, shift.outbound_teams) == (None, None):
        parts.append("with its teams chosen")
    else:
        parts.append(f"with {shift.inbound_teams or 0} inbound and {shift.outbound_teams or 0} outbound teams")
    if shift.team_cost is not None:
        parts[-1] += f" at {shift.team_cost:,} each"
    if breaks:
        parts.append(f"and {'a break' if len(breaks) == 1 else 'breaks'} {_joined(breaks)}")
    return ", ".join(parts)
