"""An earlier plan, matched to today's jobs by id: what it suggests, and which of its work has started."""

import logging
import math
from bisect import bisect_left, bisect_right, insort
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import repeat
from typing import Any, NamedTuple

import numpy as np

from .checker import jobs_in_breaks
from .clock import clock_text, minutes_between
from .hours import given_counts, on_duty
from .instance import Instance, job_name, side_of, side_slices
from .jobs import SIDES
from .schedule import Change, Result, Schedule
from .values import Ints, listed, shown

_log = logging.getLogger("xdock_fast")


class Slot(NamedTuple):
    team: int
    start: int
    end: int | None = None
    rank: int | None = None
    not_before: int | None = None


@dataclass(frozen=True)
class PlanRecord:
    """A plan as it was written down, in an instance's time. Its jobs need not be that instance's."""

    slots: dict[tuple[str, str], Slot]  # by side and id
    teams: tuple[int, int]
    teams_chosen: bool
    stated_cost: int | None = None
    shifts: tuple[tuple[int, int], ...] = ()
    settings: Mapping[str, Any] | None = None  # as `_files/settings.py` writes them; None in a plan that has none

    @classmethod
    def of(cls, result: Result, instance: Instance) -> "PlanRecord":
        old, schedule = result.instance, result.schedule
        shift = minutes_between(instance.origin, old.origin)
        slots = dict(zip(job_keys(old), slots_of(schedule, shift), strict=True))
        return cls(
            slots, (schedule.inbound_teams, schedule.outbound_teams), schedule.teams_chosen, shifts=schedule.shifts
        )

    def matched(self, instance: Instance) -> Schedule:
        """In the instance's order. A job that the plan lacks has team 0 and its ideal start."""
        ideal = np.maximum(instance.due - instance.duration, instance.release).tolist()
        slots = [self.slots.get(key) or Slot(0, start) for key, start in zip(job_keys(instance), ideal, strict=True)]
        start, team = (np.array([getattr(slot, key) for slot in slots], dtype=np.int64) for key in ("start", "team"))
        rank, not_before = ([getattr(slot, key) for slot in slots] for key in ("rank", "not_before"))
        orders = [
            np.array([start[job] if value is None else value for job, value in enumerate(column)], dtype=np.int64)
            if any(value is not None for value in column)
            else None
            for column in (rank, not_before)
        ]
        return Schedule(start, team, *self.teams, self.teams_chosen, self.shifts, *orders)

    def absent(self, instance: Instance) -> list[int]:
        return [job for job, key in enumerate(job_keys(instance)) if key not in self.slots]

    def mismatches(self, instance: Instance) -> list[str]:
        """Jobs that are missing, unknown or of the wrong length."""
        keys, faults = job_keys(instance), []
        for job, (key, duration) in enumerate(zip(keys, instance.duration.tolist(), strict=True)):
            slot = self.slots.get(key)
            if slot is None:
                faults.append(f"{job_name(instance, job)} is not in the plan")
            elif slot.end not in (None, slot.start + duration):
                start, end = clock_text(instance, slot.start), clock_text(instance, slot.end or 0)
                faults.append(f"{job_name(instance, job)} runs from {start} to {end}, but its duration is {duration}")
        unknown = sorted(self.slots.keys() - set(keys))
        return faults + [f"the plan has {side} job {shown(name)}, which the instance has not" for side, name in unknown]

    def changes(self, instance: Instance, schedule: Schedule) -> tuple[Change, ...]:
        keys, found = job_keys(instance), []
        for key, team, start in zip(keys, schedule.team.tolist(), schedule.start.tolist(), strict=True):
            slot = self.slots.get(key)
            if slot is None:
                found.append(Change(*key, None, None, team, start))
            elif slot.team != team or slot.start != start:
                found.append(Change(*key, slot.team, slot.start, team, start))
        kept = set(keys)
        found += [Change(*key, *slot[:2], None, None) for key, slot in self.slots.items() if key not in kept]
        return tuple(found)


def slots_of(schedule: Schedule, later_by: int = 0) -> list[Slot]:
    start = schedule.start + later_by
    ranks = repeat(None) if schedule.rank is None else schedule.rank.tolist()
    gates = repeat(None) if schedule.not_before is None else (schedule.not_before + later_by).tolist()
    return list(map(Slot, schedule.team.tolist(), start.tolist(), repeat(None), ranks, gates))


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
