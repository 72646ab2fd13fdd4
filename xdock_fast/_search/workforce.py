"""The search over pairs of team counts. With fixed teams there is one pair."""

import math
from collections import Counter
from collections.abc import Callable
from itertools import product

import numpy as np

from .._model.values import Ints
from .dock import Dock, Plan, Teams
from .layout import Layout
from .pair_bounds import Hiring, PairBounds
from .plane import Plane
from .priority import rush_targets
from .run import Run, Task
from .search import Search, first_plan

SearchFactory = Callable[[Dock, Plan, Run], Search]
Hint = tuple[Ints, Ints]  # starts and pools

_FIRST_LOAD = 0.75
_SURVEY_TASKS = 40  # for each pair that is only there to be compared


def _distance(one: Teams, other: Teams) -> int:
    return max(abs(one[0] - other[0]), abs(one[1] - other[1]))


class Workforce:
    """Keeps a search for each pair worth a look. `survey` also solves the best pair's neighbours, to compare them."""

    def __init__(
        self, dock: Dock, hiring: Hiring, run: Run, method: SearchFactory, hint: Hint | None, survey: bool = False
    ) -> None:
        self.dock, self.hiring, self._run, self._method, self._survey = dock, hiring, run, method, survey
        self.searches: dict[Teams, Search] = {}
        self.proven = 0  # a bound from elsewhere
        self._turns: Counter[Teams] = Counter()
        self._bounds: tuple[Teams, list[Plane], PairBounds] | None = None
        self._exploring_turn = 0
        self._has_shifts = len(dock.pools) > len({pool.side for pool in dock.pools})
        self._open(self._estimate(), hint)

    def _open(self, teams: Teams, hint: Hint | None) -> Search:
        if teams not in self.searches:
            dock = self.dock.staffed(teams)
            self.searches[teams] = self._method(dock, first_plan(dock, self._run.random, hint), self._run)
        return self.searches[teams]

    def adopt(self, teams: Teams, hint: Hint) -> None:
        """Take in a plan from elsewhere."""
        search = self._open(teams, hint)
        search.offer(first_plan(search.dock, self._run.random, hint))

    def allowed(self, inbound: int, outbound: int) -> Teams:
        least, most, _ = self.hiring
        return min(max(inbound, least[0]), most[0]), min(max(outbound, least[1]), most[1])

    def _rough_cost(self, teams: Teams) -> int:
        """Start everything well ahead, as a good plan does in a rush, and let exact timing take back what it can."""
        layout = Layout(self.dock.staffed(teams), self._run.random)
        layout.dispatch(rush_targets(layout.dock), self.dock.home_pool)
        layout.time_exactly(self._run.must_stop, most_slices=2)
        return int(layout.trial.cost)

    def _estimate(self) -> Teams:
        """From the workload, then downhill on the cost of list schedules."""
        dock, costs = self.dock, {}
        if self.hiring.least == self.hiring.most:
            return self.hiring.least
        span = int((dock.best_start + dock.duration).max() - dock.best_start.min())
        work = np.bincount(dock.side, dock.duration, minlength=2)
        teams = self.allowed(*(math.ceil(side / span / _FIRST_LOAD) for side in work))
        stride, must_end = max(1, max(teams) // 2), 0.8 * self._run.seconds_left()

        def cost(pair: Teams) -> float:
            if pair not in costs:
                if self._run.must_stop() or self._run.seconds_left() < must_end:
                    return math.inf
                costs[pair] = self._rough_cost(pair) + self.hiring.team_cost * sum(pair)
            return costs[pair]

        while stride:
            steps = ((0, 0), (1, 1), (1, 0), (0, 1), (-1, 0), (0, -1))
            best = min((self.allowed(teams[0] + stride * a, teams[1] + stride * b) for a, b in steps), key=cost)
            teams, stride = best, stride // 2 if best == teams else stride * 2
        return teams

    def total(self, search: Search) -> int:
        return search.best.cost + self.hiring.team_cost * sum(search.dock.teams)

    def ranked(self) -> list[Search]:
        return sorted(self.searches.values(), key=lambda search: (self.total(search), sum(search.dock.teams)))

    def cost(self) -> int:
        return min(map(self.total, self.searches.values()))

    def bounds(self) -> PairBounds:
        centre = self.ranked()[0].dock.teams
        planes = [plane for search in self.searches.values() if (plane := search.plane())]
        if not self._bounds or self._bounds[0] != centre or list(map(id, planes)) != list(map(id, self._bounds[1])):
            self._bounds = centre, planes, PairBounds(self.dock, self.hiring, centre, planes)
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
        return list(dict.fromkeys(self.allowed(inbound + stride * a, outbound + stride * b) for a, b in steps))

    def _surveyed(self) -> list[Teams]:
        return self.neighbours() if self._survey else []

    def _can_improve(self, search: Search, cost: int) -> bool:
        return self.bounds().at(search.dock.teams) < cost

    def _candidate(self) -> tuple[Teams | None, bool]:
        """The next pair to try, and whether it goes before work on the pairs already tried."""
        best, bounds, cost = self.ranked()[0], self.bounds(), self.cost()
        centre = best.dock.teams
        if best.plane() is None:
            near = [pair for share in (5, 12, math.inf) for pair in self.neighbours(max(1, int(max(centre) // share)))]
            # A team with awkward breaks can hide a better count just beyond it.
            beyond = (
                [pair for _, pair in bounds.below(cost) if _distance(pair, centre) == 2] if self._has_shifts else []
            )
            if pairs := [pair for pair in near + beyond if pair not in self.searches and bounds.at(pair) < cost]:
                return pairs[0], pairs[0] in near
        else:
            # A plane is only close near the pair that it came from, so step out from the best pair.
            reach = max(1, max(centre) // 6)
            fresh = [(bound, pair) for bound, pair in bounds.below(cost) if pair not in self.searches]
            if fresh:
                bound, pair = min(fresh, key=lambda entry: max(reach, _distance(entry[1], centre)))
                return pair, bound < min(map(bounds.at, self.searches))
        return next((pair for pair in self._surveyed() if pair not in self.searches), None), False

    def next_task(self) -> Task | None:
        ranked, cost, surveyed = self.ranked(), self.cost(), self._surveyed()
        live = [
            search
            for search in ranked
            if self._can_improve(search, self.total(search) if search.dock.teams in surveyed else cost)
        ]
        unsettled = [search for search in live if not search.is_settled()]
        for search in unsettled:
            if task := search.next_task():
                return task
        if len(unsettled) < self._run.threads and (ranked[0].is_settled() or ranked[0] not in live):
            pair, is_urgent = self._candidate()
            self._exploring_turn += 1
            if pair and (is_urgent or not live or self._exploring_turn % 6 == 0):
                return self._open(pair, (ranked[0].best.start, ranked[0].best.pool)).next_task()
        if not live:
            return None
        rank = min(range(len(live)), key=lambda rank: (self._turns[live[rank].dock.teams] + 1) * (rank + 1))
        self._turns[live[rank].dock.teams] += 1
        return live[rank].next_task() or live[rank].spare_task()
