"""This module keeps a solve's history, and tells the user's callbacks."""

import time
from dataclasses import replace
from functools import partial

from .._files.task_log import LoggedTask
from .._model.result import Progress
from .._request import Options
from .running.run import Run
from .running.task import Task, TaskContext
from .running.watch import Watch


class Reporter:
    """The callbacks run on the caller's thread, by way of `watch`. A true answer from `stop` stops this run."""

    def __init__(self, options: Options, run: Run, began: float) -> None:
        self._options = options
        self._run = run
        self.began = began
        self.history: list[Progress] = []
        self.log: list[LoggedTask] = []
        self._latest: Progress | None = None
        self.watch = Watch(abandon=partial(run.stop, "error"), tick=self._ask_stop)

    @property
    def bound(self) -> int:
        return self.history[-1].lower_bound if self.history else 0

    def seconds(self) -> float:
        return time.perf_counter() - self.began

    def _ask_stop(self) -> None:
        stop = self._options.stop
        latest = self._latest
        if stop and latest and not self._run.stopped_by and stop(replace(latest, seconds=self.seconds())):
            self._run.stop("stop")

    def _tell(self) -> None:
        if self._options.progress:
            self._options.progress(self.history[-1])
        self._ask_stop()

    def note_task(self, task: Task, context: TaskContext) -> None:
        """Give a task that has just been merged its row in the log, if one is kept."""
        if self._options.log is not None:
            now = self.seconds(), self._run.work()
            standing = self.history[-1].cost, self.bound
            own = context.processor_seconds, context.work
            self.log.append(LoggedTask(*now, task.operator, task.jobs, *standing, *own))

    def note_rough(self, cost: int, bound: int) -> None:
        """Give `stop` something to go by while the first team counts are being guessed."""
        if not self._latest or cost < self._latest.cost:
            self._latest = Progress(self.seconds(), cost, bound, self._run.work())

    def note_savings(self, context: TaskContext, cost: int) -> None:
        """Note the way by which a long task came down to the cost that its merge has left, each step at its own time.

        A step below that cost is raised to it, since annealing may pass a plan and not keep it.
        """
        if context.saved is None:
            return
        for saving in context.savings:
            last = self.history[-1]
            then = cost + max(0, context.saved - saving.amount)
            if then < last.cost:
                seconds = max(last.seconds, saving.wall_time - self.began)
                work = max(last.work, self._run.work() - (context.work - saving.work))
                self._add(Progress(seconds, then, last.lower_bound, work))

    def note(self, cost: int, bound: int) -> Progress:
        last = self.history[-1] if self.history else None
        bound = max(bound, self.bound)
        if last is None or (cost, bound) != (last.cost, last.lower_bound):
            self._add(Progress(self.seconds(), cost, bound, self._run.work()))
        return self.history[-1]

    def _add(self, step: Progress) -> None:
        self._latest = step
        self.history.append(step)
        if self._options.progress or self._options.stop:
            self.watch.call(self._tell)
