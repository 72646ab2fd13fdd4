"""This module finds the unit that a heading gives to the plain numbers below it."""

import re

from ..._common.text import words
from ..._common.values import InputError, shown
from ..._model.clock import DAY
from .vocabulary import BRACKETS, MINUTES_PER_UNIT, heading, spaced

_MINUTES = MINUTES_PER_UNIT | {
    **dict.fromkeys(("d", "day", "days", "dia", "dias", "daily"), DAY),
    **dict.fromkeys(("week", "weeks", "semana", "semanas"), 7 * DAY),
    **dict.fromkeys(("ms", "millis", "milliseconds", "milisegundos"), 1 / 60_000),
    "hourly": 60,
}
_NO_UNITS = ("hora", "day", "dia", "week", "semana")  # at a heading's end, these say when and not how long
_STEPS = re.compile(r"(?:x ?)?(\d{1,4}) ?([a-z]+)(?: (?:slot|block|unit|step|interval)s?)?")  # as in (15 min slots)
_PER = re.compile(r"\b(per|por|cada) (\d{1,4} ?)?([a-z]+)")
_ANY_TIME = ("unit", "time", "period")
_ZONES = re.compile(r"utc|gmt|local|[cewmp][sd]?t|[cew]est|bst")


def _in_brackets(text: str) -> list[str]:
    return [" ".join(words(inside)) for inside in BRACKETS.findall(text)]


def is_hhmm(text: str) -> bool:
    return bool({"hhmm", "hmm"} & set(words(text)))


def minutes_in_unit(text: str) -> float | None:
    """Return the minutes that a 1 stands for, or None if the heading names no unit of time."""
    for inside in _in_brackets(text):
        if (
            (steps := _STEPS.fullmatch(inside))
            and steps[2] in _MINUTES
            and inside not in ("24h", "24 h", "12h", "12 h")
        ):
            return int(steps[1]) * _MINUTES[steps[2]] or None
    if usual := heading(text)[1]:
        return usual
    outside = words(spaced(BRACKETS.sub(" ", text)))
    named = [inside.removeprefix("in ").removeprefix("en ") for inside in _in_brackets(text)]
    named += [word for word in outside if len(word) > 2 and word.endswith(("s", "ly"))]
    named += [word for word in outside[1:][-1:] if word not in _NO_UNITS]
    return next((_MINUTES[word] for word in named if word in _MINUTES), None)


def unknown_unit(text: str) -> str | None:
    """Return what a heading has in brackets, if that gives no unit or form of a time."""
    is_known = minutes_in_unit(text) or re.search(r"h+:?mm", text, re.IGNORECASE)
    return None if is_known else next(filter(None, BRACKETS.findall(text)), None)


def minutes_charged(text: str) -> float:
    """Return the minutes that a cost under this heading is for. One that is for anything but time is refused."""
    marked = BRACKETS.sub(lambda found: found[0].replace("/", " per "), spaced(text)).replace("/", " cada ")
    units = []
    for per, count, word in _PER.findall(" ".join(words(marked))):
        if word in _MINUTES:
            units.append(max(1, int(count or 1)) * _MINUTES[word])
        elif per == "per" and word not in _ANY_TIME:
            raise InputError(
                f"{shown(text)} is a cost for each {word}, but only one for each minute can be planned with"
            )
    if {"flat", "once"} & set(words(text)):
        raise InputError(f"{shown(text)} is a sum paid once, but only a cost for each minute can be planned with")
    return units[0] if units else minutes_in_unit(text.replace("(s)", "")) or 1


def zone_in(text: str) -> str | None:
    """Return the time zone that a heading names. GMT is UTC, and "local" is none."""
    zone = next((word for word in words(spaced(text))[1:] if _ZONES.fullmatch(word)), None)
    return {"gmt": "utc", "local": None}.get(zone or "", zone)
