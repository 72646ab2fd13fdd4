"""Once the prices have converged, a tree for each component of a section makes the bound go on rising."""

from collections import deque
from collections.abc import Callable
from functools import partial

import numpy as np

from ..dock.dock import Dock, Plan
from ..dock.staff import StaffRange
from ..kernels.arrays import Ints
from ..kernels.board.state import NONE
from ..kernels.infinity import NEVER
from ..moves.repair import repaired_near
from ..prices.branching.components import components
from ..prices.branching.tree import Tree
from ..prices.sections import Section
from ..prices.tuning import TREE
from ..prices.wage_shares import shared_staffs, together
from ..running.scheduler import Turns
from ..running.task import Merge, Task, TaskContext
from .pricing import Pricing
from .search import Search


def _gap(tree: Tree) -> float:
    return tree.cost - tree.bound()


class Branching:
    """It is the operator "branch"."""

    def __init__(self, search: Search, pricing: Pricing) -> None:
        self._search = search
        self._pricing = pricing
        self.trees: dict[Section, list[Tree]] = {}
        self._rooting: set[Section] = set()  # those for which a task is making new trees
        self._found: deque[Tree] = deque()  # whose jobs alone can cost less than they do now
        self._section_turns = Turns[Section]()
        self._tree_turns = Turns[Tree]()

    def _part(self, jobs: Ints) -> Plan:
        """Return the best plan's part for these jobs."""
        plan = self._search.plan
        return plan.of(jobs, self._search.dock.cost_of(plan.start, jobs))

    def _present_cost(self, tree: Tree) -> int:
        return tree.dock.total(self._part(tree.jobs))

    def task(self) -> Task | None:
        if self._found:
            return self._adopting(self._found.popleft())
        if not self._pricing.is_joined():
            return None
        return self._pricing.in_turn(self._section_turns, self._task_for)

    def _adopting(self, tree: Tree) -> Task:
        start = tree.best.start
        staff = tree.best.staff

        def improve(dock: Dock, plan: Plan, within: Ints, context: TaskContext) -> Plan:
            if dock.staffs and tree.dock.staffs:
                is_paid = tree.dock.staffs.wage > dock.staffs.wage // 2
                dock = dock.staffed_near(np.where(is_paid, staff, plan.staff))
            return repaired_near(dock, plan, within, [start], context)

        return self._search.improving_jobs(tree.jobs, (int(start.min()), int(start.max())), improve)

    def _task_for(self, section: Section) -> Task | None:
        if section in self._rooting or not section.multigrid:
            return None
        if section not in self.trees:
            groups = components(section.multigrid.relaxation)
            start = section.multigrid.relaxation.mean_starts()
            shares = shared_staffs(section.alone(self._search.dock), start, groups, section.multigrid.prices)
            return self._root(section, [], [section.jobs[jobs] for jobs in groups], shares)
        trees = self.trees[section]
        for place, tree in enumerate(trees):
            part = self._part(tree.jobs)
            tree.offer(part)
            seam_loss = tree.dock.total(part) - tree.cost
            if seam_loss > _gap(tree) and not tree.is_busy and len(trees) > 1:  # growing would gain less than joining
                other = self._most_tied(place, trees)
                staffs = together([tree.dock.staffs, other.dock.staffs])
                return self._root(section, [tree, other], [np.union1d(tree.jobs, other.jobs)], [staffs])
        return self._tree_turns.next_task(filter(Tree.can_grow, trees), _gap, partial(self._grow, section))

    def _most_tied(self, place: int, trees: list[Tree]) -> Tree:
        """Return the component with the most links that this one's plan breaks, or else the nearest on a side."""
        dock = self._search.dock
        own = trees[place].jobs
        owner = np.full(len(dock), NONE)  # only the others count
        for index, tree in enumerate(trees):
            owner[tree.jobs] = NONE if index == place else index
        start = self._search.plan.start.copy()
        moved = own[trees[place].best.start != start[own]]
        moved = moved if len(moved) else own  # it may differ only in its staff
        start[own] = trees[place].best.start
        is_broken = start[dock.target] < dock.cargo_ready(start)
        owners = owner[np.append(dock.source[is_broken], dock.target[is_broken])]
        if np.any(owners != NONE):
            broken_links = np.bincount(owners[owners != NONE])
            return trees[int(broken_links.argmax())]
        others = np.flatnonzero(owner != NONE)
        is_same_side = dock.side[others, None] == dock.side[moved]
        distance = np.abs(start[others, None] - start[moved]) + np.where(is_same_side, 0, NEVER)
        nearest = others[distance.min(axis=1).argmin()]
        return trees[owner[nearest]]

    def _root(
        self, section: Section, replaced: list[Tree], groups: list[Ints], shares: list[StaffRange | None]
    ) -> Task:
        """Root a new tree for each of these groups of jobs, in place of some old ones."""
        dock = self._search.dock
        parts = [self._part(jobs) for jobs in groups]
        priced = section.multigrid.relaxation if section.multigrid and len(groups[0]) == len(section.jobs) else None
        self._rooting.add(section)

        def task(context: TaskContext) -> Merge:
            with context.phase("branching"):
                trees = [
                    Tree(jobs, dock.subset(jobs).hiring_among(staffs), part, context, priced)
                    for jobs, staffs, part in zip(groups, shares, parts, strict=True)
                ]
            return partial(self._merge, section, partial(self._replace, section, replaced, trees))

        return Task(task, sum(map(len, groups)))

    def _replace(self, section: Section, old: list[Tree], new: list[Tree]) -> None:
        self._rooting.remove(section)
        kept = [tree for tree in self.trees.get(section, ()) if tree not in old]
        self.trees[section] = kept + new
        self._found.extend(tree for tree in new if tree.cost < self._present_cost(tree))

    def _grow(self, section: Section, tree: Tree) -> Task:
        subtree = tree.take()
        cost_before = tree.cost

        def task(context: TaskContext) -> Merge:
            tree.grow(subtree, context)
            return partial(self._merge, section, put)

        def put() -> None:
            growing = sum(one.can_grow() for trees in self.trees.values() for one in trees)
            tree.put(subtree, TREE.most_bytes / max(1, growing))
            if tree.dock.total(subtree.best) < min(cost_before, self._present_cost(tree)):
                self._found.append(tree)

        return Task(task, len(tree.jobs))

    def _merge(self, section: Section, change: Callable[[], None]) -> None:
        """Each of a section's jobs is in one tree, which has the dock to itself, so their bounds add up."""
        change()
        self._pricing.prove(section, sum(tree.bound() for tree in self.trees[section]))
