"""This module words a plan's facts plainly, for the page and the terminal."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .._common.values import counted
from .._files.settings.words import hours_in_words
from .._model.clock import clock_text
from .._model.instance import Instance, side_of, wages_of
from .._model.jobs import SIDES
from .._model.past.known import timing_of
from .._model.past.observed import Scatter, observed_spreads
from .._model.result import Result
from .._model.schedule import Schedule
from .._model.spread import MOST_SPREAD, Simulation
from .as_read import missed_last_calls


def percent(gap: float) -> str:
    """Round the gap up, so that it never promises more than is proven."""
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


def one_date(instance: Instance) -> str:
    """Return a clock time whose date need not be repeated, if all jobs are due on it."""
    if not len(instance):
        return ""
    first, last = (clock_text(instance, time) for time in (instance.due.min(), instance.due.max()))
    return first if first[:10] == last[:10] else ""


def _scatter_in_words(found: Scatter, what: str, unit: str, directions: tuple[str, str]) -> str:
    text = f"{found.values:,} actual {what}"
    if round(found.median):
        direction = directions[1] if found.median > 0 else directions[0]
        text += f", typically {abs(found.median):.0f}{unit} {direction}"
    return f"{text}, without {counted(found.wild, 'wild one')}" if found.wild else text


class SpreadsShown(NamedTuple):
    options: list[str]  # to copy
    grounds: str


def spreads_shown(result: Result) -> SpreadsShown | None:
    """Return the spreads that the day has shown, if it has enough actual times."""
    arrivals, durations = observed_spreads(result.instance, result.now)
    options = []
    grounds = []
    if arrivals:
        options.append(f"--arrival-spread {arrivals.deviation:.0f}")
        grounds.append(
            _scatter_in_words(arrivals, "arrivals", " min" if result.instance.origin else "", ("early", "late"))
        )
    if durations:
        options.append(f"--duration-spread {min(durations.deviation, MOST_SPREAD.duration):.0f}")
        grounds.append(_scatter_in_words(durations, "durations", "%", ("shorter", "longer")))
    return SpreadsShown(options, "; ".join(grounds)) if options else None


class RiskyTruck(NamedTuple):
    id: str
    side: str
    percent: int
    cause: str


def risky_trucks(result: Result) -> list[RiskyTruck]:
    """Return every truck of a plan that was made for days that vary, the most often late first."""
    if not (found := result.simulation):
        return []
    causes = {(risk.side, risk.id): risk.cause for risk in found.at_risk}
    trucks = []
    for job in np.argsort(-found.late_chances, kind="stable").tolist():
        side = side_of(result.instance, job)
        name = result.instance.ids[job]
        trucks.append(RiskyTruck(name, side, round(100 * found.late_chances[job]), causes.get((side, name), "")))
    return trucks


class ShiftRow(NamedTuple):
    number: int
    hours: str
    inbound: int
    outbound: int
    wage: int
    wages: int


def shift_rows(result: Result) -> list[ShiftRow]:
    instance = result.instance
    shifts = zip(instance.shifts, result.schedule.shifts, wages_of(instance), strict=True)
    rows = []
    for number, (shift, counts, wage) in enumerate(shifts, 1):
        wages = wage * sum(counts) if result.schedule.teams_chosen else 0
        rows.append(ShiftRow(number, hours_in_words(instance, shift), *counts, wage, wages))
    return rows


SHIFT_OPTIONS = "one inbound fewer", "one inbound more", "one outbound fewer", "one outbound more"
SHIFT_OPTIONS_NOTE = (
    "Each figure is what the best plan found with that change adds to the cost, wages included. "
    "A dash is a change that is not allowed, or for which no plan was found in time."
)


def shift_option_rows(result: Result) -> list[tuple[int | str, ...]]:
    """Return each compared shift's number and hours, and what each of `SHIFT_OPTIONS` adds to the cost."""
    found = {(option.shift, option.side): (option.one_fewer, option.one_more) for option in result.shift_options}
    rows = []
    for number in sorted({shift for shift, _ in found}):
        extra_costs = (cost for side in SIDES for cost in found.get((number, side), (None, None)))
        hours = hours_in_words(result.instance, result.instance.shifts[number - 1])
        rows.append((number, hours, *("-" if cost is None else cost for cost in extra_costs)))
    return rows


def warnings_about(instance: Instance, schedule: Schedule) -> Iterator[str]:
    """Yield what a planner must not overlook in a feasible plan."""
    yield from missed_last_calls(instance, schedule)
    if instance.shifts and len(instance):
        last = max(shift.end for shift in instance.shifts)
        overtime = int(timing_of(instance, schedule).end.max()) - last
        if overtime > 0:
            length = counted(overtime, "minute" if instance.origin else "time unit")
            yield f"work runs {length} past the last shift, which ends at {clock_text(instance, last)}"
