"""An earlier plan, matched to today's jobs by id: what it suggests, and which of its work has started."""

import logging
import math
from bisect import bisect_left, bisect_right, insort
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import repeat
from typing import Any, NamedTuple

import numpy as np

from ..checker import jobs_in_breaks
from ..clock import clock_text, minutes_between
from ..hours import given_counts, on_duty
from ..instance import Instance, job_name, side_of, side_slices
from ..jobs import SIDES
from ..schedule import Change, Schedule
from ..values import Ints, listed, shown

_log = logging.getLogger("xdock_fast")


UNSTATED = np.iinfo(np.int64).min  # in a column of `Slots`


class Slot(NamedTuple):
    team: int
    start: int
    end: int | None = None
    rank: int | None = None
    not_before: int | None = None


def column_of(values: Sequence[int | None]) -> Ints:
    return np.array([UNSTATED if value is None else value for value in values], dtype=np.int64)


@dataclass(frozen=True)
class Slots:
    """A plan's rows, inbound first, as a column for each field of `Slot`."""

    ids: tuple[str, ...]
    inbound_count: int
    columns: dict[str, Ints]

    @classmethod
    def from_rows(cls, rows: Mapping[tuple[str, str], Slot]) -> "Slots":
        """By side and id."""
        keys = sorted(rows, key=lambda key: SIDES.index(key[0]))
        columns = {field: column_of([getattr(rows[key], field) for key in keys]) for field in Slot._fields}
        return cls(tuple(name for _, name in keys), sum(side == SIDES[0] for side, _ in keys), columns)

    @classmethod
    def of(cls, instance: Instance, schedule: Schedule) -> "Slots":
        given = {field: getattr(schedule, field, None) for field in Slot._fields}
        columns = {field: np.full(len(instance), UNSTATED) if one is None else one for field, one in given.items()}
        return cls(instance.ids, instance.inbound_count, columns)

    def later_by(self, minutes: int) -> "Slots":
        times = {field: self.columns[field] for field in ("start", "end", "not_before")}
        moved = {field: np.where(column == UNSTATED, column, column + minutes) for field, column in times.items()}
        return replace(self, columns=self.columns | moved)

    def key(self, row: int) -> tuple[str, str]:
        return SIDES[int(row >= self.inbound_count)], self.ids[row]

    def rows_for(self, instance: Instance) -> Ints:
        """Each job's row, by side and id; one past the last for a job that has none."""
        if (self.inbound_count, self.ids) == (instance.inbound_count, instance.ids):
            return np.arange(len(instance))
        found = []
        own_sides = range(self.inbound_count), range(self.inbound_count, len(self.ids))
        for rows, jobs in zip(own_sides, side_slices(instance).values(), strict=True):
            row_of = dict(zip(self.ids[rows.start : rows.stop], rows, strict=True))
            found.append(np.fromiter(map(row_of.get, instance.ids[jobs], repeat(len(self.ids))), np.int64))
        return np.concatenate(found)

    def at(self, rows: Ints) -> dict[str, Ints]:
        return {field: np.append(column, UNSTATED)[rows] for field, column in self.columns.items()}

    def other_than(self, rows: Ints) -> list[int]:
        return np.flatnonzero(np.bincount(rows, minlength=len(self.ids))[: len(self.ids)] == 0).tolist()


@dataclass(frozen=True)
class PlanRecord:
    """A plan as it was written down, in an instance's time. Its jobs need not be that instance's."""

    slots: Slots
    teams: tuple[int, int]
    teams_chosen: bool
    stated_cost: int | None = None
    shifts: tuple[tuple[int, int], ...] = ()
    settings: Mapping[str, Any] | None = None  # as `_files/settings.py` writes them; None in a plan that has none

    @classmethod
    def of(cls, schedule: Schedule, planned: Instance, instance: Instance) -> "PlanRecord":
        """A schedule for the day that was `planned`."""
        slots = Slots.of(planned, schedule).later_by(minutes_between(instance.origin, planned.origin))
        teams = schedule.inbound_teams, schedule.outbound_teams
        return cls(slots, teams, schedule.teams_chosen, shifts=schedule.shifts)

    def matched(self, instance: Instance) -> Schedule:
        """In the instance's order. A job that the plan lacks has team 0 and its ideal start."""
        given = self.slots.at(self.slots.rows_for(instance))
        is_absent = given["start"] == UNSTATED
        start = np.where(is_absent, np.maximum(instance.due - instance.duration, instance.release), given["start"])
        team = np.where(is_absent, 0, given["team"])
        rank, not_before = (
            None if np.all(column == UNSTATED) else np.where(column == UNSTATED, start, column)
            for column in (given["rank"], given["not_before"])
        )
        return Schedule(start, team, *self.teams, self.teams_chosen, self.shifts, rank, not_before)

    def absent(self, instance: Instance) -> list[int]:
        return np.flatnonzero(self.slots.rows_for(instance) == len(self.slots.ids)).tolist()

    def mismatches(self, instance: Instance) -> list[str]:
        """Jobs that are missing, unknown or of the wrong length."""
        rows = self.slots.rows_for(instance)
        given = self.slots.at(rows)
        start, end = given["start"], given["end"]
        is_misfit = (end != UNSTATED) & (end != start + instance.duration)
        faults = []
        for job in np.flatnonzero((start == UNSTATED) | is_misfit).tolist():
            if is_misfit[job]:
                times = f"from {clock_text(instance, start[job])} to {clock_text(instance, end[job])}"
                faults.append(f"{job_name(instance, job)} runs {times}, but its duration is {instance.duration[job]}")
            else:
                faults.append(f"{job_name(instance, job)} is not in the plan")
        unknown = sorted(map(self.slots.key, self.slots.other_than(rows)))
        return faults + [f"the plan has {side} job {shown(name)}, which the instance has not" for side, name in unknown]

    def changes(self, instance: Instance, schedule: Schedule) -> tuple[Change, ...]:
        rows = self.slots.rows_for(instance)
        given = self.slots.at(rows)
        moved = np.flatnonzero((given["team"] != schedule.team) | (given["start"] != schedule.start))
        columns = (column[moved].tolist() for column in (given["team"], given["start"], schedule.team, schedule.start))
        found = []
        for job, old_team, old_start, team, start in zip(moved.tolist(), *columns, strict=True):
            old = (None, None) if old_start == UNSTATED else (old_team, old_start)
            found.append(Change(side_of(instance, job), instance.ids[job], old[0], old[1], team, start))
        for row in self.slots.other_than(rows):
            old_team, old_start = (int(self.slots.columns[field][row]) for field in ("team", "start"))
            found.append(Change(*self.slots.key(row), old_team, old_start, None, None))
        return tuple(found)


def job_keys(instance: Instance) -> list[tuple[str, str]]:
    return [(side, name) for side, jobs in side_slices(instance).items() for name in instance.ids[jobs]]


def _is_manned(duty: list[tuple[int, int]], busy_until: list[int], start: int, end: int) -> bool:
    """Whether one more job fits beside those that are running. `busy_until` is ascending."""
    first, last = bisect_right(duty, (start, math.inf)), bisect_left(duty, (end, -math.inf))
    steps = [(start, duty[first - 1][1] if first else 0), *duty[first:last]]
    return all(len(busy_until) - bisect_right(busy_until, time) < teams for time, teams in steps)


def started_teams(instance: Instance, earlier: Schedule, now: int, most_teams: tuple[int, int]) -> Ints:
    """The team of each job that keeps its place because it started before `now`, and 0 for the others.

    The new data wins: a start that it makes impossible did not happen. Jobs are judged in start order.
    """
    team, undone = np.zeros(len(instance), dtype=np.int64), defaultdict(list)
    free_at: dict[tuple[str, int], int] = defaultdict(int)
    counts = given_counts(instance.shifts) or [most_teams] * len(instance.shifts)
    duty = {
        side: on_duty(instance.shifts, [pair[index] for pair in counts]) for index, side in enumerate(SIDES) if counts
    }
    busy: dict[str, list[int]] = {side: [] for side in SIDES}
    starts, ends = earlier.start.tolist(), (earlier.start + instance.duration).tolist()
    in_breaks = {job for job, _ in jobs_in_breaks(instance, instance.breaks, earlier.start, earlier.team)}
    sources = instance.link_source.tolist()
    first_links = np.searchsorted(instance.link_target, np.arange(len(instance) + 1)).tolist()
    for job in sorted(np.flatnonzero((earlier.team > 0) & (earlier.start < now)).tolist(), key=starts.__getitem__):
        side, number, start = side_of(instance, job), int(earlier.team[job]), starts[job]
        objections = {
            "it had not arrived": start < instance.release[job],
            "its cargo was not ready": any(
                not team[source] or ends[source] + instance.transfer_time > start
                for source in sources[first_links[job] : first_links[job + 1]]
            ),
            "its team is not among those hired": number > most_teams[side == "outbound"],
            "no team was on duty": bool(instance.shifts) and not _is_manned(duty[side], busy[side], start, ends[job]),
            "its team was still busy": start < free_at[side, number],
            "it would run into a break": job in in_breaks,
        }
        if reason := next((reason for reason, holds in objections.items() if holds), None):
            undone[reason].append(job_name(instance, job))
        else:
            team[job], free_at[side, number] = number, ends[job]
            insort(busy[side], ends[job])
    for reason, names in undone.items():
        _log.warning("Taken as not started and planned again, because %s: %s.", reason, listed(names, 50))
    return team
