"""What `auto` does where the links decide: it takes the day wave by wave, and prices only have a share of the time."""

from functools import cached_property, partial

from ...prices.sections import Section
from ...running.context import TaskContext
from ...running.run import Task
from ..pricing import Pricing
from ..search import OnGain, Search
from ..tuning import WAVES
from .cargo_bounds import CargoBounds
from .queues import WaveQueues


def _on_bound_gain(on_gain: OnGain, gain: int, context: TaskContext) -> None:
    on_gain(int(WAVES.worth_of_bound * gain), context)


class WaveSearch:
    def __init__(self, search: Search, pricing: Pricing) -> None:
        self._search = search
        self._pricing = pricing
        self._cargo_bounds: CargoBounds | None = None
        self._has_regrouped = False

    @cached_property
    def queues(self) -> WaveQueues:
        return WaveQueues(self._search)

    def links_decide(self) -> bool:
        """And the queue can do something about it: on a part of a wave, it cannot choose whose cargo goes first."""
        return self._pricing.link_share() >= WAVES.deciding_share and self.queues.takes_whole_waves()

    def is_settled(self) -> bool:
        return self._search.tasks_done >= WAVES.tasks_to_settle + WAVES.tasks_a_wave * len(self.queues.waves)

    def bound(self) -> int:
        return self._cargo_bounds.bound if self._cargo_bounds else 0

    def first_visit(self) -> Task | None:
        """On a day of several waves, each gets an order of its own before anything else, and becomes a section."""
        if len(self.queues.waves) == 1:
            return None
        if not self._has_regrouped:
            self._has_regrouped = True
            self._pricing.regroup(self.queues.waves)
            self.queues.forget_visits()  # they kept the order of the first plan's trucks
        return None if self.queues.has_visited_all() else self.queues.task(None, fluid=True)

    def bounding(self, on_gain: OnGain) -> Task | None:
        self._cargo_bounds = self._cargo_bounds or CargoBounds(self._search, self.queues.waves)
        return self._cargo_bounds.task(partial(_on_bound_gain, on_gain))

    def converging(self, on_gain: OnGain) -> Task | None:
        """Pricing as an operator. Where the links do not decide, it goes before all operators instead."""
        if not self.links_decide():
            return None
        while self._pricing.fresh:
            section, _ = self._pricing.fresh.popleft()
            if task := self.diving(section, on_gain):
                return task
        return self._pricing.next_task(partial(_on_bound_gain, on_gain))

    def diving(self, section: Section, on_gain: OnGain) -> Task | None:
        """Prices that prove something are worth waiting for. The others still hint at which trucks should go first."""
        bound = section.linear_bound.at(self._search.dock)
        is_blind = bound < WAVES.blind_share * (bound + self._pricing.gap(section))
        if not section.multigrid or not (section.multigrid.is_fine or is_blind):
            return None
        return self.queues.after_dive(section.jobs, section.multigrid.relaxation, on_gain, fluid=is_blind)
