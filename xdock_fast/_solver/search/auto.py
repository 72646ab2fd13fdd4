"""The method `auto` for one staff: its operators, and the scheduler that shares the work among them."""

from functools import cached_property

from ..dock.linear_bound import LinearBound
from ..prices.prices import Prices
from ..running.scheduler import Operator, Scheduler
from ..running.task import Task
from .backlogs import Backlogs
from .branching import Branching
from .cargo_bounds import CargoBounds
from .dives import Dives
from .periods import Periods
from .pricing import Pricing
from .queues import Queues
from .search import Search
from .tuning import AUTO


class AutoSearch(Search):
    """Its parts are made for the first task, since many of the staffs that are tried never get one."""

    is_priced = True

    @cached_property
    def pricing(self) -> Pricing:
        return Pricing(self)

    @cached_property
    def _dives(self) -> Dives:
        return Dives(self, self.pricing)

    def _operators(self) -> dict[str, Operator]:
        """On a tie, the first here goes first."""
        pricing = self.pricing
        dives = self._dives
        periods = Periods(self, pricing)

        def pricing_trust() -> float:
            in_full = AUTO.pricing_trust * max(1, AUTO.few_sections / len(pricing.sections))
            return max(AUTO.least_pricing_trust, in_full * pricing.credit())

        def branching_trust() -> float:
            return AUTO.branching_trust * pricing.credit()

        def annealing_trust() -> float:
            return AUTO.annealing_trust * (1 - pricing.credit())

        return {
            "backlog": Operator(Backlogs(self, pricing).task, is_probe=True),
            "price": Operator(dives.price_or_dive, pricing_trust, is_probe=True),
            "fluid": Operator(Queues(self, pricing, fluid=True).task, is_probe=True),
            "cargo": Operator(CargoBounds(self, pricing).task, is_probe=True),
            "anneal": Operator(periods.annealing, annealing_trust),
            "dive": Operator(dives.again),
            "branch": Operator(Branching(self, pricing).task, branching_trust),
            "period": Operator(periods.fixing_and_optimizing),
            "queue": Operator(Queues(self, pricing, fluid=False).task),
        }

    @cached_property
    def _scheduler(self) -> Scheduler:
        return Scheduler(self._operators(), self)

    def _next_task(self) -> Task:
        task = self._scheduler.next_task()
        assert task, "annealing always has one"
        return task

    def comparing_task(self) -> Task | None:
        task = self._dives.price_or_dive()
        return task and self._counted(task)

    def bound(self) -> int:
        """Each of these is true by itself, so the larger is."""
        if not self.tasks_given:
            return super().bound()
        return max(super().bound(), self.pricing.bound)

    def is_settled(self) -> bool:
        has_had_enough = self.tasks_done >= AUTO.tasks_to_settle * len(self.pricing.sections)
        return self.is_comparable() and (self.pricing.has_converged or has_had_enough)

    def is_comparable(self) -> bool:
        return self.pricing.has_priced_all and not self.pricing.fresh

    def linear_bound(self) -> LinearBound | None:
        return self.pricing.linear_bound if self.tasks_done else None

    def prices(self) -> Prices | None:
        return self.pricing.prices()
