"""This package makes seeded random days, of four families."""

from collections.abc import Iterable, Sequence
from datetime import date, datetime
from typing import Any, overload

from .._common.values import MAX_JOBS, MAX_LINKS, InputError, one_of, shown, whole
from .._files.settings.shifts import given_shifts
from .._model.calendar.daily_shifts import on_whole_days
from .._model.clock import UNDATED
from .._model.hours import Shift
from .._model.instance import Instance
from .._model.options import MAX_SEED
from .day import SHAPES, Shape, flowing_day
from .mixed import MOST_SOURCES, Size, mixed_day, wave_day

FAMILIES = (*SHAPES, "waves", "mixed")
_A_MONDAY = date(2024, 1, 1)  # time 0, where shifts name weekdays


def _range(given: tuple[int, int], what: str, least: int) -> tuple[int, int]:
    if not isinstance(given, tuple | list) or len(given) != 2:
        raise InputError(f"{what} must be a pair (least, most), not {shown(given)}")
    low = whole(given[0], f"the least {what}", least, 10**9)
    return low, whole(given[1], f"the most {what}", low, 10**9)


def _on_shifts(day: Instance, shifts: Sequence[str | Shift]) -> Instance:
    """Times of day need a clock, and weekdays a date."""
    texts = [shift for shift in ([shifts] if isinstance(shifts, str) else shifts) if isinstance(shift, str)]
    origin = None
    if any(":" in text for text in texts):
        first_date = _A_MONDAY if any("days=" in text for text in texts) else UNDATED
        origin = datetime.combine(first_date, datetime.min.time())
    day = day.replace(inbound_teams=None, outbound_teams=None, origin=origin)
    return day.replace(shifts=on_whole_days(day, given_shifts(day, shifts)))


def _shape(usual: Shape, given: dict[str, Any]) -> Shape:
    shape = usual._replace(**given)
    if not 0.001 <= shape.load <= 1000:
        raise InputError(f"load must be between 0.001 and 1000, not {shape.load}")
    if not 0 <= shape.waves <= 1:
        raise InputError(f"waves must be a share between 0 and 1, not {shape.waves}")
    return shape._replace(
        fan_in=_range(shape.fan_in, "fan-in", 0),
        slack=_range(shape.slack, "slack", 0),
        duration=_range(shape.duration, "duration", 1),
    )


def _size(inbound: int | None, outbound: int | None, most_sources: int) -> Size:
    if inbound is None or outbound is None:
        raise InputError("give the counts of both inbound and outbound jobs; only the family mixed can draw them")
    size = Size(whole(inbound, "inbound", 0, MAX_JOBS), whole(outbound, "outbound", 0, MAX_JOBS))
    if sum(size) > MAX_JOBS or size.outbound * min(most_sources, size.inbound) > MAX_LINKS:
        raise InputError(f"that is past the limit of {MAX_JOBS:,} jobs and {MAX_LINKS:,} links")
    return size


def _day(
    family: str, inbound: int | None, outbound: int | None, seed: int, given: dict[str, Any], windows: float
) -> Instance:
    seed = whole(seed, "seed", 0, MAX_SEED)
    if windows and family != "mixed":
        raise InputError("windows is for the family mixed")
    if family in SHAPES:
        shape = _shape(SHAPES[family], {key: value for key, value in given.items() if key != "teams"})
        teams = whole(given["teams"], "teams", 1, MAX_JOBS) if "teams" in given else None
        return flowing_day(*_size(inbound, outbound, shape.fan_in[1]), seed, shape, teams)
    if given:
        raise InputError(f"{min(given).replace('_', '-')} is for the families day and classic; {family} draws its own")
    if family == "waves":
        return wave_day(seed, _size(inbound, outbound, MOST_SOURCES))
    size = None if inbound is None and outbound is None else _size(inbound, outbound, MOST_SOURCES)
    return mixed_day(seed, size, windows)


@overload
def generate(
    inbound: int | None = ..., outbound: int | None = ..., *, seeds: None = ..., **options: Any
) -> Instance: ...
@overload
def generate(
    inbound: int | None = ..., outbound: int | None = ..., *, seeds: Iterable[int], **options: Any
) -> list[Instance]: ...
def generate(  # type: ignore[misc]  # the overloads leave the other keywords to this signature
    inbound: int | None = None,
    outbound: int | None = None,
    *,
    seed: int = 0,
    load: float | None = None,
    fan_in: tuple[int, int] | None = None,
    slack: tuple[int, int] | None = None,
    duration: tuple[int, int] | None = None,
    waves: float | None = None,
    teams: int | None = None,
    shifts: Sequence[str | Shift] = (),
    family: str = "day",
    seeds: Iterable[int] | None = None,
    windows: float = 0,
) -> Instance | list[Instance]:
    """Return a random day in minutes. The same arguments always give the same day.

    The arguments from `load` to `teams` are for the families "day" and "classic", which differ in their defaults.

    Args:
        inbound: the count of inbound jobs. The family "mixed" draws both counts if neither is given.
        outbound: the count of outbound jobs.
        seed: of the random draws.
        load: the work, over what the teams can do while trucks arrive. By default 0.8, or 0.85.
        fan_in: the least and the most sources of an outbound job. By default (3, 8), or (2, 5).
        slack: the least and the most minutes to spare before a due time. By default (10, 90), or (1, 5).
        duration: the least and the most minutes of work. By default (20, 90), or (1, 20).
        waves: the share of the trucks that arrive in waves, every eight hours. By default 0.5, or 0.
        teams: the count on the busier side. By default, the square root of its jobs and at most 20.
        shifts: such as "06:00-14:00,5,3". They replace the team counts, and leave the trucks as they are.
        family: "day"; "classic", with short jobs and little slack; "waves", in which each truck needs many trailers
            that come together; or "mixed", which draws its arrivals, costs, staff, shifts and breaks.
        seeds: several, in place of `seed`.
        windows: for "mixed", the share of the jobs that get a due window, and the share that get a last call with a
            miss cost. The rest of the day stays the same.

    Returns:
        The day, or with `seeds` a list of days. Only shifts without counts, and "mixed", leave teams to be chosen.

    Raises:
        InputError: for an argument out of range or not of this family, or a day past the limits on jobs and links.
    """
    one_of(family, FAMILIES, "family")
    shaping = {"load": load, "fan_in": fan_in, "slack": slack, "duration": duration, "waves": waves, "teams": teams}
    given = {key: value for key, value in shaping.items() if value is not None}
    if not isinstance(windows, int | float) or not 0 <= windows <= 1:
        raise InputError(f"windows must be a share between 0 and 1, not {shown(windows)}")
    if shifts and family == "mixed":
        raise InputError("the family mixed draws its own shifts")
    if seeds is not None and (seed or not isinstance(seeds, Iterable)):
        raise InputError("give either one seed, or a list of seeds")
    days = [_day(family, inbound, outbound, one, given, windows) for one in ([seed] if seeds is None else seeds)]
    if shifts:
        days = [_on_shifts(day, shifts) for day in days]
    return days[0] if seeds is None else days
