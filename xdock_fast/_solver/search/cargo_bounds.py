"""The operator "cargo" bounds a section wave by wave from whole cargoes, with ever more effort."""

import math
from functools import partial

from ..prices.sections import Section
from ..running.scheduler import Turns
from ..running.task import Merge, Task, TaskContext
from ..waves.cargo_bound import CargoBound, cargo_bound
from ..waves.cutting import waves
from ..work import WORK
from .pricing import Pricing
from .search import Search
from .tuning import AUTO, CARGO


class CargoBounds:
    """Each wave is bounded as if it had the dock to itself, so their bounds add up."""

    def __init__(self, search: Search, pricing: Pricing) -> None:
        self._search = search
        self._pricing = pricing
        self._turns = Turns[Section]()
        self._efforts: dict[Section, int] = {}  # the last that each was given

    def task(self) -> Task | None:
        return self._pricing.in_turn(self._turns, self._task_for)

    def _next_effort(self, section: Section) -> int | None:
        """Return None if no more can be proven in the time left."""
        if section not in self._efforts:
            return CARGO.first_effort
        share = len(section.jobs) / len(self._search.dock)
        sets = self._search.run.work_left(AUTO.bound_share * share) / WORK.cargo_set
        last = self._efforts[section]
        effort = int(min(last + CARGO.effort_step, CARGO.most_effort, math.log2(max(1, sets))))
        return effort if effort > last + 1 else None

    def _task_for(self, section: Section) -> Task | None:
        effort = self._next_effort(section)
        if effort is None:
            return None
        self._efforts[section] = effort
        dock = self._search.dock.fully_staffed()

        def task(context: TaskContext) -> Merge:
            part = dock.subset(section.jobs)
            with context.phase("cargo bound"):
                found = [cargo_bound(part, jobs, effort, context) for jobs in waves(part)]
            return partial(self._merge, section, part.plain_bound, found)

        return Task(task, len(section.jobs))

    def _merge(self, section: Section, plain_bound: int, found: list[CargoBound]) -> None:
        self._pricing.prove(section, plain_bound + sum(one.extra_cost for one in found))
        if all(one.is_final for one in found):
            self._efforts[section] = CARGO.most_effort
