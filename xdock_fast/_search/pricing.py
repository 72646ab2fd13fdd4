"""Takes a day's sections up their ladders, first where most is left to gain, and keeps the bound that they prove."""

import math
import time
from collections import deque
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from .._dock.linear_bound import LinearBound
from .._kernels.arrays import Ints
from .._moves.first_plan import first_plan
from .._moves.worker import Worker
from .._prices.ladder import Ladder
from .._prices.prices import Prices
from .._prices.sections import Section, joined, regrouped
from .run import Merge, Task
from .search import Hearer, Search
from .tuning import PRICING


def _climb(ladder: Ladder, worker: Worker, cost: int, work: float, deadline: float) -> None:
    ladder.climb(worker, cost, work, deadline)
    while worker.work < PRICING.least_work and ladder.price(worker, 1, cost):
        pass


def _explained_cost(ladder: Ladder, cost: int, worker: Worker) -> float:
    """What first prices prove. That is little before they converge, but such a day is dear without its links too."""
    bound = ladder.prices.bound if ladder.prices else cost
    if bound >= PRICING.little_proven * cost:
        return bound
    unlinked = ladder.relaxation.grid.dock.unlinked()
    return max(bound, first_plan(unlinked, worker.random, must_stop=worker.must_stop).cost)


class Rung(NamedTuple):
    """What one task made of a section."""

    ladder: Ladder
    is_closed: bool  # the bound has met the section's cost
    work: float
    cost_share: float  # the section's, of the day's when the task began
    explained_cost: float


class Pricing:
    """`fresh` has the sections whose new prices have not yet led to a plan."""

    def __init__(self, search: Search) -> None:
        self._search = search
        self.sections = search.shared.sections_for(search.dock, search.best.start, search.run.threads)
        self.linear_bound = LinearBound.total([one.linear_bound for one in self.sections])
        self.bound = 0
        self.fresh: deque[tuple[Section, Ladder]] = deque()
        for section in self.sections if len(self.sections) > 1 else ():
            section.is_at_top = self.gap(section) < 1
        # Those that wait for a thread, and their promise.
        self._climbing = {section: self.gap(section) for section in self.sections if not section.is_at_top}
        self._unpriced = set(self._climbing)
        self._running: set[Section] = set()
        self.has_topped = not self._climbing
        self._unseen = set(self.sections if len(search.dock.source) else ())  # those that `link_share` is waiting for
        self._seen_jobs = 0
        self._seen_share = 0.0  # of the cost
        self._explained_cost = 0.0

    @property
    def has_priced_all(self) -> bool:
        return not self._unpriced

    def prove(self, section: Section, bound: int) -> None:
        """For this staff only."""
        section.proven = max(section.proven, bound)
        self._add_up()

    def _add_up(self) -> None:
        """Each section costs a whole number, and a float could round their sum up."""
        dock = self._search.dock
        self.bound = max(self.bound, sum(max(one.linear_bound.bound(dock), one.proven) for one in self.sections))

    def gap(self, section: Section) -> float:
        dock, start = self._search.dock, self._search.best.start
        return max(0.0, dock.costs(start[section.jobs], section.jobs).sum() - section.linear_bound.at(dock))

    def link_share(self) -> float:
        """The share of the cost that the links seem to cause, and that the first prices did not see.

        It goes by the sections priced so far, once they are a fair sample, and falls as the plan gets better.
        """
        seen_cost = self._seen_share * self._search.best.cost
        is_fair = self._seen_share >= PRICING.fair_share or self._seen_jobs >= PRICING.fair_jobs
        return max(0.0, 1 - self._explained_cost / seen_cost) if is_fair and seen_cost else 0.0

    def proven_share(self) -> float:
        """Of the cost."""
        return max(0.0, self.linear_bound.at(self._search.dock)) / max(1, self._search.best.cost)

    def regroup(self, groups: list[Ints]) -> None:
        """Begin again with these groups of jobs as the sections. What is still running is dropped."""
        self.sections = regrouped(self._search.dock, self.sections, groups)
        self._climbing = {section: self.gap(section) for section in self.sections}
        self._running, self._unseen, self._unpriced = set(), set(), set()
        self.has_topped = False
        self.fresh.clear()

    def prices(self) -> Prices | None:
        """If one set covers every job."""
        ladder = self.sections[0].ladder
        return ladder.prices if ladder and len(self.sections) == 1 else None

    def is_joined(self) -> bool:
        """Whether the sections are as large as they will get, and all at the top."""
        return all(one.is_at_top for one in self.sections) and len(joined(self.sections)) == len(self.sections)

    def next_rung(self, then: Hearer | None = None) -> Task | None:
        """With `then`, which hears what it gained, the ladder is an operator among others."""
        if not self._climbing:
            return None
        section = max(self._climbing, key=self._climbing.__getitem__)
        run, waiting = self._search.run, sum(len(one.jobs) for one in self._climbing)
        del self._climbing[section]
        # A short time limit must still take every section one rung up, and lead to its plan.
        share = PRICING.time_share * min(1.0, run.threads * len(section.jobs) / waiting)
        growth = PRICING.growth_in_turn if then else PRICING.growth
        work = min(growth * section.work, share * 1e9 * run.seconds_left())
        work = max(work, PRICING.first_work * len(section.jobs))
        deadline = time.perf_counter() + PRICING.clock_share * run.seconds_left()
        return self._task(section, partial(_climb, work=max(work, PRICING.least_rung), deadline=deadline), then)

    def more(self, section: Section, then: Hearer) -> Task | None:
        """Once every section is at the top: join them, and when that is done, go on pricing this one."""
        if self._running or self._climbing:
            return None
        if len(larger := joined(self.sections)) < len(self.sections):
            self.sections, self._climbing = larger, {one: self.gap(one) for one in larger if not one.is_at_top}
            return self.next_rung()
        return self._task(section, Ladder.go_on, then) if section.ladder else None

    def _task(self, section: Section, step: Callable[..., None], then: Hearer | None = None) -> Task:
        dock, start, earlier = self._search.dock, self._search.best.start[section.jobs], section.ladder
        self._running.add(section)
        is_unseen = section in self._unseen
        whole_cost = self._search.best.cost

        def task(worker: Worker) -> Merge:
            with worker.phase("pricing"):
                ladder = earlier.fork() if earlier else Ladder(dock.subset(section.jobs), start)
                cost = int(dock.costs(start, section.jobs).sum())
                step(ladder, worker, cost)
                explained_cost = _explained_cost(ladder, cost, worker) if is_unseen else 0.0
            is_closed = ladder.prices is not None and math.ceil(ladder.prices.bound) >= cost
            # The work is as counted: by the merge, the run may have put clock time in its place.
            rung = Rung(ladder, is_closed, worker.work, cost / max(1, whole_cost), explained_cost)
            return partial(self._merge, section, rung, (lambda gain: then(gain, worker)) if then else None)

        return task

    def _merge(self, section: Section, rung: Rung, then: Callable[[int], None] | None) -> None:
        ladder, is_closed, work = rung.ladder, rung.is_closed, rung.work
        if not ladder.prices or section not in self._running:  # the run has stopped, or the sections are new
            return
        if section in self._unseen:
            self._unseen.remove(section)
            self._seen_jobs += len(section.jobs)
            self._seen_share += rung.cost_share
            self._explained_cost += rung.explained_cost
        search, was_at_top = self._search, section.is_at_top
        gain = max(0.0, ladder.prices.bound - section.linear_bound.at(search.dock))
        if gain:
            section.linear_bound = ladder.prices.linear_bound
            search.shared.keep(section)
            self.linear_bound = LinearBound.total([one.linear_bound for one in self.sections])
            self._add_up()
        section.ladder = ladder if len(search.dock) <= PRICING.most_jobs_kept else None
        section.work, section.is_at_top = section.work + work, was_at_top or ladder.is_at_top or is_closed
        self._running.remove(section)
        self._unpriced.discard(section)
        if not section.is_at_top:
            self._climbing[section] = self.gap(section) / section.work
        if not was_at_top and not is_closed:
            self.fresh.append((section, ladder))
        self.has_topped |= not self._climbing and not self._running
        search.tasks_done += 1
        if then:
            then(int(gain))
