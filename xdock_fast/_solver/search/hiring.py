"""The operator "hire" adds, drops or moves a team, and plans the hours around that shift again."""

from collections.abc import Callable

import numpy as np

from ..dock.dock import Plan
from ..dock.plans.excerpt import Excerpt
from ..dock.staff_rules import StaffRules
from ..moves.rehiring import hours_around, rehired
from ..running.scheduler import Operator
from ..running.task import Task, TaskContext
from .search import Search


class Hiring:
    def __init__(self, search: Search, rules: StaffRules) -> None:
        self._search = search
        self._rules = rules
        self._free = rules.staffs.free_counts

    def _count(self) -> int:
        """Draw a count whose shift is near a job, as it is planned or as it would rather be."""
        search = self._search
        random = search.run.random
        job = random.integers(len(search.dock))
        time = random.choice([search.plan.start[job], search.dock.rest[job]])
        free = self._free
        distance = np.maximum(self._rules.opens[free] - time, time - self._rules.closes[free]).clip(0)
        near = free[distance <= distance.min() + search.dock.typical_duration]
        return int(random.choice(near))

    def task(self) -> Task:
        search = self._search
        count = self._count()

        def improve(excerpt: Excerpt, context: TaskContext) -> Plan:
            with context.phase("hiring"):
                return rehired(excerpt.dock, excerpt.plan, count, context)

        return search.improving(hours_around(search.dock, self._rules, search.plan, count), improve)


def hiring_operators(search: Search, trust: Callable[[], float] = lambda: 1.0) -> dict[str, Operator]:
    """Return none unless the search has counts to choose."""
    rules = search.dock.hiring
    if not rules or rules.staffs.is_fixed:
        return {}
    return {"hire": Operator(Hiring(search, rules).task, trust)}
