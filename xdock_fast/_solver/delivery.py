"""This module turns the engine's plans into schedules on numbered teams, and has the checker pass them."""

from collections.abc import Callable, Iterator
from itertools import count as counting
from typing import Any, NamedTuple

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
from .dock.crews import teams_at
from .dock.dock import Dock, Plan, WarmStart
from .dock.plans.no_waiting import may_wait_for_nothing, without_waiting
from .dock.plans.splice import splice
from .dock.plans.team_numbers import Wishes, deal_teams
from .dock.staff import Staff, highest_teams, larger
from .kernels.arrays import Ints
from .kernels.infinity import NEVER
from .moves.first_plan import list_schedules
from .problem import Problem

_SURE_WORK = 50_000  # jobs times rounds, even when time is up: enough for a day of a few hundred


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
    present: dict[str, Any] = {"now": request.now, "_overdue_wait": request.options.overdue_wait}
    if not shifts:
        inbound, outbound = hired if request.chosen else request.most_teams
        return Schedule(start, team, inbound, outbound, request.chosen, **present)
    counts = given_counts(shifts) or tuple(zip(hired[: len(shifts)], hired[len(shifts) :], strict=True))
    lanes = larger(most_on_duty(shifts, counts), highest_teams(request.instance.inbound_count, team))
    return Schedule(start, team, *lanes, request.chosen, counts, _shift_spans=spans_of(shifts), **present)


def _checked(problem: Problem, start: Ints, team: Ints, staff: Staff) -> tuple[Schedule, Verdict]:
    """`team` has only the jobs that were dealt out."""
    request = problem.request
    past = request.past
    team = np.where(problem.remaining.is_settled, past.team + problem.remaining.frozen.team, team)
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
    """Deal out the teams for a plan of the whole day."""
    remaining = problem.remaining
    past = remaining.past
    earlier = problem.earlier.team if problem.earlier else np.zeros_like(past.team)
    fixed = np.where(past.timing.is_running, past.team, remaining.frozen.team)
    return deal_teams(remaining.day.staffed(staff), plan, Wishes(earlier, fixed, remaining.holds), must_stop)


def _first_stray(problem: Problem, dock: Dock, plan: Plan) -> int | None:
    """Return the first job that frozen work leaves no lane among the teams on duty, if there is one."""
    remaining = problem.remaining
    frozen = remaining.frozen
    team = _dealt(problem, plan.staff, remaining.in_day(plan), lambda: False)[remaining.jobs]
    start = plan.start[remaining.places]
    on_duty = np.where(dock.side[remaining.places], *(teams_at(dock.duty(side), start) for side in (1, 0)))
    strays = remaining.places[(team > on_duty) & (start < frozen.start.max())]
    return int(strays[plan.start[strays].argmin()]) if len(strays) else None


def within_teams(problem: Problem, dock: Dock, plan: Plan, must_stop: Callable[[], bool]) -> Plan:
    """Put off the jobs that fit between frozen ones only by a handover, which would take a lane that has no team.

    The search cannot see those, since with shifts it only counts the teams at work.
    """
    if not dock.shifts or not len(problem.remaining.frozen.jobs):
        return plan
    dock = dock.staffed(plan.staff)
    for rounds in counting():
        job = _first_stray(problem, dock, plan)
        if job is None or (rounds * len(dock) > _SURE_WORK and must_stop()):
            break
        start = plan.start.copy()
        ends = (start + dock.duration)[dock.side == dock.side[job]]
        start[job] = ends[ends > start[job]].min()
        plan = next(list_schedules(dock, np.random.default_rng(0), WarmStart(start, plan.pool)))
    return plan


def _repaired_earlier_plans(problem: Problem, dock: Dock) -> Iterator[Plan]:
    """Yield the earlier plan, if there is one, as it fits this staff and its own."""
    if problem.earlier:
        as_before = dock.staffed_near(problem.earlier_teams()) if dock.hiring else dock
        for staffed in dict.fromkeys([dock, as_before]):
            yield dock.trimmed(next(list_schedules(staffed, np.random.default_rng(0), problem.warm_start)))


def final_plan(problem: Problem, dock: Dock, plan: Plan) -> Plan:
    """Return the plan without idle teams. Wherever the earlier plan is as good, that stands."""
    for earlier in _repaired_earlier_plans(problem, dock):
        plan = splice(dock, plan, earlier)
    return dock.trimmed(plan)


def delivered(problem: Problem, dock: Dock, plan: Plan, must_stop: Callable[[], bool]) -> tuple[Schedule, Verdict]:
    """Return the plan on numbered teams. Those that it leaves idle are not hired."""
    rules = problem.rules
    is_replan = problem.earlier or problem.request.now is not None
    is_only_repaired = problem.earlier and problem.request.options.iterations == 0
    goes_forward = may_wait_for_nothing(dock) and not is_only_repaired
    staff = plan.staff if dock.shifts else dock.staff
    if not dock.shifts and (is_replan or goes_forward) and rules.staffs.wage.any():
        staff = rules.repaired(np.array(highest_teams(dock.inbound_count, deal_teams(dock, plan))))
    if goes_forward:
        plan = without_waiting(dock.staffed(staff), plan, problem.remaining.ready, must_stop)
    if (put_off := within_teams(problem, dock, plan, must_stop)) is not plan:
        others = (within_teams(problem, dock, one, must_stop) for one in _repaired_earlier_plans(problem, dock))
        plan = min(put_off, *others, key=dock.total)
    in_day = problem.remaining.in_day(plan)
    if dock.shifts:
        return as_hired(problem, plan.staff, in_day, must_stop)
    team = _dealt(problem, staff, in_day, must_stop)
    hired = np.maximum(highest_teams(problem.day.inbound_count, team), rules.staffs.least)
    return _checked(problem, in_day.start, team, tuple(hired.tolist()))


def as_hired(problem: Problem, staff: Staff, plan: Plan, must_stop: Callable[[], bool]) -> tuple[Schedule, Verdict]:
    """Return a plan of the whole day on numbered teams, with all of this staff, even if it leaves some idle."""
    return _checked(problem, plan.start, _dealt(problem, staff, plan, must_stop), staff)
