"""The search over pairs of team counts. With fixed teams there is one pair."""

import math
from collections import Counter
from collections.abc import Callable
from itertools import product

import numpy as np

from .._dock.dock import Dock, Plan, Teams
from .._dock.linear_bound import LinearBound
from .._model.values import Ints
from .._moves.first_plan import first_plan
from .._search.run import Run, Task
from .._search.search import Search
from .estimate import first_teams
from .pair_bounds import Hiring, PairBounds

SearchFactory = Callable[[Dock, Plan, Run], Search]
Hint = tuple[Ints, Ints]  # starts and pools

_EXPLORING_TURN = 6  # one task in this many goes to a pair that is not likely to be the best
_SURVEY_TASKS = 40  # for each pair that is only there to be compared


def _distance(one: Teams, other: Teams) -> int:
    return max(abs(one[0] - other[0]), abs(one[1] - other[1]))


class Workforce:
    """Keeps a search for each pair worth a look. `survey` also solves the best pair's neighbours, to compare them."""

    def __init__(
        self,
        dock: Dock,
        hiring: Hiring,
        run: Run,
        method: SearchFactory,
        hint: Hint | None,
        survey: bool = False,
        first: Teams | None = None,
    ) -> None:
        self.dock, self.hiring, self._run, self._method, self._survey = dock, hiring, run, method, survey
        self.searches: dict[Teams, Search] = {}
        self.proven = 0  # a bound from elsewhere
        self._turns: Counter[Teams] = Counter()
        self._bounds: tuple[Teams, list[LinearBound], PairBounds] | None = None
        self._exploring_turn = 0
        self._has_own_breaks = len(dock.pools) > len({pool.side for pool in dock.pools})
        self._open(first or first_teams(dock, hiring, run), hint)

    def _open(self, teams: Teams, hint: Hint | None) -> Search:
        if teams not in self.searches:
            dock = self.dock.staffed(teams)
            self.searches[teams] = self._method(dock, self._first_plan(dock, hint), self._run)
        return self.searches[teams]

    def _first_plan(self, dock: Dock, hint: Hint | None) -> Plan:
        """With no search to follow, an earlier plan is only repaired, so that as little as possible moves."""
        return first_plan(dock, self._run.random, hint, hint_only=self._run.iterations == 0)

    def adopt(self, teams: Teams, hint: Hint) -> None:
        """Take in a plan from elsewhere."""
        search = self._open(teams, hint)
        search.offer(self._first_plan(search.dock, hint))

    def total(self, search: Search) -> int:
        return search.best.cost + self.hiring.team_cost * sum(search.dock.teams)

    def ranked(self) -> list[Search]:
        return sorted(self.searches.values(), key=lambda search: (self.total(search), sum(search.dock.teams)))

    def cost(self) -> int:
        return min(map(self.total, self.searches.values()))

    def bounds(self) -> PairBounds:
        centre = self.ranked()[0].dock.teams
        linear_bounds = [linear_bound for search in self.searches.values() if (linear_bound := search.linear_bound())]
        if (
            not self._bounds
            or self._bounds[0] != centre
            or list(map(id, linear_bounds)) != list(map(id, self._bounds[1]))
        ):
            self._bounds = centre, linear_bounds, PairBounds(self.dock, self.hiring, centre, linear_bounds)
        return self._bounds[2]

    def bound(self) -> int:
        return max(self.proven, int(self.bounds().table.min()))

    def is_finished(self) -> bool:
        if self.bound() < self.cost():
            return False
        return all(
            search is not None
            and (search.tasks_done >= _SURVEY_TASKS or not self._can_improve(search, self.total(search)))
            for search in map(self.searches.get, self._surveyed())
        )

    def is_settled(self) -> bool:
        """Whether every pair that looks better than those tried has been tried."""
        return self._candidate()[1] is False and all(search.is_settled() for search in self.searches.values())

    def neighbours(self, stride: int = 1) -> list[Teams]:
        inbound, outbound = self.ranked()[0].dock.teams
        steps = sorted(product((-1, 0, 1), repeat=2), key=lambda step: (np.count_nonzero(step), sum(step)))
        return list(dict.fromkeys(self.hiring.allowed(inbound + stride * a, outbound + stride * b) for a, b in steps))

    def _surveyed(self) -> list[Teams]:
        return self.neighbours() if self._survey else []

    def _can_improve(self, search: Search, cost: int) -> bool:
        return self.bounds().at(search.dock.teams) < cost

    def _candidate(self) -> tuple[Teams | None, bool]:
        """The next pair to try, and whether it goes before work on the pairs already tried."""
        found = self._by_bounds() if self.ranked()[0].linear_bound() else self._by_distance()
        return found or (next((pair for pair in self._surveyed() if pair not in self.searches), None), False)

    def _by_distance(self) -> tuple[Teams, bool] | None:
        """Without prices: the pairs around the best, in long strides and then in short ones."""
        centre, bounds, cost = self.ranked()[0].dock.teams, self.bounds(), self.cost()
        near = [pair for share in (5, 12, math.inf) for pair in self.neighbours(max(1, int(max(centre) // share)))]
        # A team with awkward breaks can hide a better count beyond it.
        beyond = [pair for _, pair in bounds.below(cost)] if self._has_own_breaks else []
        beyond.sort(key=lambda pair: _distance(pair, centre))
        pairs = [pair for pair in near + beyond if pair not in self.searches and bounds.at(pair) < cost]
        return (pairs[0], pairs[0] in near) if pairs else None

    def _by_bounds(self) -> tuple[Teams, bool] | None:
        """A linear bound is only close near the pair that it came from, so step out from the best pair."""
        centre, bounds = self.ranked()[0].dock.teams, self.bounds()
        reach = max(1, max(centre) // 6)
        fresh = [(bound, pair) for bound, pair in bounds.below(self.cost()) if pair not in self.searches]
        if not fresh:
            return None
        bound, pair = min(fresh, key=lambda entry: max(reach, _distance(entry[1], centre)))
        return pair, bound < min(map(bounds.at, self.searches))

    def _live(self) -> list[Search]:
        """The searches that can still find something of use, best first."""
        cost, surveyed = self.cost(), self._surveyed()
        return [
            search
            for search in self.ranked()
            if self._can_improve(search, self.total(search) if search.dock.teams in surveyed else cost)
        ]

    def _new_search(self, live: list[Search]) -> Search | None:
        """For another pair, if one is due."""
        best = self.ranked()[0]
        if sum(not search.is_settled() for search in live) >= self._run.threads or (
            best in live and not best.is_settled()
        ):
            return None
        pair, is_urgent = self._candidate()
        self._exploring_turn += 1
        if pair and (is_urgent or not live or self._exploring_turn % _EXPLORING_TURN == 0):
            return self._open(pair, (best.best.start, best.best.pool))
        return None

    def _next_in_turn(self, live: list[Search]) -> Search:
        """The second best gets half as many turns as the best, the third a third, and so on."""
        rank = min(range(len(live)), key=lambda rank: (self._turns[live[rank].dock.teams] + 1) * (rank + 1))
        self._turns[live[rank].dock.teams] += 1
        return live[rank]

    def next_task(self) -> Task | None:
        live = self._live()
        for search in live:
            if not search.is_settled() and (task := search.next_task()):
                return task
        if opened := self._new_search(live):
            return opened.next_task()
        if not live:
            return None
        search = self._next_in_turn(live)
        return search.next_task() or search.spare_task()
