"""The price-guided search (`auto`) for one staff."""

import math
from collections.abc import Callable
from functools import cached_property, partial

import numpy as np

from .._dock.dock import Dock, Plan
from .._dock.excerpt import ALL_TIME, Excerpt, Period
from .._dock.linear_bound import LinearBound
from .._kernels.arrays import Ints
from .._moves.editor import BoardEditor
from .._moves.improve import annealed
from .._moves.worker import Worker
from .._prices.backlog import Backlog, is_backlog
from .._prices.dive import dived, followed, is_worth_a_dive, redived, widened
from .._prices.ladder import Ladder
from .._prices.prices import Prices
from .._prices.section_bounds import SectionBounds
from .._prices.sections import Section
from .._prices.tuning import BACKLOG, DIVE
from .pricing import Pricing
from .proving import Proving
from .run import Run, Task
from .search import Hearer, Search
from .time_shares import TimeShares
from .tuning import OPERATORS, PRICING
from .waves import WaveWork
from .weights import usual_weights

_DRAWN = 4  # sections, of which the one with the widest gap is most likely to be worked on


class GuidedSearch(Search):
    """Takes every section up the ladder of prices, with a plan at each rung. Then operators share the time.

    If the first rung shows that the links decide, they share it from there on, and the ladder is one of them.
    """

    is_priced = True

    def __init__(self, dock: Dock, plan: Plan, run: Run, shared: SectionBounds | None = None) -> None:
        super().__init__(dock, plan, run, shared)
        self._operators: dict[str, Callable[[Hearer], Task | None]] = {
            "branch": lambda then: self.proving.task(self._section(), then),
            "dive": self._diving,
            "cool": partial(self._annealing, OPERATORS.cool_heat, OPERATORS.annealing_steps),
            "hot": self._long_annealing,
            "price": lambda then: self.pricing.more(self._section(), then),
            "climb": lambda then: self.waves.climbing(then),
            "queue": lambda then: self.waves.queueing.task(then, fluid=False),
        }
        self._redived_jobs = max(OPERATORS.redived_jobs, OPERATORS.redived_jobs_a_team * sum(dock.teams))
        if self._redived_jobs < len(dock):
            self._operators["period"] = partial(self._rediving, self._redived_jobs)
        if len(dock.source):
            self._operators["fluid"] = lambda then: self.waves.queueing.task(then, fluid=True)
            self._operators["cargo"] = lambda then: self.waves.bounding(then)
        self._shares = TimeShares(self._operators)
        self._free_share = np.count_nonzero(dock.early_rate == 0) / len(dock)
        self._following = 0

    @cached_property
    def pricing(self) -> Pricing:
        return Pricing(self)

    @cached_property
    def proving(self) -> Proving:
        return Proving(self, self.pricing)

    @cached_property
    def waves(self) -> WaveWork:
        return WaveWork(self, self.pricing)

    @cached_property
    def _backlogs(self) -> list[Section]:
        """Those that are yet to be ordered."""
        return [one for one in self.pricing.sections if is_backlog(self.dock, self.best.start, one.jobs)]

    def bound(self) -> int:
        if not self.tasks_done:
            return super().bound()
        return max(super().bound(), self.pricing.bound, self.waves.bound())

    def is_settled(self) -> bool:
        if self.waves.links_decide():
            return self.waves.is_settled()
        return self.pricing.has_topped and not self.pricing.fresh and not self._following

    def is_comparable(self) -> bool:
        if self.waves.links_decide():
            return self.waves.is_settled()
        return self.pricing.has_priced_all and not self.pricing.fresh

    def linear_bound(self) -> LinearBound | None:
        return self.pricing.linear_bound if self.tasks_done else None

    def prices(self) -> Prices | None:
        return self.pricing.prices()

    def next_task(self) -> Task | None:
        links_decide = self.waves.links_decide()
        if self._backlogs:
            return self._ordering(self._backlogs.pop())
        if self.pricing.fresh and not links_decide:
            self._following += 1
            return self._dive(*self.pricing.fresh.popleft(), PRICING.first_patience, self._followed)
        if self.proving.found:
            jobs, start = self.proving.found.popleft()
            return self._near(jobs, (int(start.min()), int(start.max())), partial(followed, choices=[start]), None)
        if links_decide:
            return self.waves.first_visit() or self.spare_task()
        return self.pricing.next_rung() or (self.spare_task() if self.pricing.has_topped else None)

    def spare_task(self) -> Task:
        shares = self.pricing.link_share(), self.pricing.proven_share(), self._free_share
        self._shares.weigh(usual_weights(*shares, self.waves.links_decide()))
        for name in self._shares.in_turn():
            if task := self._operators[name](partial(self._shares.record, name)):
                self._shares.charge(name)
                return task
        raise AssertionError("annealing always has a task")

    def _followed(self, gain: int, worker: Worker) -> None:
        self._following -= 1

    def _section(self) -> Section:
        """More often where more is left to gain."""
        sections, random = self.pricing.sections, self.run.random
        if len(sections) == 1:
            return sections[0]
        drawn = [sections[index] for index in random.integers(len(sections), size=_DRAWN)]
        return max(drawn, key=lambda section: self.pricing.gap(section) * random.random())

    def _period(self, jobs: int) -> Period:
        """With about this many jobs, more often where the plan costs more."""
        if jobs >= len(self.dock):
            return ALL_TIME
        random, within = self.run.random, self._section().jobs
        drawn = within[random.integers(len(within), size=min(len(within), 200))]
        weights = np.cumsum((self.dock.costs(self.best.start[drawn], drawn) + 1.0) ** 0.5)
        middle = int(self.best.start[drawn[np.searchsorted(weights, weights[-1] * random.random())]])
        middle += int(random.integers(-1, 2)) * self.dock.typical_duration
        start = self.best.start[within] if len(within) > jobs else self.best.start
        reach = int(np.partition(np.abs(start - middle), jobs)[jobs])
        return middle - reach, middle + reach + self.dock.typical_duration

    def _annealed_jobs(self) -> int:
        least = max(OPERATORS.annealed_jobs, OPERATORS.annealed_jobs_a_team * sum(self.dock.teams))
        return int(least * OPERATORS.annealed_range ** self.run.random.random())

    def _annealing(self, heats: tuple[float, float], steps: float, then: Hearer) -> Task:
        heat, affordable = self.run.random.uniform(*heats), self.run.seconds_left() * OPERATORS.steps_a_second

        def improve(excerpt: Excerpt, worker: Worker) -> Plan:
            editor = BoardEditor(excerpt.dock, worker.random).load(excerpt.plan)
            return annealed(editor, worker, heat, int(max(1, min(steps * len(excerpt.jobs), affordable))))

        return self.improving(self._period(self._annealed_jobs()), improve, then)

    def _long_annealing(self, then: Hearer) -> Task:
        longer = 4 ** self.run.random.random() * (1 + self._shares.work / OPERATORS.longer_runs)
        return self._annealing(OPERATORS.hot_heat, OPERATORS.annealing_steps * longer, then)

    def _rediving(self, jobs: int, then: Hearer) -> Task:
        core = self._period(int(jobs * self.run.random.uniform(*OPERATORS.redived_range)))
        return self.improving(
            widened(self.dock, core), lambda part, worker: redived(part.dock, part.plan, worker, core), then
        )

    def _diving(self, then: Hearer) -> Task | None:
        section = self._section()
        if self.waves.links_decide():
            return self.waves.diving(section, then)
        if section.ladder is None or not is_worth_a_dive(section.ladder):
            return self._rediving(OPERATORS.long_redived_jobs, then)
        return self._dive(section, section.ladder, self.run.random.random(), then)

    def _dive(self, section: Section, ladder: Ladder, patience: float, then: Hearer) -> Task:
        grid = ladder.relaxation.grid
        period = grid.origin, grid.origin + grid.cells * grid.cell

        def dives(dock: Dock, plan: Plan, jobs: Ints, worker: Worker) -> Plan:
            plan = dived(dock, plan, jobs, ladder, worker, patience)
            while is_worth_a_dive(ladder) and worker.work < PRICING.least_work and not worker.must_stop():
                if ladder.prices and dock.costs(plan.start[jobs], jobs).sum() < ladder.prices.bound + 1:
                    break
                plan, worker.work = (
                    dived(dock, plan, jobs, ladder, worker, worker.random.random()),
                    worker.work + PRICING.least_work / 20,
                )
            return plan

        return self._near(section.jobs, period, dives, then)

    def _ordering(self, section: Section) -> Task:
        jobs, pricing = section.jobs, self.pricing
        must_end = (1 - BACKLOG.time_share) * self.run.seconds_left()
        bounds = []

        def ordered(dock: Dock, plan: Plan, within: Ints, worker: Worker) -> Plan:
            with worker.phase("pricing"):
                backlog = Backlog(self.dock.subset(jobs))
                backlog.price(lambda: worker.must_stop() or self.run.seconds_left() < must_end)
            bounds.append(backlog.bound)
            return followed(dock, plan, within, [backlog.targets()], worker, enough=math.inf)

        period = int(self.dock.earliest[jobs].min()), int(self.best.start[jobs].max())
        return self._near(jobs, period, ordered, lambda gain, worker: pricing.prove(section, max(bounds)))

    def _near(self, jobs: Ints, period: Period, move: Callable[..., Plan], then: Hearer | None) -> Task:
        """On an excerpt that holds these jobs, the period that they may go to, and room for those that they push."""
        start, longest = self.best.start[jobs], int(self.dock.duration[jobs].max())
        opens, closes = widened(
            self.dock, (min(period[0], int(start.min())), max(period[1], int(start.max())) + longest)
        )

        def improve(excerpt: Excerpt, worker: Worker) -> Plan:
            return move(excerpt.dock, excerpt.plan, np.searchsorted(excerpt.jobs, jobs), worker=worker)

        return self.improving((opens, closes + int(DIVE.further[-1] * (closes - opens))), improve, then)
