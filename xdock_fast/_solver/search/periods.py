"""The operators "anneal" and "period", which each improve a period around some dear jobs, with the rest fixed."""

from functools import partial

import numpy as np

from ..dock.dock import Plan
from ..dock.plans.excerpt import ALL_TIME, Excerpt, Period
from ..kernels.arrays import Ints
from ..moves.editor import BoardEditor
from ..moves.improve import annealed
from ..moves.repair import widened
from ..prices.diving import fixed_and_optimized
from ..prices.sections import Section
from ..running.scheduler import Turns
from ..running.task import Task, TaskContext
from ..work import WORK
from .pricing import Pricing
from .search import Search
from .tuning import PERIODS


class Periods:
    def __init__(self, search: Search, pricing: Pricing) -> None:
        self._search = search
        self._pricing = pricing
        self._random = search.run.random
        self._turns = Turns[Section]()

    def annealing(self) -> Task | None:
        return self._pricing.in_turn(self._turns, self._annealing)

    def fixing_and_optimizing(self) -> Task | None:
        dock = self._search.dock
        jobs = max(PERIODS.core_jobs, PERIODS.core_jobs_a_team * sum(dock.teams))
        if jobs >= len(dock):
            return None
        return self._pricing.in_turn(self._turns, partial(self._fixing_and_optimizing, jobs))

    def _dear_time(self, jobs: Ints) -> int:
        """Draw a time near the start of one of these jobs, more often a dear one."""
        dock = self._search.dock
        drawn = jobs[self._random.integers(len(jobs), size=min(len(jobs), PERIODS.drawn_jobs))]
        start = self._search.plan.start[drawn]
        weights = np.cumsum((dock.costs(start, drawn) + 1.0) ** PERIODS.cost_exponent)
        chosen = np.searchsorted(weights, weights[-1] * self._random.random())
        return int(start[chosen]) + int(self._random.integers(-1, 2)) * dock.typical_duration

    def _period(self, section: Section, jobs: int) -> Period:
        """Draw a period with about this many jobs, or with all of a section that has fewer."""
        search = self._search
        if jobs >= len(search.dock):
            return ALL_TIME
        middle = self._dear_time(section.jobs)
        distance = np.abs(search.plan.start[section.jobs] - middle)
        last = min(jobs, len(distance) - 1)
        reach = int(np.partition(distance, last)[last])
        return middle - reach, middle + reach + search.dock.typical_duration

    def _annealing(self, section: Section) -> Task:
        run = self._search.run
        coolest, hottest = PERIODS.heats
        warmth = self._random.random()
        heat = coolest * (hottest / coolest) ** warmth
        steps = PERIODS.annealing_steps * PERIODS.hot_range ** (warmth * self._random.random())  # for each job
        steps *= 1 + warmth * run.work() / PERIODS.longer_runs
        least = max(PERIODS.annealed_jobs, PERIODS.annealed_jobs_a_team * sum(self._search.dock.teams))
        jobs = int(least * PERIODS.annealed_range ** self._random.random())
        affordable = min(self._turns.longest_task(), PERIODS.time_share * run.work_left()) / WORK.board_step
        jobs = min(max(least, min(jobs, int(affordable / steps))), len(section.jobs))

        def improve(excerpt: Excerpt, context: TaskContext) -> Plan:
            editor = BoardEditor.holding(excerpt.dock, excerpt.plan, context.random)
            return annealed(editor, context, heat, int(max(1, min(steps * len(excerpt.jobs), affordable))))

        return self._search.improving(self._period(section, jobs), improve)

    def _fixing_and_optimizing(self, jobs: int, section: Section) -> Task | None:
        if not section.is_converged:  # until then, pricing the whole section is the better use of prices
            return None
        core = self._period(section, int(jobs * self._random.uniform(*PERIODS.core_range)))

        def improve(excerpt: Excerpt, context: TaskContext) -> Plan:
            return fixed_and_optimized(excerpt.dock, excerpt.plan, context, core)

        return self._search.improving(widened(self._search.dock, core), improve)
