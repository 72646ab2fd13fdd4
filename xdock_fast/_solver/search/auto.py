"""The price-guided search (`auto`) for one staff."""

import math
from collections.abc import Callable
from functools import cached_property, partial

import numpy as np

from ..dock.dock import Dock, Plan
from ..dock.linear_bound import LinearBound
from ..dock.plans.excerpt import ALL_TIME, Excerpt, Period
from ..kernels.arrays import Ints
from ..moves.editor import BoardEditor
from ..moves.improve import annealed
from ..moves.repair import FURTHER, repaired_near, widened
from ..prices.backlog import BACKLOG, Backlog, is_backlog
from ..prices.diving import fixed_and_optimized, improved_by_dive, is_worth_a_dive
from ..prices.multigrid import Multigrid
from ..prices.prices import Prices
from ..prices.section_bounds import SectionBounds
from ..prices.sections import Section
from ..running.context import TaskContext
from ..running.run import Run, Task
from .branching import Branching
from .pricing import Pricing
from .search import OnGain, Search
from .time_shares import TimeShares
from .tuning import OPERATORS, PRICING
from .waves.search import WaveSearch
from .weights import usual_weights

Improvement = Callable[[Dock, Plan, Ints, TaskContext], Plan]  # of these jobs, in a plan for this dock


class AutoSearch(Search):
    """Prices every section until it converges, with a dive after each task. Then operators share the time.

    If the first prices show that the links decide, they share it from there on, and pricing is one of them.
    """

    is_priced = True

    def __init__(self, dock: Dock, plan: Plan, run: Run, shared: SectionBounds | None = None) -> None:
        super().__init__(dock, plan, run, shared)
        self._operators: dict[str, Callable[[OnGain], Task | None]] = {
            "branch": lambda on_gain: self.branching.task(self._section(), on_gain),
            "dive": self._diving,
            "cool": partial(self._annealing, OPERATORS.cool_heat, OPERATORS.annealing_steps),
            "hot": self._long_annealing,
            "price": lambda on_gain: self.pricing.more(self._section(), on_gain),
            "converge": lambda on_gain: self.waves.converging(on_gain),
            "queue": lambda on_gain: self.waves.queues.task(on_gain, fluid=False),
        }
        self._core_jobs = max(OPERATORS.core_jobs, OPERATORS.core_jobs_a_team * sum(dock.teams))
        if self._core_jobs < len(dock):
            self._operators["period"] = partial(self._fixing_and_optimizing, self._core_jobs)
        if len(dock.source):
            self._operators["fluid"] = lambda on_gain: self.waves.queues.task(on_gain, fluid=True)
            self._operators["cargo"] = lambda on_gain: self.waves.bounding(on_gain)
        self._shares = TimeShares(self._operators)
        self._free_share = np.count_nonzero(dock.early_rate == 0) / len(dock)
        self._first_dives = 0  # that are running, from fresh prices

    @cached_property
    def pricing(self) -> Pricing:
        return Pricing(self)

    @cached_property
    def branching(self) -> Branching:
        return Branching(self, self.pricing)

    @cached_property
    def waves(self) -> WaveSearch:
        return WaveSearch(self, self.pricing)

    @cached_property
    def _backlogs(self) -> list[Section]:
        """Those that are yet to be ordered."""
        return [one for one in self.pricing.sections if is_backlog(self.dock, self.plan.start, one.jobs)]

    def bound(self) -> int:
        """Each of these is true by itself, so the largest is."""
        if not self.tasks_done:
            return super().bound()
        return max(super().bound(), self.pricing.bound, self.waves.bound())

    def is_settled(self) -> bool:
        if self.waves.links_decide():
            return self.waves.is_settled()
        return self.pricing.has_converged and not self.pricing.fresh and not self._first_dives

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
            section, multigrid = self.pricing.fresh.popleft()
            self._first_dives += 1
            return self._dive(section, multigrid, PRICING.first_patience, self._after_first_dive)
        if self.branching.found:
            return self._adopting(*self.branching.found.popleft())
        if links_decide:
            return self.waves.first_visit() or self.spare_task()
        if task := self.pricing.next_task():
            return task
        return self.spare_task() if self.pricing.has_converged else None

    def spare_task(self) -> Task:
        shares = self.pricing.link_share(), self.pricing.proven_share(), self._free_share
        self._shares.weigh(usual_weights(*shares, self.waves.links_decide()))
        for name in self._shares.in_turn():
            if task := self._operators[name](partial(self._shares.note, name)):
                self._shares.charge(name)
                return task
        raise AssertionError("annealing always has a task")

    def _after_first_dive(self, gain: int, context: TaskContext) -> None:
        self._first_dives -= 1

    def _section(self) -> Section:
        """More often where more is left to gain."""
        sections = self.pricing.sections
        random = self.run.random
        if len(sections) == 1:
            return sections[0]
        drawn = [sections[index] for index in random.integers(len(sections), size=OPERATORS.drawn_sections)]
        return max(drawn, key=lambda section: self.pricing.gap(section) * random.random())

    def _dear_time(self, jobs: Ints) -> int:
        """Near the start of one of these jobs, more often a dear one."""
        random = self.run.random
        drawn = jobs[random.integers(len(jobs), size=min(len(jobs), OPERATORS.drawn_jobs))]
        start = self.plan.start[drawn]
        weights = np.cumsum((self.dock.costs(start, drawn) + 1.0) ** OPERATORS.cost_exponent)
        chosen = np.searchsorted(weights, weights[-1] * random.random())
        return int(start[chosen]) + int(random.integers(-1, 2)) * self.dock.typical_duration

    def _period(self, jobs: int) -> Period:
        """With about this many jobs, more often where the plan costs more."""
        if jobs >= len(self.dock):
            return ALL_TIME
        within = self._section().jobs
        middle = self._dear_time(within)
        start = self.plan.start[within] if len(within) > jobs else self.plan.start
        reach = int(np.partition(np.abs(start - middle), jobs)[jobs])
        return middle - reach, middle + reach + self.dock.typical_duration

    def _annealed_jobs(self) -> int:
        least = max(OPERATORS.annealed_jobs, OPERATORS.annealed_jobs_a_team * sum(self.dock.teams))
        return int(least * OPERATORS.annealed_range ** self.run.random.random())

    def _annealing(self, heats: tuple[float, float], steps: float, on_gain: OnGain) -> Task:
        heat = self.run.random.uniform(*heats)
        affordable = self.run.seconds_left() * OPERATORS.steps_a_second

        def improve(excerpt: Excerpt, context: TaskContext) -> Plan:
            editor = BoardEditor(excerpt.dock, context.random).load(excerpt.plan)
            affordable_steps = min(steps * len(excerpt.jobs), affordable)
            return annealed(editor, context, heat, int(max(1, affordable_steps)))

        return self.improving(self._period(self._annealed_jobs()), improve, on_gain)

    def _long_annealing(self, on_gain: OnGain) -> Task:
        longer = OPERATORS.hot_range ** self.run.random.random() * (1 + self._shares.spent / OPERATORS.longer_runs)
        return self._annealing(OPERATORS.hot_heat, OPERATORS.annealing_steps * longer, on_gain)

    def _fixing_and_optimizing(self, jobs: int, on_gain: OnGain) -> Task:
        core = self._period(int(jobs * self.run.random.uniform(*OPERATORS.core_range)))

        def improve(excerpt: Excerpt, context: TaskContext) -> Plan:
            return fixed_and_optimized(excerpt.dock, excerpt.plan, context, core)

        return self.improving(widened(self.dock, core), improve, on_gain)

    def _diving(self, on_gain: OnGain) -> Task | None:
        section = self._section()
        if self.waves.links_decide():
            return self.waves.diving(section, on_gain)
        if section.multigrid is None or not is_worth_a_dive(section.multigrid):
            return self._fixing_and_optimizing(OPERATORS.long_core_jobs, on_gain)
        return self._dive(section, section.multigrid, self.run.random.random(), on_gain)

    def _dive(self, section: Section, multigrid: Multigrid, patience: float, on_gain: OnGain) -> Task:
        grid = multigrid.relaxation.grid
        period = grid.origin, grid.origin + grid.cells * grid.cell

        def improve(dock: Dock, plan: Plan, jobs: Ints, context: TaskContext) -> Plan:
            plan = improved_by_dive(dock, plan, jobs, multigrid, context, patience)
            while is_worth_a_dive(multigrid) and context.work < PRICING.least_work and not context.must_stop():
                if multigrid.proves(dock.cost_of(plan.start, jobs)):
                    break
                plan = improved_by_dive(dock, plan, jobs, multigrid, context, context.random.random())
                context.work += PRICING.repeat_work
            return plan

        return self._near(section.jobs, period, improve, on_gain)

    def _adopting(self, jobs: Ints, start: Ints) -> Task:
        """The starts that a tree has found for these jobs alone."""

        def improve(dock: Dock, plan: Plan, within: Ints, context: TaskContext) -> Plan:
            return repaired_near(dock, plan, within, [start], context)

        return self._near(jobs, (int(start.min()), int(start.max())), improve, None)

    def _ordering(self, section: Section) -> Task:
        """A backlog's bound, and a plan in the order of its fluid."""
        jobs = section.jobs
        pricing = self.pricing
        must_end = (1 - BACKLOG.time_share) * self.run.seconds_left()
        bound = 0

        def improve(dock: Dock, plan: Plan, within: Ints, context: TaskContext) -> Plan:
            nonlocal bound
            with context.phase("pricing"):
                backlog = Backlog(self.dock.subset(jobs))
                backlog.price(lambda: context.must_stop() or self.run.seconds_left() < must_end)
            bound = backlog.bound
            return repaired_near(dock, plan, within, [backlog.target_starts()], context, enough=math.inf)

        period = int(self.dock.earliest[jobs].min()), int(self.plan.start[jobs].max())
        return self._near(jobs, period, improve, lambda gain, context: pricing.prove(section, bound))

    def _near(self, jobs: Ints, period: Period, improvement: Improvement, on_gain: OnGain | None) -> Task:
        """On an excerpt that holds these jobs, the period that they may go to, and room for those that they push."""
        start = self.plan.start[jobs]
        first = min(period[0], int(start.min()))
        last = max(period[1], int(start.max())) + int(self.dock.duration[jobs].max())
        opens, closes = widened(self.dock, (first, last))
        closes += int(FURTHER[-1] * (closes - opens))

        def improve(excerpt: Excerpt, context: TaskContext) -> Plan:
            return improvement(excerpt.dock, excerpt.plan, np.searchsorted(excerpt.jobs, jobs), context)

        return self.improving((opens, closes), improve, on_gain)
