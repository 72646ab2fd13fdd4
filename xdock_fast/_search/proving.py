"""Makes the bound go on rising once the prices have converged, with a tree for each rush."""

from collections import deque
from collections.abc import Callable
from functools import partial

import numpy as np

from .._dock.dock import Plan
from .._kernels.arrays import Ints
from .._moves.worker import Worker
from .._prices.rushes import rushes
from .._prices.sections import Section
from .._prices.tree import Tree
from .._prices.tuning import TREE
from .pricing import Pricing
from .run import Merge, Task
from .search import Hearer, Search


class Proving:
    """`found` has jobs and the starts at which they cost less, alone, than in the best plan."""

    def __init__(self, search: Search, pricing: Pricing) -> None:
        self._search, self._pricing = search, pricing
        self.trees: dict[Section, list[Tree]] = {}
        self._planting: set[Section] = set()
        self.found: deque[tuple[Ints, Ints]] = deque()

    def _share(self, jobs: Ints) -> Plan:
        """Of the best plan."""
        start, pool = self._search.best.start[jobs], self._search.best.pool[jobs]
        return Plan(start, pool, int(self._search.dock.costs(start, jobs).sum()))

    def task(self, section: Section, then: Hearer) -> Task | None:
        if section in self._planting or not self._pricing.is_joined() or not section.ladder:
            return None
        if section not in self.trees:
            return self._plant(section, [], [section.jobs[jobs] for jobs in rushes(section.ladder.relaxation)], then)
        trees = self.trees[section]
        for place, tree in enumerate(trees):
            tree.offer(share := self._share(tree.jobs))
            # Alone, this rush does better than it can among the others, so the seam beside it has to go.
            if tree.is_done() and tree.bound() == tree.best.cost < share.cost and len(trees) > 1 and not self.found:
                pair = [tree, self._most_tied(place, trees)]
                return self._plant(section, pair, [np.union1d(pair[0].jobs, pair[1].jobs)], then)
        if growing := [tree for tree in trees if tree.can_grow()]:
            tree = max(growing, key=lambda tree: (tree.best.cost - tree.bound()) / (tree.work + TREE.task_work))
            return self._grow(section, tree, then)
        return None

    def _most_tied(self, place: int, trees: list[Tree]) -> Tree:
        """The rush with the most links that this one's own plan breaks, or else with the nearest job on a side."""
        dock, start, owner = self._search.dock, self._search.best.start.copy(), np.full(len(self._search.dock), -1)
        for index, tree in enumerate(trees):
            owner[tree.jobs] = index
        own = trees[place].jobs
        start[own] = trees[place].best.start
        broken = start[dock.target] < start[dock.source] + dock.duration[dock.source] + dock.transfer
        others = owner[np.append(dock.source[broken], dock.target[broken])]
        if not len(others := others[(others >= 0) & (others != place)]):
            moved = own[start[own] != self._search.best.start[own]]
            others = np.flatnonzero((owner >= 0) & (owner != place))
            apart = np.abs(start[others, None] - start[moved]) + 2.0**60 * (dock.side[others, None] != dock.side[moved])
            others = owner[others[[apart.min(axis=1).argmin()]]]
        return trees[int(np.bincount(others).argmax())]

    def _plant(self, section: Section, replaced: list[Tree], groups: list[Ints], then: Hearer) -> Task:
        dock, shares, whole = self._search.dock, list(map(self._share, groups)), self._share(section.jobs)
        bound = section.linear_bound.at(dock)
        self._planting.add(section)

        def task(worker: Worker) -> Merge:
            with worker.phase("branching"):
                trees = [
                    Tree(jobs, dock.subset(jobs), share, worker) for jobs, share in zip(groups, shares, strict=True)
                ]
                if len(trees) > 1 and bound - sum(tree.bound() for tree in trees) > TREE.seam_loss * (
                    whole.cost - bound
                ):
                    trees = [Tree(section.jobs, dock.subset(section.jobs), whole, worker)]
            for tree in trees:  # a small day is often proven at once
                if tree.can_grow() and worker.work < 2 * TREE.task_work:
                    growth, rival = tree.take()
                    tree.grow(growth, rival, worker)
                    tree.put(growth, 0.0, TREE.most_bytes)
            return partial(self._merge, section, partial(replace, trees), then, worker)

        def replace(trees: list[Tree]) -> None:
            self._planting.remove(section)
            self.trees[section] = [tree for tree in self.trees.get(section, ()) if tree not in replaced] + trees
            self.found.extend((one.jobs, one.best.start) for one in trees if one.best.cost < self._share(one.jobs).cost)

        return task

    def _grow(self, section: Section, tree: Tree, then: Hearer) -> Task:
        (growth, rival), cost = tree.take(), tree.best.cost

        def task(worker: Worker) -> Merge:
            tree.grow(growth, rival, worker)
            return partial(self._merge, section, partial(put, worker), then, worker)

        def put(worker: Worker) -> None:
            growing = sum(one.can_grow() for trees in self.trees.values() for one in trees)
            tree.put(growth, worker.work, TREE.most_bytes / max(1, growing))
            if growth.best.cost < min(cost, self._share(tree.jobs).cost):
                self.found.append((tree.jobs, growth.best.start))

        return task

    def _merge(self, section: Section, change: Callable[[], None], then: Hearer, worker: Worker) -> None:
        before = sum(tree.bound() for tree in self.trees[section]) if section in self.trees else None
        change()
        after = sum(tree.bound() for tree in self.trees[section])
        self._pricing.prove(section, after)
        self._search.tasks_done += 1
        then(max(0, after - int(section.linear_bound.at(self._search.dock) if before is None else before)), worker)
