"""The operator "anneal" anneals a period on the board, with the rest fixed."""

import numpy as np

from ..dock.dock import Plan
from ..dock.plans.excerpt import ALL_TIME, Excerpt, Period
from ..moves.editor import BoardEditor
from ..moves.improve import annealed
from ..prices.sections import Section
from ..running.scheduler import Turns
from ..running.task import Task, TaskContext
from ..work import WORK
from .pricing import Pricing
from .search import Search
from .tuning import AUTO, PERIODS


class Periods:
    def __init__(self, search: Search, pricing: Pricing) -> None:
        self._search = search
        self._pricing = pricing
        self._random = search.run.random
        self._turns = Turns[Section]()

    def task(self) -> Task | None:
        return self._pricing.in_turn(self._turns, self._annealing)

    def _period(self, section: Section, jobs: int) -> Period:
        """Draw a period with about this many jobs, or with all of a section that has fewer."""
        search = self._search
        if jobs >= len(search.dock):
            return ALL_TIME
        middle = int(search.plan.start[self._random.choice(section.jobs)])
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
        affordable = min(self._turns.longest_task(), AUTO.plan_share * run.work_left()) / WORK.board_step
        jobs = min(max(least, min(jobs, int(affordable / steps))), len(section.jobs))

        def improve(excerpt: Excerpt, context: TaskContext) -> Plan:
            editor = BoardEditor.holding(excerpt.dock, excerpt.plan, context.random)
            return annealed(editor, context, heat, int(max(1, min(steps * len(excerpt.jobs), affordable))))

        return self._search.improving(self._period(section, jobs), improve)
