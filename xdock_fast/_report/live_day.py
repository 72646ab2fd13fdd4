"""This module says where a re-plan's day stands: what is done, what is running, and what moved."""

from itertools import compress, zip_longest
from typing import NamedTuple

import numpy as np

from .._common.values import listed
from .._files.settings.words import hours_in_words
from .._model.clock import clock_text, without_date
from .._model.hours import Counts
from .._model.instance import side_of
from .._model.past.earlier import job_keys
from .._model.past.known import Known, timing_of
from .._model.result import Result
from .wording import one_date

_MOST_NAMED = 30  # in one line: the rest are counted


class RunningTruck(NamedTuple):
    id: str
    side: str
    team: int
    start: str
    end: str
    due: str


class Standing(NamedTuple):
    now: str
    done: int
    running: list[RunningTruck]
    to_come: int
    overdue: str  # the trucks that should have arrived


class ChangeRow(NamedTuple):
    id: str
    side: str
    before: str  # empty for a new job
    after: str  # empty for a dropped one
    has_begun: bool  # then it was not moved, but went otherwise than planned


def standing(result: Result) -> Standing | None:
    if result.now is None:
        return None
    instance = result.instance
    schedule = result.schedule
    timing = timing_of(instance, schedule)
    now = clock_text(instance, result.now)
    running = []
    for job in np.flatnonzero(timing.is_running).tolist():
        times = (
            without_date(clock_text(instance, one[job]), now) for one in (schedule.start, timing.end, instance.due)
        )
        running.append(RunningTruck(instance.ids[job], side_of(instance, job), int(schedule.team[job]), *times))
    overdue = listed(compress(instance.ids, Known(instance, result.now).is_overdue), _MOST_NAMED)
    return Standing(now, int(timing.is_done.sum()), running, int((~timing.has_begun).sum()), overdue)


def change_rows(result: Result, most: int | None = None) -> list[ChangeRow]:
    """Return them soonest first. Work that has begun comes last."""
    instance = result.instance
    begun = begun_keys(result)
    beside = one_date(instance)

    def place(team: int | None, start: int | None) -> str:
        return "" if start is None else f"team {team} at {without_date(clock_text(instance, start), beside)}"

    in_order = sorted(result.changes, key=lambda change: (change.side, change.id) in begun)
    return [
        ChangeRow(
            one.id,
            one.side,
            place(one.old_team, one.old_start),
            place(one.team, one.start),
            (one.side, one.id) in begun,
        )
        for one in in_order[:most]
    ]


class Call(NamedTuple):
    """It says whom to call in for a shift, or for the day."""

    hours: str  # empty for the day
    counts: Counts
    before: Counts | None  # in the earlier plan, if that had others


def calls(result: Result) -> list[Call]:
    """Return them in order of time, without the shifts that are over and have not changed."""
    instance = result.instance
    schedule = result.schedule
    hired = schedule.shifts or [(schedule.inbound_teams, schedule.outbound_teams)]
    before = [None if old == new else old for old, new in zip_longest(result._earlier_counts, hired)]
    if not instance.shifts:
        return [Call("", hired[0], before[0])]
    in_order = sorted(enumerate(instance.shifts), key=lambda pair: pair[1].start)
    return [
        Call(hours_in_words(instance, shift, one_date(instance)), hired[place], before[place])
        for place, shift in in_order
        if before[place] or result.now is None or shift.end > result.now
    ]


def begun_keys(result: Result) -> set[tuple[str, str]]:
    if result.now is None or not result.changes:
        return set()
    return set(compress(job_keys(result.instance), timing_of(result.instance, result.schedule).has_begun))


class ChangeCounts(NamedTuple):
    moved: int
    new: int
    dropped: int
    off_plan: int  # begun, but not as planned


def change_counts(result: Result) -> ChangeCounts:
    begun = begun_keys(result)
    new = sum(change.old_start is None for change in result.changes)
    dropped = sum(change.start is None for change in result.changes)
    off_plan = sum(change.old_start is not None and (change.side, change.id) in begun for change in result.changes)
    return ChangeCounts(len(result.changes) - new - dropped - off_plan, new, dropped, off_plan)
