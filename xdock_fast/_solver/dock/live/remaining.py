"""This module holds the part of a day that is still to be planned, as a dock of its own."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ...._common.values import UNSTATED
from ...._model.calendar.working_time import cargo_ready
from ...._model.costs import Curves
from ...._model.hours import Break
from ...._model.instance import Instance, horizon
from ...._model.jobs import SIDES
from ...._model.past.begun import Past
from ...._model.past.freeze import Frozen
from ...kernels.arrays import Ints
from ...kernels.board.state import NONE
from ...kernels.duty import Duty
from ..crews import hours_off, less_work, overlapping, teams_at
from ..dock import Dock, Plan, WarmStart
from ..staff import Staff
from ..whole import opening_time, pools_for, pools_of
from .holds import Holds


class _Filler(NamedTuple):
    """It is a job that costs nothing and has no links. Unless its team is 0, it is pinned there from `start` on."""

    side: int
    start: int
    duration: int
    team: int


def _as_break(work: _Filler) -> Break:
    return Break(work.start, work.start + work.duration, SIDES[work.side], (work.team,))


def _on_own_teams(day: Dock, holds: Holds, now: int) -> tuple[list[_Filler], list[Break]]:
    """A running job is a pinned filler. No job on a board overlaps a break, so one that would is a break itself."""
    fillers = []
    breaks = []
    pool_of_team = {
        (pool.side, team): pool for pool in day.pools for team in np.intersect1d(pool.teams, holds.team).tolist()
    }
    for _, side, team, until in zip(*(column.tolist() for column in holds), strict=True):
        if until > now and overlapping(pool_of_team[side, team].breaks, now, until):
            breaks.append(_as_break(_Filler(side, now, until - now, team)))
        elif until > now:
            fillers.append(_Filler(side, now, until - now, team))
    return fillers, breaks


def _on_shifts(staffed: Dock, holds: Holds, now: int) -> list[_Filler]:
    """Return pinned fillers for the running jobs, as far as teams are on duty.

    Beyond that, they are worked in overtime.
    """
    fillers = []
    for side in (0, 1):
        until = holds.until[(holds.side == side) & (holds.until > now)]
        if len(until):
            duty = staffed.duty(side)
            spare = less_work(duty, np.full(len(until), now), until)
            taken = teams_at(duty, spare.begins) - np.maximum(spare.teams, 0)
            # Each running job is like a lane that is away while it takes a team.
            stretches = hours_off(Duty(spare.begins, len(until) - taken), len(until), now, int(until.max()))
            fillers += [_Filler(side, start, end - start, 1) for start, end in stretches.tolist()]
    return fillers


class RemainingDay:
    """`dock` has the jobs of `day` that are neither begun nor frozen, and stand-ins for the teams that those take.

    `most_staff` has the most teams that each shift can have, if there are shifts. `ready` has the first start of each
    job of `dock`, whose own window may begin later where no earlier start could be better.
    """

    def __init__(
        self, instance: Instance, day: Dock, past: Past, holds: Holds, frozen: Frozen, most_staff: Staff
    ) -> None:
        self.day = day
        self.past = past
        self.holds = holds
        self.frozen = frozen
        self.is_settled = past.timing.has_begun | (frozen.team > 0)
        self.settled_end = np.where(frozen.team > 0, frozen.start + day.duration, past.timing.end)
        self.busy_until = int(self.settled_end.max(initial=past.now, where=self.is_settled))
        self.jobs = np.flatnonzero(~self.is_settled)
        self.places = self.jobs  # of those jobs in `dock`
        self.dock = day
        self.ready = instance.release
        if past.now or self.is_settled.any() or not np.array_equal(past.timing.arrival, instance.release):
            self._leave_out_the_past(instance, most_staff)

    def _frozen_work(self) -> list[_Filler]:
        jobs = self.frozen.jobs
        columns = self.day.side, self.frozen.start, self.day.duration, self.frozen.team
        return list(map(_Filler, *(column[jobs].tolist() for column in columns)))

    def _leave_out_the_past(self, instance: Instance, most_staff: Staff) -> None:
        day = self.day
        past = self.past
        now = max(0, past.now)  # no team works before time 0
        breaks: list[Break] = []
        if day.shifts:
            fillers = _on_shifts(day.staffed(most_staff), self.holds, now) + self._frozen_work()
        else:
            # A filler could go to any team of its pool, so frozen work is a break of its own team.
            fillers, breaks = _on_own_teams(day, self.holds, now)
            if frozen := list(map(_as_break, self._frozen_work())):
                self.day = replace(day, pools=pools_for(instance, day.teams, frozen))
                breaks += frozen
        # A side that has had jobs keeps a team to the end, as it does for one that is still to come.
        sides_with_work = {*day.side[self.jobs].tolist(), *(filler.side for filler in fillers)}
        fillers += [_Filler(side, now, 1, 0) for side in day.sides_with_jobs if side not in sides_with_work]
        cargo = cargo_ready(instance, np.where(self.is_settled, self.settled_end, UNSTATED))
        ready = np.maximum(np.maximum(past.timing.arrival, cargo), now)
        closes = horizon(instance, max(self.busy_until, past.last_event))
        waiting = replace(
            day,
            earliest=np.maximum(ready, opening_time(instance)),
            latest=closes - day.duration,
            pools=pools_for(instance, day.teams, breaks) if breaks else day.pools,
        ).subset(self.jobs)
        self._add_fillers(waiting, sorted(fillers), closes)
        self.ready = self.dock.earliest.copy()
        self.ready[self.places] = ready[self.jobs]

    def _add_fillers(self, waiting: Dock, fillers: list[_Filler], closes: int) -> None:
        """Each side's fillers come after its jobs."""
        side, start, duration, team = np.array(fillers, dtype=np.int64).reshape(-1, len(_Filler._fields)).T
        inbound_fillers = int(np.count_nonzero(side == 0))
        self.places = np.arange(len(waiting)) + inbound_fillers * waiting.side
        added: dict[str, Any] = {
            "duration": duration,
            "earliest": start,
            "latest": np.where(team > 0, start, closes - duration),
            "home_pool": pools_of(waiting.pools, inbound_fillers, team),
            "position": NONE,
        }
        before = np.where(side == 0, waiting.inbound_count, len(waiting))
        columns: dict[str, Any] = {name: np.insert(getattr(waiting, name), before, added[name]) for name in added}
        curves = zip(waiting.curves, Curves.free(start), strict=True)
        self.dock = replace(
            waiting,
            curves=Curves(*(np.insert(column, before, more) for column, more in curves)),
            inbound_count=waiting.inbound_count + inbound_fillers,
            source=self.places[waiting.source],
            target=self.places[waiting.target],
            **columns,
        ).tightened()

    def warm_start(self, start: Ints, team: Ints) -> WarmStart:
        """Return a warm start in `dock`, from the day's starts and teams."""
        own_start = self.dock.earliest.copy()
        own_start[self.places] = start[self.jobs]
        own_team = np.zeros(len(self.dock), dtype=np.int64)
        own_team[self.places] = team[self.jobs]
        pool = pools_of(self.dock.pools, self.dock.inbound_count, own_team)
        return WarmStart(own_start, np.where(self.dock.home_pool == NONE, pool, self.dock.home_pool))

    def in_day(self, plan: Plan) -> Plan:
        """Return a plan for `dock`, as one for `day`. Begun work is in no pool, and frozen work only with shifts."""
        if self.dock is self.day:
            return plan
        start = np.where(self.frozen.team > 0, self.frozen.start, self.past.start)
        start[self.jobs] = plan.start[self.places]
        team = self.frozen.team.copy() if self.day.shifts else np.zeros(len(self.day), dtype=np.int64)
        team[self.jobs] = np.array([pool.teams[0] for pool in self.dock.pools])[plan.pool[self.places]]
        return Plan(start, pools_of(self.day.pools, self.day.inbound_count, team), plan.cost, plan.staff)
