"""A run goes by one of two clocks. Both tell seconds, and say which of the running tasks ends first."""

import time
from concurrent.futures import FIRST_COMPLETED, wait

from ..work import THREAD
from .task import RunningTask

_POLL_SECONDS = 0.025  # short waits also let Ctrl-C through on every platform
_CATCH_UP_SECONDS = 0.001  # between two looks at a task whose work may soon pass that of one that has ended


class WallClock:
    limit = "time limit"

    def now(self) -> float:
        return time.perf_counter()

    def first_to_end(self, running: list[RunningTask]) -> RunningTask | None:
        """Wait a moment for a task to end. Return None if none does."""
        done = wait([one.future for one in running], _POLL_SECONDS, FIRST_COMPLETED).done
        return next((one for one in running if one.future in done), None)


class WorkClock:
    """It tells the time that it would be if each thread did one unit of counted work a second.

    Tasks are merged in the order in which they would then end, so the real threads' timing has no say.
    """

    limit = "work limit"

    def __init__(self, threads: int) -> None:
        self._threads = threads
        self.position = 0.0  # where the last merged task ended, without the leading thread's own work

    def now(self) -> float:
        """Tell the time as this thread sees it. The leading thread's work comes out of all threads' budget."""
        meter = THREAD.meter
        if meter.began is None:
            return self.position + meter.work / self._threads
        return meter.began + meter.work

    def first_to_end(self, running: list[RunningTask]) -> RunningTask | None:
        """Wait a moment for a task to end with all the others further on. Return None if none does."""
        ended = [one for one in running if one.future.done()]
        first = min(running, key=RunningTask.position)
        if first in ended:
            return first
        at_work = [one.future for one in running if one not in ended]
        wait(at_work, _CATCH_UP_SECONDS if ended else _POLL_SECONDS, FIRST_COMPLETED)
        return None


Clock = WallClock | WorkClock
