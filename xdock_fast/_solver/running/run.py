"""One solve's clock and threads."""

import copy
import math
import time
from collections import Counter
from collections.abc import Callable, Collection
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from typing import Protocol

import numpy as np

from ..kernels.jit import METER
from .context import TaskContext
from .mix import MoveMix, no_tallies

_POLL_SECONDS = 0.025  # short waits also let Ctrl-C through on every platform
_HAND_IN_SECONDS = 0.05  # for tasks to hand in what they have, once the run has stopped


# A task runs on a thread, and returns the step that merges its findings, which runs on the leading thread.
Merge = Callable[[], None]
Task = Callable[[TaskContext], Merge]


class TaskSource(Protocol):
    def next_task(self) -> Task | None:
        """None when there is nothing to do until a running task ends."""

    def is_finished(self) -> bool: ...


class Run:
    """A deadline, a reason to stop, and the threads that work until then. A stage of it is a `Run` too."""

    def __init__(
        self,
        *,
        seed: int,
        threads: int,
        deadline: float,
        iterations: int | None = None,
        repeatable: bool = False,
        without: Collection[str] = (),
    ) -> None:
        self.repeatable = repeatable
        self.threads = threads
        self.deadline = deadline
        self.iterations = iterations
        self.without = without
        self.random = np.random.default_rng(seed)
        self.stopped_by = ""
        self.tallies = no_tallies()
        self.seconds: Counter[str] = Counter()
        self.is_metered = False
        self.kernel_seconds = 0.0
        self._tasks_given = 0
        self._whole: Run | None = None
        self.on_rough_cost: Callable[[int], None] = lambda cost: None  # of each rough plan, before there is a search

    def stop(self, reason: str) -> None:
        self.stopped_by = self.stopped_by or reason

    def must_stop(self) -> bool:
        if self._whole and self._whole.must_stop():
            self.stop(self._whole.stopped_by)
        if time.perf_counter() >= self.deadline:
            self.stop("time limit")
        return bool(self.stopped_by)

    def seconds_left(self) -> float:
        """For sizing tasks. A repeatable run must not depend on the clock."""
        return math.inf if self.repeatable else self.deadline - time.perf_counter()

    def next_stage(self, share: float) -> "Run":
        """For this share of the time left, with as many iterations again. It stops when this run does."""
        stage = copy.copy(self)
        stage.deadline = time.perf_counter() + share * (self.deadline - time.perf_counter())
        stage.stopped_by = ""
        stage._tasks_given = 0
        stage._whole = self
        return stage

    def context(self) -> TaskContext:
        return TaskContext(self.random.spawn(1)[0], MoveMix(self.tallies, self.without), self.must_stop)

    def set_aside(self, seconds: float) -> None:
        """For what has to follow this stage."""
        self.deadline -= seconds

    def absorb(self, context: TaskContext) -> None:
        if self._whole:
            self._whole.absorb(context)
            return
        self.tallies.view(np.int64)[:] += context.tallies.view(np.int64)
        self.seconds.update(context.seconds)
        self.kernel_seconds += context.kernel_seconds

    def work_through(self, source: TaskSource, report: Callable[[], None] = lambda: None) -> None:
        """Keep every thread busy until the source is finished or the run must stop.

        In a repeatable run, tasks are merged in the order given, so that the threads' timing has no say. A task that
        is slow to notice a stop is left to end by itself, and what it found is dropped.
        """
        running: dict[Future[Merge], TaskContext] = {}
        threads = ThreadPoolExecutor(self.threads, "xdock")
        try:
            while not self.stopped_by:
                while len(running) < self.threads and (task := self._next(source)):
                    context = self.context()
                    running[threads.submit(self._perform, task, context)] = context
                if not running:
                    self.stop("iterations" if self._tasks_given == self.iterations else "finished")
                elif not self.stopped_by:
                    self._merge(self._next_done(list(running)), running, source)
                    report()
            wait(running, _HAND_IN_SECONDS)
            self._merge([future for future in running if future.done()], running, source)
            report()
        finally:
            self.stop("error")
            threads.shutdown(wait=not running)

    def _next_done(self, running: list[Future[Merge]]) -> Collection[Future[Merge]]:
        """Empty if the run stops first."""
        watched = running[:1] if self.repeatable else running
        while True:
            done = wait(watched, _POLL_SECONDS, FIRST_COMPLETED).done
            if done or self.must_stop():
                return done

    def _merge(
        self, done: Collection[Future[Merge]], running: dict[Future[Merge], TaskContext], source: TaskSource
    ) -> None:
        for future in done:
            merge = future.result()
            if self.stopped_by != "optimal":  # what the others had by then is a matter of timing
                merge()
            self.absorb(running.pop(future))
            if source.is_finished():
                self.stop("optimal")

    def _perform(self, task: Task, context: TaskContext) -> Merge:
        began = time.perf_counter()
        METER.seconds = 0.0 if self.is_metered else None
        merge = task(context)
        context.kernel_seconds = METER.seconds or 0.0
        context.spent = context.work if self.repeatable else 1e9 * (time.perf_counter() - began)
        return merge

    def _next(self, source: TaskSource) -> Task | None:
        if source.is_finished():
            self.stop("optimal")
        if self.must_stop() or self._tasks_given == self.iterations:
            return None
        task = source.next_task()
        if task:
            self._tasks_given += 1
        return task
