"""The plan that every peer is given, and the check on the one that it gives back."""

import numpy as np
from numpy.typing import ArrayLike

import xdock_fast as xd
from xdock_fast._solver.dock.plans.team_numbers import deal_teams
from xdock_fast._solver.dock.whole import whole_dock
from xdock_fast._solver.kernels.arrays import Ints


def _list_schedule(day: xd.Instance) -> tuple[Ints, Ints]:
    """Starts and teams. By ideal start, each job goes to the first free team as early as it can."""
    start, team = np.zeros((2, len(day)), dtype=np.int64)
    sides = np.split(np.arange(len(day)), [day.inbound_count])
    for jobs, teams in zip(sides, (day.inbound_teams, day.outbound_teams), strict=True):
        free = np.zeros(teams, dtype=np.int64)
        ready = day.release.copy()
        np.maximum.at(ready, day.link_target, (start + day.duration + day.transfer_time)[day.link_source])
        for job in jobs[np.argsort((day.due - day.duration)[jobs], kind="stable")]:
            team[job] = free.argmin()
            start[job] = max(free[team[job]], ready[job])
            free[team[job]] = start[job] + day.duration[job]
    return start, team + 1


def given_plan(day: xd.Instance) -> xd.Schedule:
    """A list schedule in which early jobs then wait as long as that delays nothing, as Dock.java times every plan."""
    start, team = _list_schedule(day)
    latest_end = np.maximum(start + day.duration, day.due)
    next_start: dict[tuple[bool, int], int] = {}
    for job in np.argsort(-start):
        lane = job < day.inbound_count, team[job]
        end = min(latest_end[job], next_start.get(lane, latest_end[job]))
        start[job] = next_start[lane] = end - day.duration[job]
        np.minimum.at(latest_end, day.link_source[day.link_target == job], start[job] - day.transfer_time)
    return xd.Schedule(start, team, day.inbound_teams, day.outbound_teams)


def checked_cost(day: xd.Instance, start: ArrayLike) -> int:
    teams = day.inbound_teams or 0, day.outbound_teams or 0
    dock = whole_dock(day, teams)
    plan = dock.plan(np.array(start), dock.pool_of_side())
    verdict = xd.check(day, xd.Schedule(plan.start, deal_teams(dock, plan), *teams))
    assert verdict.feasible, verdict.violations
    return verdict.cost
