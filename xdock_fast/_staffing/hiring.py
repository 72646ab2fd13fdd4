"""Prices the choice among many counts, part by part, and suggests the staff that the parts agree on."""

import heapq
import math
from collections import deque
from collections.abc import Callable
from functools import partial

import numpy as np

from .._dock.dock import Dock, Staff
from .._kernels.arrays import Ints
from .._moves.worker import Worker
from .._prices.prices import Prices
from .._search.run import Merge, Run, Task
from .._search.search import Search
from .growth import Growth, priced_root
from .parts import Part, divided
from .rules import StaffRules
from .tree import Node, StaffTree
from .tuning import BRANCHING, PARTS


class Hiring:
    """`tree` is the whole day's. It only grows on a day that is not divided. `suggest` hears counts and starts."""

    def __init__(
        self,
        rules: StaffRules,
        tree: StaffTree,
        run: Run,
        best: Callable[[], Search],
        suggest: Callable[[Staff, Ints], None],
    ) -> None:
        self._rules, self._run = rules, run
        self._best, self._suggest = best, suggest
        dock, start = best().dock, best().best.start.copy()
        hours = np.ones(len(dock.staff))
        self.whole = Part(np.arange(len(dock)), rules.choice, hours, np.array(dock.staff), start, tree)
        if len(dock) > PARTS.most_jobs:
            self.whole.parts = divided(self.whole, dock, PARTS.large_jobs, None)
        self._unpriced = deque(self.whole.smallest())
        self._roots_left = len(self._unpriced)
        self._root_work = PARTS.root_share * 1e9 * run.seconds_left() * min(run.threads, self._roots_left) / len(dock)
        self._work = 0.0
        self._suggest_at = 0.0
        self._has_news = self._has_suggested = False
        self.prices: Prices | None = None  # for the whole day

    @property
    def has_priced_all(self) -> bool:
        return not self._roots_left

    def _pass_on_news(self) -> None:
        """An undivided day's at once, since its tree has dropped what cannot beat them."""
        is_due = not self.whole.parts or (self._work >= self._suggest_at and not self._run.must_stop())
        if not (self._has_news and self.has_priced_all and is_due):
            return
        self._has_news = False
        self._suggest_at = PARTS.growth * self._work
        parts, start = self.whole.smallest(), np.empty_like(self.whole.start)
        for part in parts:
            if len(parts) > 1 and self._has_suggested:
                self._offer(part, self._best())
            start[part.jobs] = part.start
        # Parts that share a shift each see only some of its jobs.
        teams = np.max([part.teams * (part.hours > 0) for part in parts], axis=0)
        self._has_suggested = True
        self._suggest(self._rules.repaired(teams), start)

    def _offer(self, part: Part, best: Search) -> None:
        start, teams = best.best.start[part.jobs], np.array(best.dock.staff)
        cost = int(best.dock.costs(start, part.jobs).sum() + part.choice.wage @ teams)
        if cost <= part.cost:
            part.cost, part.teams, part.start = cost, teams, start

    def next_task(self) -> Task | None:
        best = self._best()
        if self._unpriced:
            part = self._unpriced.popleft()
            return self._rooting(part, best, self._root_work * len(part.jobs))
        parts = self.whole.smallest() if self.has_priced_all else []
        parts.sort(key=lambda part: (part.bound() - part.cost) / (part.work + 1))
        for part in parts:
            self._offer(part, best)
            if task := self._task_for(part, best, BRANCHING.most_cells / len(parts)):
                part.tasks += 1
                return task
        return None

    def _task_for(self, part: Part, best: Search, most_cells: float) -> Task | None:
        tree = part.tree
        if part.bound() >= part.cost:
            return None
        if not part.root:
            return self._rooting(part, best, math.inf) if tree.open else None
        is_fresh = len(part.rounded) - len(set(part.rounded)) < BRANCHING.most_repeats
        can_branch = bool(tree.open and tree.open[0].ladder and tree.open[0].bound < part.cost)
        can_branch &= len(tree.open) * part.root.relaxation.size < most_cells
        if is_fresh and (part.tasks % BRANCHING.rounding_turn == 1 or not can_branch):
            return self._rounding(part, best)
        return self._branching(part, best) if can_branch else None

    def _rules_for(self, part: Part, best: Search) -> tuple[Dock, StaffRules]:
        """The counts outside the part stay as in the best staff."""
        dock, choice, is_own = best.dock.subset(part.jobs), part.choice, part.hours > 0
        least, most = (np.where(is_own, limit, best.dock.staff) for limit in (choice.least, choice.most))
        return dock, self._rules.narrowed(choice._replace(least=least, most=most), dock)

    def _take(self, part: Part) -> Node:
        part.tree.taken.append(heapq.heappop(part.tree.open))
        return part.tree.taken[-1]

    def _rooting(self, part: Part, best: Search, work: float) -> Task:
        node, start, cost = self._take(part), part.start, part.cost
        is_first = not self.has_priced_all

        def task(worker: Worker) -> Merge:
            with worker.phase("hiring"):
                dock, rules = self._rules_for(part, best)
                growth = Growth(dock, rules, cost, worker)
                root = priced_root(dock, start, part.choice, cost, work, worker)
                nodes = growth.halves(node, root)

            def merge() -> None:
                self._merge(part, growth, worker, node, nodes)
                part.root = root
                if is_first:
                    self._first_priced(part, dock)

            return merge

        return task

    def _first_priced(self, part: Part, dock: Dock) -> None:
        assert part.root
        relaxation, prices = part.root.relaxation, part.root.prices
        part.teams, part.start = relaxation.supply.teams, relaxation.mean_starts()
        part.parts = divided(part, dock, PARTS.small_jobs, prices)
        if part is self.whole:
            self.prices = prices
        if part.parts:
            part.root = None
            part.tree.open = [Node(node.bound, choice=node.choice) for node in part.tree.open]
        self._roots_left -= 1
        self._has_news = True
        self._pass_on_news()

    def _rounding(self, part: Part, best: Search) -> Task:
        root, cost = part.root, part.cost
        assert root

        def task(worker: Worker) -> Merge:
            with worker.phase("hiring"):
                growth = Growth(*self._rules_for(part, best), cost, worker)
                staff = growth.rounded(root)

            def merge() -> None:
                part.rounded.append(staff)
                self._merge(part, growth, worker, None, [])

            return merge

        return task

    def _branching(self, part: Part, best: Search) -> Task:
        node, cost = self._take(part), part.cost

        def task(worker: Worker) -> Merge:
            with worker.phase("hiring"):
                growth = Growth(*self._rules_for(part, best), cost, worker)
                return partial(self._merge, part, growth, worker, node, growth.grown(node))

        return task

    def _merge(self, part: Part, growth: Growth, worker: Worker, taken: Node | None, nodes: list[Node]) -> None:
        part.work += worker.work
        self._work += worker.work
        if growth.found and growth.cost < part.cost:
            staff, plan = growth.found
            part.cost, part.teams, part.start = growth.cost, np.array(staff), plan.start
            self._has_news = True
        part.tree.taken = [node for node in part.tree.taken if node is not taken]
        for node in nodes:
            if node.bound < part.cost:
                heapq.heappush(part.tree.open, node)
        self._pass_on_news()
