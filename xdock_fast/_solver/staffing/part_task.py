"""One task's work on a part's tree. The counts are variables of the relaxation, which so bounds a whole range."""

import math

import numpy as np

from ..dock.dock import Dock, Plan
from ..dock.staff import Staff
from ..moves.editor import BoardEditor
from ..moves.improve import annealed
from ..moves.repair import POLISH, polished
from ..prices.branching.frontier import Frontier
from ..prices.diving import dive
from ..prices.multigrid import Multigrid
from ..running.task import TaskContext
from .rules import StaffRules
from .tree import StaffNode, halves_at
from .tuning import STAFF_TREE


class PartTask:
    """`rules` fix the counts outside the part. `found` has the counts and plan that have lowered `cost`."""

    def __init__(self, dock: Dock, rules: StaffRules, cost: int, context: TaskContext) -> None:
        self._dock = dock
        self._rules = rules
        self._worker = context
        self._own = np.flatnonzero(rules.staffs.least < rules.staffs.most)
        self._tried: set[Staff] = set()
        self.cost = cost
        self.found: tuple[Staff, Plan] | None = None

    def halves(self, node: StaffNode, multigrid: Multigrid) -> list[StaffNode]:
        """Of a node that this multigrid has priced, with its bound; or itself, if it is one staff."""
        bound = max(node.bound, math.ceil(multigrid.prices.bound)) if multigrid.prices else node.bound
        ranges = halves_at(node.staffs, multigrid.relaxation.capacity.teams, self._own)
        nodes = [StaffNode(bound, staffs=staffs, multigrid=multigrid) for staffs in ranges]
        return nodes or [StaffNode(bound, staffs=node.staffs, is_priced=True)]

    def grown(self, first: StaffNode) -> list[StaffNode]:
        """The nodes that take its place. A small day goes on below it, to fill the task."""
        context = self._worker
        frontier = Frontier(first)
        leaves = []
        while frontier.waiting_bound() < self.cost and context.work < STAFF_TREE.task_work and not context.must_stop():
            node = frontier.pop()
            if not node.multigrid:
                leaves.append(node)
                continue
            multigrid = node.multigrid.fork(node.staffs)
            multigrid.price(context, STAFF_TREE.node_rounds, self.cost)
            children = self.halves(node, multigrid)
            frontier.push(*children)
            if children[0].bound < self.cost:
                self.try_out(multigrid, is_thorough=children[0].is_priced)
        return frontier.waiting + leaves

    def rounded(self, root: Multigrid) -> Staff:
        """A dive on the counts: fix those that are nearest to whole numbers, let the others settle, and so on."""
        multigrid = root
        staffs = root.relaxation.capacity.staffs
        context = self._worker
        assert staffs
        noise = context.random.uniform(-1, 1, len(staffs.wage)) * STAFF_TREE.rounding_noise
        free = self._own
        for stage in range(STAFF_TREE.rounding_stages, 0, -1):
            if not len(free):
                break
            teams = multigrid.relaxation.capacity.teams + noise
            whole = np.clip(np.rint(teams), staffs.least, staffs.most).astype(np.int64)
            nearest_first = free[np.argsort(np.abs(teams - whole)[free])]
            fixed, free = np.split(nearest_first, [math.ceil(len(free) / stage)])
            staffs = staffs._replace(least=staffs.least.copy(), most=staffs.most.copy())
            staffs.least[fixed] = staffs.most[fixed] = whole[fixed]
            multigrid = multigrid.fork(staffs)
            multigrid.price(context, STAFF_TREE.rounding_rounds, math.inf)
        if multigrid.prices and multigrid.prices.bound < self.cost:
            self.try_out(multigrid, is_thorough=True)
        return tuple(staffs.least.tolist())

    def try_out(self, multigrid: Multigrid, *, is_thorough: bool) -> None:
        """A plan for the relaxation's counts, rounded. It costs far less than opening a search for them."""
        relaxation = multigrid.relaxation
        context = self._worker
        staff = self._rules.repaired(relaxation.capacity.teams)
        if staff in self._tried or context.must_stop():
            return
        self._tried.add(staff)
        dock = self._dock.staffed(staff)
        editor = BoardEditor(dock, context.random)
        starts = dive(relaxation, context, 0.0) if is_thorough else relaxation.median_starts()
        if not editor.dispatch(starts, dock.home_pool):
            return
        if is_thorough:
            plan = polished(editor, editor.plan(), len(dock), context)
        else:
            plan = annealed(editor, context, POLISH.heat, POLISH.steps * len(dock))
        staff = self._rules.trimmed(staff, plan)
        cost = plan.cost + self._rules.wages(staff)
        if cost < self.cost:
            self.cost = cost
            self.found = (staff, plan)
