"""Anneals a day's queues wave by wave, first where the plan costs most for the work done."""

import numpy as np

from ...dock.dock import Plan
from ...dock.plans.excerpt import ALL_TIME, Excerpt, Period
from ...kernels.arrays import Ints
from ...moves.repair import widened
from ...prices.diving import dive
from ...prices.relaxation import Relaxation
from ...running.context import TaskContext
from ...running.run import Task
from ...waves.cutting import waves
from ...waves.queue_editor import step_seconds
from ...waves.queue_search import Fluid, log_uniform, queue_annealed
from ..search import OnGain, Search
from ..tuning import QUEUEING


class WaveQueues:
    def __init__(self, search: Search) -> None:
        self._search = search
        self.waves = waves(search.dock)
        self._sizes = np.array([len(jobs) for jobs in self.waves])
        self._excess = np.array([self._excess_cost(jobs) for jobs in self.waves], dtype=float)  # as at its last run
        self._steps = np.zeros(len(self.waves))  # given to each wave
        self._running = np.zeros(len(self.waves), dtype=np.int64)  # tasks on each wave

    def _excess_cost(self, jobs: Ints) -> int:
        dock = self._search.dock
        return dock.cost_of(self._search.plan.start, jobs) - dock.cost_of(dock.best_start, jobs)

    def takes_whole_waves(self) -> bool:
        return bool(self._sizes.max() <= QUEUEING.most_jobs)

    def forget_visits(self) -> None:
        self._steps[:] = 0

    def has_visited_all(self) -> bool:
        return bool(np.all((self._steps > 0) | (self._excess == 0)))

    def _usual_steps(self, jobs: Ints) -> float:
        usual = QUEUEING.usual_steps * min(len(jobs), QUEUEING.most_counted_jobs) ** 2
        return usual * log_uniform(self._search.run.random, *QUEUEING.length_range)

    def _affordable(self, steps: float, share: float) -> int:
        """So many steps, or as many as fit this share of the threads' time left if that is about the last run."""
        run = self._search.run
        seconds = QUEUEING.time_share * min(1.0, run.threads * share) * run.seconds_left()
        fitting = seconds / step_seconds(run.tallies, run.seconds)
        return int(max(1, steps if fitting > QUEUEING.stretch * steps else fitting))

    def _run_length(self, wave: int, jobs: Ints, fluid: bool) -> int:
        so_far = self._steps[wave]
        steps = min(max(QUEUEING.first_steps, QUEUEING.growth * so_far), self._usual_steps(jobs))
        if not fluid:
            steps *= QUEUEING.reheating
        waiting_jobs = self._sizes[self._steps <= QUEUEING.same_round * so_far].sum()
        return self._affordable(steps, len(jobs) / waiting_jobs)

    def _some_of(self, jobs: Ints) -> Ints:
        """Of a wave too long for one queue, jobs that follow each other in the plan."""
        if len(jobs) <= QUEUEING.most_jobs:
            return jobs
        random = self._search.run.random
        count = int(log_uniform(random, QUEUEING.least_part, QUEUEING.most_jobs))
        first = np.clip(random.integers(len(jobs)) - count // 2, 0, len(jobs) - count)
        by_start = np.argpartition(self._search.plan.start[jobs], (first, first + count - 1))
        return np.sort(jobs[by_start[first : first + count]])

    def _period(self, jobs: Ints) -> Period:
        """Where these jobs are, with room for them to go earlier."""
        dock = self._search.dock
        start = self._search.plan.start[jobs]
        if len(jobs) == len(dock):
            return ALL_TIME
        opens, closes = int(start.min()), int((start + dock.duration[jobs]).max())
        arrives = int(dock.earliest[jobs].min())
        return widened(dock, (max(arrives, opens - (closes - opens)), closes))

    def _next_wave(self) -> int:
        """Rather not beside one that is being worked on: where their changes meet, only one of them could be kept."""
        promise = np.sqrt(self._excess * self._sizes) / (self._steps + self._sizes)
        is_crowded = np.convolve(self._running, [1, 1, 1])[1:-1] > 0
        return int(np.argmax(np.where(is_crowded, QUEUEING.crowded * promise, promise)))

    def task(self, on_gain: OnGain | None, *, fluid: bool) -> Task:
        """`fluid` chooses the trucks' order afresh."""
        wave = self._next_wave()
        self._running[wave] += 1
        jobs = self._some_of(self.waves[wave])
        steps = self._run_length(wave, jobs, fluid)
        recipe = None
        if fluid:
            recipe = Fluid.drawn(self._search.run.random) if self._steps[wave] else Fluid()
        self._steps[wave] += steps

        def improve(excerpt: Excerpt, context: TaskContext) -> Plan:
            own = np.searchsorted(excerpt.jobs, jobs)
            return queue_annealed(excerpt.dock, excerpt.plan, own, context, steps, fluid=recipe)

        def after_run(gain: int, context: TaskContext) -> None:
            self._running[wave] -= 1
            self._excess[wave] = self._excess_cost(self.waves[wave])
            if on_gain:
                on_gain(gain, context)

        return self._search.improving(self._period(jobs), improve, after_run)

    def after_dive(self, jobs: Ints, relaxation: Relaxation, on_gain: OnGain, *, fluid: bool) -> Task | None:
        """From the order in which a dive leaves the relaxation's jobs; None if they are too many for a queue."""
        if len(jobs) > QUEUEING.most_jobs:
            return None
        length = QUEUEING.after_blind_dive if fluid else QUEUEING.after_dive
        steps = self._affordable(length * self._usual_steps(jobs), 1.0)

        def improve(excerpt: Excerpt, context: TaskContext) -> Plan:
            starts = dive(relaxation, context, QUEUEING.most_patience * context.random.random())
            recipe = Fluid.drawn(context.random) if fluid else None
            own = np.searchsorted(excerpt.jobs, jobs)
            return queue_annealed(excerpt.dock, excerpt.plan, own, context, steps, target_start=starts, fluid=recipe)

        return self._search.improving(self._period(jobs), improve, on_gain)
