"""The price-guided search (`auto`) for one pair of team counts."""

import time
from collections import deque
from collections.abc import Callable
from functools import partial

import numpy as np

from .._dock.dock import Dock, Plan
from .._dock.linear_bound import LinearBound
from .._moves.editor import BoardEditor
from .._moves.improve import annealed, queue_annealed, suits_a_queue
from .._moves.worker import Worker
from .._prices.backlog import first_coarsening, is_too_rough_to_dive, next_to_refine
from .._prices.dive import dived, redived, relaxation_from, widened
from .._prices.relaxation import Prices, Relaxation
from .._prices.sections import Section, split
from .run import Merge, Run, Task
from .search import ALL_TIME, Period, Search
from .time_shares import TimeShares

_FIRST_ROUNDS, _LATER_ROUNDS, _COARSE_ROUNDS = 12, 16, 4
_MOST_JOBS_KEPT = 30_000  # on a longer day, keeping every section's prices would take too much memory
_OPENING_HEAT, _COOL, _HOT = 0.3, (0.02, 0.1), (0.1, 0.5)  # quantiles of the uphill moves
_OPENING_STEPS, _ANNEALING_STEPS = 3000, 6000  # for each job
_QUEUE_HEAT, _QUEUE_STEPS, _QUEUE_WEIGHT = (0.02, 0.25), 20_000, 8


def _anneal(dock: Dock, plan: Plan, worker: Worker, heat: float, steps_per_job: float) -> Plan:
    return annealed(BoardEditor(dock, worker.random).load(plan), worker, heat, int(steps_per_job * len(dock)))


class GuidedSearch(Search):
    """Anneals the whole day briefly, prices and dives it, and then shares the time among the ways to improve it."""

    def __init__(self, dock: Dock, plan: Plan, run: Run) -> None:
        super().__init__(dock, plan, run)
        self._opening = deque(self.tiling())
        self._opening_tasks = len(self._opening)
        self.sections: list[Section] = []
        self._unpriced: deque[Section] = deque()
        self._priced = 0
        self._is_pricing, self._next_pricing, self._pricing_pause = False, 0.0, 0.0
        self._linear_bound: LinearBound | None = None
        few = max(40, 3 * sum(dock.teams))
        self._operators: dict[str, Callable[[], Task]] = {
            "cool": partial(self._annealing, "cool", *_COOL),
            "hot": partial(self._annealing, "hot", *_HOT),
            "dive": self._diving,
        }
        if suits_a_queue(dock):
            self._operators["queue"] = self._queueing
        if few < len(dock):
            self._operators["period"] = partial(self._rediving, "period", few)
        self._shares = TimeShares({name: _QUEUE_WEIGHT if name == "queue" else 1 for name in self._operators})

    def is_settled(self) -> bool:
        return 0 < len(self.sections) <= self._priced

    def linear_bound(self) -> LinearBound | None:
        return self._linear_bound

    def prices(self) -> Prices | None:
        """The prices behind the linear bound, if one set covers every job."""
        return self.sections[0].prices if len(self.sections) == 1 else None

    def next_task(self) -> Task | None:
        if self._opening:
            # A short time limit must still reach the end of a long day.
            affordable = self.run.seconds_left() * 1.5e7 * self.run.threads / len(self.dock)
            improve = partial(_anneal, heat=_OPENING_HEAT, steps_per_job=min(_OPENING_STEPS, max(affordable, 50)))
            return self.improving(self._opening.popleft(), improve)
        if not self.sections and self.tasks_done >= self._opening_tasks:
            self.sections = split(self.dock, self.best)
            self._unpriced.extend(self.sections)
        if self._unpriced:
            return self._pricing(self._unpriced.popleft(), _FIRST_ROUNDS)
        if not self.is_settled():
            return None
        section = self.sections[self._priced % len(self.sections)]
        if not self._is_pricing:
            if coarse := next_to_refine(self.sections):
                return self._pricing(coarse, _COARSE_ROUNDS, refine=True)
            if section.relaxation and self._shares.work >= self._next_pricing:
                return self._pricing(section, _LATER_ROUNDS)
        return self._operators[self._shares.choose()]()

    def spare_task(self) -> Task:
        return self._annealing("hot", *_HOT)

    def _period(self, jobs: int) -> Period:
        """A stretch of time with about this many jobs, more often where the plan costs more."""
        if jobs >= len(self.dock):
            return ALL_TIME
        drawn = self.run.random.integers(len(self.dock), size=min(len(self.dock), 200))
        weights = (self.dock.costs(self.best.start[drawn], drawn) + 1.0) ** 0.5
        middle = self.best.start[self.run.random.choice(drawn, p=weights / weights.sum())]
        middle += self.run.random.integers(-1, 2) * self.dock.typical_duration
        reach = int(np.partition(np.abs(self.best.start - middle), jobs)[jobs])
        return int(middle) - reach, int(middle) + reach + self.dock.typical_duration

    def _annealing(self, name: str, coolest: float, hottest: float) -> Task:
        random = self.run.random
        jobs = int(max(100, 6 * sum(self.dock.teams)) * 8 ** random.random())
        # Many short runs beat a few long ones, until there has been time for very many.
        steps = _ANNEALING_STEPS * (4 ** random.random() * (1 + self._shares.work / 2e10) if name == "hot" else 1)
        steps = max(50, min(steps, self.run.seconds_left() * 5e7 / min(jobs, len(self.dock))))
        improve = partial(_anneal, heat=random.uniform(coolest, hottest), steps_per_job=steps)
        return self.improving(self._period(jobs), improve, partial(self._shares.record, name))

    def _queueing(self) -> Task:
        random = self.run.random
        heat, steps = random.uniform(*_QUEUE_HEAT), int(_QUEUE_STEPS * 4 ** random.random() * len(self.dock))

        def improve(dock: Dock, plan: Plan, worker: Worker) -> Plan:
            return queue_annealed(BoardEditor(dock, worker.random).load(plan), worker, heat, steps)

        return self.improving(ALL_TIME, improve, partial(self._shares.record, "queue"))

    def _rediving(self, name: str, jobs: int) -> Task:
        core = self._period(int(jobs * self.run.random.uniform(0.7, 2)))
        return self.improving(widened(self.dock, core), partial(redived, core=core), partial(self._shares.record, name))

    def _diving(self) -> Task:
        section = self.sections[self.run.random.integers(len(self.sections))]
        relaxation, patience = section.relaxation, self.run.random.random()
        if relaxation is None:
            return self._rediving("dive", self.period_jobs)
        if is_too_rough_to_dive(relaxation):
            return self._annealing("dive", *_HOT)

        def improve(dock: Dock, plan: Plan, worker: Worker) -> Plan:
            return dived(self.dock, plan, section.jobs, relaxation, worker, patience)

        return self.improving(ALL_TIME, improve, partial(self._shares.record, "dive"))

    def _pricing(self, section: Section, rounds: int, refine: bool = False) -> Task:
        """Price a section, or go on pricing it, and dive from the result."""
        snapshot, earlier, self._is_pricing = self.best, section.relaxation, True
        # Where prices are slow to find, as under a long backlog, the moves must keep most of the time.
        seconds = self.run.seconds_left() * min(0.3, 0.6 * self.run.threads / (len(self._unpriced) + 1))

        def task(worker: Worker) -> Merge:
            ends_at = time.perf_counter() + seconds
            with worker.phase("pricing"):
                part, start = self.dock.subset(section.jobs), snapshot.start[section.jobs]
                if earlier:
                    relaxation = earlier.refined() if refine else earlier.fork()
                else:
                    plan = part.plan(start, snapshot.pool[section.jobs])
                    relaxation = relaxation_from(part, plan, worker, first_coarsening(part, start))
                best, cost = relaxation.price_round(worker), int(part.costs(start).sum())
                for _ in range(rounds - 1):
                    if worker.must_stop() or time.perf_counter() > ends_at or best.linear_bound.bound(part) >= cost:
                        break
                    best = max(relaxation.price_round(worker), best, key=lambda prices: prices.linear_bound.at(part))
            is_lost = relaxation.rounds < _FIRST_ROUNDS // 2 and best.linear_bound.at(part) < cost / 4
            found = snapshot
            if not worker.must_stop() and not is_lost:
                found = dived(self.dock, snapshot, section.jobs, relaxation, worker, patience=0.2)
            return partial(self._merge_pricing, section, relaxation, best, found, worker)

        return task

    def _merge_pricing(
        self, section: Section, relaxation: Relaxation, prices: Prices, found: Plan, worker: Worker
    ) -> None:
        self.offer(found)
        self.tasks_done += 1
        self._priced += 1
        gained = prices.linear_bound.at(self.dock) - section.linear_bound.at(self.dock)
        is_kept = len(self.dock) <= _MOST_JOBS_KEPT
        if gained > 0:
            section.linear_bound, section.prices = prices.linear_bound, prices if is_kept else None
        section.relaxation = relaxation if is_kept or relaxation.grid.coarsening > 1 else None
        linear_bounds = [section.linear_bound for section in self.sections]
        self._linear_bound = LinearBound(
            sum(linear_bound.base for linear_bound in linear_bounds),
            np.sum([linear_bound.rent for linear_bound in linear_bounds], axis=0),
        )
        # Pricing pauses ever longer once it stops closing the gap.
        paid = gained * len(self.sections) > 0.05 * (self.best.cost - self._linear_bound.at(self.dock))
        self._pricing_pause = worker.work if paid else 2 * max(self._pricing_pause, worker.work)
        self._is_pricing, self._next_pricing = False, self._shares.work + self._pricing_pause
