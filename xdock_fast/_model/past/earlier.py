"""An earlier plan is matched to today's jobs by id."""

import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from itertools import repeat
from typing import NamedTuple

import numpy as np

from ..._common.values import UNSTATED, Ints, column_of, shown
from ..calendar.layout import settings_of
from ..calendar.working_time import day_slip, working_time
from ..clock import DAY, clock_text, has_dates, is_undated, minutes_between
from ..hours import Counts, Span, counts_by_span, spans_of
from ..instance import Instance, job_name, side_of, side_slices
from ..jobs import SIDES
from ..result import Change, Result
from ..schedule import Schedule
from ..settings import Settings
from .known import timing_of

_DATED_ID = re.compile(r"(.*) \(\d{4}-\d\d-\d\d\)", re.DOTALL)


def dated_id(name: str, day: date) -> str:
    """Return an id for a truck whose id comes back on other dates."""
    return f"{name} ({day.isoformat()})"


def _undated_id(name: str) -> str:
    found = _DATED_ID.fullmatch(name)
    return found[1] if found else name


def _first_felt(change: Change) -> int:
    return min(start for start in (change.old_start, change.start) if start is not None)


class Slot(NamedTuple):
    team: int
    start: int
    end: int | None = None
    rank: int | None = None
    not_before: int | None = None


@dataclass(frozen=True)
class Slots:
    """It holds a plan's rows, inbound first, as a column for each field of `Slot`."""

    ids: tuple[str, ...]
    inbound_count: int
    columns: dict[str, Ints]

    @classmethod
    def from_rows(cls, rows: Mapping[tuple[str, str], Slot]) -> "Slots":
        """Index the rows by side and id."""
        keys = sorted(rows, key=lambda key: SIDES.index(key[0]))
        columns = {name: column_of([getattr(rows[key], name) for key in keys]) for name in Slot._fields}
        return cls(tuple(name for _, name in keys), sum(side == SIDES[0] for side, _ in keys), columns)

    @classmethod
    def of(cls, instance: Instance, schedule: Schedule) -> "Slots":
        given = {name: getattr(schedule, name, None) for name in Slot._fields}
        given["end"] = timing_of(instance, schedule).end
        columns = {name: np.full(len(instance), UNSTATED) if one is None else one for name, one in given.items()}
        return cls(instance.ids, instance.inbound_count, columns)

    def later_by(self, minutes: int) -> "Slots":
        times = {name: self.columns[name] for name in ("start", "end", "not_before")}
        moved = {name: np.where(column == UNSTATED, column, column + minutes) for name, column in times.items()}
        return replace(self, columns=self.columns | moved)

    def key(self, row: int) -> tuple[str, str]:
        side = "inbound" if row < self.inbound_count else "outbound"
        return side, self.ids[row]

    def rows_for(self, instance: Instance) -> Ints:
        """Return each job's row, by side and id; one past the last for a job that has none."""
        if (self.inbound_count, self.ids) == (instance.inbound_count, instance.ids):
            return np.arange(len(instance))
        found = []
        own_sides = range(self.inbound_count), range(self.inbound_count, len(self.ids))
        for rows, jobs in zip(own_sides, side_slices(instance).values(), strict=True):
            row_of = dict(zip(self.ids[rows.start : rows.stop], rows, strict=True))
            found.append(np.fromiter(map(row_of.get, instance.ids[jobs], repeat(len(self.ids))), np.int64))
        return np.concatenate(found)

    def at(self, rows: Ints) -> dict[str, Ints]:
        return {name: np.append(column, UNSTATED)[rows] for name, column in self.columns.items()}

    def other_than(self, rows: Ints) -> list[int]:
        uses = np.bincount(rows, minlength=len(self.ids))[: len(self.ids)]
        return np.flatnonzero(uses == 0).tolist()

    def named_as(self, instance: Instance) -> "Slots":
        """An id has its date only while the table repeats it. So a row may have a job under the other form of it."""
        if not has_dates(instance):
            return self
        rows = self.rows_for(instance)
        strays = defaultdict(list)
        for row in self.other_than(rows):
            side, name = self.key(row)
            strays[side, _undated_id(name)].append(row)
        ids = list(self.ids)
        pairs = []
        for job in np.flatnonzero(rows == len(ids)).tolist():
            name = instance.ids[job]
            for row in strays.get((side_of(instance, job), _undated_id(name)), ()):
                if _undated_id(name) in (name, ids[row]):
                    distance = abs(self.columns["start"][row] + instance.duration[job] - instance.due[job])
                    pairs.append((distance, row, job))
        renamed_rows = set()
        renamed_jobs = set()
        for distance, row, job in sorted(pairs):
            if distance < DAY // 2 and row not in renamed_rows and job not in renamed_jobs:
                ids[row] = instance.ids[job]
                renamed_rows.add(row)
                renamed_jobs.add(job)
        return replace(self, ids=tuple(ids))


@dataclass(frozen=True)
class WrittenPlan:
    """It is a plan as it was written down, in an instance's time. Its jobs need not be that instance's."""

    slots: Slots
    teams: Counts
    teams_chosen: bool
    stated_cost: int | None = None
    shifts: tuple[Counts, ...] = ()
    shift_spans: tuple[Span, ...] = ()  # their hours, if it says
    settings: Settings | None = None  # None in a plan that carries none
    now: int | None = None
    misfits: Mapping[str, str] = field(default_factory=dict)  # why a setting of it could not be read for this instance
    stated_teams: Counts = (0, 0)  # a work list's, which may be more than it has work for

    @classmethod
    def empty(cls) -> "WrittenPlan":
        return cls(Slots.from_rows({}), (0, 0), teams_chosen=False)

    @classmethod
    def of_schedule(cls, schedule: Schedule, instance: Instance) -> "WrittenPlan":
        teams = schedule.inbound_teams, schedule.outbound_teams
        slots = Slots.of(instance, schedule)
        return cls(slots, teams, schedule.teams_chosen, None, schedule.shifts, schedule._shift_spans, now=schedule.now)

    @classmethod
    def of_result(cls, result: Result, instance: Instance) -> "WrittenPlan":
        planned = result.instance
        written = replace(cls.of_schedule(result.schedule, planned), settings=saved_settings(result))
        minutes = minutes_between(instance.origin, planned.origin)
        if is_undated(instance) and is_undated(planned):
            opens, closes = working_time(planned)
            minutes += day_slip(instance, (opens + minutes, closes + minutes))
        written = written.later_by(minutes)
        return replace(written, slots=written.slots.named_as(instance))

    def later_by(self, minutes: int) -> "WrittenPlan":
        return replace(
            self,
            slots=self.slots.later_by(minutes),
            shift_spans=tuple((start + minutes, end + minutes) for start, end in self.shift_spans),
            settings=self.settings and self.settings.later_by(minutes),
            now=None if self.now is None else self.now + minutes,
        )

    def first_time(self) -> int:
        """The first time is before time 0 if the table has lost its first trucks since."""
        return int(self.slots.columns["start"].min(initial=0))

    def columns_for(self, instance: Instance) -> dict[str, Ints]:
        """Return each field of `Slot`, in the instance's order."""
        return self.slots.at(self.slots.rows_for(instance))

    def hired(self) -> Counts:
        """Return its counts for the whole day, idle teams too."""
        return max(self.teams[0], self.stated_teams[0]), max(self.teams[1], self.stated_teams[1])

    def counts_for(self, instance: Instance) -> list[Counts | None]:
        """Return, for each of the instance's shifts, its teams in this plan, if it was there."""
        spans = self.shift_spans or spans_of(instance.shifts)
        if len(spans) != len(self.shifts):
            return [None] * len(instance.shifts)
        return counts_by_span(instance.shifts, spans, self.shifts)

    def matched(self, instance: Instance) -> Schedule:
        """Return the plan in the instance's order. A job that the plan lacks has team 0 and its ideal start."""
        given = self.columns_for(instance)
        is_absent = given["start"] == UNSTATED
        start = np.where(is_absent, np.maximum(instance.due - instance.duration, instance.release), given["start"])
        team = np.where(is_absent, 0, given["team"])
        rank, not_before = (
            None if np.all(column == UNSTATED) else np.where(column == UNSTATED, start, column)
            for column in (given["rank"], given["not_before"])
        )
        staff = *self.teams, self.teams_chosen, self.shifts
        return Schedule(start, team, *staff, rank, not_before, self.now, self.shift_spans)

    def absent(self, instance: Instance) -> list[int]:
        return np.flatnonzero(self.slots.rows_for(instance) == len(self.slots.ids)).tolist()

    def mismatches(self, instance: Instance) -> list[str]:
        """Return jobs that are missing, unknown or of the wrong length."""
        rows = self.slots.rows_for(instance)
        given = self.slots.at(rows)
        start, end = given["start"], given["end"]
        is_misfit = (end != UNSTATED) & (end != start + instance.duration)
        if self.now is not None:
            is_misfit &= ~timing_of(instance, self.matched(instance)).has_begun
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
            old_team, old_start = (int(self.slots.columns[name][row]) for name in ("team", "start"))
            found.append(Change(*self.slots.key(row), old_team, old_start, None, None))
        return tuple(sorted(found, key=_first_felt))


def saved_settings(result: Result) -> Settings:
    """Return all the settings that the result's plan carries."""
    return result._settings.over(settings_of(result.instance))


def job_keys(instance: Instance) -> list[tuple[str, str]]:
    return [(side, name) for side, jobs in side_slices(instance).items() for name in instance.ids[jobs]]
