"""Prices the choice among many counts part by part, and suggests the staff that the parts agree on."""

import math
from collections import deque
from collections.abc import Callable
from functools import partial

import numpy as np

from ..dock.dock import Dock
from ..dock.staff import Staff
from ..kernels.arrays import Ints
from ..prices.multigrid import Multigrid
from ..prices.prices import Prices
from ..running.run import Run
from ..running.task import Merge, Task, TaskContext
from ..search.search import Search
from ..work import WORK
from .part_task import PartTask
from .parts import Part, divided
from .rules import StaffRules
from .tree import StaffNode, StaffTree
from .tuning import PARTS, STAFF_TREE


def _promise(part: Part) -> float:
    return (part.cost - part.bound()) / (part.spent + WORK.task)


class Decomposition:
    """`tree` is the whole day's. It only grows on a day that is not divided. `suggest` is given counts and starts."""

    def __init__(
        self,
        rules: StaffRules,
        tree: StaffTree,
        run: Run,
        best: Callable[[], Search],
        suggest: Callable[[Staff, Ints], None],
    ) -> None:
        self._rules = rules
        self._run = run
        self._best = best
        self._suggest = suggest
        dock = best().dock
        start = best().plan.start.copy()
        hours = np.ones(len(dock.staff))
        self.whole = Part(np.arange(len(dock)), rules.staffs, hours, np.array(dock.staff), start, tree)
        if len(dock) > PARTS.most_jobs:
            self.whole.parts = divided(self.whole, dock, PARTS.large_jobs, None)
        self._unpriced = deque(self.whole.smallest())
        self._roots_left = len(self._unpriced)
        threads = min(run.threads, self._roots_left)
        self._root_work = PARTS.root_share * run.work_left() * threads / len(dock)  # for each job
        self._spent = 0.0
        self._suggest_at = 0.0
        self._has_news = False
        self._has_suggested = False
        self.prices: Prices | None = None  # for the whole day

    @property
    def has_priced_all(self) -> bool:
        return not self._roots_left

    def _pass_on_news(self) -> None:
        """Suggest the parts' best counts. An undivided day's go at once, since its tree drops what cannot beat them."""
        is_due = not self.whole.parts or (self._spent >= self._suggest_at and not self._run.must_stop())
        if not (self._has_news and self.has_priced_all and is_due):
            return
        self._has_news = False
        self._suggest_at = PARTS.growth * self._spent
        parts = self.whole.smallest()
        start = np.empty_like(self.whole.start)
        for part in parts:
            if len(parts) > 1 and self._has_suggested:
                self._offer(part, self._best())
            start[part.jobs] = part.start
        # Parts that share a shift each see only some of its jobs.
        teams = np.max([np.where(part.hours > 0, part.teams, 0) for part in parts], axis=0)
        self._has_suggested = True
        self._suggest(self._rules.repaired(teams), start)

    def _offer(self, part: Part, best: Search) -> None:
        """Take the day's best plan for this part, unless its own is cheaper."""
        start = best.plan.start[part.jobs]
        teams = np.array(best.dock.staff)
        cost = best.dock.cost_of(best.plan.start, part.jobs) + int(part.staffs.wage @ teams)
        if cost <= part.cost:
            part.cost = cost
            part.teams = teams
            part.start = start

    def next_task(self) -> Task | None:
        best = self._best()
        if self._unpriced:
            part = self._unpriced.popleft()
            return self._rooting(part, best, self._root_work * len(part.jobs))
        parts = self.whole.smallest() if self.has_priced_all else []
        parts.sort(key=_promise, reverse=True)
        for part in parts:
            self._offer(part, best)
            if task := self._task_for(part, best, STAFF_TREE.most_cells / len(parts)):
                part.tasks += 1
                return task
        return None

    def _task_for(self, part: Part, best: Search, most_cells: float) -> Task | None:
        frontier = part.tree.frontier
        if part.bound() >= part.cost:
            return None
        if not part.root:
            return self._rooting(part, best, math.inf) if frontier.waiting else None
        has_room = len(frontier.waiting) * part.root.relaxation.size < most_cells
        can_branch = has_room and frontier.waiting_bound() < part.cost and frontier.lowest.multigrid is not None
        repeats = len(part.rounded) - len(set(part.rounded))
        is_rounding_turn = part.tasks % STAFF_TREE.rounding_turn == 1
        if repeats < STAFF_TREE.most_repeats and (is_rounding_turn or not can_branch):
            return self._rounding(part, best)
        return self._branching(part, best) if can_branch else None

    def _rules_for(self, part: Part, best: Search) -> tuple[Dock, StaffRules]:
        """The counts outside the part stay as in the best staff."""
        dock = best.dock.subset(part.jobs)
        staffs = part.staffs
        is_own = part.hours > 0
        least, most = (np.where(is_own, limit, best.dock.staff) for limit in (staffs.least, staffs.most))
        return dock, self._rules.narrowed(staffs._replace(least=least, most=most), dock)

    def _rooting(self, part: Part, best: Search, work: float) -> Task:
        node = part.tree.frontier.take()
        start = part.start
        cost = part.cost
        is_first = not self.has_priced_all

        def task(context: TaskContext) -> Merge:
            with context.phase("hiring"):
                dock, rules = self._rules_for(part, best)
                part_task = PartTask(dock, rules, cost, context)
                root = Multigrid.around(dock, start, part.staffs, STAFF_TREE.root)
                root.converge(context, cost, work)
                nodes = part_task.halves(node, root)

            def merge() -> None:
                self._merge(part, part_task, context, node, nodes)
                part.root = root
                if is_first:
                    self._first_priced(part, dock)

            return merge

        return Task(task, len(part.jobs), "price-staffs")

    def _first_priced(self, part: Part, dock: Dock) -> None:
        assert part.root
        relaxation = part.root.relaxation
        prices = part.root.prices
        part.teams = relaxation.capacity.teams
        part.start = relaxation.mean_starts()
        part.parts = divided(part, dock, PARTS.small_jobs, prices)
        if part is self.whole:
            self.prices = prices
        if part.parts:
            part.root = None
            frontier = part.tree.frontier
            frontier.waiting = [StaffNode(node.bound, staffs=node.staffs) for node in frontier.waiting]
        self._roots_left -= 1
        self._has_news = True
        self._pass_on_news()

    def _rounding(self, part: Part, best: Search) -> Task:
        root = part.root
        cost = part.cost
        assert root

        def task(context: TaskContext) -> Merge:
            with context.phase("hiring"):
                part_task = PartTask(*self._rules_for(part, best), cost, context)
                staff = part_task.rounded(root)

            def merge() -> None:
                part.rounded.append(staff)
                self._merge(part, part_task, context, None, [])

            return merge

        return Task(task, len(part.jobs), "round-staffs")

    def _branching(self, part: Part, best: Search) -> Task:
        node = part.tree.frontier.take()
        cost = part.cost

        def task(context: TaskContext) -> Merge:
            with context.phase("hiring"):
                part_task = PartTask(*self._rules_for(part, best), cost, context)
                return partial(self._merge, part, part_task, context, node, part_task.grown(node))

        return Task(task, len(part.jobs), "branch-staffs")

    def _merge(
        self, part: Part, part_task: PartTask, context: TaskContext, taken: StaffNode | None, nodes: list[StaffNode]
    ) -> None:
        part.spent += context.spent
        self._spent += context.spent
        if part_task.found and part_task.cost < part.cost:
            staff, plan = part_task.found
            part.cost = part_task.cost
            part.teams = np.array(staff)
            part.start = plan.start
            self._has_news = True
        if taken:
            part.tree.frontier.release(taken)
        part.tree.frontier.push(*(node for node in nodes if node.bound < part.cost))
        self._pass_on_news()
