"""Branch and bound on one rush, taken as if it had the dock to itself. The node with the lowest bound goes first."""

import heapq
import math
from dataclasses import dataclass

import numpy as np

from .._dock.dock import Dock, Plan
from .._kernels.arrays import Ints
from .._moves.editor import BoardEditor
from .._moves.improve import time_exactly
from .._moves.worker import Worker
from .branching import Gains, Node, branched, room_below
from .dive import dive, followed
from .ladder import Ladder
from .tuning import LADDER, TREE

_BYTES_A_CELL, _BYTES_A_JOB, _BYTES_A_LINK = 4, 400, 100


@dataclass
class Growth:
    """What one task made of one node."""

    nodes: list[Node]
    best: Plan
    gains: Gains
    unsettled: float = math.inf  # the least cost of starts for which it is not known whether the teams can be dealt out
    branchings: int = 0


def _root(dock: Dock, plan: Plan, worker: Worker) -> Node:
    """Priced on the finest cells that leave its nodes quick."""
    ladder, earliest, latest = Ladder(dock, plan.start), dock.earliest, dock.latest
    if plan.cost > dock.plain_bound:
        ladder.climb(worker, plan.cost)
        goes_on = ladder.price(worker, 1, plan.cost)
        while goes_on and ladder.relaxation.size < TREE.refined_cells and ladder.relaxation.can_refine():
            ladder.relaxation = ladder.relaxation.refined()
            goes_on = ladder.price(worker, LADDER.fine_rounds, plan.cost)
        if goes_on and ladder.prices:
            earliest, latest = ladder.prices.windows_within(room_below(plan.cost, ladder.prices.bound))
    bound = max(dock.plain_bound, ladder.prices.bound if ladder.prices else 0)
    return Node(bound, earliest, latest, ladder.relaxation, is_priced=False)


class Tree:
    """`jobs` says where the dock's jobs are in the whole day, and `best` is the best plan for them alone."""

    def __init__(self, jobs: Ints, dock: Dock, plan: Plan, worker: Worker) -> None:
        self.jobs, self.dock, self.best, self.work, self.branchings = jobs, dock, plan, 0.0, 0
        self._gains, self._unsettled, root = Gains(len(dock)), math.inf, _root(dock, plan, worker)
        self._open, self._root = [root], root.relaxation
        self._growing: dict[int, float] = {}

    def bound(self) -> int:
        lowest = min(
            [self.best.cost, self._unsettled, *self._growing.values(), *(node.bound for node in self._open[:1])]
        )
        return math.ceil(lowest)

    def can_grow(self) -> bool:
        return bool(self._open) and math.ceil(self._open[0].bound) < min(self.best.cost, self._unsettled)

    def is_done(self) -> bool:
        return not self.can_grow() and not self._growing

    def offer(self, plan: Plan) -> None:
        self.best = min(self.best, plan, key=lambda plan: plan.cost)

    def take(self) -> tuple[Growth, float]:
        """For `grow`: the lowest node, and the bound of the next."""
        growth = Growth([heapq.heappop(self._open)], self.best, Gains(len(self.dock)))
        growth.gains.known = self._gains.learnt.copy()
        self._growing[id(growth)] = growth.nodes[0].bound
        return growth, self._open[0].bound if self._open else math.inf

    def grow(self, growth: Growth, rival: float, worker: Worker) -> None:
        """Runs on a thread, and changes only `growth`. A small rush goes on below its node, to fill the task."""
        editor, nodes, began = BoardEditor(self.dock, worker.random), growth.nodes, worker.work
        while nodes and math.ceil(nodes[0].bound) < min(growth.best.cost, growth.unsettled) and not worker.must_stop():
            node = heapq.heappop(nodes)
            is_one_plan = np.array_equal(node.earliest, node.latest)
            if is_one_plan or node.is_priced:
                starts = np.clip(
                    node.relaxation.grid.time_of(node.relaxation.quantile(0.5)), node.earliest, node.latest
                )
                self._try(starts, editor, growth, worker)
            if is_one_plan:
                self._settle(node, growth)
            else:
                with worker.phase("branching"):
                    halves = branched(self.dock, node, growth.best.cost, growth.gains, worker)
                for half in halves:
                    heapq.heappush(nodes, half)
                growth.branchings += bool(halves)
            if worker.work - began > TREE.task_work * (1 if nodes and nodes[0].bound > rival else 2):
                break
        if nodes and nodes[0].is_priced and worker.random.random() < TREE.diving_share:
            targets = dive(nodes[0].relaxation, worker, worker.random.random() / 2)
            growth.best = followed(self.dock, growth.best, np.arange(len(self.dock)), [targets], worker)

    def _try(self, starts: Ints, editor: BoardEditor, growth: Growth, worker: Worker) -> None:
        if editor.dispatch(starts, growth.best.pool):
            time_exactly(editor, worker)
            growth.best = editor.plan() if editor.trial.cost < growth.best.cost else growth.best

    def _settle(self, node: Node, growth: Growth) -> None:
        """A node with one start for each job.

        If that is a plan, it has been found, unless teams have their own breaks.
        """
        part = self.dock.narrowed(node.earliest, node.latest)
        if part and not self.dock.is_overbooked(part.earliest, part.latest):
            growth.unsettled = min(growth.unsettled, int(self.dock.costs(node.earliest).sum()))

    def put(self, growth: Growth, work: float, most_bytes: float) -> None:
        del self._growing[id(growth)]
        self.offer(growth.best)
        self._gains.learnt += growth.gains.learnt
        self._unsettled = min(self._unsettled, growth.unsettled)
        self.work, self.branchings = self.work + work, self.branchings + growth.branchings
        for node in growth.nodes:
            heapq.heappush(self._open, node)
        each = _BYTES_A_CELL * self._root.size + _BYTES_A_JOB * len(self.dock) + _BYTES_A_LINK * len(self.dock.source)
        if len(self._open) > (most := int(most_bytes / each) + 2):
            self._open = sorted(node for node in self._open if math.ceil(node.bound) < self.best.cost)
            for node in self._open[most:]:
                node.relaxation, node.is_priced = self._root, False
