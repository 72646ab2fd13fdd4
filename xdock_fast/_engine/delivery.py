"""Turns the engine's plans into schedules on numbered teams, and has the checker pass them."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .._dock.dock import Dock, Plan, Staff, highest_teams, larger
from .._dock.splice import splice
from .._dock.team_numbers import deal_teams
from .._model.checker import check
from .._model.clock import DAY
from .._model.hours import given_counts, most_on_duty
from .._model.instance import job_name, notes_of
from .._model.schedule import Change, Schedule, TeamOption, Verdict
from .._model.spread import Simulation
from .._model.values import InputError, Ints
from .._moves.first_plan import list_schedules
from .._request import Request
from .._staffing.staffing import Staffing
from .problem import Problem


class Delivery(NamedTuple):
    schedule: Schedule
    verdict: Verdict
    team_options: tuple[TeamOption, ...] = ()
    simulation: Simulation | None = None
    changes: tuple[Change, ...] = ()


def with_changes(request: Request, delivery: Delivery) -> Delivery:
    earlier = request.earlier
    return delivery._replace(changes=earlier.changes(request.instance, delivery.schedule)) if earlier else delivery


def schedule_for(request: Request, start: Ints, team: Ints, hired: Staff) -> Schedule:
    """`hired` counts only where the teams are chosen."""
    shifts = request.instance.shifts
    if not shifts:
        inbound, outbound = hired if request.chosen else request.most_teams
        return Schedule(start, team, inbound, outbound, request.chosen)
    counts = given_counts(shifts) or tuple(zip(hired[: len(shifts)], hired[len(shifts) :], strict=True))
    lanes = larger(most_on_duty(shifts, counts), highest_teams(request.instance.inbound_count, team))
    return Schedule(start, team, *lanes, request.chosen, counts)


def _checked(problem: Problem, start: Ints, team: Ints, hired: Staff) -> tuple[Schedule, Verdict]:
    request, earlier = problem.request, problem.earlier
    schedule = schedule_for(request, start, team, hired)
    verdict = check(request.instance, schedule)
    faults = list(verdict.violations)
    if earlier and request.now is not None:
        kept = (start == earlier.start) & (team == earlier.team)
        if not np.where(problem.started_team > 0, kept, start >= request.now).all():
            faults.append("started work has moved, or new work starts in the past")
    if faults and notes_of(request.instance).repeats and start.max() > request.instance.breaks[-1].start - DAY:
        job = job_name(request.instance, int(start.argmax()))
        raise InputError(f"{job} fits between its teams' daily breaks on no day; shorten the breaks or add a team")
    if faults:
        raise AssertionError(f"xdock-fast made an infeasible plan; please report this: {faults[0]}")
    return schedule, verdict


def _dealt(problem: Problem, dock: Dock, plan: Plan, must_stop: Callable[[], bool]) -> Ints:
    return deal_teams(dock, plan, problem.earlier.team if problem.earlier else None, must_stop)


def delivered(problem: Problem, dock: Dock, plan: Plan, must_stop: Callable[[], bool]) -> tuple[Schedule, Verdict]:
    """The plan on numbered teams. Idle teams are not hired, and on a tie the earlier plan stands."""
    if problem.earlier:
        plan = splice(dock, plan, next(list_schedules(dock, np.random.default_rng(0), problem.hint)))
    rules = problem.rules
    if dock.shifts:
        return as_hired(problem, dock.staffed(rules.trimmed(dock.staff, plan)), plan, must_stop)
    if problem.earlier and rules.choice.wage.any():
        needed = highest_teams(dock.inbound_count, deal_teams(dock, plan))
        dock = dock.staffed(rules.repaired(np.array(needed)))
    team = _dealt(problem, dock, plan, must_stop)
    return _checked(problem, plan.start, team, highest_teams(dock.inbound_count, team))


def as_hired(problem: Problem, dock: Dock, plan: Plan, must_stop: Callable[[], bool]) -> tuple[Schedule, Verdict]:
    """The plan on numbered teams, with all of this staff, even if it leaves some idle."""
    if dock.shifts:
        dock = replace(dock, teams=larger(dock.teams, highest_teams(dock.inbound_count, problem.started_team)))
    return _checked(problem, plan.start, _dealt(problem, dock, plan, must_stop), dock.staff)


def team_options(problem: Problem, staffing: Staffing, hired: TeamOption) -> tuple[TeamOption, ...]:
    """The hired pair, and the best plan for each pair next to it."""
    options = [hired]
    for teams in staffing.compared():
        if teams != (hired.inbound_teams, hired.outbound_teams) and (search := staffing.searches.get(teams)):
            verdict = _checked(problem, search.best.start, deal_teams(search.dock, search.best), teams)[1]
            options.append(TeamOption(teams[0], teams[1], verdict, max(staffing.bound_at(teams), hired.lower_bound)))
    return tuple(sorted(options, key=lambda option: (option.inbound_teams, option.outbound_teams)))
