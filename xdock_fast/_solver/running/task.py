"""A task is a piece of work for one thread. Its context says what it may use and count."""

import time
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

import numpy as np

from ..kernels.board.state import Tallies
from ..work import Meter
from .mix import MoveMix

Merge = Callable[[], None]  # takes a task's findings in, on the leading thread


class Saving(NamedTuple):
    """It is a moment at which a task had a better plan than before."""

    wall_time: float
    work: float  # the task's, by then
    amount: int  # beside the plan that the task was given


@dataclass
class TaskContext:
    """It says what one task may use and count. Tasks share nothing that changes."""

    random: np.random.Generator
    mix: MoveMix
    must_stop: Callable[[], bool]
    meter: Meter
    tallies: Tallies
    budget: float  # of the whole solve, in seconds on its clock
    savings: list[Saving] = field(default_factory=list)
    saved: int | None = None  # by its search as a whole, from when the task was given until it was merged
    seconds: Counter[str] = field(default_factory=Counter)  # by phase
    phase_processor_seconds: Counter[str] = field(default_factory=Counter)  # with the phases within each
    spent: float = 0.0  # on the run's clock, once the task has ended
    processor_seconds: float = 0.0  # the same, for the log

    @property
    def work(self) -> float:
        """Return the task's counted work so far."""
        return self.meter.work

    def note_saving(self, amount: int) -> None:
        """Note for the history that the task has found a plan so much cheaper than the one that it was given."""
        if amount > (self.savings[-1].amount if self.savings else 0):
            self.savings.append(Saving(time.perf_counter(), self.work, amount))

    @contextmanager
    def phase(self, name: str) -> Iterator[None]:
        """Count the time for this phase, except what phases within it count."""
        began = time.perf_counter()
        processor_began = time.thread_time()
        counted_before = self.seconds.total()
        yield
        within = self.seconds.total() - counted_before
        self.seconds.update({name: time.perf_counter() - began - within})
        self.phase_processor_seconds.update({name: time.thread_time() - processor_began})


class Task(NamedTuple):
    """`perform` runs on a thread. The log shows how many `jobs` it works on, and for which `operator`."""

    perform: Callable[[TaskContext], Merge]
    jobs: int
    operator: str = ""

    def named(self, operator: str) -> "Task":
        return self._replace(operator=operator)

    def merged_by(self, wrapper: Callable[[Merge, TaskContext], None]) -> "Task":
        """Return the task with its merge handed to this function, which must call it."""

        def perform(context: TaskContext) -> Merge:
            merge = self.perform(context)
            return lambda: wrapper(merge, context)

        return self._replace(perform=perform)

    def then(self, follow_up: Callable[[], object]) -> "Task":
        """Return the task with this call after its merge."""

        def merge_and_follow_up(merge: Merge, context: TaskContext) -> None:
            merge()
            follow_up()

        return self.merged_by(merge_and_follow_up)


class TaskSource(Protocol):
    def next_task(self) -> Task | None:
        """Return None if there is nothing to do until a running task ends."""

    def is_finished(self) -> bool: ...


@dataclass(eq=False)
class RunningTask:
    task: Task
    context: TaskContext
    future: Future[Merge]
    first_position: float  # the work clock's, when it was handed out

    def position(self) -> float:
        """Tell how far it has come on the work clock."""
        return self.first_position + self.context.work
