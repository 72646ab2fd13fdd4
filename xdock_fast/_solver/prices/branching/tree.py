"""Best-first branch and bound on one component, taken as if it had the dock to itself."""

import math
from dataclasses import dataclass

import numpy as np

from ...dock.dock import Dock, Plan
from ...kernels.arrays import Ints
from ...moves.editor import BoardEditor
from ...moves.improve import time_exactly
from ...moves.repair import repaired_near
from ...running.task import TaskContext
from ..diving import dive
from ..multigrid import Multigrid
from ..tuning import TREE
from .frontier import Frontier
from .nodes import WindowNode, branched
from .pseudo_costs import PseudoCosts

# What a node's relaxation takes, about.
_BYTES_A_CELL = 4
_BYTES_A_JOB = 400
_BYTES_A_LINK = 100


@dataclass
class Subtree:
    """What one task makes of one node."""

    root: WindowNode
    rival: float  # the bound of the tree's next node
    frontier: Frontier[WindowNode]
    best: Plan
    pseudo_costs: PseudoCosts
    unsettled: float = math.inf  # the least cost of starts for which it is not known whether the teams can be dealt out
    branchings: int = 0


def _can_grow(frontier: Frontier[WindowNode], best: Plan, unsettled: float) -> bool:
    return bool(frontier.waiting) and math.ceil(frontier.lowest.bound) < min(best.cost, unsettled)


def _root(dock: Dock, plan: Plan, context: TaskContext) -> WindowNode:
    multigrid = Multigrid.around(dock, plan.start, rule=TREE.root)
    earliest, latest = dock.earliest, dock.latest
    if plan.cost > dock.plain_bound:
        multigrid.converge(context, plan.cost)
        if multigrid.prices and not multigrid.proves(plan.cost):
            earliest, latest = multigrid.prices.windows_below(plan.cost)
    bound = max(dock.plain_bound, multigrid.prices.bound if multigrid.prices else 0)
    return WindowNode(bound, earliest, latest, multigrid.relaxation, is_priced=False)


class Tree:
    """`jobs` says where the dock's jobs are in the whole day, and `best` is the best plan for them alone."""

    def __init__(self, jobs: Ints, dock: Dock, plan: Plan, context: TaskContext) -> None:
        self.jobs = jobs
        self.dock = dock
        self.best = plan
        self.branchings = 0
        self._pseudo_costs = PseudoCosts(len(dock))
        self._unsettled = math.inf
        root = _root(dock, plan, context)
        self._frontier = Frontier(root)
        self._root_relaxation = root.relaxation

    def bound(self) -> int:
        """A plan that beats the best is in an open node, or has starts that are unsettled. Costs are whole numbers."""
        return math.ceil(min(self.best.cost, self._unsettled, self._frontier.bound()))

    def can_grow(self) -> bool:
        return _can_grow(self._frontier, self.best, self._unsettled)

    def is_done(self) -> bool:
        return not self.can_grow() and not self._frontier.is_busy

    def offer(self, plan: Plan) -> None:
        self.best = min(self.best, plan, key=lambda plan: plan.cost)

    def take(self) -> Subtree:
        """The lowest node, for `grow`."""
        node = self._frontier.take()
        return Subtree(node, self._frontier.waiting_bound(), Frontier(node), self.best, self._pseudo_costs.fork())

    def grow(self, subtree: Subtree, context: TaskContext) -> None:
        """Runs on a thread, and changes only `subtree`. A small component goes on below its node, to fill the task."""
        editor = BoardEditor(self.dock, context.random)
        frontier = subtree.frontier
        work_before = context.work
        while _can_grow(frontier, subtree.best, subtree.unsettled) and not context.must_stop():
            self._expand(frontier.pop(), editor, subtree, context)
            is_overtaken = frontier.waiting and frontier.lowest.bound > subtree.rival
            most_work = TREE.task_work if is_overtaken else TREE.overtime * TREE.task_work
            if context.work - work_before > most_work:
                break
        if frontier.waiting and frontier.lowest.is_priced and context.random.random() < TREE.diving_share:
            starts = dive(frontier.lowest.relaxation, context, TREE.most_patience * context.random.random())
            subtree.best = repaired_near(self.dock, subtree.best, np.arange(len(self.dock)), [starts], context)

    def _expand(self, node: WindowNode, editor: BoardEditor, subtree: Subtree, context: TaskContext) -> None:
        if node.is_one_plan or node.is_priced:
            self._try(np.clip(node.relaxation.median_starts(), node.earliest, node.latest), editor, subtree, context)
        if node.is_one_plan:
            self._settle(node, subtree)
            return
        with context.phase("branching"):
            halves = branched(self.dock, node, subtree.best.cost, subtree.pseudo_costs, context)
        subtree.frontier.push(*halves)
        if halves:
            subtree.branchings += 1

    def _try(self, starts: Ints, editor: BoardEditor, subtree: Subtree, context: TaskContext) -> None:
        if editor.dispatch(starts, subtree.best.pool):
            time_exactly(editor, context)
            if editor.state.cost < subtree.best.cost:
                subtree.best = editor.plan()

    def _settle(self, node: WindowNode, subtree: Subtree) -> None:
        """With one start for each job. If that is a plan, it has been found, unless teams have their own breaks."""
        part = self.dock.narrowed(node.earliest, node.latest)
        if part and not self.dock.is_overbooked(part.earliest, part.latest):
            subtree.unsettled = min(subtree.unsettled, int(self.dock.costs(node.earliest).sum()))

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
            frontier.waiting = sorted(node for node in frontier.waiting if math.ceil(node.bound) < self.best.cost)
            for node in frontier.waiting[most_nodes:]:
                node.relaxation = self._root_relaxation
                node.is_priced = False
