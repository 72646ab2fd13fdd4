"""The search over the shifts' team counts. With fixed counts there is one choice."""

import math
from collections import deque
from collections.abc import Iterator
from itertools import chain

import numpy as np

from .._dock.dock import Dock, Staff
from .._search.run import Run, Task
from .._search.search import Search
from .estimate import TIME_SHARE, rough_cost
from .shift_rules import ShiftRules
from .shift_tree import ShiftTree
from .staffing import Hint, Room, SearchFactory, Staffing

_MOST_GUESSES = 300  # rough plans in the first descent of a method without prices
_TURNS = ("branch", "round", "search", "branch", "leaf", "search")
_MOST_LIVE = 6  # searches that take turns


class Rostering(Staffing):
    """With prices, a tree of counts suggests what to search. Without, the counts next to the best are tried in turn."""

    def __init__(
        self,
        dock: Dock,
        rules: ShiftRules,
        run: Run,
        method: SearchFactory,
        hint: Hint | None,
        first: Staff | None,
        priced: bool,
    ) -> None:
        super().__init__(dock, run, method)
        self.rules, self._turn = rules, 0
        self._suggested: deque[Staff] = deque()
        self._is_fixed = np.array_equal(rules.choice.least, rules.choice.most)
        self._tree = ShiftTree(self, rules, self._suggested.append) if priced and not self._is_fixed else None
        self._least_wages = self.wages(tuple(rules.choice.least.tolist()))
        self.open(
            first or (rules.estimate() if self._tree or self._is_fixed else self._descended(rules.estimate())), hint
        )

    def wages(self, staff: Staff) -> int:
        return int(self.rules.choice.wage @ staff)

    def _neighbours(self, staff: Staff) -> Iterator[Staff]:
        """One team fewer, one more, or one moved to the next shift."""
        choice, crews = self.rules.choice, range(len(staff))
        steps = ({crew: way} for way in (-1, 1) for crew in crews)
        handovers = ({crew - 1: way, crew: -way} for crew in crews[1:] for way in (1, -1))
        for step in chain(steps, handovers):
            if self._run.must_stop():
                return
            counts = np.array(staff)
            counts[list(step)] += list(step.values())
            if np.all((choice.least <= counts) & (counts <= choice.most)) and self.rules.allows(counts):
                yield tuple(counts.tolist())

    def _descended(self, staff: Staff) -> Staff:
        """Downhill on the cost of list schedules, one crew at a time."""
        run, must_end = self._run, (1 - TIME_SHARE) * self._run.seconds_left()
        best, misses = rough_cost(self.dock.staffed(staff), self.wages(staff), run), 0
        for guess in range(_MOST_GUESSES):
            if run.must_stop() or run.seconds_left() < must_end or misses == 2 * len(staff):
                break
            other = self.rules.repaired(
                np.array(staff) + (np.arange(len(staff)) == guess // 2 % len(staff)) * (guess % 2 * 2 - 1)
            )
            cost = rough_cost(self.dock.staffed(other), self.wages(other), run)
            staff, best, misses = (other, cost, 0) if cost < best else (staff, best, misses + 1)
        return staff

    def _own_bound(self, staff: Staff) -> int:
        search = self.searches.get(staff)
        return self.wages(staff) + (search.bound() if search else self.dock.plain_bound)

    def bound(self) -> int:
        if self._is_fixed:
            return max(self.proven, self._own_bound(next(iter(self.searches))))
        if not self._tree:
            return max(self.proven, self._least_wages + self.dock.plain_bound)
        leaves = (max(bound, self._own_bound(staff)) for staff, bound in self._tree.leaves.items())
        return max(self.proven, math.ceil(min(self._tree.bound(), self.cost(), *leaves)))

    def room(self) -> Room:
        choice, cost = self.rules.choice, self.cost()
        prices = self._tree.root_prices() if self._tree else self.ranked()[0].prices() if self._is_fixed else None
        spare = cost - 1 - self._least_wages - self.dock.plain_bound
        most = np.where(
            choice.wage > 0, np.minimum(choice.most, choice.least + spare // np.maximum(choice.wage, 1)), choice.most
        )
        tests = [(prices, cost - 1 - choice.bound(prices.linear_bound))] if prices else []
        return Room(tuple(choice.least.tolist()), tuple(most.tolist()), self._least_wages, tests)

    def _open_next(self, candidates: Iterator[Staff]) -> Task | None:
        best, cost = self.ranked()[0].best, self.cost()
        staff = next((one for one in candidates if one not in self.searches and self._own_bound(one) < cost), None)
        return None if staff is None else self.open(staff, (best.start, best.pool)).next_task()

    def _task_for(self, turn: str, live: list[Search]) -> Task | None:
        best, tree = self.ranked()[0], self._tree
        if turn == "search" or self._is_fixed:
            return self._task_in_turn(live[:_MOST_LIVE]) if live else None
        if not tree:
            return self._open_next(self._neighbours(best.dock.staff)) if best.is_settled() or best not in live else None
        if turn == "branch":
            return tree.branching()
        if turn == "round":
            return tree.rounding() if self._turn < len(_TURNS) * 2 * len(self.searches) else None
        leaves = sorted((bound, staff) for staff, bound in tree.leaves.items() if math.ceil(bound) < self.cost())
        return self._open_next(staff for _, staff in leaves)

    def next_task(self) -> Task | None:
        cost = self.cost()
        live = [search for search in self.ranked() if self._own_bound(search.dock.staff) < cost]
        if self._turn and (not self._tree or self._tree.root):
            for search in live:
                if not search.is_settled() and (task := search.next_task()):
                    return task
        while self._suggested:
            if task := self._open_next(iter([self._suggested.popleft()])):
                return task
        for _ in _TURNS:
            turn, self._turn = _TURNS[self._turn % len(_TURNS)], self._turn + 1
            if task := self._task_for(turn, live):
                return task
        return None

    def is_settled(self) -> bool:
        cost = self.cost()
        return all(one.is_settled() or self._own_bound(staff) >= cost for staff, one in self.searches.items())
