"""Makes the bound go on rising once the prices have converged, with a tree for each component of a section."""

from collections import deque
from collections.abc import Callable
from functools import partial

import numpy as np

from ..dock.dock import Plan
from ..kernels.arrays import Ints
from ..kernels.board.state import NONE
from ..prices.branching.components import components
from ..prices.branching.tree import Tree
from ..prices.sections import Section
from ..prices.tuning import TREE
from ..running.context import TaskContext
from ..running.run import Merge, Task
from .pricing import Pricing
from .search import OnGain, Search

_OTHER_SIDE = 2.0**60  # in place of a distance


def _loses_too_much(trees: list[Tree], bound: float, cost: int) -> bool:
    """Whether these trees, at their seams, lose much of what a section's bound has left to prove."""
    loss = bound - sum(tree.bound() for tree in trees)
    return len(trees) > 1 and loss > TREE.seam_loss * (cost - bound)


def _grow_a_little(trees: list[Tree], context: TaskContext) -> None:
    """A small day is often proven at once."""
    for tree in trees:
        if tree.can_grow() and context.work < TREE.overtime * TREE.task_work:
            subtree = tree.take()
            tree.grow(subtree, context)
            tree.put(subtree, 0.0, TREE.most_bytes)


def _promise(tree: Tree) -> float:
    return (tree.best.cost - tree.bound()) / (tree.spent + TREE.task_work)


class Branching:
    """`found` has jobs and the starts at which they cost less, alone, than in the best plan."""

    def __init__(self, search: Search, pricing: Pricing) -> None:
        self._search = search
        self._pricing = pricing
        self.trees: dict[Section, list[Tree]] = {}
        self._rooting: set[Section] = set()  # those for which a task is making new trees
        self.found: deque[tuple[Ints, Ints]] = deque()

    def _part(self, jobs: Ints) -> Plan:
        """Of the best plan."""
        plan = self._search.plan
        return Plan(plan.start[jobs], plan.pool[jobs], self._search.dock.cost_of(plan.start, jobs))

    def task(self, section: Section, on_gain: OnGain) -> Task | None:
        if section in self._rooting or not self._pricing.is_joined() or not section.multigrid:
            return None
        if section not in self.trees:
            groups = [section.jobs[jobs] for jobs in components(section.multigrid.relaxation)]
            return self._root(section, [], groups, on_gain)
        trees = self.trees[section]
        for place, tree in enumerate(trees):
            part = self._part(tree.jobs)
            tree.offer(part)
            is_better_alone = tree.is_done() and tree.bound() == tree.best.cost < part.cost
            if is_better_alone and len(trees) > 1 and not self.found:  # then the seam beside it has to go
                other = self._most_tied(place, trees)
                return self._root(section, [tree, other], [np.union1d(tree.jobs, other.jobs)], on_gain)
        if growing := [tree for tree in trees if tree.can_grow()]:
            return self._grow(section, max(growing, key=_promise), on_gain)
        return None

    def _most_tied(self, place: int, trees: list[Tree]) -> Tree:
        """The component with the most links that this one's own plan breaks, or else with the nearest job on a side."""
        dock = self._search.dock
        own = trees[place].jobs
        owner = np.full(len(dock), NONE)  # only the others count
        for index, tree in enumerate(trees):
            owner[tree.jobs] = NONE if index == place else index
        start = self._search.plan.start.copy()
        moved = own[trees[place].best.start != start[own]]
        start[own] = trees[place].best.start
        is_broken = start[dock.target] < dock.cargo_ready(start)
        owners = owner[np.append(dock.source[is_broken], dock.target[is_broken])]
        if np.any(owners != NONE):
            broken_links = np.bincount(owners[owners != NONE])
            return trees[int(broken_links.argmax())]
        others = np.flatnonzero(owner != NONE)
        is_same_side = dock.side[others, None] == dock.side[moved]
        distance = np.abs(start[others, None] - start[moved]) + np.where(is_same_side, 0, _OTHER_SIDE)
        nearest = others[distance.min(axis=1).argmin()]
        return trees[owner[nearest]]

    def _root(self, section: Section, replaced: list[Tree], groups: list[Ints], on_gain: OnGain) -> Task:
        """A new tree for each of these groups of jobs, in place of some old ones."""
        dock = self._search.dock
        parts = [self._part(jobs) for jobs in groups]
        whole = self._part(section.jobs)
        bound = section.linear_bound.at(dock)
        self._rooting.add(section)

        def task(context: TaskContext) -> Merge:
            with context.phase("branching"):
                trees = [Tree(jobs, dock.subset(jobs), part, context) for jobs, part in zip(groups, parts, strict=True)]
                if _loses_too_much(trees, bound, whole.cost):
                    trees = [Tree(section.jobs, dock.subset(section.jobs), whole, context)]
            _grow_a_little(trees, context)
            return partial(self._merge, section, partial(self._replace, section, replaced, trees), on_gain, context)

        return task

    def _replace(self, section: Section, old: list[Tree], new: list[Tree]) -> None:
        self._rooting.remove(section)
        kept = [tree for tree in self.trees.get(section, ()) if tree not in old]
        self.trees[section] = kept + new
        for tree in new:
            if tree.best.cost < self._part(tree.jobs).cost:
                self.found.append((tree.jobs, tree.best.start))

    def _grow(self, section: Section, tree: Tree, on_gain: OnGain) -> Task:
        subtree = tree.take()
        cost_before = tree.best.cost

        def task(context: TaskContext) -> Merge:
            tree.grow(subtree, context)
            return partial(self._merge, section, partial(put, context), on_gain, context)

        def put(context: TaskContext) -> None:
            growing = sum(one.can_grow() for trees in self.trees.values() for one in trees)
            tree.put(subtree, context.spent, TREE.most_bytes / max(1, growing))
            if subtree.best.cost < min(cost_before, self._part(tree.jobs).cost):
                self.found.append((tree.jobs, subtree.best.start))

        return task

    def _bound(self, section: Section) -> int:
        """Each of its jobs is in one tree, which has the dock to itself, so their bounds add up."""
        if section not in self.trees:
            return int(section.linear_bound.at(self._search.dock))
        return sum(tree.bound() for tree in self.trees[section])

    def _merge(self, section: Section, change: Callable[[], None], on_gain: OnGain, context: TaskContext) -> None:
        before = self._bound(section)
        change()
        after = self._bound(section)
        self._pricing.prove(section, after)
        self._search.tasks_done += 1
        on_gain(max(0, after - before), context)
