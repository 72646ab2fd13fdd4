"""The operator "price" prices a day's sections, and keeps their gaps and the bound that they prove."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from ..dock.linear_bound import LinearBound
from ..prices.multigrid import Multigrid
from ..prices.prices import Prices
from ..prices.sections import Section, joined
from ..running.scheduler import Turns
from ..running.task import Merge, Task, TaskContext
from .search import Search
from .tuning import AUTO, PRICING


class Pricing:
    """`fresh` has the sections whose new prices wait for their dive.

    `credit` says how far the prices have shown that they see this day's cost, from 0 to 1.
    """

    def __init__(self, search: Search) -> None:
        self._search = search
        self.fresh: dict[Section, Multigrid] = {}
        self.credit = 1.0
        self._judged: dict[Section, tuple[float, int]] = {}  # each one's priced bound, and its cost
        self._turns = Turns[Section]()
        self._running: set[Section] = set()
        self._use(search.shared.sections_for(search.dock, search.plan.start, search.run.threads))
        if len(self.sections) > 1:
            for section in self.sections:
                section.is_converged = section.gap < 1
        self._unpriced = {section for section in self.sections if not section.is_converged}
        self._can_join = len(self.sections) > 1

    def _use(self, sections: list[Section]) -> None:
        self.sections = sections
        self._judged.clear()
        self._places = {section: place for place, section in enumerate(sections)}
        for section in sections:
            section.proven = max(section.proven, math.ceil(section.priced_bound(self._search.dock)))
            self._measure(section)
        # No job is in two sections, so their bounds add up.
        self.bound = sum(section.proven for section in sections)

    def linear_bound(self) -> LinearBound:
        return LinearBound.total([section.linear_bound for section in self.sections])

    def _measure(self, section: Section) -> None:
        dock = self._search.dock
        cost = section.cost(dock, self._search.plan.start)
        section.gap = max(0, cost - section.proven)
        if section in self._judged:
            self._judged[section] = min(cost, max(0.0, section.priced_bound(dock))), cost

    def _measure_around(self, section: Section) -> None:
        """A task on one section may move jobs of those next to it."""
        place = self._places.get(section, 0)
        for near in self.sections[max(0, place - 1) : place + 2]:
            self._measure(near)
        if self._judged:
            bound, cost = np.sum(list(self._judged.values()), axis=0)
            self.credit = float((bound + 1) / (cost + 1)) ** PRICING.credit_exponent

    def in_turn(self, turns: Turns[Section], task_for: Callable[[Section], Task | None]) -> Task | None:
        """Return an operator's task for the section whose turn it is. Their gaps are the weights."""

        def measured_task(section: Section) -> Task | None:
            task = task_for(section)
            return task and self.measuring(section, task)

        return turns.next_task(self.sections, lambda section: section.gap + 1, measured_task)

    def measuring(self, section: Section, task: Task) -> Task:
        """Return this task on a section, with the gaps that it may change measured after it."""
        return task.then(partial(self._measure_around, section))

    @property
    def has_priced_all(self) -> bool:
        return not self._unpriced

    @property
    def has_converged(self) -> bool:
        return all(section.is_converged for section in self.sections)

    def is_joined(self) -> bool:
        """Tell whether the sections are as large as they will get, and have all converged."""
        return not self._can_join and self.has_converged

    def note_plan(self, section: Section) -> None:
        """Count the section towards the credit from now on, since its prices have led to all that they will."""
        self._judged.setdefault(section, (0, 0))

    def prove(self, section: Section, bound: int) -> None:
        """Take a bound that holds for this staff only."""
        gain = max(0, bound - section.proven)
        section.proven += gain
        if section in self._places:  # it may have been joined to others since its task began
            self.bound += gain

    def prices(self) -> Prices | None:
        """Return the prices, if one set covers every job."""
        multigrid = self.sections[0].multigrid
        return multigrid.prices if multigrid and len(self.sections) == 1 else None

    def task(self) -> Task | None:
        """Price every section until it has converged, then join them and do so again."""
        if self._can_join and self.has_converged:
            search = self._search
            larger = joined(search.dock, search.plan.start, self.sections)
            self._can_join = len(larger) < len(self.sections)
            self._use(larger)
        return self.in_turn(self._turns, self._converging)

    def work_left_for(self, section: Section) -> float:
        """Return its share of the time left, beside the sections that have had no more and have yet to converge."""
        waiting = {one for one in self.sections if one.work <= section.work and not one.is_converged}
        waiting_jobs = sum(len(one.jobs) for one in waiting | {section})
        return self._search.run.work_left(len(section.jobs) / waiting_jobs)

    def _allowance(self, section: Section) -> float:
        """A short time limit must still price every waiting section once more, and lead to its plan."""
        fitting = AUTO.bound_share * self.work_left_for(section)
        first_work = PRICING.first_work * len(section.jobs)
        earned = self.credit * max(PRICING.growth * section.work, sum(one.work for one in self._judged))
        wanted = max(first_work, section.work, earned)
        return section.lost_work + max(min(wanted, fitting), PRICING.least_work)

    def _converging(self, section: Section) -> Task | None:
        if section.is_converged or section in self._running:
            return None
        dock = self._search.dock
        work = self._allowance(section)
        must_end = self._search.run.timer(PRICING.clock_share)
        start = self._search.plan.start[section.jobs]
        cost = section.cost(dock, self._search.plan.start)
        earlier = section.multigrid
        self._running.add(section)

        def task(context: TaskContext) -> Merge:
            with context.phase("pricing"):
                multigrid = earlier.fork() if earlier else Multigrid.around(section.alone(dock), start)
                multigrid.converge(context, cost, work, must_end)
            return partial(self._merge, section, multigrid, multigrid.proves(cost), context.work)

        return Task(task, len(section.jobs))

    def _merge(self, section: Section, multigrid: Multigrid, is_closed: bool, work: float) -> None:
        """`is_closed` says that the bound has met the section's cost."""
        self._running.remove(section)
        if not multigrid.prices:  # the run has stopped
            return
        self._unpriced.discard(section)
        dock = self._search.dock
        has_risen = multigrid.prices.bound > section.priced_bound(dock)
        if has_risen:
            section.linear_bound = multigrid.prices.linear_bound
            self._search.shared.keep(section)
            self.prove(section, math.ceil(multigrid.prices.bound))
        if len(dock) <= PRICING.most_jobs_kept:
            section.multigrid = multigrid
        else:
            section.lost_work = work
        section.work += work
        if not is_closed and (has_risen or multigrid.is_converged):
            self.fresh[section] = multigrid
        else:
            self.note_plan(section)
        section.is_converged = multigrid.is_converged or is_closed
