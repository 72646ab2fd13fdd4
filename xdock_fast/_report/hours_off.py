"""This module says when a plan's teams are not at work: in breaks, and with shifts, off duty."""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from .._model.hours import on_duty
from .._model.instance import Instance
from .._model.jobs import SIDES
from .._model.schedule import Schedule


class Step(NamedTuple):
    """It is a stretch in which a side has so many teams on duty, and so many more in their shifts' own breaks."""

    start: int
    end: int
    on_duty: int
    resting: int


def duty_steps(instance: Instance, schedule: Schedule, side: str, opens: int, closes: int) -> Iterator[Step]:
    """Yield the steps of a side's duty between these times, if there are shifts."""
    if not instance.shifts:
        return
    counts = [pair[SIDES.index(side)] for pair in schedule.shifts]
    working = on_duty(instance.shifts, counts)
    present = on_duty([replace(shift, breaks=()) for shift in instance.shifts], counts)
    times = sorted({opens, closes, *(time for time, _ in (*working, *present) if opens < time < closes)})
    for start, end in pairwise(times):
        teams = _teams_at(working, start)
        yield Step(start, end, teams, _teams_at(present, start) - teams)


def _teams_at(steps: list[tuple[int, int]], time: int) -> int:
    place = bisect_right(steps, time, key=lambda step: step[0])
    return steps[place - 1][1] if place else 0
