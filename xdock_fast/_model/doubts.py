"""What is feasible in a plan, and yet would surprise a dock, gets a notice."""

from itertools import pairwise

import numpy as np

from .._common.advice import option
from .._common.notices import tell_of
from .._common.values import Ints, shown
from .calendar.working_time import cargo_ready
from .clock import clock_text
from .hours import on_duty
from .instance import Instance, notes_of, side_slices
from .jobs import SIDES
from .past.known import Timing, timing_of
from .schedule import Schedule

_LONG_WAIT = 120  # minutes of open time: a shorter wait for a break to pass needs no explaining
_ALWAYS = 2**61


def _tell_of_door_clashes(instance: Instance, schedule: Schedule, timing: Timing) -> None:
    doors = notes_of(instance).table.doors
    last_at: dict[str, int] = {}  # the job that ends last at each door, so far
    clashes = {}  # for a job, the one that is still at its door
    for job in np.argsort(schedule.start, kind="stable").tolist() if doors else ():
        if not doors[job]:
            continue
        other = last_at.setdefault(doors[job].casefold(), job)
        if other != job and schedule.start[job] < timing.end[other] and not timing.has_begun[job]:
            clashes[job] = other
        if timing.end[job] > timing.end[other]:
            last_at[doors[job].casefold()] = job

    def describe(job: int) -> str:
        when = clock_text(instance, schedule.start[job])
        return f"{instance.ids[clashes[job]]} and {instance.ids[job]} at {shown(doors[job])} ({when})"

    text = "Doors are not planned, and these trucks are worked at one door at once"
    tell_of(text, list(clashes), describe, f" To ignore the doors, give {option('column', 'door=')}")


def _open_hours(instance: Instance, schedule: Schedule, side: str) -> tuple[Ints, Ints]:
    """Return the starts and ends of the stretches between the times at which none of a side's teams works."""
    teams = set(range(1, min(getattr(schedule, f"{side}_teams"), len(instance)) + 1))
    closed = [
        (pause.start, pause.end)
        for pause in instance.breaks
        if pause.side in (None, side) and (pause.teams is None or teams <= set(pause.teams))
    ]
    if schedule.shifts:
        steps = [(-_ALWAYS, 0), *on_duty(instance.shifts, [pair[SIDES.index(side)] for pair in schedule.shifts])]
        closed += [(since, until) for (since, count), (until, _) in pairwise(steps) if not count]
    starts, ends = np.array(sorted(closed), dtype=np.int64).reshape(-1, 2).T
    opens = np.append(-_ALWAYS, np.maximum.accumulate(ends))
    closes = np.append(starts, _ALWAYS)
    return opens[opens < closes], closes[opens < closes]


def _waits_for_room(opens: Ints, closes: Ints, ready: Ints, duration: Ints) -> tuple[Ints, Ints]:
    """Return each job's first start that no closed time interrupts, and the open time that passes until then."""
    stretch = closes.searchsorted(ready, "right")
    start = np.maximum(ready, opens[stretch])
    waited = np.zeros_like(ready)
    misfits = np.flatnonzero(start + duration > closes[stretch])
    while len(misfits):
        waited[misfits] += closes[stretch[misfits]] - start[misfits]
        stretch[misfits] += 1
        start[misfits] = opens[stretch[misfits]]
        misfits = misfits[start[misfits] + duration[misfits] > closes[stretch[misfits]]]
    return start, waited


def _tell_of_long_jobs(instance: Instance, schedule: Schedule, timing: Timing) -> None:
    if not instance.origin or not (instance.breaks or instance.shifts):
        return
    ready = np.maximum(np.maximum(timing.arrival, cargo_ready(instance, timing.end)), schedule.now or 0)
    first_fit, waited = np.zeros((2, len(instance)), dtype=np.int64)
    for side, jobs in side_slices(instance).items():
        hours = _open_hours(instance, schedule, side)
        first_fit[jobs], waited[jobs] = _waits_for_room(*hours, ready[jobs], instance.duration[jobs])
    is_held_up = (waited >= _LONG_WAIT) & (first_fit + instance.duration > instance.due) & ~timing.has_begun

    def describe(job: int) -> str:
        since, until = (clock_text(instance, times[job]) for times in (ready, first_fit))
        return f"{instance.ids[job]} ({instance.duration[job]} minutes, ready {since}, first fits {until})"

    text = "Work does not pause for a break or for closed hours, so these wait for a stretch that is long enough"
    tell_of(text, np.flatnonzero(is_held_up).tolist(), describe)


def tell_of_plan(instance: Instance, schedule: Schedule) -> None:
    """The schedule is feasible, and has the instance's shifts."""
    timing = timing_of(instance, schedule)
    _tell_of_door_clashes(instance, schedule, timing)
    _tell_of_long_jobs(instance, schedule, timing)
