"""Bounds a day wave by wave from whole cargoes, with ever more effort, and keeps what that has proven."""

from collections import deque
from functools import partial

from ...kernels.arrays import Ints
from ...running.context import TaskContext
from ...running.run import Merge, Task
from ...waves.cargo_bound import NANOSECONDS_A_SLOT, CargoBound, cargo_bound
from ..search import OnGain, Search

_EFFORTS = (13, 17, 21)  # each 16 times the work of the one before; the last takes about 60 MB
_TIME_SHARE = 0.12  # of the threads' time left: the most that one wave may take, since plans come first
_TASK_WORK = 1e7  # nanoseconds: small waves share a task
_WAVE_WORK = 5e5  # nanoseconds to set one wave up


class CargoBounds:
    """Each wave is bounded as if it had the dock to itself, so their bounds add up."""

    def __init__(self, search: Search, waves: list[Ints]) -> None:
        self._search = search
        self._waves = waves
        self._extra_costs = [0] * len(waves)
        self._waiting = deque((wave, 0) for wave in range(len(waves)))  # each with its next effort's place
        self.bound = search.dock.plain_bound

    def task(self, on_gain: OnGain) -> Task | None:
        """None once no wave can prove more in the time left."""
        run = self._search.run
        batch = []
        work = 0.0
        affordable = max(_TASK_WORK, _TIME_SHARE * run.threads * 1e9 * run.seconds_left())
        while self._waiting and work < _TASK_WORK:
            wave, level = self._waiting.popleft()
            wave_work = _WAVE_WORK + NANOSECONDS_A_SLOT * 2 ** _EFFORTS[level]
            if wave_work <= affordable:
                batch.append((wave, level))
                work += wave_work
        dock = self._search.dock

        def task(context: TaskContext) -> Merge:
            context.work += _WAVE_WORK * len(batch)
            with context.phase("cargo bound"):
                found = [cargo_bound(dock, self._waves[wave], _EFFORTS[level], context) for wave, level in batch]
            return partial(self._merge, batch, found, on_gain, context)

        return task if batch else None

    def _merge(
        self, batch: list[tuple[int, int]], found: list[CargoBound], on_gain: OnGain, context: TaskContext
    ) -> None:
        self._search.tasks_done += 1
        before = self._search.bound()
        for (wave, level), (extra_cost, is_final) in zip(batch, found, strict=True):
            gain = max(0, extra_cost - self._extra_costs[wave])
            self._extra_costs[wave] += gain
            self.bound += gain
            if not is_final and level + 1 < len(_EFFORTS):
                self._waiting.append((wave, level + 1))
        on_gain(self._search.bound() - before, context)
