"""Branch and bound on the shifts' counts. They are variables of one relaxation, which bounds a whole range of them."""

import heapq
import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from .._dock.dock import Dock, Staff
from .._kernels.arrays import Floats, Ints
from .._moves.editor import BoardEditor
from .._moves.improve import annealed
from .._moves.worker import Worker
from .._prices.ladder import Ladder
from .._prices.prices import Prices
from .._prices.supply import Choice
from .._prices.tuning import DIVE
from .._search.run import Merge, Task
from .shift_rules import ShiftRules
from .staffing import Hint, Staffing

_ROOT_ROUNDS = 6  # on each grid: the counts settle more slowly than the prices
_NODE_ROUNDS = 5
_ROUNDING_STAGES, _ROUNDING_ROUNDS = 6, 3  # more stages let later counts make up for earlier ones
_ROUNDING_NOISE = 0.2
_WHOLE = 0.05  # a count this near a whole number is not branched on while another is further
_TASK_WORK = 2e7  # nanoseconds: a small day does several nodes in one task
_MOST_CELLS_KEPT = 50_000_000  # by all open nodes


@dataclass(order=True)
class Node:
    bound: float
    choice: Choice = field(compare=False)
    ladder: Ladder | None = field(compare=False)


def _with(choice: Choice, crews: Ints | int, least: Ints | int | None, most: Ints | int | None) -> Choice:
    low, high = choice.least.copy(), choice.most.copy()
    low[crews], high[crews] = low[crews] if least is None else least, high[crews] if most is None else most
    return Choice(low, high, choice.wage)


def _halves(choice: Choice, teams: Floats) -> list[Choice]:
    fraction = np.abs(teams - np.rint(teams))
    worth = np.maximum(fraction, _WHOLE * (choice.least < teams.round())) * (choice.wage + 1)
    crew = int(np.where(choice.least < choice.most, worth, -1).argmax())
    below = int(np.clip(teams[crew] - _WHOLE, choice.least[crew], choice.most[crew] - 1))
    return [_with(choice, crew, None, below), _with(choice, crew, below + 1, None)]


def _rounded(ladder: Ladder, choice: Choice, worker: Worker) -> Floats:
    """Fix the counts that are nearest to whole numbers, let the others settle again, and so on."""
    noise = worker.random.uniform(-1, 1, len(choice.wage)) * _ROUNDING_NOISE
    for stage in range(_ROUNDING_STAGES, 0, -1):
        teams, free = ladder.relaxation.supply.teams, np.flatnonzero(choice.least < choice.most)
        whole = np.clip(np.rint(teams + noise), choice.least, choice.most).astype(np.int64)
        fixed = free[np.argsort(np.abs(teams + noise - whole)[free])[: -(-len(free) // stage)]]
        choice = _with(choice, fixed, whole[fixed], whole[fixed])
        if len(fixed) < len(free):
            ladder = ladder.fork(choice)
            ladder.price(worker, _ROUNDING_ROUNDS, math.inf)
    return choice.least.astype(float)


@dataclass
class Growth:
    """What one task made of one node."""

    nodes: list[Node]  # a heap of those left open
    cost: int  # the best so far
    priced: list[Node] = field(default_factory=list)
    tried: set[Staff] = field(default_factory=set)
    found: tuple[Staff, Hint] | None = None  # if it has lowered the cost


def _is_open(node: Node) -> bool:
    return bool(np.any(node.choice.least < node.choice.most))


class ShiftTree:
    """`suggest` hears counts that are worth a search. `leaves` has the bounds of those that stand alone in a range."""

    def __init__(self, staffing: Staffing, rules: ShiftRules, suggest: Callable[[Staff], None]) -> None:
        self._staffing, self._rules, self._suggest = staffing, rules, suggest
        self._open = [Node(staffing.dock.plain_bound + int(rules.choice.least @ rules.choice.wage), rules.choice, None)]
        self._running: dict[int, Node] = {}
        self.leaves: dict[Staff, float] = {}
        self.root: Ladder | None = None

    def bound(self) -> float:
        """Of all counts but the leaves."""
        return min((node.bound for node in (*self._open[:1], *self._running.values())), default=math.inf)

    def root_prices(self) -> Prices | None:
        return self.root.prices if self.root else None

    def rounding(self) -> Task | None:
        if not (root := self.root):
            return None

        def task(worker: Worker) -> Merge:
            with worker.phase("hiring"):
                return partial(self._suggest, self._rules.repaired(_rounded(root, self._rules.choice, worker)))

        return task

    def branching(self) -> Task | None:
        best, cost = self._staffing.ranked()[0], self._staffing.cost()
        if not self._open or math.ceil(self._open[0].bound) >= cost:
            return None
        if self.root and len(self._open) * self.root.relaxation.size > _MOST_CELLS_KEPT:
            return None
        first, start = heapq.heappop(self._open), best.best.start.copy()
        self._running[id(first)] = first

        def task(worker: Worker) -> Merge:
            growth = Growth([first], cost)
            with worker.phase("hiring"):
                self._grow(growth, best.dock, start, worker)
            return partial(self._merge, first, growth)

        return task

    def _grow(self, growth: Growth, dock: Dock, start: Ints, worker: Worker) -> None:
        """A small day goes on below its node, to fill the task."""
        leaves = []
        while growth.nodes and math.ceil(growth.nodes[0].bound) < growth.cost:
            node = heapq.heappop(growth.nodes)
            if _is_open(node):
                node = self._priced(node, dock, start, growth.cost, worker)
                assert node.ladder
                growth.priced.append(node)
                for choice in _halves(node.choice, node.ladder.relaxation.supply.teams):
                    heapq.heappush(growth.nodes, Node(node.bound, choice, node.ladder))
            else:
                leaves.append(node)
            if worker.must_stop() or worker.work > _TASK_WORK:
                break
            if math.ceil(node.bound) < growth.cost:
                self._try(node, growth, dock, worker)
        growth.nodes += leaves

    def _try(self, node: Node, growth: Growth, dock: Dock, worker: Worker) -> None:
        """A quick plan for the node's counts, rounded. It costs far less than opening a search for them."""
        assert node.ladder
        relaxation = node.ladder.relaxation
        staff = self._rules.repaired(np.clip(relaxation.supply.teams, node.choice.least, node.choice.most))
        if staff in growth.tried:
            return
        growth.tried.add(staff)
        staffed, targets = dock.staffed(staff), relaxation.grid.time_of(relaxation.quantile(0.5))
        editor = BoardEditor(staffed, worker.random)
        if not editor.dispatch(targets, dock.home_pool):
            return
        plan = annealed(editor, worker, DIVE.polish_heat, DIVE.polish_steps * len(dock))
        staff = self._rules.trimmed(staff, plan)
        cost = plan.cost + int(self._rules.choice.wage @ staff)
        if cost < growth.cost:
            growth.cost = cost
            growth.found = staff, (plan.start, plan.pool)

    def _priced(self, node: Node, dock: Dock, start: Ints, cost: int, worker: Worker) -> Node:
        if node.ladder:
            ladder = node.ladder.fork(node.choice)
        else:
            ladder = Ladder(dock, start, node.choice)
            while ladder.price(worker, _ROOT_ROUNDS, cost) and not ladder.is_fine:
                ladder.relaxation = ladder.relaxation.refined()
        ladder.price(worker, _NODE_ROUNDS, cost)
        return Node(max(node.bound, ladder.prices.bound if ladder.prices else -math.inf), node.choice, ladder)

    def _merge(self, first: Node, growth: Growth) -> None:
        del self._running[id(first)]
        if growth.found:
            self._staffing.adopt(*growth.found)
        cost = self._staffing.cost()
        for node in growth.priced:
            assert node.ladder
            teams, is_root = node.ladder.relaxation.supply.teams, self.root is None
            self.root = self.root or node.ladder
            if is_root or (math.ceil(node.bound) < cost and np.abs(teams - np.rint(teams)).max() < _WHOLE):
                self._suggest(self._rules.repaired(teams))
        for node in growth.nodes:
            if math.ceil(node.bound) >= cost:
                continue
            if _is_open(node):
                heapq.heappush(self._open, node)
            elif self._rules.allows(node.choice.least):
                self.leaves[tuple(node.choice.least.tolist())] = node.bound
