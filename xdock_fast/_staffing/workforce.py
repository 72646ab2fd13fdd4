"""The search over pairs of team counts. With fixed teams there is one pair."""

import math
from itertools import product

import numpy as np

from .._dock.dock import Dock, Staff, Teams
from .._dock.linear_bound import LinearBound
from .._search.run import Run, Task
from .._search.search import Search
from .estimate import first_teams
from .pair_bounds import Hiring, PairBounds
from .staffing import Hint, Room, SearchFactory, Staffing

_EXPLORING_TURN = 6  # one task in this many goes to a pair that is not likely to be the best
_SURVEY_TASKS = 40  # for each pair that is only there to be compared


def _distance(one: Teams, other: Teams) -> int:
    return max(abs(one[0] - other[0]), abs(one[1] - other[1]))


class Workforce(Staffing):
    """Keeps a search for each pair worth a look. `survey` also solves the best pair's neighbours, to compare them."""

    def __init__(
        self,
        dock: Dock,
        hiring: Hiring,
        run: Run,
        method: SearchFactory,
        hint: Hint | None,
        survey: bool = False,
        first: Staff | None = None,
    ) -> None:
        super().__init__(dock, run, method)
        self.hiring, self._survey = hiring, survey
        self._bounds: tuple[object, list[LinearBound], PairBounds] | None = None
        self._exploring_turn = 0
        self.open(first or first_teams(dock, hiring, run), hint)

    def wages(self, staff: Staff) -> int:
        return self.hiring.team_cost * sum(staff)

    def room(self) -> Room:
        """Each pair of team counts is held to the prices that bound it best."""
        bounds, cost = self.bounds(), self.cost()
        alive, prices = bounds.table < cost, [found for search in self.searches.values() if (found := search.prices())]
        proven = np.array([(bounds.under(found.linear_bound) + bounds.wages)[alive] for found in prices])
        best = proven.argmax(axis=0) if prices else np.zeros(0, dtype=np.int64)
        tests = [(prices[index], cost - 1 - proven[index, best == index].min()) for index in np.unique(best).tolist()]
        return Room(*bounds.hull(cost), int(bounds.wages[alive].min()), tests)

    def bounds(self) -> PairBounds:
        centre = self.ranked()[0].dock.teams
        linear_bounds = [found for search in self.searches.values() if (found := search.linear_bound())]
        proven = {staff: search.bound() for staff, search in self.searches.items()}
        state = centre, list(map(id, linear_bounds)), proven
        if not self._bounds or self._bounds[0] != state:
            self._bounds = state, linear_bounds, PairBounds(self.dock, self.hiring, centre, linear_bounds, proven)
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
        return self._candidate()[1] is False and super().is_settled()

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
        beyond = [pair for _, pair in bounds.below(cost)] if self.dock.has_own_breaks else []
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
            return self.open(pair, (best.best.start, best.best.pool))
        return None

    def next_task(self) -> Task | None:
        live = self._live()
        for search in live:
            if not search.is_settled() and (task := search.next_task()):
                return task
        if opened := self._new_search(live):
            return opened.next_task()
        return self._task_in_turn(live) if live else None
