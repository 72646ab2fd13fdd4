"""What `auto` does where the links decide: it takes the day wave by wave, and prices only have a share of the time."""

from functools import cached_property, partial

from .._moves.worker import Worker
from .._prices.sections import Section
from .cargo_bounds import CargoBounds
from .pricing import Pricing
from .queueing import Queueing
from .run import Task
from .search import Hearer, Search
from .tuning import WAVES


def _hear_of_bound(then: Hearer, gain: int, worker: Worker) -> None:
    then(int(WAVES.worth_of_bound * gain), worker)


class WaveWork:
    def __init__(self, search: Search, pricing: Pricing) -> None:
        self._search, self._pricing = search, pricing
        self._cargo_bounds: CargoBounds | None = None
        self._has_regrouped = False

    @cached_property
    def queueing(self) -> Queueing:
        return Queueing(self._search)

    def links_decide(self) -> bool:
        """And the queue can do something about it: on a part of a wave, it cannot choose whose cargo goes first."""
        return self._pricing.link_share() >= WAVES.deciding_share and self.queueing.takes_whole_waves()

    def is_settled(self) -> bool:
        return self._search.tasks_done >= WAVES.tasks_to_settle + WAVES.tasks_a_wave * len(self.queueing.waves)

    def bound(self) -> int:
        return self._cargo_bounds.bound if self._cargo_bounds else 0

    def first_visit(self) -> Task | None:
        """On a day of several waves, each gets an order of its own before anything else, and becomes a section."""
        if len(self.queueing.waves) == 1:
            return None
        if not self._has_regrouped:
            self._has_regrouped = True
            self._pricing.regroup(self.queueing.waves)
            self.queueing.forget_visits()  # they kept the order of the first plan's trucks
        return None if self.queueing.has_visited_all() else self.queueing.task(None, fluid=True)

    def bounding(self, then: Hearer) -> Task | None:
        self._cargo_bounds = self._cargo_bounds or CargoBounds(self._search, self.queueing.waves)
        return self._cargo_bounds.task(partial(_hear_of_bound, then))

    def climbing(self, then: Hearer) -> Task | None:
        """The ladder as an operator. Where the links do not decide, it goes before all operators instead."""
        if not self.links_decide():
            return None
        while self._pricing.fresh:
            section, _ = self._pricing.fresh.popleft()
            if task := self.diving(section, then):
                return task
        return self._pricing.next_rung(partial(_hear_of_bound, then))

    def diving(self, section: Section, then: Hearer) -> Task | None:
        """Prices that prove something are worth waiting for. The others still hint at which trucks should go first."""
        bound = section.linear_bound.at(self._search.dock)
        is_blind = bound < WAVES.blind_share * (bound + self._pricing.gap(section))
        if not section.ladder or not (section.ladder.is_fine or is_blind):
            return None
        return self.queueing.after_dive(section.jobs, section.ladder.relaxation, then, fluid=is_blind)
