"""What every way of choosing the staff has: a search for each choice that is tried, and turns among them."""

from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

from .._dock.dock import Dock, Plan, Staff
from .._kernels.arrays import Ints
from .._moves.first_plan import list_schedules
from .._prices.prices import Prices
from .._search.run import Run, Task
from .._search.search import Search

SearchFactory = Callable[[Dock, Plan, Run], Search]
Hint = tuple[Ints, Ints]  # starts and pools


class Room(NamedTuple):
    """What is known of any plan that beats the best."""

    least: Staff
    most: Staff
    least_wages: int
    tests: list[tuple[Prices, float]]  # it is within this excess of at least one of these prices, if there are any


class Staffing:
    def __init__(self, dock: Dock, run: Run, method: SearchFactory) -> None:
        self.dock, self._run, self._method = dock, run, method
        self.searches: dict[Staff, Search] = {}
        self.proven = 0  # a bound from elsewhere
        self._turns: Counter[Staff] = Counter()

    def wages(self, staff: Staff) -> int:
        raise NotImplementedError

    def bound(self) -> int:
        raise NotImplementedError

    def room(self) -> Room:
        """There must be some: the bound is below the cost."""
        raise NotImplementedError

    def next_task(self) -> Task | None:
        raise NotImplementedError

    def is_finished(self) -> bool:
        return self.bound() >= self.cost()

    def is_settled(self) -> bool:
        """Whether every choice that looks better than those tried has been tried."""
        return all(search.is_settled() for search in self.searches.values())

    def _first_plan(self, dock: Dock, hint: Hint | None) -> Plan:
        """The best list schedule. A solve's very first plan tries them all, whatever the time."""
        run, plans = self._run, []
        for plan in list_schedules(dock, run.random, hint, run.must_stop):
            plans.append(plan)
            if hint and run.iterations == 0:  # an earlier plan is only repaired, so that as little as possible moves
                break
            if not self.searches:
                run.hear_cost(plan.cost + self.wages(dock.staff))
            elif run.must_stop():
                break
        return min(plans, key=lambda plan: plan.cost)

    def open(self, staff: Staff, hint: Hint | None) -> Search:
        if staff not in self.searches:
            dock = self.dock.staffed(staff)
            self.searches[staff] = self._method(dock, self._first_plan(dock, hint), self._run)
        return self.searches[staff]

    def adopt(self, staff: Staff, hint: Hint) -> None:
        """Take in a plan from elsewhere."""
        search = self.open(staff, hint)
        search.offer(self._first_plan(search.dock, hint))

    def total(self, search: Search) -> int:
        return search.best.cost + self.wages(search.dock.staff)

    def ranked(self) -> list[Search]:
        return sorted(self.searches.values(), key=lambda search: (self.total(search), sum(search.dock.staff)))

    def cost(self) -> int:
        return min(map(self.total, self.searches.values()))

    def _task_in_turn(self, live: list[Search]) -> Task:
        """The second best gets half as many turns as the best, the third a third, and so on."""
        rank = min(range(len(live)), key=lambda rank: (self._turns[live[rank].dock.staff] + 1) * (rank + 1))
        self._turns[live[rank].dock.staff] += 1
        return live[rank].next_task() or live[rank].spare_task()
