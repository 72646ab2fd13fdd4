"""How much of a day's cost its links cause, judged by the first prices of its sections."""

from collections.abc import Collection

from ..moves.first_plan import first_plan
from ..prices.multigrid import Multigrid
from ..prices.sections import Section
from ..running.context import TaskContext
from .tuning import LINK_SHARE


def explained_cost(multigrid: Multigrid, cost: int, context: TaskContext) -> float:
    """What first prices prove. That is little before they converge, but such a day is dear without its links too."""
    bound = multigrid.prices.bound if multigrid.prices else cost
    if bound >= LINK_SHARE.little_proven * cost:
        return bound
    unlinked = multigrid.relaxation.grid.dock.unlinked()
    return max(bound, first_plan(unlinked, context.random, must_stop=context.must_stop).cost)


class LinkShare:
    """`unseen` has the sections that it is still waiting for."""

    def __init__(self, sections: Collection[Section]) -> None:
        self.unseen = set(sections)
        self._seen_jobs = 0
        self._seen_share = 0.0  # of the cost
        self._explained_cost = 0.0

    def note(self, section: Section, cost_share: float, explained: float) -> None:
        if section in self.unseen:
            self.unseen.remove(section)
            self._seen_jobs += len(section.jobs)
            self._seen_share += cost_share
            self._explained_cost += explained

    def of(self, cost: int) -> float:
        """The share that nothing else explains. It is 0 until the sample is fair, and falls as the plan gets better."""
        seen_cost = self._seen_share * cost
        is_fair = self._seen_share >= LINK_SHARE.fair_share or self._seen_jobs >= LINK_SHARE.fair_jobs
        if not is_fair or not seen_cost:
            return 0.0
        return max(0.0, 1 - self._explained_cost / seen_cost)
