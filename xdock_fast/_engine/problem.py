"""A request in the engine's terms."""

import numpy as np

from .._dock.dock import Staff, Teams, highest_teams, larger
from .._dock.whole import pools_of, shift_crews, useful_teams, whole_dock, within_reach
from .._model.hours import given_counts
from .._model.instance import side_counts, wages_of
from .._model.past.earlier import started_teams
from .._prices.supply import Choice
from .._request import Request
from .._staffing.rules import StaffRules

_SPARE_TEAMS = 1000  # an earlier plan may number its teams this far past the count of jobs, and keep them


class Problem:
    """The dock, the team counts to choose among, and what an earlier plan suggests (`hint`) or has started.

    `calm_dock` leaves out fixed teams that can be of use only on days that vary.
    """

    def __init__(self, request: Request) -> None:
        self.request, instance = request, request.instance
        earlier = self.earlier = request.earlier.matched(instance) if request.earlier else None
        least, most = (min(1, instance.inbound_count), min(1, instance.outbound_count)), self._most_teams()
        started, self.started_team = None, np.zeros(len(instance), dtype=np.int64)
        if earlier and request.now is not None:
            started = earlier.start, started_teams(instance, earlier, request.now, most)
            least, self.started_team = larger(least, highest_teams(instance.inbound_count, started[1])), started[1]
        dock = self.dock = self.calm_dock = whole_dock(instance, most, request.now or 0, started)
        if not request.chosen:
            self.calm_dock = within_reach(dock, highest_teams(dock.inbound_count, earlier.team) if earlier else (0, 0))
            most = self.calm_dock.teams
        if instance.shifts:
            self.rules = self._shift_rules(most)
        elif request.chosen:
            self.rules = StaffRules(dock, Choice(np.array(least), np.array(most), np.full(2, instance.team_cost)))
        else:
            self.rules = StaffRules(dock, Choice.fixed(most))
        self.hint = (earlier.start, pools_of(dock.pools, dock.inbound_count, earlier.team)) if earlier else None

    def _most_teams(self) -> Teams:
        instance, allowed = self.request.instance, self.request.most_teams
        wanted = useful_teams(instance)
        if self.earlier:
            kept = self.earlier.team.clip(0, len(instance) + _SPARE_TEAMS)
            wanted = larger(wanted, highest_teams(instance.inbound_count, kept))
        return min(wanted[0], allowed[0]), min(wanted[1], allowed[1])

    def _shift_rules(self, most: Teams) -> StaffRules:
        instance, counts = self.request.instance, given_counts(self.request.instance.shifts)
        useful = np.repeat(np.minimum(most, side_counts(instance)), len(instance.shifts))
        if counts:
            choice = Choice.fixed(np.minimum(np.array(counts).T.ravel(), useful))
        else:
            choice = Choice(np.zeros_like(useful), useful, np.tile(wages_of(instance), 2))
        hired_hours = shift_crews(instance.shifts, ()) if instance.breaks else self.dock.crews
        return StaffRules(self.dock, choice, self.request.most_teams, hired_hours)

    def earlier_teams(self) -> Staff:
        """The allowed counts nearest to those that the earlier plan uses."""
        assert self.earlier
        rules = self.rules
        if self.dock.shifts:
            counts = np.array(self.earlier.shifts).T.ravel()
            return rules.repaired(counts) if len(counts) == len(rules.choice.wage) else rules.estimate()
        return rules.repaired(np.array(highest_teams(self.dock.inbound_count, self.earlier.team)))
