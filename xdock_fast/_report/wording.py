"""A plan's facts in plain words, for the page and the terminal."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .._model.clock import clock_text
from .._model.instance import Instance, side_of, sources_of, wages_of
from .._model.schedule import Result, Schedule
from .._model.values import counted
from .as_read import missed_last_calls


def percent(gap: float) -> str:
    """Rounded up, so that it never promises more than is proven."""
    return f"{math.ceil(gap * 10_000) / 100:.2f}%"


def gap_in_words(result: Result) -> str:
    if result.status == "optimal":
        return "This plan is optimal: no plan costs less."
    return (
        f"No plan can cost less than {result.lower_bound:,}, so a better one could save at most {percent(result.gap)}."
    )


class LateTruck(NamedTuple):
    id: str
    side: str
    team: int
    due: str
    end: str
    minutes: int
    cost: int
    cause: str


def _cause(result: Result, job: int) -> str:
    """What kept the job from being ready in time, and whether it then had to wait as well."""
    instance, starts = result.instance, result.schedule.start
    start, ideal = int(starts[job]), int(instance.due[job] - instance.duration[job])
    limits = [(int(instance.release[job]), "its arrival at")]
    for source in sources_of(instance, job):
        ready = int(starts[source] + instance.duration[source]) + instance.transfer_time
        limits.append((ready, f"source {instance.ids[source]}, ready at"))
    if result.now is not None and start >= result.now:
        limits.append((result.now, "not started by"))
    ready, reason = max(limits, key=lambda limit: limit[0])
    causes = [f"{reason} {clock_text(instance, ready)}"] if ready > ideal else []
    if start > max(ready, ideal):
        side, team = side_of(instance, job), result.schedule.team[job]
        rested = any(
            pause.end == start and pause.side in (None, side) and team in (pause.teams or [team])
            for pause in instance.breaks
        )
        causes.append(f"no free team until {'the break ended at ' if rested else ''}{clock_text(instance, start)}")
    return ", then ".join(causes)


def late_trucks(result: Result) -> list[LateTruck]:
    """The dearest first."""
    instance, schedule = result.instance, result.schedule
    end = schedule.start + instance.duration
    trucks = []
    for job in np.flatnonzero(end > instance.due).tolist():
        minutes = int(end[job] - instance.due[job])
        times = clock_text(instance, instance.due[job]), clock_text(instance, end[job])
        cost, team = minutes * int(instance.tardiness_costs[job]), int(schedule.team[job])
        trucks.append(
            LateTruck(instance.ids[job], side_of(instance, job), team, *times, minutes, cost, _cause(result, job))
        )
    return sorted(trucks, key=lambda truck: -truck.cost)


class ShiftRow(NamedTuple):
    number: int
    hours: str
    inbound: int
    outbound: int
    wage: int
    wages: int


def shift_rows(result: Result) -> list[ShiftRow]:
    instance, rows = result.instance, []
    for number, (shift, counts, wage) in enumerate(
        zip(instance.shifts, result.schedule.shifts, wages_of(instance), strict=True), 1
    ):
        hours = f"{clock_text(instance, shift.start)} to {clock_text(instance, shift.end)}"
        rows.append(ShiftRow(number, hours, *counts, wage, wage * sum(counts) * result.schedule.teams_chosen))
    return rows


def warnings_about(instance: Instance, schedule: Schedule) -> Iterator[str]:
    """What a planner must not overlook in a feasible plan."""
    yield from missed_last_calls(instance, schedule)
    if instance.shifts and len(instance):
        last = max(shift.end for shift in instance.shifts)
        if (overtime := int((schedule.start + instance.duration).max()) - last) > 0:
            length = counted(overtime, "minute" if instance.origin else "time unit")
            yield f"work runs {length} past the last shift, which ends at {clock_text(instance, last)}"
