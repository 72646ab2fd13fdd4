"""Chooses the staff: a search for each one that is tried, and turns among them. With fixed teams there is one."""

from collections import Counter
from collections.abc import Iterator

from .._dock.dock import Dock, Plan, Staff
from .._kernels.arrays import Ints
from .._moves.first_plan import list_schedules
from .._prices.section_bounds import SectionBounds
from .._prices.supply import Choice
from .._search.run import Run, Task
from .._search.search import Search
from .bounds import StaffBounds
from .descent import FirstGuess
from .hiring import Hiring
from .rules import StaffRules
from .tree import Node, StaffTree
from .tuning import TURNS

Hint = tuple[Ints, Ints]  # starts and pools


class Staffing:
    """A tree over the counts has the bound. With one shift, the searches' prices are enough for it; more need `hiring`.

    `survey` also solves the best staff's neighbours, to compare them.
    """

    def __init__(
        self,
        dock: Dock,
        rules: StaffRules,
        run: Run,
        method: type[Search],
        hint: Hint | None = None,
        first: Staff | None = None,
        survey: bool = False,
    ) -> None:
        self.dock, self.rules = dock, rules
        self._run, self._method, self._survey = run, method, survey
        self.searches: dict[Staff, Search] = {}
        self.proven = 0  # a bound from elsewhere
        self._shared = SectionBounds()
        self._bounds: tuple[object, StaffBounds] | None = None
        self._near: dict[tuple[Staff, int], StaffTree] = {}
        self._turns: Counter[object] = Counter()
        has_many_counts = len(rules.choice.wage) > 2 and not rules.choice.is_fixed
        self.tree = self._tree_over(rules.choice, is_priced=has_many_counts)
        needs_hiring = has_many_counts and method.is_priced
        if first or needs_hiring or rules.choice.is_fixed:
            self.open(first or rules.estimate(), hint)
        else:
            guess = FirstGuess(dock, rules, run)
            self.searches[guess.staff] = method(dock.staffed(guess.staff), guess.plan, run, self._shared)
            if hint:
                self.adopt(guess.staff, hint)
        self.hiring = Hiring(rules, self.tree, run, self.best, self._take_suggestion) if needs_hiring else None

    def _tree_over(self, choice: Choice, *, is_priced: bool) -> StaffTree:
        return StaffTree(choice, self.dock.plain_bound + int(choice.wage @ choice.least), is_priced=is_priced)

    def _first_plan(self, dock: Dock, hint: Hint | None) -> Plan:
        """The best list schedule. A solve's very first plan tries them all, whatever the time."""
        run, plans = self._run, []
        for plan in list_schedules(dock, run.random, hint, run.must_stop):
            plans.append(plan)
            if hint and run.iterations == 0:  # an earlier plan is only repaired, so that as little as possible moves
                break
            if not self.searches:
                run.hear_cost(plan.cost + self.rules.wages(dock.staff))
            elif run.must_stop():
                break
        return min(plans, key=lambda plan: plan.cost)

    def open(self, staff: Staff, hint: Hint | None) -> Search:
        if staff not in self.searches:
            dock = self.dock.staffed(staff)
            self.searches[staff] = self._method(dock, self._first_plan(dock, hint), self._run, self._shared)
        return self.searches[staff]

    def adopt(self, staff: Staff, hint: Hint) -> None:
        """Take in a plan from elsewhere."""
        if search := self.searches.get(staff):
            search.offer(self._first_plan(search.dock, hint))
        else:
            self.open(staff, hint)

    def _take_suggestion(self, staff: Staff, start: Ints) -> None:
        self.adopt(staff, (start, self.best().best.pool))

    def total(self, search: Search) -> int:
        return search.best.cost + self.rules.wages(search.dock.staff)

    def ranked(self) -> list[Search]:
        return sorted(self.searches.values(), key=lambda search: (self.total(search), sum(search.dock.staff)))

    def best(self) -> Search:
        return self.ranked()[0]

    def cost(self) -> int:
        return min(map(self.total, self.searches.values()))

    def bounds(self) -> StaffBounds:
        state = self._shared.changes, [search.bound() for search in self.searches.values()]
        if not self._bounds or self._bounds[0] != state:
            self._bounds = state, StaffBounds(self.dock, self._shared, self.searches.values())
        return self._bounds[1]

    def bound_at(self, staff: Staff) -> int:
        return self.bounds().at(staff, self.rules.choice.wage)

    def _lowest(self, tree: StaffTree) -> Node | None:
        best = self.best()
        return tree.lowest(self.bounds(), self.total(best), best.dock.staff, self.searches, self.rules.allows)

    def bound(self) -> int:
        cost = self.cost()
        self._lowest(self.tree)
        self.tree.lift_searched(self.bounds(), cost)
        in_parts = self.hiring.whole.bound() if self.hiring else 0
        return max(self.proven, int(min(cost, max(in_parts, self.tree.bound()))))

    def compared(self) -> list[Staff]:
        """The best staff and its neighbours, in a survey."""
        best = self.best().dock.staff
        return [best, *dict.fromkeys(self.rules.neighbours(best))] if self._survey else []

    def _is_surveyed(self, staff: Staff) -> bool:
        search = self.searches.get(staff)
        return search is not None and (
            search.tasks_done >= TURNS.survey_tasks or self.bound_at(staff) >= self.total(search)
        )

    def is_finished(self) -> bool:
        return self.bound() >= self.cost() and all(map(self._is_surveyed, self.compared()))

    def is_settled(self) -> bool:
        """Whether every staff that looks better than those tried has been tried."""
        live = self._live()
        return all(search.is_settled() for search in live) and not self._candidate(live, is_exploring=False)

    def _live(self) -> list[Search]:
        """The searches that can still find something of use, best first."""
        cost, compared, bounds, wage = self.cost(), self.compared(), self.bounds(), self.rules.choice.wage
        return [
            search
            for search in self.ranked()
            if bounds.at(search.dock.staff, wage) < (self.total(search) if search.dock.staff in compared else cost)
        ]

    def _walk(self) -> Iterator[Staff]:
        """Without prices: the staffs around the best, in long strides and then in short ones."""
        best, cost = self.best().dock.staff, self.cost()
        for stride in dict.fromkeys(max(1, int(share * max(best))) for share in TURNS.strides):
            for staff in self.rules.neighbours(best, stride):
                if self._run.must_stop():
                    return
                if staff not in self.searches and self.bound_at(staff) < cost:
                    yield staff

    def _lowest_nearby(self) -> Node | None:
        """Within reach of the best staff if there is one there, or else within twice that, and so on."""
        if not (lowest := self._lowest(self.tree)) or self.hiring:
            return lowest
        best, choice = self.best().dock.staff, self.rules.choice
        reach = max(1, int(TURNS.reach * max(best)))
        while True:
            if (best, reach) not in self._near:
                self._near[best, reach] = self._tree_over(choice.around(best, reach), is_priced=False)
            if near := self._lowest(self._near[best, reach]):
                return near
            reach *= 2

    def _candidate(self, live: list[Search], *, is_exploring: bool) -> Staff | None:
        """The next staff to try. Unless it is exploring, only one that looks better than those tried."""
        if not self._method.is_priced:
            if staff := next(self._walk(), None):
                return staff
            # A team with awkward breaks can hide a better count beyond it.
            node = self._lowest_nearby() if is_exploring and self.dock.has_own_breaks else None
        else:
            node = self._lowest_nearby()
            if node and not is_exploring and any(self.bound_at(one.dock.staff) <= node.bound for one in live):
                node = None
        if node:
            return node.staff
        return next((staff for staff in self.compared() if is_exploring and staff not in self.searches), None)

    def _new_search(self, live: list[Search]) -> Search | None:
        """For another staff, if one is due."""
        best = self.best()
        waiting = [search for search in live if not search.is_comparable()]
        if len(waiting) >= self._run.threads or best in waiting:
            return None
        self._turns["exploring"] += 1
        staff = self._candidate(live, is_exploring=not live or self._turns["exploring"] % TURNS.exploring == 0)
        return self.open(staff, (best.best.start, best.best.pool)) if staff else None

    def _in_turn(self, live: list[Search]) -> list[Search]:
        """The second gets half as many turns as the best, the third a third, and so on. The lowest bound is second."""
        lowest = min(live, key=lambda search: self.bound_at(search.dock.staff))
        order = list(dict.fromkeys([live[0], lowest, *live]))[: TURNS.most_live]
        return sorted(order, key=lambda search: (self._turns[search] + 1) * (order.index(search) + 1))

    def next_task(self) -> Task | None:
        best, hiring = self.best(), self.hiring
        if hiring and not hiring.has_priced_all:
            return hiring.next_task() or best.next_task()
        live = self._live()
        for search in live:
            if not search.is_comparable() and (task := search.next_task()):
                return task
        if opened := self._new_search(live):
            return opened.next_task() or opened.spare_task()
        self._turns["all"] += 1
        if hiring and (
            not live or (live[0].is_settled() and self._turns["hiring"] < TURNS.hiring * self._turns["all"])
        ):
            self._turns["hiring"] += 1
            if task := hiring.next_task():
                return task
        if not live:
            return None
        search = self._in_turn(live)[0]
        self._turns[search] += 1
        return search.next_task() or search.spare_task()
