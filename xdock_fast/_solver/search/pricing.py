"""Prices a day's sections, first where most is left to gain, and keeps the bound that they prove."""

import time
from collections import deque
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from ..dock.linear_bound import LinearBound
from ..kernels.arrays import Ints
from ..prices.multigrid import Multigrid
from ..prices.prices import Prices
from ..prices.sections import Section, joined, regrouped
from ..running.context import TaskContext
from ..running.run import Merge, Task
from .link_share import LinkShare, explained_cost
from .search import OnGain, Search
from .tuning import PRICING

Step = Callable[[Multigrid, TaskContext, int], None]  # takes a section's prices on, given the section's cost


def _converge(multigrid: Multigrid, context: TaskContext, cost: int, work: float, deadline: float) -> None:
    multigrid.converge(context, cost, work, deadline)
    while context.work < PRICING.least_work and multigrid.price(context, 1, cost):
        pass


class _Priced(NamedTuple):
    """What one task made of a section."""

    multigrid: Multigrid
    is_closed: bool  # the bound has met the section's cost
    cost_share: float  # the section's, of the day's when the task began
    explained_cost: float


class Pricing:
    """`fresh` has the sections whose new prices have not yet led to a plan."""

    def __init__(self, search: Search) -> None:
        self._search = search
        self.sections = search.shared.sections_for(search.dock, search.plan.start, search.run.threads)
        self.linear_bound = LinearBound.total([one.linear_bound for one in self.sections])
        self.bound = 0
        self.fresh: deque[tuple[Section, Multigrid]] = deque()
        if len(self.sections) > 1:
            for section in self.sections:
                section.is_converged = self.gap(section) < 1
        self._waiting = self._promises()  # for a thread
        self._running: set[Section] = set()
        self._unpriced = set(self._waiting)
        self.has_converged = not self._waiting
        self._link_share = LinkShare(self.sections if len(search.dock.source) else ())

    def _promises(self) -> dict[Section, float]:
        """Of the sections that have not converged."""
        return {section: self.gap(section) for section in self.sections if not section.is_converged}

    @property
    def has_priced_all(self) -> bool:
        return not self._unpriced

    def prove(self, section: Section, bound: int) -> None:
        """For this staff only."""
        section.proven = max(section.proven, bound)
        self._add_up()

    def _add_up(self) -> None:
        """No job is in two sections, so their bounds add up. Each is rounded up to a whole number, as its cost is."""
        dock = self._search.dock
        bounds = (max(one.linear_bound.bound(dock), one.proven) for one in self.sections)
        self.bound = max(self.bound, sum(bounds))

    def gap(self, section: Section) -> float:
        dock = self._search.dock
        return max(0.0, dock.cost_of(self._search.plan.start, section.jobs) - section.linear_bound.at(dock))

    def link_share(self) -> float:
        """The share of the cost that the links seem to cause, and that the first prices did not see."""
        return self._link_share.of(self._search.plan.cost)

    def proven_share(self) -> float:
        """Of the cost."""
        return max(0.0, self.linear_bound.at(self._search.dock)) / max(1, self._search.plan.cost)

    def regroup(self, groups: list[Ints]) -> None:
        """Begin again with these groups of jobs as the sections. What is still running is dropped."""
        self.sections = regrouped(self._search.dock, self.sections, groups)
        self._waiting = self._promises()
        self.has_converged = False
        self._running.clear()
        self._unpriced.clear()
        self._link_share.unseen.clear()
        self.fresh.clear()

    def prices(self) -> Prices | None:
        """If one set covers every job."""
        multigrid = self.sections[0].multigrid
        return multigrid.prices if multigrid and len(self.sections) == 1 else None

    def is_joined(self) -> bool:
        """Whether the sections are as large as they will get, and have all converged."""
        return all(one.is_converged for one in self.sections) and len(joined(self.sections)) == len(self.sections)

    def _allowance(self, section: Section, growth: float) -> float:
        """Of work. A short time limit must still price every waiting section once more, and lead to its plan."""
        run = self._search.run
        waiting_jobs = sum(len(one.jobs) for one in self._waiting)
        share = PRICING.time_share * min(1.0, run.threads * len(section.jobs) / waiting_jobs)
        work = min(growth * section.work, share * 1e9 * run.seconds_left())
        return max(work, PRICING.first_work * len(section.jobs), PRICING.least_allowance)

    def next_task(self, on_gain: OnGain | None = None) -> Task | None:
        """Towards convergence, for the most promising section. With `on_gain`, it is an operator among others."""
        if not self._waiting:
            return None
        section = max(self._waiting, key=self._waiting.__getitem__)
        work = self._allowance(section, PRICING.growth_in_turn if on_gain else PRICING.growth)
        del self._waiting[section]
        deadline = time.perf_counter() + PRICING.clock_share * self._search.run.seconds_left()
        return self._task(section, partial(_converge, work=work, deadline=deadline), on_gain)

    def more(self, section: Section, on_gain: OnGain) -> Task | None:
        """Once every section has converged: join them, and when that is done, go on pricing this one."""
        if self._running or self._waiting:
            return None
        larger = joined(self.sections)
        if len(larger) < len(self.sections):
            self.sections = larger
            self._waiting = self._promises()
            return self.next_task()
        return self._task(section, Multigrid.go_on, on_gain) if section.multigrid else None

    def _task(self, section: Section, step: Step, on_gain: OnGain | None) -> Task:
        dock = self._search.dock
        start = self._search.plan.start[section.jobs]
        whole_cost = self._search.plan.cost
        earlier = section.multigrid
        is_unseen = section in self._link_share.unseen
        self._running.add(section)

        def task(context: TaskContext) -> Merge:
            with context.phase("pricing"):
                multigrid = earlier.fork() if earlier else Multigrid(dock.subset(section.jobs), start)
                cost = int(dock.costs(start, section.jobs).sum())
                step(multigrid, context, cost)
                explained = explained_cost(multigrid, cost, context) if is_unseen else 0.0
            priced = _Priced(multigrid, multigrid.proves(cost), cost / max(1, whole_cost), explained)
            return partial(self._merge, section, priced, on_gain, context)

        return task

    def _take_bound(self, section: Section, prices: Prices) -> float:
        """Returns what the section's bound gains."""
        gain = max(0.0, prices.bound - section.linear_bound.at(self._search.dock))
        if gain:
            section.linear_bound = prices.linear_bound
            self._search.shared.keep(section)
            self.linear_bound = LinearBound.total([one.linear_bound for one in self.sections])
            self._add_up()
        return gain

    def _merge(self, section: Section, priced: _Priced, on_gain: OnGain | None, context: TaskContext) -> None:
        multigrid = priced.multigrid
        if not multigrid.prices or section not in self._running:  # the run has stopped, or the sections are new
            return
        self._running.remove(section)
        self._unpriced.discard(section)
        self._link_share.note(section, priced.cost_share, priced.explained_cost)
        gain = self._take_bound(section, multigrid.prices)
        section.multigrid = multigrid if len(self._search.dock) <= PRICING.most_jobs_kept else None
        section.work += context.work
        if not section.is_converged and not priced.is_closed:
            self.fresh.append((section, multigrid))
        if multigrid.is_converged or priced.is_closed:
            section.is_converged = True
        if not section.is_converged:
            self._waiting[section] = self.gap(section) / section.work
        if not self._waiting and not self._running:
            self.has_converged = True
        self._search.tasks_done += 1
        if on_gain:
            on_gain(int(gain), context)
