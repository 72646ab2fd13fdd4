"""This module holds the method `auto`: its operators, and how far each is trusted."""

from collections.abc import Callable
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
from .tuning import TRUST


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

        def with_prices(trust: float) -> Callable[[], float]:
            return lambda: trust * (TRUST.benefit_of_doubt + pricing.credit)

        def without_prices(trust: float) -> Callable[[], float]:
            return lambda: trust * (TRUST.benefit_of_doubt + 1 - pricing.credit)

        operators = {
            "backlog": Operator(Backlogs(self, pricing).task, is_probe=True),
            "price": Operator(dives.price_or_dive, with_prices(TRUST.price), is_probe=True),
            "fluid": Operator(Queues(self, pricing, fluid=True).task, without_prices(TRUST.fluid), is_probe=True),
            "cargo": Operator(CargoBounds(self, pricing).task, without_prices(TRUST.cargo), is_probe=True),
            "anneal": Operator(Periods(self, pricing).task, without_prices(TRUST.anneal)),
            "dive": Operator(dives.again, with_prices(TRUST.dive)),
            "branch": Operator(Branching(self, pricing).task, with_prices(TRUST.branch)),
            "queue": Operator(Queues(self, pricing, fluid=False).task, without_prices(TRUST.queue)),
        }
        return operators | hiring_operators(self, without_prices(TRUST.hire))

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
        return self.pricing.credit

    def linear_bound(self) -> LinearBound | None:
        return self.pricing.linear_bound() if self.tasks_done else None

    def prices(self) -> Prices | None:
        return self.pricing.prices()
