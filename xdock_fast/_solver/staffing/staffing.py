"""Without shifts, the two counts are chosen by a search for each pair that is tried, and a tree for the bound."""

from functools import partial

import numpy as np

from ..dock.dock import Dock, Plan, WarmStart
from ..dock.plans.splice import splice
from ..dock.staff import Staff, StaffRange
from ..dock.staff_rules import StaffRules
from ..moves.first_plan import first_plan
from ..moves.rehiring import restaffed
from ..prices.section_bounds import SectionBounds
from ..running.run import Run
from ..running.scheduler import Operator, Scheduler, Turns
from ..running.task import Merge, Task, TaskContext
from ..search.search import Search, opening_plan
from .bounds import StaffBounds
from .neighbours import neighbours
from .tree import StaffNode, StaffTree
from .tuning import WALK


class Staffing:
    """Its operators price the staff with the lowest bound, search those so far, and step to the best one's neighbours.

    All that it knows of the searches is worked out once after each merge, since the leading thread asks all the time.
    """

    bounds: StaffBounds

    def __init__(self, dock: Dock, plan: Plan, rules: StaffRules, run: Run, method: type[Search]) -> None:
        self.dock = dock
        self.rules = rules
        self._run = run
        self._method = method
        self.searches: dict[Staff, Search] = {}
        self.proven = 0  # a bound from elsewhere
        self.tree = self._tree_over(rules.staffs)
        self._shared = SectionBounds()
        self._bounds_from: object = None
        self._near: dict[tuple[Staff, int], StaffTree] = {}
        self._planning: set[Staff] = set()
        self._stepped: dict[Staff, int] = {}  # the best cost when each was last stepped to
        self._turns = Turns[Search]()
        self._steps = Turns[Staff]()
        operators = {
            "lowest": Operator(self._bounding, self._trust_in_bounds, is_probe=True),
            "search": Operator(self._searching, lambda: 1),
            "hire": Operator(self._walking, lambda: WALK.least_trust, is_probe=True),
        }
        self._scheduler = Scheduler(operators, self)
        self._take(dock, plan)

    def _tree_over(self, staffs: StaffRange) -> StaffTree:
        return StaffTree(staffs, self.dock.plain_bound + staffs.least_wages)

    def _take(self, dock: Dock, plan: Plan) -> None:
        self._planning.discard(dock.staff)
        if search := self.searches.get(dock.staff):
            search.offer(plan)
        else:
            self.searches[dock.staff] = self._method(dock, plan, self._run, self._shared)
        self._take_stock()

    def _take_stock(self) -> None:
        ranked = sorted(self.searches.values(), key=lambda search: (self.total(search), sum(search.dock.staff)))
        self._best = ranked[0]
        self._cost = self.total(self._best)
        bounds_from = self._shared.changes, [search.bound() for search in self.searches.values()]
        if bounds_from != self._bounds_from:
            self._bounds_from = bounds_from
            self.bounds = StaffBounds(self.dock, self._shared, self.searches.values())
        self._live = [search for search in ranked if self.bound_at(search.dock.staff) < self._cost]
        self._has_untried = self._lowest(self.tree) is not None
        self.tree.tighten_searched(self.bounds, self._cost)

    def searching(self, search: Search) -> Task:
        return search.next_task().then(self._take_stock)

    def planning(self, staff: Staff, *, is_polished: bool) -> Task | None:
        """Return a task that plans for this staff from the best plan, unless one is at it."""
        if staff in self._planning:
            return None
        self._planning.add(staff)
        dock = self.dock.staffed(staff)
        best = self._best.plan.of(np.arange(len(dock)))

        def task(context: TaskContext) -> Merge:
            with context.phase("hiring"):
                plan = first_plan(dock, context.random, context.must_stop, WarmStart(best.start, best.pool))
                if is_polished:
                    plan = splice(dock, plan, restaffed(dock, best, context) or plan)
            return partial(self._take, dock, plan)

        return Task(task, len(dock), "hire")

    def adopt(self, staff: Staff, warm_start: WarmStart) -> None:
        """Take in a plan from elsewhere."""
        dock = self.dock.staffed(staff)
        self._take(dock, opening_plan(dock, self._run, warm_start))

    def go_on_in(self, run: Run) -> None:
        """Give the searches a later stage's time. Tasks that the last stage left running never come back."""
        self._run = run
        self._planning.clear()
        for search in self.searches.values():
            search.run = run

    def total(self, search: Search) -> int:
        return search.cost() + self.rules.wages(search.dock.staff)

    def best_search(self) -> Search:
        return self._best

    def cost(self) -> int:
        return self._cost

    def bound_at(self, staff: Staff) -> int:
        return self.bounds.at(staff, self.rules.staffs.wage)

    def bound(self) -> int:
        """Bound the whole cost. The tree drops staffs that cannot beat the best cost, so that caps its bound."""
        return max(self.proven, int(min(self._cost, self.tree.bound())))

    def is_finished(self) -> bool:
        return self.bound() >= self._cost

    def next_task(self) -> Task | None:
        return self._scheduler.next_task()

    def _lowest(self, tree: StaffTree) -> StaffNode | None:
        return tree.lowest(self.bounds, self._cost, self._best.dock.staff, self.searches)

    def _lowest_nearby(self) -> StaffNode | None:
        """Return the untried staff with the lowest bound, within reach of the priced one that has the lowest.

        If there is none, it looks within twice that reach, and so on.
        """
        if not self._has_untried:
            return None
        priced = (search.dock.staff for search in self._live if search.is_priced and search.is_comparable())
        centre = min(priced, key=self.bound_at, default=self._best.dock.staff)
        reach = max(1, int(WALK.reach * max(centre)))
        while True:
            if (centre, reach) not in self._near:
                self._near[centre, reach] = self._tree_over(self.rules.staffs.around(centre, reach))
            if near := self._lowest(self._near[centre, reach]):
                return near
            reach *= 2

    def _unpriced(self) -> list[Search]:
        """Return the best search and those that were opened for their bound, until their prices have led to plans."""
        wanted = (one for one in self._live if one is self._best or one.dock.staff not in self._stepped)
        return [search for search in wanted if not search.is_comparable()]

    def _has_likely_staff(self) -> bool:
        node = self._lowest_nearby()
        return node is not None and all(node.bound < self.bound_at(search.dock.staff) for search in self._live)

    def _trust_in_bounds(self) -> float:
        """It is high while prices, as far as they see the cost, have yet to show which staff is best."""
        trust = WALK.likely_trust * self._best.credit()
        is_high = trust > WALK.least_trust and (self._unpriced() or self._has_likely_staff())
        return trust if is_high else WALK.least_trust

    def _bounding(self) -> Task | None:
        waiting = self._unpriced()
        for search in waiting:
            if task := search.comparing_task():
                return task.then(self._take_stock)
        if len(waiting) + len(self._planning) >= self._run.threads or self._best in waiting:
            return None
        node = self._lowest_nearby()
        return self.planning(node.staff, is_polished=False) if node else None

    def _walking(self) -> Task | None:
        def step(staff: Staff) -> Task | None:
            if self._stepped.get(staff) == self._cost or self.bound_at(staff) >= self._cost:
                return None
            self._stepped[staff] = self._cost
            return self.planning(staff, is_polished=True)

        if self._trust_in_bounds() > 1:  # on a long day a step is dear, and the prices find the staff sooner
            return None
        return self._steps.next_task(neighbours(self.rules.staffs, self._best.dock.staff), lambda staff: 1, step)

    def _promise(self, search: Search) -> float:
        """Return the most that it could gain, times a chance that falls with how far behind it is."""
        bound = self.bound_at(search.dock.staff)
        chance = (self._cost - bound) / (self.total(search) - bound)
        return (self._cost - bound) * chance**WALK.chance_exponent

    def _searching(self) -> Task | None:
        return self._turns.next_task(self._live, self._promise, self.searching)
