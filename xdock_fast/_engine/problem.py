"""A request in the engine's terms."""

import numpy as np

from .._dock.dock import Teams, highest_teams, larger, pools_of, useful_teams, whole_dock
from .._model.earlier import started_teams
from .._request import Request
from .._staffing.pair_bounds import Hiring

_SPARE_TEAMS = 1000  # an earlier plan may number its teams this far past the count of jobs, and keep them


class Problem:
    """The dock, the team counts to choose among, and what an earlier plan suggests (`hint`) or has started."""

    def __init__(self, request: Request) -> None:
        self.request, instance = request, request.instance
        earlier = self.earlier = request.earlier.matched(instance) if request.earlier else None
        least, most = (min(1, instance.inbound_count), min(1, instance.outbound_count)), self._most_teams()
        started, self.is_started = None, np.zeros(len(instance), dtype=bool)
        if earlier and request.now is not None:
            started = earlier.start, started_teams(instance, earlier, request.now, most)
            least, self.is_started = larger(least, highest_teams(instance.inbound_count, started[1])), started[1] > 0
        dock = self.dock = whole_dock(instance, most, request.now or 0, started)
        self.hiring = Hiring(least, most, instance.team_cost) if request.chosen else Hiring(most, most, 0)
        self.hint = (earlier.start, pools_of(dock.pools, dock.inbound_count, earlier.team)) if earlier else None

    def _most_teams(self) -> Teams:
        instance, allowed = self.request.instance, self.request.most_teams
        wanted = useful_teams(instance)
        if self.earlier:
            kept = self.earlier.team.clip(0, len(instance) + _SPARE_TEAMS)
            wanted = larger(wanted, highest_teams(instance.inbound_count, kept))
        return min(wanted[0], allowed[0]), min(wanted[1], allowed[1])

    def earlier_teams(self) -> Teams:
        """The allowed counts nearest to those that the earlier plan uses."""
        assert self.earlier
        return self.hiring.allowed(*highest_teams(self.dock.inbound_count, self.earlier.team))
