"""The operators "queue" and "fluid" anneal the queue of one wave: from the plan's order, or from a new one."""

import numpy as np

from ..dock.dock import Plan
from ..dock.plans.excerpt import ALL_TIME, Excerpt, Period
from ..kernels.arrays import Ints
from ..moves.repair import widened
from ..prices.sections import Section
from ..running.scheduler import Turns
from ..running.task import Task, TaskContext
from ..waves.cutting import waves
from ..waves.queue_search import log_uniform, queue_annealed
from ..work import WORK
from .pricing import Pricing
from .search import Search
from .tuning import AUTO, QUEUEING


class Queues:
    """`fluid` says whether this one chooses the trucks' order afresh."""

    def __init__(self, search: Search, pricing: Pricing, *, fluid: bool) -> None:
        self._search = search
        self._pricing = pricing
        self._fluid = fluid
        self._turns = Turns[Section]()
        self._waves: dict[Section, list[Ints]] = {}

    def task(self) -> Task | None:
        return self._pricing.in_turn(self._turns, self._annealing)

    def _wave_of(self, section: Section) -> Ints:
        """Draw one of its waves, more often a dear one."""
        search = self._search
        if section not in self._waves:
            self._waves[section] = [section.jobs[jobs] for jobs in waves(search.dock.subset(section.jobs))]
        own = self._waves[section]
        costs = np.array([search.dock.cost_of(search.plan.start, jobs) + 1.0 for jobs in own])
        weights = np.sqrt(costs)  # so that the dearest does not draw them all
        return own[search.run.random.choice(len(own), p=weights / weights.sum())]

    def _run_length(self, section: Section, jobs: Ints) -> int:
        """Return the steps for these jobs: ever more, as far as they fit the time left."""
        run = self._search.run
        had = self._turns.had
        usual = QUEUEING.usual_steps * min(len(jobs), QUEUEING.most_counted_jobs) ** 2
        first_work = min(QUEUEING.first_work, self._turns.longest_task())
        steps = min(max(first_work, QUEUEING.growth * had[section]) / WORK.queue_step, usual)
        if not self._fluid:
            steps *= QUEUEING.reheating
        waiting_jobs = sum(len(one.jobs) for one in self._pricing.sections if had[one] <= had[section])
        fitting = AUTO.plan_share * run.work_left(len(jobs) / waiting_jobs) / WORK.queue_step
        return int(max(1, min(steps, fitting)))

    def _some_of(self, jobs: Ints) -> Ints:
        """Draw, of a wave too long for one queue, jobs that follow each other in the plan."""
        if len(jobs) <= QUEUEING.most_jobs:
            return jobs
        random = self._search.run.random
        count = int(log_uniform(random, QUEUEING.least_part, QUEUEING.most_jobs))
        first = np.clip(random.integers(len(jobs)) - count // 2, 0, len(jobs) - count)
        by_start = np.argpartition(self._search.plan.start[jobs], (first, first + count - 1))
        return np.sort(jobs[by_start[first : first + count]])

    def _period(self, jobs: Ints) -> Period:
        """Return where these jobs are, with room for them to go earlier."""
        dock = self._search.dock
        start = self._search.plan.start[jobs]
        if len(jobs) == len(dock):
            return ALL_TIME
        opens, closes = int(start.min()), int((start + dock.duration[jobs]).max())
        arrives = int(dock.earliest[jobs].min())
        return widened(dock, (max(arrives, opens - (closes - opens)), closes))

    def _annealing(self, section: Section) -> Task:
        jobs = self._some_of(self._wave_of(section))
        steps = self._run_length(section, jobs)

        def improve(excerpt: Excerpt, context: TaskContext) -> Plan:
            own = np.searchsorted(excerpt.jobs, jobs)
            return queue_annealed(excerpt.dock, excerpt.plan, own, context, steps, fluid=self._fluid)

        return self._search.improving(self._period(jobs), improve)._replace(jobs=len(jobs))
