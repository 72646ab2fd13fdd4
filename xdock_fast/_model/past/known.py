"""This module says what is known at a given time, and what follows from it for jobs that start at given times."""

from typing import NamedTuple

import numpy as np

from ..._common.values import UNSTATED, Flags, InputError, Ints
from ..calendar.working_time import working_time
from ..instance import Instance, has_records, notes_of, records_of
from ..schedule import Schedule
from .records import ACTUAL_TIMES, DONE, IN_PROGRESS

_FIRST_HOURS = 180  # minutes: after these, an empty column is more likely unused than true


def is_recorded(instance: Instance, key: str, now: int) -> bool:
    """Tell whether the day records this actual time. Early on, a table's column for it may still be empty."""
    if has_records(instance) and np.any(getattr(records_of(instance), key) != UNSTATED):
        return True
    return key in notes_of(instance).table.actual_columns and now <= working_time(instance)[0] + _FIRST_HOURS


class Known:
    """It holds the records up to `now`. A later one is not yet known, and neither is the status beside it."""

    def __init__(self, instance: Instance, now: int, overdue_wait: int = 0) -> None:
        if faults := notes_of(instance).table.record_faults:
            raise InputError(faults)
        self.now = now
        self.duration = instance.duration
        *times, status = records_of(instance)
        has_arrivals, self.has_starts, has_ends = (is_recorded(instance, key, now) for key in ACTUAL_TIMES)
        self.arrived, self.started, self.ended = (np.where(column > now, UNSTATED, column) for column in times)
        status = np.where(np.max(times, axis=0) > now, UNSTATED, status)

        self.is_done = (self.ended != UNSTATED) | (status == DONE)
        self.has_begun = self.is_done | (self.started != UNSTATED) | (status == IN_PROGRESS)
        self.runs_on = ~self.is_done & (has_ends | (status == IN_PROGRESS))  # once begun, it is still running

        is_seen = (self.arrived != UNSTATED) | (status != UNSTATED) | self.has_begun
        is_due = (instance.release > 0) & (instance.release < now)
        self.is_overdue = has_arrivals & is_due & ~is_seen
        booked = np.where(is_seen, np.minimum(instance.release, now), instance.release)
        expected = np.where(self.is_overdue, now + overdue_wait, booked)
        self.arrival = np.where(self.arrived != UNSTATED, self.arrived, expected)

    def end_limits(self) -> tuple[Ints, Ints]:
        """A job that has begun ends after its duration, but no sooner and no later than these times."""
        has_end = self.ended != UNSTATED
        soonest = np.where(has_end, self.ended, np.where(self.runs_on, self.now, UNSTATED))
        latest = np.where(has_end, self.ended, np.where(self.is_done, self.now, np.iinfo(np.int64).max))
        return soonest, latest

    def timing(self, start: Ints, has_begun: Flags) -> "Timing":
        end = start + self.duration
        end = np.where(has_begun, np.clip(end, *self.end_limits()), end)
        return Timing(self.arrival, end, has_begun, has_begun & (self.runs_on | (end > self.now)))


class Timing(NamedTuple):
    """It holds a plan's jobs as they really are. Without a present time, none has begun and all is as booked."""

    arrival: Ints
    end: Ints
    has_begun: Flags
    is_running: Flags

    @classmethod
    def as_booked(cls, instance: Instance, start: Ints) -> "Timing":
        no_job = np.zeros(len(instance), dtype=bool)
        return cls(instance.release, start + instance.duration, no_job, no_job)

    @property
    def is_done(self) -> Flags:
        return self.has_begun & ~self.is_running


def timing_of(instance: Instance, schedule: Schedule) -> Timing:
    start = schedule.start
    now = schedule.now
    if now is None:
        return Timing.as_booked(instance, start)
    known = Known(instance, now, schedule._overdue_wait)
    return known.timing(start, (start < now) | (known.has_begun & (start == now)))
