"""This module holds best-first branch and bound on one component, taken as if it had the dock to itself."""

import math
from dataclasses import dataclass

import numpy as np

from ...dock.dock import Dock, Plan
from ...kernels.arrays import Ints
from ...moves.editor import BoardEditor
from ...moves.improve import time_exactly
from ...moves.repair import repaired_near
from ...running.task import TaskContext
from ..diving import dive, with_whole_teams
from ..multigrid import Multigrid
from ..relaxation import Relaxation
from ..tuning import TREE
from .frontier import Frontier
from .nodes import WindowNode, branched, narrowed_to
from .pseudo_costs import PseudoCosts

# What a node's relaxation takes, about.
_BYTES_A_CELL = 4
_BYTES_A_JOB = 400
_BYTES_A_LINK = 100


@dataclass
class Subtree:
    """It holds what one task makes of one node."""

    root: WindowNode
    frontier: Frontier[WindowNode]
    best: Plan
    pseudo_costs: PseudoCosts
    unsettled: float = math.inf  # the least cost of starts for which it is not known whether the teams can be dealt out
    branchings: int = 0


def _can_grow(frontier: Frontier[WindowNode], cost: int, unsettled: float) -> bool:
    return bool(frontier.waiting) and math.ceil(frontier.lowest.bound) < min(cost, unsettled)


def _root(dock: Dock, plan: Plan, context: TaskContext, priced: Relaxation | None) -> WindowNode:
    multigrid = Multigrid(priced.fork(), TREE.root) if priced else Multigrid.around(dock, plan.start, rule=TREE.root)
    earliest, latest = dock.earliest, dock.latest
    cost = dock.total(plan)
    if cost > dock.plain_bound:
        multigrid.converge(context, cost)
        if multigrid.prices and not multigrid.proves(cost):
            earliest, latest = multigrid.prices.windows_below(cost)
    bound = max(dock.plain_bound, multigrid.prices.bound if multigrid.prices else 0)
    return WindowNode(bound, earliest, latest, dock.staffs, multigrid.relaxation, is_priced=False)


class Tree:
    """`jobs` says where the dock's jobs are in the whole day, and `best` is the best plan for them alone.

    Its root goes on from the relaxation `priced`, if these jobs already have one.
    """

    def __init__(
        self, jobs: Ints, dock: Dock, plan: Plan, context: TaskContext, priced: Relaxation | None = None
    ) -> None:
        self.jobs = jobs
        self.dock = dock
        self.best = plan
        self.branchings = 0
        self._pseudo_costs = PseudoCosts(len(dock))
        self._unsettled = math.inf
        root = _root(dock, plan, context, priced)
        self._frontier = Frontier(root)
        self._root_relaxation = root.relaxation

    @property
    def cost(self) -> int:
        return self.dock.total(self.best)

    def bound(self) -> int:
        """A plan that beats the best is in an open node, or has starts that are unsettled. Costs are whole numbers."""
        return math.ceil(min(self.cost, self._unsettled, self._frontier.bound()))

    def can_grow(self) -> bool:
        return _can_grow(self._frontier, self.cost, self._unsettled)

    @property
    def is_busy(self) -> bool:
        return self._frontier.is_busy

    def offer(self, plan: Plan) -> None:
        self.best = min(self.best, plan, key=self.dock.total)

    def take(self) -> Subtree:
        """Take the lowest node, for `grow`."""
        node = self._frontier.take()
        return Subtree(node, Frontier(node), self.best, self._pseudo_costs.fork())

    def grow(self, subtree: Subtree, context: TaskContext) -> None:
        """This runs on a thread, and changes only `subtree`.

        A small component goes on below its node, to fill the task.
        """
        editor = BoardEditor(self.dock, context.random)
        frontier = subtree.frontier
        while _can_grow(frontier, self.dock.total(subtree.best), subtree.unsettled) and not context.must_stop():
            self._expand(frontier.pop(), editor, subtree, context)
            if context.work > TREE.task_work:
                break
        if frontier.waiting and frontier.lowest.is_priced and context.random.random() < TREE.diving_share:
            relaxation, dock = with_whole_teams(frontier.lowest.relaxation, self.dock, context)
            starts = dive(relaxation, context, context.work)
            subtree.best = repaired_near(dock, subtree.best, np.arange(len(dock)), [starts], context)

    def _expand(self, node: WindowNode, editor: BoardEditor, subtree: Subtree, context: TaskContext) -> None:
        if node.is_one_plan or node.is_priced:
            self._try(node, editor, subtree, context)
        if node.is_one_plan:
            self._settle(node, subtree)
            return
        with context.phase("branching"):
            halves = branched(self.dock, node, self.dock.total(subtree.best), subtree.pseudo_costs, context)
        subtree.frontier.push(*halves)
        if halves:
            subtree.branchings += 1

    def _try(self, node: WindowNode, editor: BoardEditor, subtree: Subtree, context: TaskContext) -> None:
        dock = self.dock
        if node.staffs:
            teams = np.clip(node.relaxation.capacity.teams, node.staffs.least, node.staffs.most)
            editor = BoardEditor(dock.staffed_near(teams), context.random)
        if editor.dispatch(np.clip(node.relaxation.median_starts(), node.earliest, node.latest), subtree.best.pool):
            time_exactly(editor, context)
            subtree.best = min(subtree.best, editor.plan(), key=dock.total)

    def _settle(self, node: WindowNode, subtree: Subtree) -> None:
        """Settle a node with one start for each job.

        If that is a plan, it has been found, unless teams have their own breaks.
        """
        if narrowed_to(self.dock, node):
            wages = node.staffs.least_wages if node.staffs else 0
            subtree.unsettled = min(subtree.unsettled, int(self.dock.costs(node.earliest).sum()) + wages)

    def put(self, subtree: Subtree, most_bytes: float) -> None:
        self._frontier.release(subtree.root)
        self._frontier.push(*subtree.frontier.waiting)
        self.offer(subtree.best)
        self._pseudo_costs.merge(subtree.pseudo_costs)
        self._unsettled = min(self._unsettled, subtree.unsettled)
        self.branchings += subtree.branchings
        self._save_memory(most_bytes)

    def _save_memory(self, most_bytes: float) -> None:
        """The nodes with the highest bounds give up their relaxations."""
        node_bytes = _BYTES_A_CELL * self._root_relaxation.size
        node_bytes += _BYTES_A_JOB * len(self.dock) + _BYTES_A_LINK * len(self.dock.source)
        most_nodes = int(most_bytes / node_bytes) + 2
        frontier = self._frontier
        if len(frontier.waiting) > most_nodes:
            frontier.waiting = sorted(node for node in frontier.waiting if math.ceil(node.bound) < self.cost)
            for node in frontier.waiting[most_nodes:]:
                node.relaxation = self._root_relaxation
                node.is_priced = False
