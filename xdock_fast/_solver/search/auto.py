"""The method `auto`: its operators, and how far each is trusted."""

from functools import cached_property

from ..dock.linear_bound import LinearBound
from ..prices.prices import Prices
from ..running.scheduler import Operator
from ..running.task import Task
from .backlogs import Backlogs
from .branching import Branching
from .cargo_bounds import CargoBounds
from .dives import Dives
from .hiring import hiring_operators
from .periods import Periods
from .pricing import Pricing
from .queues import Queues
from .search import Search
from .tuning import AUTO, HIRING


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
        pricing = self.pricing
        dives = self._dives
        periods = Periods(self, pricing)

        def pricing_trust() -> float:
            in_full = AUTO.pricing_trust * max(1, AUTO.few_sections / len(pricing.sections))
            return max(AUTO.least_pricing_trust, in_full * pricing.credit())

        def branching_trust() -> float:
            return (AUTO.branching_trust + (HIRING.trust if self.dock.hiring else 0)) * pricing.credit()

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
            **hiring_operators(self),
        }

    def comparing_task(self) -> Task | None:
        task = self._dives.price_or_dive()
        return task and self._counted(task)

    def bound(self) -> int:
        """Each of these is true by itself, so the larger is."""
        if not self.tasks_given:
            return super().bound()
        return max(super().bound(), self.pricing.bound)

    def is_comparable(self) -> bool:
        return self.tasks_done > 0 and self.pricing.has_priced_all and not self.pricing.fresh

    def credit(self) -> float:
        return self.pricing.credit()

    def linear_bound(self) -> LinearBound | None:
        return self.pricing.linear_bound() if self.tasks_done else None

    def prices(self) -> Prices | None:
        return self.pricing.prices()
