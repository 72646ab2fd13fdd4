"""This module holds a request in the engine's terms."""

from dataclasses import replace
from operator import mul

import numpy as np

from .._common.values import exact_sum
from .._model.costs import costs_by_end
from .._model.hours import SPARE_TEAMS, given_counts
from .._model.instance import side_counts, side_slices, wages_of
from .._request import Request
from .dock.dock import Dock
from .dock.live.frozen import as_soon_as_can_be
from .dock.live.holds import holds_of
from .dock.live.remaining import RemainingDay
from .dock.staff import Staff, StaffRange, Teams, highest_teams, larger
from .dock.staff_rules import StaffRules
from .dock.whole import shift_crews, staff_rules, useful_teams, whole_dock, within_reach
from .kernels.board.state import NONE
from .staffing.begun_shifts import remaining_staffs


class Problem:
    """It has what is still to be planned (`dock`), the staffs to choose among, and an earlier plan (`warm_start`).

    `day` is the whole day, and `sunk_cost` what it costs beyond any plan for `dock`. `nominal_dock` leaves out fixed
    teams that can be of use only on days that vary.
    """

    def __init__(self, request: Request) -> None:
        self.request = request
        instance = request.instance
        self.earlier = request.earlier.matched(instance) if request.earlier else None
        self.day = whole_dock(instance, self._most_teams())
        self.only_paid = np.zeros(2 * len(instance.shifts) or 2, dtype=np.int64)  # beside the staff of any plan
        if instance.shifts:
            self._set_up_shifts()
        elif request.chosen:
            self._set_up_chosen_teams()
        else:
            self._set_up_fixed_teams()
        self.warm_start = self.remaining.warm_start(self.earlier.start, self.earlier.team) if self.earlier else None
        idle_wages = sum(map(mul, self.rules.staffs.wage.tolist(), self.only_paid.tolist()))
        self.sunk_cost = self._cost_of_settled_work() + idle_wages

    def _most_teams(self) -> Teams:
        instance = self.request.instance
        allowed = self.request.most_teams
        wanted = useful_teams(instance)
        if self.earlier:
            kept = self.earlier.team.clip(0, len(instance) + SPARE_TEAMS)
            wanted = larger(wanted, highest_teams(instance.inbound_count, kept))
        return min(wanted[0], allowed[0]), min(wanted[1], allowed[1])

    def _leave_out_the_past(self, teams: Teams, usual_staff: Staff, most_staff: Staff = ()) -> None:
        """Running jobs take up some of so many `teams`, and frozen ones start as soon as the `usual_staff` can."""
        instance = self.request.instance
        past = self.request.past
        holds = holds_of(past, instance.inbound_count, teams)
        frozen = self.request.frozen
        if len(frozen.jobs):
            frozen = as_soon_as_can_be(instance, self.day.staffed(usual_staff), past, holds, frozen)
        self.remaining = RemainingDay(instance, self.day, past, holds, frozen, most_staff)
        self.dock = self.remaining.dock
        self.nominal_dock = self.dock

    def _set_up_fixed_teams(self) -> None:
        self._leave_out_the_past(self.day.teams, self.day.teams)
        in_use = np.array(self.earlier.team if self.earlier else self.request.past.team)
        in_use[self.remaining.holds.job] = self.remaining.holds.team
        self.nominal_dock = within_reach(self.dock, highest_teams(self.day.inbound_count, in_use))
        self.rules = staff_rules(self.dock, StaffRange.fixed(self.nominal_dock.teams))

    def _set_up_chosen_teams(self) -> None:
        """Teams that have worked or have frozen work stay hired, and each job that runs beyond now has one."""
        instance = self.request.instance
        past = self.request.past
        runs_on = past.timing.is_running & (past.timing.end > past.now)
        running = [int(runs_on[jobs].sum()) for jobs in side_slices(instance).values()]
        needed = np.maximum(highest_teams(instance.inbound_count, past.team + self.request.frozen.team), running)
        least = np.clip(needed, np.minimum(side_counts(instance), 1), self.day.teams)
        most = np.array(self.day.teams)
        if self.request.keeps_teams:
            least = most
            self.only_paid = np.maximum(np.array(self.request.kept_teams()) - most, 0)
        teams = int(least[0]), int(least[1])
        self._leave_out_the_past(teams, teams)
        self.rules = staff_rules(self.dock, StaffRange(least, most, np.full(2, instance.team_cost)))

    def _set_up_shifts(self) -> None:
        request = self.request
        instance = request.instance
        useful = np.repeat(np.minimum(self.day.teams, side_counts(instance)), len(instance.shifts))
        if counts := given_counts(instance.shifts):
            staffs = StaffRange.fixed(np.minimum(np.array(counts).T.ravel(), useful))
        else:
            staffs = StaffRange(np.zeros_like(useful), useful, np.tile(wages_of(instance), 2))
        hired_hours = shift_crews(instance.shifts, ()) if instance.breaks else self.day.crews
        booked = staff_rules(self.day, staffs, request.most_teams, hired_hours)
        if request.chosen and (request.now is not None or request.keeps_teams):
            staffs, self.only_paid = remaining_staffs(booked, self.day, request)
        self._set_up_hiring(staffs, booked)
        if request.chosen and np.any(self.dock.home_pool != NONE) and not self.rules.can_be_met():
            self._set_up_hiring(self._without_takeovers(staffs, booked), booked)

    def _as_before(self, staffs: StaffRange, booked: StaffRules) -> Staff:
        return self._nearest_staff(staff_rules(self.day, staffs, booked.doors, booked.hired_hours))

    def _set_up_hiring(self, staffs: StaffRange, booked: StaffRules) -> None:
        as_before = self._as_before(staffs, booked) if len(self.request.frozen.jobs) else ()
        self._leave_out_the_past(self.day.teams, as_before, tuple(staffs.most.tolist()))
        self.rules = staff_rules(self.dock, staffs, booked.doors, booked.hired_hours)

    def _without_takeovers(self, staffs: StaffRange, booked: StaffRules) -> StaffRange:
        """The doors leave no way to hire for the running work. So the shifts that meet it are hired as before."""
        as_before = np.array(self._as_before(staffs, booked))
        starts = np.tile([shift.start for shift in self.request.instance.shifts], 2)
        is_met = starts < self.remaining.busy_until
        return StaffRange(
            np.where(is_met, as_before, staffs.least), np.where(is_met, as_before, staffs.most), staffs.wage
        )

    def _cost_of_settled_work(self) -> int:
        remaining = self.remaining
        return exact_sum(costs_by_end(self.request.instance, remaining.settled_end)[remaining.is_settled])

    def _nearest_staff(self, rules: StaffRules) -> Staff:
        earlier = self.request.earlier_counts()
        if None not in earlier:
            return rules.repaired(np.array(earlier).T.ravel())
        estimate = rules.wanted_for(self.day.work(self.day.rest)).reshape(2, -1)
        for shift, pair in enumerate(earlier):
            if pair is not None:
                estimate[:, shift] = pair
        return rules.repaired(estimate.ravel())

    def with_fixed_staff(self) -> Dock:
        """Return the dock to search where teams are given. A shift that has none is as good as closed."""
        staff = self.rules.staffs.most
        dock = self.nominal_dock.staffed(tuple(staff.tolist()))
        return replace(dock, shifts=dock.shifts.only(staff[dock.shifts.crew] > 0)) if dock.shifts else dock

    def with_chosen_staff(self) -> Dock:
        """Return the dock to search where teams are chosen. With shifts, each plan hires for itself."""
        return replace(self.dock, hiring=self.rules) if self.dock.shifts else self.dock

    def earlier_teams(self) -> Staff:
        """Return the allowed counts nearest to those that the earlier plan uses."""
        assert self.earlier
        if self.dock.shifts:
            return self._nearest_staff(self.rules)
        return self.rules.repaired(np.array(highest_teams(self.day.inbound_count, self.earlier.team)))
