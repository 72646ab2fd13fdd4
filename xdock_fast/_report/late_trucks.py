"""This module lists each late truck, and what held it up."""

from bisect import bisect_left
from typing import NamedTuple

import numpy as np

from .._model.clock import clock_text, without_date
from .._model.costs import curves_of, late_cost
from .._model.hours import Break, holds_for
from .._model.instance import side_of, sources_of
from .._model.jobs import SIDES
from .._model.past.known import timing_of
from .._model.result import Result
from .hours_off import duty_steps
from .wording import one_date


class LateTruck(NamedTuple):
    id: str
    side: str
    team: int
    due: str
    end: str
    minutes: int
    cost: int
    cause: str


class _Causes:
    def __init__(self, result: Result) -> None:
        self._instance = result.instance
        self._schedule = result.schedule
        self.timing = timing_of(self._instance, self._schedule)
        self._deadline = curves_of(self._instance).deadline
        self._breaks = sorted(self._instance.breaks, key=lambda pause: pause.start)
        self._longest_break = max((pause.end - pause.start for pause in self._breaks), default=0)
        period = 0, int(self.timing.end.max(initial=0)) + 1
        self._steps = {side: list(duty_steps(self._instance, self._schedule, side, *period)) for side in SIDES}

    def _clock(self, time: int) -> str:
        return clock_text(self._instance, time)

    def _last_limit(self, job: int) -> tuple[int, str]:
        """Return when the job was ready, and what it waited for last."""
        instance = self._instance
        schedule = self._schedule
        timing = self.timing
        limits = [(int(timing.arrival[job]), "its arrival at")]
        if schedule.now is not None and not timing.has_begun[job]:
            limits.insert(0, (schedule.now, "not started by"))
        for source in sources_of(instance, job):
            ready = int(timing.end[source]) + instance.transfer_time
            limits.append((ready, f"source {instance.ids[source]}, ready at"))
        if schedule.not_before is not None:
            limits.append((int(schedule.not_before[job]), "not to start before"))
        kept = (limit for limit in limits if limit[0] <= schedule.start[job])
        return max(kept, key=lambda limit: limit[0], default=(0, ""))

    def _last_break(self, job: int, since: int) -> Break | None:
        """Return the last break that ended while the job waited."""
        side = side_of(self._instance, job)
        start = int(self._schedule.start[job])
        first, last = (
            bisect_left(self._breaks, time, key=lambda one: one.start) for time in (since - self._longest_break, start)
        )
        found = [one for one in self._breaks[first:last] if holds_for(one, side, int(self._schedule.team[job]))]
        first, last = (bisect_left(self._steps[side], time, key=lambda step: step.end) for time in (since, start + 1))
        found += [Break(step.start, step.end) for step in self._steps[side][first:last] if step.resting]
        return max((one for one in found if since < one.end <= start), key=lambda one: one.end, default=None)

    def _wait(self, job: int, since: int) -> str:
        start = int(self._schedule.start[job])
        if pause := self._last_break(job, since):
            if pause.end == start:
                return f"no free team until the break ended at {self._clock(start)}"
            return f"no free team until {self._clock(start)}, after the break that ended at {self._clock(pause.end)}"
        steps = self._steps[side_of(self._instance, job)]
        if steps and not steps[bisect_left(steps, start, key=lambda step: step.end)].on_duty:
            return f"no team on duty until {self._clock(start)}"
        return f"no free team until {self._clock(start)}"

    def of(self, job: int) -> str:
        """Say what kept the job from being ready in time, whether it then had to wait, and whether it took longer."""
        start = int(self._schedule.start[job])
        duration = int(self._instance.duration[job])
        ideal = int(self._deadline[job])
        ready, reason = self._last_limit(job)
        causes = [f"{reason} {self._clock(ready)}"] if reason and ready > ideal else []
        if start > max(ready, ideal):
            has_begun = self.timing.has_begun[job]
            causes.append(f"begun at {self._clock(start)}" if has_begun else self._wait(job, max(ready, ideal)))
        overrun = int(self.timing.end[job]) - start - duration
        if overrun > 0:
            causes.append(f"its work took {overrun}{' min' if self._instance.origin else ''} longer")
        return ", then ".join(causes)


def late_trucks(result: Result) -> list[LateTruck]:
    """Return them dearest first, with any that pays for a last call before its due time."""
    instance = result.instance
    causes = _Causes(result)
    end = causes.timing.end
    beside = one_date(instance)
    trucks = []
    costs = late_cost(curves_of(instance), end - instance.duration)
    for job in np.flatnonzero((end > instance.due) | (costs > 0)).tolist():
        minutes = max(0, int(end[job] - instance.due[job]))
        due = clock_text(instance, instance.due[job])
        truck = LateTruck(
            id=instance.ids[job],
            side=side_of(instance, job),
            team=int(result.schedule.team[job]),
            due=without_date(due, beside),
            end=without_date(clock_text(instance, end[job]), due),
            minutes=minutes,
            cost=int(costs[job]),
            cause=without_date(causes.of(job), due),
        )
        trucks.append(truck)
    return sorted(trucks, key=lambda truck: -truck.cost)
