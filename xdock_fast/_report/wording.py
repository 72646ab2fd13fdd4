"""A plan's facts in plain words, for the page and the terminal."""

import math
import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .._model.clock import clock_text
from .._model.instance import Instance, side_of, sources_of, wages_of
from .._model.schedule import Result, Schedule
from .._model.spread import Simulation
from .._model.values import counted
from .as_read import missed_last_calls


def percent(gap: float) -> str:
    """Rounded up, so that it never promises more than is proven."""
    return f"{math.ceil(gap * 10_000) / 100:.2f}%"


def mean_in_words(found: Simulation) -> str:
    return (
        f"mean cost {found.mean_cost:,.0f} (standard error {found.standard_error:,.0f}) with arrivals "
        f"{found.arrival_spread:g} and durations {found.duration_spread:g}% off, against "
        f"{found.no_plan_mean_cost:,.0f} "
        f"with no plan; one day in ten costs over {found.bad_day_cost:,.0f}"
    )


def gap_in_words(result: Result) -> str:
    if result.simulation:
        return f"This plan is made for days that vary: {mean_in_words(result.simulation)}."
    if result.status == "optimal":
        return "This plan is optimal: no plan costs less."
    return (
        f"No plan can cost less than {result.lower_bound:,}, so a better one could save at most {percent(result.gap)}."
    )


def without_date(text: str, beside: str) -> str:
    """A text with clock times, less the date and UTC offset that another clock time has already shown."""
    if found := re.fullmatch(r"(\d{4}-\d\d-\d\d )[\d:]+([-+][\d:]+)?", beside):
        return re.sub(f"{found[1]}([\\d:]+){re.escape(found[2] or '')}", r"\1", text)
    return text


class RiskyTruck(NamedTuple):
    id: str
    side: str
    percent: int
    cause: str


def risky_trucks(result: Result) -> list[RiskyTruck]:
    """Every truck of a plan that was made for days that vary, the most often late first."""
    if not (found := result.simulation):
        return []
    causes = {(risk.side, risk.id): risk.cause for risk in found.at_risk}
    return [
        RiskyTruck(name, side, round(100 * found.late_chances[job]), causes.get((side, name), ""))
        for job in np.argsort(-found.late_chances, kind="stable").tolist()
        for side, name in [(side_of(result.instance, job), result.instance.ids[job])]
    ]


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
    if result.schedule.not_before is not None:
        limits.append((int(result.schedule.not_before[job]), "not to start before"))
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
    first, last = (
        clock_text(instance, time) for time in (instance.due.min(initial=2**62), instance.due.max(initial=0))
    )
    trucks, is_one_day = [], first[:10] == last[:10]
    for job in np.flatnonzero(end > instance.due).tolist():
        minutes = int(end[job] - instance.due[job])
        due = clock_text(instance, instance.due[job])
        times = (without_date(due, first) if is_one_day else due), without_date(clock_text(instance, end[job]), due)
        cost, team = minutes * int(instance.tardiness_costs[job]), int(schedule.team[job])
        trucks.append(
            LateTruck(
                instance.ids[job],
                side_of(instance, job),
                team,
                *times,
                minutes,
                cost,
                without_date(_cause(result, job), due),
            )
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
        start = clock_text(instance, shift.start)
        hours = f"{start} to {without_date(clock_text(instance, shift.end), start)}"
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
