"""This module says when teams work: breaks and shifts, as given and checked."""

from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from .._common.values import MAX_JOBS, MAX_VALUE, InputError, Ints, check_keys, one_of, shown, whole
from .jobs import SIDES

MAX_SHIFTS = 20_000
SPARE_TEAMS = 1000  # a user's plan may number its teams this far past the count of jobs, and keep them
Counts = tuple[int, int]  # inbound and outbound
Span = tuple[int, int]  # a start and an end


@dataclass(frozen=True)
class Break:
    """It is a stretch of time that no job may overlap. `Instance` checks it.

    Attributes:
        start: its first unit of time.
        end: the first after it.
        side: "inbound" or "outbound". By default, both.
        teams: the teams that have it, numbered from 1. By default, all.
    """

    start: int
    end: int
    side: str | None = None
    teams: tuple[int, ...] | None = None


@dataclass(frozen=True)
class Shift:
    """Its teams are on duty together. The shifts that end last stay until the work is done. `Instance` checks it.

    Attributes:
        start: its first unit of time.
        end: the first after it.
        inbound_teams: their count. Without counts in any shift, the solver chooses them.
        outbound_teams: the same.
        team_cost: for each chosen team. By default, the instance's.
        breaks: its own, for all its teams.
    """

    start: int
    end: int
    inbound_teams: int | None = None
    outbound_teams: int | None = None
    team_cost: int | None = None
    breaks: tuple[Break, ...] = ()


def holds_for(pause: Break, side: str, team: int) -> bool:
    return pause.side in (None, side) and team in (pause.teams or [team])


def read_break(given: Any, number: int, within: str = "") -> Break:
    where = f"{within}break {number}"
    if isinstance(given, Break):
        given = vars(given)
    if not isinstance(given, Mapping):
        raise InputError(f"{where} must be an object with 'start' and 'end', not {shown(given)}")
    check_keys(given, ("start", "end", "side", "teams"), ("start", "end"), where)
    start = whole(given["start"], f"{where}: 'start'")
    end = whole(given["end"], f"{where}: 'end'", start + 1)
    side = given.get("side")
    teams = given.get("teams")
    if side is not None:
        one_of(side, SIDES, f"{where}: 'side'")
    if teams is not None:
        if not isinstance(teams, list | tuple) or not teams:
            raise InputError(f"{where}: 'teams' must list at least one team number, not {shown(teams)}")
        teams = tuple(whole(team, f"{where}: a number in 'teams'", 1, MAX_JOBS) for team in teams)
    return Break(start, end, side, teams)


def _own_breaks(given: Any, start: int, end: int, where: str) -> tuple[Break, ...]:
    if not isinstance(given, list | tuple):
        raise InputError(f"{where}: 'breaks' must be a list, not {shown(given)}")
    breaks = tuple(read_break(pause, number, f"{where}: ") for number, pause in enumerate(given, 1))
    for number, pause in enumerate(breaks, 1):
        if pause.side or pause.teams:
            raise InputError(f"{where}: break {number} is for all of the shift's teams, so it has no 'side' or 'teams'")
        if pause.start < start or pause.end > end:
            raise InputError(f"{where}: break {number} is not within the shift, which is from {start} to {end}")
    in_order = sorted(breaks, key=lambda pause: pause.start)
    if any(first.end > second.start for first, second in pairwise(in_order)):
        raise InputError(f"{where}: two of its breaks overlap")
    return breaks


def read_shift(given: Any, number: int, where: str = "") -> Shift:
    """An error names it by its number, unless `where` says otherwise."""
    where = where or f"shift {number}"
    numbers = ("inbound_teams", "outbound_teams", "team_cost")
    if number > MAX_SHIFTS:
        raise InputError(f"the shifts are past the limit of {MAX_SHIFTS:,}")
    if isinstance(given, Shift):
        given = vars(given)
    if not isinstance(given, Mapping):
        raise InputError(f"{where} must be an object with 'start' and 'end', not {shown(given)}")
    check_keys(given, ("start", "end", *numbers, "breaks"), ("start", "end"), where)
    start = whole(given["start"], f"{where}: 'start'")
    end = whole(given["end"], f"{where}: 'end'", start + 1)

    def optional(key: str, most: int) -> int | None:
        return None if given.get(key) is None else whole(given[key], f"{where}: {key!r}", 0, most)

    inbound = optional("inbound_teams", MAX_JOBS)
    outbound = optional("outbound_teams", MAX_JOBS)
    cost = optional("team_cost", MAX_VALUE)
    return Shift(start, end, inbound, outbound, cost, _own_breaks(given.get("breaks", ()), start, end, where))


def given_counts(shifts: Sequence[Shift]) -> tuple[Counts, ...] | None:
    """Return the shifts' counts, or None if they are to be chosen."""
    if all(shift.inbound_teams is None and shift.outbound_teams is None for shift in shifts):
        return None
    return tuple((shift.inbound_teams or 0, shift.outbound_teams or 0) for shift in shifts)


def spans_of(shifts: Sequence[Shift]) -> tuple[Span, ...]:
    return tuple((shift.start, shift.end) for shift in shifts)


def counts_by_span(shifts: Sequence[Shift], spans: Sequence[Span], counts: Sequence[Counts]) -> list[Counts | None]:
    """Return, for each shift, the counts that another layout has at the same hours, if it has them."""
    waiting: dict[Span, list[Counts]] = defaultdict(list)
    for span, pair in zip(spans, counts, strict=True):
        waiting[span].append(pair)
    return [waiting[span].pop(0) if waiting[span] else None for span in spans_of(shifts)]


def last_shifts(shifts: Sequence[Shift]) -> list[int]:
    """Return the shifts that stay until the work is done."""
    last = max(shift.end for shift in shifts)
    return [index for index, shift in enumerate(shifts) if shift.end == last]


def check_shifts(shifts: Sequence[Shift], jobs: Counts, name_of: Callable[[int], str] = "shift {}".format) -> None:
    """`name_of` takes a shift's number."""
    if (counts := given_counts(shifts)) is None:
        return
    for number, shift in enumerate(shifts, 1):
        for side, count, work in zip(SIDES, (shift.inbound_teams, shift.outbound_teams), jobs, strict=True):
            if count is None and work:
                cure = "give counts for every shift, or for none to have them chosen"
                raise InputError(f"{name_of(number)}: '{side}_teams' is missing; {cure}")
    last = last_shifts(shifts)
    for index, side in enumerate(SIDES):
        if jobs[index] and not any(counts[shift][index] for shift in last):
            raise InputError(
                f"{name_of(last[0] + 1)} ends last and stays until the work is done, so it needs an {side} team"
            )


def on_duty(shifts: Sequence[Shift], counts: Sequence[int]) -> list[tuple[int, int]]:
    """Return each time at which one side's teams on duty change, and how many there are from then on."""
    changes: Counter[int] = Counter()
    last = max(shift.end for shift in shifts)
    steps = []
    teams = 0
    for shift, count in zip(shifts, counts, strict=True):
        changes[shift.start] += count
        if shift.end < last:
            changes[shift.end] -= count
        for pause in shift.breaks:
            changes[pause.start] -= count
            changes[pause.end] += count
    for time, change in sorted(changes.items()):
        teams += change
        if change:
            steps.append((time, teams))
    return steps


def most_on_duty(shifts: Sequence[Shift], counts: Sequence[Counts]) -> Counts:
    inbound, outbound = (max([0, *(teams for _, teams in on_duty(shifts, side))]) for side in zip(*counts, strict=True))
    return inbound, outbound


def most_at_once(start: Ints, end: Ints) -> int:
    """Return the most jobs that run at once, given their starts and ends."""
    starts = np.sort(start)
    running = np.arange(1, len(starts) + 1) - np.searchsorted(np.sort(end), starts, "right")
    return int(running.max(initial=0))
