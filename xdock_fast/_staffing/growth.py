"""One task's work on a part's tree. The counts are variables of the relaxation, which so bounds a whole range."""

import heapq
import math

import numpy as np

from .._dock.dock import Dock, Plan, Staff
from .._kernels.arrays import Ints
from .._moves.editor import BoardEditor
from .._moves.improve import annealed
from .._moves.worker import Worker
from .._prices.dive import dive, polished
from .._prices.ladder import Ladder
from .._prices.supply import Choice
from .._prices.tuning import DIVE
from .rules import StaffRules
from .tree import Node, halves_at
from .tuning import BRANCHING


def priced_root(dock: Dock, start: Ints, choice: Choice, cost: int, work: float, worker: Worker) -> Ladder:
    """On ever finer cells, while that is likely to fit in this much work."""
    ladder = Ladder(dock, start, choice)
    while ladder.price(worker, BRANCHING.root_rounds, cost) and not ladder.is_fine and 2 * ladder.work < work:
        ladder.relaxation = ladder.relaxation.refined()
    return ladder


class Growth:
    """`rules` fix the counts outside the part. `found` has the counts and plan that have lowered `cost`."""

    def __init__(self, dock: Dock, rules: StaffRules, cost: int, worker: Worker) -> None:
        self._dock, self._rules, self._worker = dock, rules, worker
        self._own = np.flatnonzero(rules.choice.least < rules.choice.most)
        self._tried: set[Staff] = set()
        self.cost = cost
        self.found: tuple[Staff, Plan] | None = None

    def halves(self, node: Node, ladder: Ladder) -> list[Node]:
        """Of a node that this ladder has priced; or itself, if it is one staff."""
        bound = max(node.bound, math.ceil(ladder.prices.bound)) if ladder.prices else node.bound
        choices = halves_at(node.choice, ladder.relaxation.supply.teams, self._own)
        nodes = [Node(bound, choice=choice, ladder=ladder) for choice in choices]
        return nodes or [Node(bound, choice=node.choice, is_priced=True)]

    def grown(self, first: Node) -> list[Node]:
        """The nodes that take its place. A small day goes on below it, to fill the task."""
        nodes, leaves, worker = [first], [], self._worker
        while nodes and nodes[0].bound < self.cost and worker.work < BRANCHING.task_work and not worker.must_stop():
            node = heapq.heappop(nodes)
            if not node.ladder:
                leaves.append(node)
                continue
            ladder = node.ladder.fork(node.choice)
            ladder.price(worker, BRANCHING.node_rounds, self.cost)
            children = self.halves(node, ladder)
            for child in children:
                heapq.heappush(nodes, child)
            if children[0].bound < self.cost:
                self.try_out(ladder, is_thorough=children[0].is_priced)
        return nodes + leaves

    def rounded(self, root: Ladder) -> Staff:
        """Fix the counts that are nearest to whole numbers, let the others settle again, and so on."""
        ladder, choice, worker = root, root.relaxation.supply.choice, self._worker
        assert choice
        noise = worker.random.uniform(-1, 1, len(choice.wage)) * BRANCHING.rounding_noise
        free = self._own
        for stage in range(BRANCHING.rounding_stages, 0, -1):
            if not len(free):
                break
            teams = ladder.relaxation.supply.teams + noise
            whole = np.clip(np.rint(teams), choice.least, choice.most).astype(np.int64)
            fixed, free = np.split(free[np.argsort(np.abs(teams - whole)[free])], [math.ceil(len(free) / stage)])
            choice = choice._replace(least=choice.least.copy(), most=choice.most.copy())
            choice.least[fixed] = choice.most[fixed] = whole[fixed]
            ladder = ladder.fork(choice)
            ladder.price(worker, BRANCHING.rounding_rounds, math.inf)
        if ladder.prices and ladder.prices.bound < self.cost:
            self.try_out(ladder, is_thorough=True)
        return tuple(choice.least.tolist())

    def try_out(self, ladder: Ladder, *, is_thorough: bool) -> None:
        """A plan for the ladder's counts, rounded. It costs far less than opening a search for them."""
        relaxation, worker = ladder.relaxation, self._worker
        staff = self._rules.repaired(relaxation.supply.teams)
        if staff in self._tried or worker.must_stop():
            return
        self._tried.add(staff)
        dock = self._dock.staffed(staff)
        editor = BoardEditor(dock, worker.random)
        targets = dive(relaxation, worker, 0.0) if is_thorough else relaxation.grid.time_of(relaxation.quantile(0.5))
        if not editor.dispatch(targets, dock.home_pool):
            return
        if is_thorough:
            plan = polished(editor, editor.plan(), len(dock), worker)
        else:
            plan = annealed(editor, worker, DIVE.polish_heat, DIVE.polish_steps * len(dock))
        staff = self._rules.trimmed(staff, plan)
        cost = plan.cost + self._rules.wages(staff)
        if cost < self.cost:
            self.cost, self.found = cost, (staff, plan)
