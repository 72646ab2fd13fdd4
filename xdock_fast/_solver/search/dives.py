"""The operator "dive", and the dive that follows new prices, turn a section's relaxation into a plan on the board."""

from functools import partial

from ..dock.dock import Dock, Plan
from ..kernels.arrays import Ints
from ..prices.diving import improved_by_dive
from ..prices.multigrid import Multigrid
from ..prices.sections import Section
from ..running.scheduler import Turns
from ..running.task import Task, TaskContext
from .pricing import Pricing
from .search import Search
from .tuning import AUTO, PRICING


class Dives:
    def __init__(self, search: Search, pricing: Pricing) -> None:
        self._search = search
        self._pricing = pricing
        self._turns = Turns[Section]()

    def price_or_dive(self) -> Task | None:
        """Return a task of the operator "price", whose new prices lead to a plan before it goes on."""
        if not self._pricing.fresh:
            task = self._pricing.task()
            return task and task.named("price")
        section = next(iter(self._pricing.fresh))
        multigrid = self._pricing.fresh.pop(section)
        task = self._dive(section, multigrid, PRICING.first_dive).named("first-dive")
        return self._pricing.measuring(section, task.then(partial(self._pricing.note_plan, section)))

    def again(self) -> Task | None:
        return self._pricing.in_turn(self._turns, self._again)

    def _again(self, section: Section) -> Task | None:
        if not section.multigrid or not section.is_converged:
            return None
        return self._dive(section, section.multigrid, PRICING.later_dive * self._search.run.random.exponential())

    def _dive(self, section: Section, multigrid: Multigrid, effort: float) -> Task:
        """Return a dive with so many times the work of the section's prices, as far as that fits the time left."""
        work = min(effort * multigrid.work, AUTO.plan_share * self._pricing.work_left_for(section))

        def improve(dock: Dock, plan: Plan, jobs: Ints, context: TaskContext) -> Plan:
            return improved_by_dive(dock, plan, jobs, multigrid, context, work)

        return self._search.improving_jobs(section.jobs, multigrid.relaxation.grid.period, improve)
