"""Turns the engine's plans into schedules on numbered teams, and has the checker pass them."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .._common.values import InputError
from .._model.checker import check
from .._model.clock import DAY
from .._model.hours import given_counts, most_on_duty, spans_of
from .._model.instance import Instance, job_name, notes_of
from .._model.result import Change, ShiftOption, TeamOption
from .._model.schedule import Schedule, Verdict
from .._model.spread import Simulation
from .._request import Request
from .dock.dock import Dock, Plan
from .dock.plans.splice import splice
from .dock.plans.team_numbers import deal_teams
from .dock.staff import Staff, highest_teams, larger
from .kernels.arrays import Ints
from .kernels.infinity import NEVER
from .moves.first_plan import list_schedules
from .problem import Problem


class Delivery(NamedTuple):
    schedule: Schedule
    verdict: Verdict
    team_options: tuple[TeamOption, ...] = ()
    shift_options: tuple[ShiftOption, ...] = ()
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
        return Schedule(start, team, inbound, outbound, request.chosen, now=request.now)
    counts = given_counts(shifts) or tuple(zip(hired[: len(shifts)], hired[len(shifts) :], strict=True))
    lanes = larger(most_on_duty(shifts, counts), highest_teams(request.instance.inbound_count, team))
    return Schedule(start, team, *lanes, request.chosen, counts, now=request.now, _shift_spans=spans_of(shifts))


def _checked(problem: Problem, start: Ints, team: Ints, staff: Staff) -> tuple[Schedule, Verdict]:
    """`team` has only the jobs that have not begun."""
    request = problem.request
    past = request.past
    team = np.where(past.timing.has_begun, past.team, team)
    schedule = schedule_for(request, start, team, tuple((staff + problem.only_paid).tolist()))
    return schedule, passed(request, schedule)


def passed(request: Request, schedule: Schedule) -> Verdict:
    """Return the checker's verdict on one of our own plans, which must be feasible."""
    past = request.past
    start = schedule.start
    verdict = check(request.instance, schedule)
    faults = list(verdict.violations)
    if not np.where(past.timing.has_begun, start == past.start, start >= past.now).all():
        faults.append("begun work has moved, or new work starts in the past")
    if faults and notes_of(request.instance).breaks and start.max() > _last_break(request.instance) - DAY:
        job = job_name(request.instance, int(start.argmax()))
        raise InputError(f"{job} fits between its teams' daily breaks on no day; shorten the breaks or add a team")
    if faults:
        raise AssertionError(f"xdock-fast made an infeasible plan; please report this: {faults[0]}")
    return verdict


def _last_break(instance: Instance) -> int:
    return max((pause.start for pause in instance.breaks), default=NEVER)


def _dealt(problem: Problem, staff: Staff, plan: Plan, must_stop: Callable[[], bool]) -> Ints:
    """For a plan of the whole day."""
    wishes = problem.earlier.team if problem.earlier else None
    return deal_teams(problem.day.staffed(staff), plan, wishes, problem.remaining.holds, must_stop)


def final_plan(problem: Problem, dock: Dock, plan: Plan) -> Plan:
    """Return the plan without idle teams. Wherever the earlier plan is as good, that stands."""
    if problem.earlier:
        as_before = dock.staffed_near(problem.earlier_teams()) if dock.hiring else dock
        for staffed in dict.fromkeys([dock, as_before]):
            repaired = next(list_schedules(staffed, np.random.default_rng(0), problem.warm_start))
            plan = splice(dock, plan, dock.trimmed(repaired))
    return dock.trimmed(plan)


def delivered(problem: Problem, dock: Dock, plan: Plan, must_stop: Callable[[], bool]) -> tuple[Schedule, Verdict]:
    """The plan on numbered teams. Those that it leaves idle are not hired."""
    rules = problem.rules
    staff = dock.staff
    in_day = problem.remaining.in_day(plan)
    if dock.shifts:
        return as_hired(problem, plan.staff, in_day, must_stop)
    if (problem.earlier or problem.request.now is not None) and rules.staffs.wage.any():
        staff = rules.repaired(np.array(highest_teams(dock.inbound_count, deal_teams(dock, plan))))
    team = _dealt(problem, staff, in_day, must_stop)
    hired = np.maximum(highest_teams(problem.day.inbound_count, team), rules.staffs.least)
    return _checked(problem, in_day.start, team, tuple(hired.tolist()))


def as_hired(problem: Problem, staff: Staff, plan: Plan, must_stop: Callable[[], bool]) -> tuple[Schedule, Verdict]:
    """A plan of the whole day on numbered teams, with all of this staff, even if it leaves some idle."""
    return _checked(problem, plan.start, _dealt(problem, staff, plan, must_stop), staff)
