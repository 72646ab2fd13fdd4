"""Chooses the staff: a search for each one that is tried, and turns among them."""

from collections import Counter

from ..dock.dock import Dock, WarmStart
from ..dock.staff import Staff, StaffRange
from ..kernels.arrays import Ints
from ..prices.section_bounds import SectionBounds
from ..running.run import Run
from ..running.task import Task
from ..search.search import Search, opening_plan
from .bounds import StaffBounds
from .decomposition import Decomposition
from .first_guess import FirstGuess
from .neighbours import neighbours, walk
from .rules import StaffRules
from .tree import StaffNode, StaffTree
from .tuning import TURNS


class Staffing:
    """A tree over the counts has the bound.

    With one shift, the searches' prices are enough for it; more need a `decomposition`. `survey` also solves the best
    staff's neighbours, to compare them.
    """

    def __init__(
        self,
        dock: Dock,
        rules: StaffRules,
        run: Run,
        method: type[Search],
        warm_start: WarmStart | None = None,
        first: Staff | None = None,
        survey: bool = False,
    ) -> None:
        self.dock = dock
        self.rules = rules
        self._run = run
        self._method = method
        self._survey = survey
        self.searches: dict[Staff, Search] = {}
        self.proven = 0  # a bound from elsewhere
        self._shared = SectionBounds()
        self._bounds: tuple[object, StaffBounds] | None = None
        self._near: dict[tuple[Staff, int], StaffTree] = {}
        self._turns: Counter[Search] = Counter()
        self._shared_turns = 0  # that the searches and the decomposition could have had
        self._decomposition_turns = 0
        self._chances_to_open = 0
        has_many_counts = len(rules.staffs.wage) > 2 and not rules.staffs.is_fixed
        self.tree = self._tree_over(rules.staffs, is_priced=has_many_counts)
        needs_decomposition = has_many_counts and method.is_priced
        if first or needs_decomposition or rules.staffs.is_fixed:
            self.open(first or rules.estimate(), warm_start)
        else:
            guess = FirstGuess(dock, rules, run)
            self.searches[guess.staff] = method(dock.staffed(guess.staff), guess.plan, run, self._shared)
            if warm_start:
                self.adopt(guess.staff, warm_start)
        self.decomposition = None
        if needs_decomposition:
            self.decomposition = Decomposition(rules, self.tree, run, self.best_search, self._take_suggestion)

    def _tree_over(self, staffs: StaffRange, *, is_priced: bool) -> StaffTree:
        return StaffTree(staffs, self.dock.plain_bound + staffs.least_wages, is_priced=is_priced)

    def open(self, staff: Staff, warm_start: WarmStart | None) -> Search:
        if staff not in self.searches:
            dock = self.dock.staffed(staff)
            plan = opening_plan(dock, self._run, warm_start, None if self.searches else self.rules.wages(staff))
            self.searches[staff] = self._method(dock, plan, self._run, self._shared)
        return self.searches[staff]

    def adopt(self, staff: Staff, warm_start: WarmStart) -> None:
        """Take in a plan from elsewhere."""
        if search := self.searches.get(staff):
            search.adopt(staff, warm_start)
        else:
            self.open(staff, warm_start)

    def _take_suggestion(self, staff: Staff, start: Ints) -> None:
        self.adopt(staff, WarmStart(start, self.best_search().plan.pool))

    def total(self, search: Search) -> int:
        return search.plan.cost + self.rules.wages(search.dock.staff)

    def ranked(self) -> list[Search]:
        return sorted(self.searches.values(), key=lambda search: (self.total(search), sum(search.dock.staff)))

    def best_search(self) -> Search:
        return self.ranked()[0]

    def cost(self) -> int:
        return min(map(self.total, self.searches.values()))

    def bounds(self) -> StaffBounds:
        state = self._shared.changes, [search.bound() for search in self.searches.values()]
        if not self._bounds or self._bounds[0] != state:
            self._bounds = state, StaffBounds(self.dock, self._shared, self.searches.values())
        return self._bounds[1]

    def bound_at(self, staff: Staff) -> int:
        return self.bounds().at(staff, self.rules.staffs.wage)

    def _lowest(self, tree: StaffTree) -> StaffNode | None:
        best = self.best_search()
        return tree.lowest(self.bounds(), self.total(best), best.dock.staff, self.searches, self.rules.allows)

    def bound(self) -> int:
        """On the whole cost. The tree drops staffs that cannot beat the best cost, so that caps its bound."""
        cost = self.cost()
        self._lowest(self.tree)
        self.tree.tighten_searched(self.bounds(), cost)
        in_parts = self.decomposition.whole.bound() if self.decomposition else 0
        best_bound = max(in_parts, self.tree.bound())
        return max(self.proven, int(min(cost, best_bound)))

    def compared(self) -> list[Staff]:
        """The best staff and its neighbours, in a survey."""
        best = self.best_search().dock.staff
        return [best, *dict.fromkeys(neighbours(self.rules, best))] if self._survey else []

    def _is_surveyed(self, staff: Staff) -> bool:
        search = self.searches.get(staff)
        if search is None:
            return False
        return search.tasks_done >= TURNS.survey_tasks or self.bound_at(staff) >= self.total(search)

    def is_finished(self) -> bool:
        return self.bound() >= self.cost() and all(map(self._is_surveyed, self.compared()))

    def _live(self) -> list[Search]:
        """The searches that can still find something of use, best first."""
        cost = self.cost()
        compared = self.compared()
        bounds = self.bounds()
        live = []
        for search in self.ranked():
            staff = search.dock.staff
            to_beat = self.total(search) if staff in compared else cost
            if bounds.at(staff, self.rules.staffs.wage) < to_beat:
                live.append(search)
        return live

    def _next_on_walk(self) -> Staff | None:
        """Without prices: a staff around the best that has not been tried."""
        cost = self.cost()
        for staff in walk(self.rules, self.best_search().dock.staff):
            if self._run.must_stop():
                break
            if staff not in self.searches and self.bound_at(staff) < cost:
                return staff
        return None

    def _lowest_nearby(self) -> StaffNode | None:
        """Within reach of the best staff if there is one there, or else within twice that, and so on."""
        if not (lowest := self._lowest(self.tree)) or self.decomposition:
            return lowest
        best = self.best_search().dock.staff
        staffs = self.rules.staffs
        reach = max(1, int(TURNS.reach * max(best)))
        while True:
            if (best, reach) not in self._near:
                self._near[best, reach] = self._tree_over(staffs.around(best, reach), is_priced=False)
            if near := self._lowest(self._near[best, reach]):
                return near
            reach *= 2

    def _candidate(self, live: list[Search], *, is_exploring: bool) -> Staff | None:
        """The next staff to try. Unless it is exploring, only one that looks better than those tried."""
        if not self._method.is_priced:
            if staff := self._next_on_walk():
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
        best = self.best_search()
        waiting = [search for search in live if not search.is_comparable()]
        if len(waiting) >= self._run.threads or best in waiting:
            return None
        self._chances_to_open += 1
        is_exploring = not live or self._chances_to_open % TURNS.exploring == 0
        staff = self._candidate(live, is_exploring=is_exploring)
        return self.open(staff, WarmStart(best.plan.start, best.plan.pool)) if staff else None

    def _search_in_turn(self, live: list[Search]) -> Search:
        """The second gets half as many turns as the best, the third a third, and so on. The lowest bound is second."""
        lowest = min(live, key=lambda search: self.bound_at(search.dock.staff))
        order = list(dict.fromkeys([live[0], lowest, *live]))[: TURNS.most_live]
        search = min(order, key=lambda search: (self._turns[search] + 1) * (order.index(search) + 1))
        self._turns[search] += 1
        return search

    def _decomposition_task(self, live: list[Search]) -> Task | None:
        """If it is its turn. It has its share of them once the best search has settled, and all when none is live."""
        self._shared_turns += 1
        if not self.decomposition:
            return None
        is_behind = self._decomposition_turns < TURNS.decomposition * self._shared_turns
        if live and not (live[0].is_settled() and is_behind):
            return None
        self._decomposition_turns += 1
        return self.decomposition.next_task()

    def next_task(self) -> Task | None:
        """First what is needed to choose the next staff, then that staff, and then each live search in turn."""
        if self.decomposition and not self.decomposition.has_priced_all:
            return self.decomposition.next_task() or self.best_search().next_task()
        live = self._live()
        for search in live:
            if not search.is_comparable() and (task := search.comparing_task()):
                return task
        if opened := self._new_search(live):
            return opened.comparing_task() or opened.next_task()
        if task := self._decomposition_task(live):
            return task
        return self._search_in_turn(live).next_task() if live else None
