"""The operator "backlog" gives each section that is one a bound, and a plan in the order of its fluid."""

import math

from ..dock.dock import Dock, Plan
from ..kernels.arrays import Ints
from ..moves.repair import repaired_near
from ..prices.backlog import Backlog, is_backlog
from ..running.task import Task, TaskContext
from .pricing import Pricing
from .search import Search
from .tuning import AUTO


class Backlogs:
    def __init__(self, search: Search, pricing: Pricing) -> None:
        self._search = search
        self._pricing = pricing
        self._waiting = [one for one in pricing.sections if is_backlog(search.dock, search.plan.start, one.jobs)]

    def task(self) -> Task | None:
        if not self._waiting:
            return None
        search = self._search
        section = self._waiting.pop()
        jobs = section.jobs
        must_end = search.run.timer(AUTO.bound_share)
        bound = 0

        def improve(dock: Dock, plan: Plan, within: Ints, context: TaskContext) -> Plan:
            nonlocal bound
            with context.phase("pricing"):
                backlog = Backlog(search.dock.subset(jobs).fully_staffed())
                backlog.price(lambda: context.must_stop() or must_end())
            bound = backlog.bound
            return repaired_near(dock, plan, within, [backlog.target_starts()], context, enough=math.inf)

        period = int(search.dock.earliest[jobs].min()), int(search.plan.start[jobs].max())
        return search.improving_jobs(jobs, period, improve).then(lambda: self._pricing.prove(section, bound))
