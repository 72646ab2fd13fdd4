"""This module holds one solve's limits and threads."""

import copy
import math
import time
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass, field

import numpy as np

from ..kernels.board.state import Tallies
from ..work import THREAD, WORK, Meter, count, counting_on
from .clock import Clock, WallClock, WorkClock
from .mix import MoveMix, Repertoire
from .task import Merge, RunningTask, Task, TaskContext, TaskSource

_HAND_IN_SECONDS = 0.05  # for tasks to hand in what they have, once the run has been stopped
_FIRST_PACE_SECONDS = 0.02  # at one unit a second, so that one odd task does not set the pace

OnMerge = Callable[[Task, TaskContext], None]


@dataclass
class Totals:
    """It says what the merged tasks have counted. All stages of a run share it."""

    tallies: Tallies
    work: float = 0.0
    spent: float = 0.0
    kernel_seconds: float | None = None  # None if nobody asks
    seconds: Counter[str] = field(default_factory=Counter)  # by phase
    processor_seconds: Counter[str] = field(default_factory=Counter)  # the same

    def add(self, context: TaskContext) -> None:
        self.work += context.work
        self.spent += context.spent
        self.tallies.view(np.int64)[:] += context.tallies.view(np.int64)
        self.seconds.update(context.seconds)
        self.processor_seconds.update(context.phase_processor_seconds)
        if self.kernel_seconds is not None:
            self.kernel_seconds += context.meter.kernel_seconds or 0.0


class Run:
    """It holds deadlines, a reason to stop, and the threads that work until then. A stage of it is a `Run` too.

    Every decision goes by `clock`. In a repeatable run that is the work clock, and the wall can only stop it.
    """

    def __init__(
        self,
        *,
        seed: int,
        threads: int,
        iterations: int | None = None,
        repeatable: bool = False,
        repertoire: Repertoire | None = None,
    ) -> None:
        self.threads = threads
        self.iterations = iterations
        self.repertoire = repertoire or Repertoire()
        self.random = np.random.default_rng(seed)
        self.totals = Totals(self.repertoire.no_tallies())
        self.wall = WallClock()
        self.work_clock = WorkClock(threads)
        self.clock = self.work_clock if repeatable else self.wall
        self.deadlines: dict[Clock, float] = {self.wall: math.inf, self.work_clock: math.inf}
        self.budget = math.inf  # of the whole solve, in seconds on its clock
        self.on_rough_cost: Callable[[int], None] = lambda cost: None  # of each rough plan, before there is a search
        self._stopped_by = ""
        self._tasks_given = 0
        self._whole: Run | None = None

    def stop(self, reason: str) -> None:
        self._stopped_by = self._stopped_by or reason

    @property
    def stopped_by(self) -> str:
        """Return the reason with which this stage, or one around it, was stopped."""
        return self._stopped_by or (self._whole.stopped_by if self._whole else "")

    def _deadline(self, clock: Clock) -> float:
        own = self.deadlines[clock]
        return min(own, self._whole._deadline(clock)) if self._whole else own

    def left_on(self, clock: Clock) -> float:
        return self._deadline(clock) - clock.now()

    def reason_to_stop(self) -> str:
        """Return why the calling thread must stop, or nothing if it need not."""
        return self.stopped_by or next((clock.limit for clock in self.deadlines if self.left_on(clock) <= 0), "")

    def must_stop(self) -> bool:
        return bool(self.reason_to_stop())

    def seconds_left(self) -> float:
        return self.left_on(self.clock)

    def work_left(self, share: float = 1.0) -> float:
        """Return the work that one task can still do with this share of all the threads' time, at the pace so far."""
        pace = (self.totals.work + _FIRST_PACE_SECONDS) / (self.totals.spent + _FIRST_PACE_SECONDS)
        return min(1.0, share * self.threads) * pace * self.seconds_left()

    def timer(self, share: float) -> Callable[[], bool]:
        """Return a test of whether this share of the time that is now left has passed."""
        stage = self.next_stage(share)
        return lambda: stage.seconds_left() <= 0

    def work(self) -> float:
        """Return the work so far. Only the leading thread may ask, since its own is part of it."""
        return self.totals.work + THREAD.meter.work

    def next_stage(self, share: float) -> "Run":
        """Return a stage for this share of what is left, with as many iterations again. It stops when this run does."""
        stage = copy.copy(self)
        stage.deadlines = {clock: clock.now() + share * self.left_on(clock) for clock in self.deadlines}
        stage._stopped_by = ""
        stage._tasks_given = 0
        stage._whole = self
        return stage

    def set_aside(self, seconds: float, clock: Clock) -> None:
        """Leave so much of this clock's time for what has to follow this stage."""
        self.deadlines[clock] -= seconds

    def context(self) -> TaskContext:
        meter = Meter(self.work_clock.now(), kernel_seconds=None if self.totals.kernel_seconds is None else 0.0)
        mix = MoveMix(self.totals.tallies, self.repertoire)
        tallies = self.repertoire.no_tallies()
        return TaskContext(self.random.spawn(1)[0], mix, self.must_stop, meter, tallies, self.budget)

    def work_through(self, source: TaskSource, on_merge: OnMerge = lambda task, context: None) -> None:
        """Keep every thread busy until the source is finished or the run must stop.

        Each task sees a work limit by itself, and is waited for. One that is slow to notice any other stop is left to
        end alone, and what it found is dropped.
        """
        running: list[RunningTask] = []
        threads = ThreadPoolExecutor(self.threads, "xdock")
        try:
            while not self.stopped_by and self.left_on(self.wall) > 0:
                while len(running) < self.threads and (task := self._next(source)):
                    running.append(self._started(task, threads))
                if not running:
                    break
                if first := self.clock.first_to_end(running):
                    running.remove(first)
                    self._merge(first, source, on_merge)
            self.stop(self.reason_to_stop() or ("iterations" if self._tasks_given == self.iterations else "finished"))
            wait([one.future for one in running], _HAND_IN_SECONDS)
            for one in running:
                if one.future.done() and self.stopped_by not in ("optimal", "gap"):  # those two must repeat
                    self._merge(one, source, on_merge)
        finally:
            self.stop("error")
            threads.shutdown(wait=not running)

    def _next(self, source: TaskSource) -> Task | None:
        if source.is_finished():
            self.stop("optimal")
        if self.must_stop() or self._tasks_given == self.iterations:
            return None
        task = source.next_task()
        if task:
            self._tasks_given += 1
        return task

    def _started(self, task: Task, threads: ThreadPoolExecutor) -> RunningTask:
        count(WORK.task)
        context = self.context()
        return RunningTask(task, context, threads.submit(self._perform, task, context), self.work_clock.position)

    def _perform(self, task: Task, context: TaskContext) -> Merge:
        with counting_on(context.meter):
            began = self.clock.now()
            processor_began = time.thread_time()
            merge = task.perform(context)
            context.spent = self.clock.now() - began
            context.processor_seconds = time.thread_time() - processor_began
        return merge

    def _merge(self, ended: RunningTask, source: TaskSource, on_merge: OnMerge) -> None:
        merge = ended.future.result()
        self.work_clock.position = max(self.work_clock.position, ended.position())
        self.totals.add(ended.context)
        merge()
        if source.is_finished():
            self.stop("optimal")
        on_merge(ended.task, ended.context)
