"""The independent checker shares no code with the kernels, and adds costs in Python's exact integers."""

import logging
from collections.abc import Iterator, Sequence
from operator import mul

import numpy as np

from .._common.values import UNSTATED, InputError, Ints, counted, shown
from .calendar.daily_breaks import breaks_during
from .calendar.layout import as_planned, on_same_shifts
from .clock import clock_text
from .hours import Break, Span, given_counts, on_duty
from .instance import Instance, has_fixed_teams, job_name, side_slices, wages_of
from .past.known import Known, Timing, timing_of
from .result import Result
from .schedule import Schedule, Verdict

_log = logging.getLogger("xdock_fast")


class JobViolation(str):
    """It is a broken rule, in words, that also holds the job which breaks it."""

    job: int


def _by(instance: Instance, job: int, text: str) -> JobViolation:
    violation = JobViolation(f"{job_name(instance, job)} {text}")
    violation.job = int(job)
    return violation


def check(instance: Instance, schedule: Schedule | Result) -> Verdict:
    """List every rule that a schedule breaks, and work out its cost.

    In a schedule with `now`, work that has begun breaks no rule, and costs what its real end costs. A
    schedule from `read_plan` brings the costs, breaks and shifts of its file, unless the instance gives its own.

    Args:
        instance: the day.
        schedule: a plan for it, or a result that has one.

    Returns:
        The verdict, which is true if no rule is broken.

    Raises:
        InputError: if the schedule has another count of jobs, or an argument is of the wrong kind.
    """
    schedule = schedule.schedule if isinstance(schedule, Result) else schedule
    if not isinstance(instance, Instance) or not isinstance(schedule, Schedule):
        given = f"{type(instance).__name__} and {type(schedule).__name__}"
        raise InputError(f"check takes an Instance and a Schedule or Result, not {given}; read_plan reads a plan file")
    instance = as_planned(instance, schedule)
    if len(instance) and not schedule.teams_chosen and not has_fixed_teams(instance):
        _log.warning(
            "The instance leaves its teams to be chosen, but the schedule has teams_chosen=False. So its cost has no "
            "wages in it, and cannot be set against the cost or bound of a solve that chose the teams."
        )
    if len(schedule.start) != len(instance):
        raise InputError(f"the schedule has {len(schedule.start)} jobs, but the instance has {len(instance)}")
    instance, schedule = on_same_shifts(instance, schedule)
    timing = timing_of(instance, schedule)
    earliness = instance.due_from - timing.end
    lateness = timing.end - instance.due
    has_missed = (instance._last_call != UNSTATED) & (timing.end > instance._last_call)
    wages = instance.team_cost * (schedule.inbound_teams + schedule.outbound_teams)
    if instance.shifts:
        wages = sum(wage * sum(counts) for wage, counts in zip(wages_of(instance), schedule.shifts, strict=False))
    return Verdict(
        violations=tuple(fault for rule in _RULES for fault in rule(instance, schedule, timing)),
        earliness_cost=sum(map(mul, instance.earliness_costs.tolist(), np.maximum(earliness, 0).tolist())),
        tardiness_cost=sum(map(mul, instance.tardiness_costs.tolist(), np.maximum(lateness, 0).tolist())),
        team_cost=wages if schedule.teams_chosen else 0,
        late_jobs=int(np.count_nonzero(lateness > 0)),
        miss_cost=sum(instance.miss_costs[has_missed].tolist()),
    )


def _against_records(instance: Instance, schedule: Schedule, timing: Timing) -> Iterator[str]:
    if schedule.now is None:
        return
    known = Known(instance, schedule.now)
    has_moved = (known.started != UNSTATED) & (schedule.start != known.started)
    is_repeated = (known.ended != UNSTATED) & (schedule.start > known.ended)
    for job in np.flatnonzero(has_moved | is_repeated).tolist():
        event, time = ("started", known.started[job]) if has_moved[job] else ("ended", known.ended[job])
        yield _by(
            instance,
            job,
            f"starts at {clock_text(instance, schedule.start[job])}, "
            f"but it really {event} at {clock_text(instance, time)}",
        )


def _team_counts(instance: Instance, schedule: Schedule, timing: Timing) -> Iterator[str]:
    for side in side_slices(instance):
        given = getattr(instance, f"{side}_teams")
        used = getattr(schedule, f"{side}_teams")
        if not schedule.teams_chosen and given is not None and used > given:
            yield f"the plan has {used} {side} teams, but the instance has {given}"


def _unhired_teams(instance: Instance, schedule: Schedule, timing: Timing) -> Iterator[str]:
    hired = np.where(np.arange(len(instance)) < instance.inbound_count, schedule.inbound_teams, schedule.outbound_teams)
    is_unhired = (schedule.team < 1) | (schedule.team > hired)
    for job in np.flatnonzero(is_unhired & ~timing.has_begun).tolist():
        yield _by(instance, job, f"is on team {schedule.team[job]}, but the teams are 1 to {hired[job]}")


def _early_starts(instance: Instance, schedule: Schedule, timing: Timing) -> Iterator[str]:
    arrival = np.maximum(timing.arrival, 0)
    for job in np.flatnonzero((schedule.start < arrival) & ~timing.has_begun).tolist():
        start = clock_text(instance, schedule.start[job])
        release = clock_text(instance, arrival[job])
        yield _by(instance, job, f"starts at {start}, before its release at {release}")


def _missing_cargo(instance: Instance, schedule: Schedule, timing: Timing) -> Iterator[str]:
    source, target = instance.link_source, instance.link_target
    ready = timing.end[source] + instance.transfer_time
    too_soon = np.flatnonzero(schedule.start[target] < ready)
    for link in too_soon[~timing.has_begun[target[too_soon]]].tolist():
        yield _by(
            instance,
            target[link],
            f"starts at {clock_text(instance, schedule.start[target[link]])}, "
            f"before the cargo of {shown(instance.ids[source[link]])} is ready at {clock_text(instance, ready[link])}",
        )


def _overlaps(instance: Instance, schedule: Schedule, timing: Timing) -> Iterator[str]:
    is_outbound = np.arange(len(instance)) >= instance.inbound_count
    when = 2 * schedule.start + np.where(timing.has_begun, 0, 1)  # begun work goes first on a tie
    order = np.lexsort((when, schedule.team, is_outbound))
    job = order[:-1]
    following = order[1:]
    is_same_team = (schedule.team[job] == schedule.team[following]) & (is_outbound[job] == is_outbound[following])
    if not np.any(is_same_team & (schedule.start[following] < timing.end[job])):
        return
    teams = zip(is_outbound[order].tolist(), schedule.team[order].tolist(), strict=True)
    starts, ends = schedule.start[order].tolist(), timing.end[order].tolist()
    last_team = None
    busy_with = 0
    busy_until = 0
    for job, team, start, end in zip(order.tolist(), teams, starts, ends, strict=True):
        if team == last_team and start < busy_until and not timing.has_begun[job]:
            yield _by(
                instance,
                job,
                f"overlaps {shown(instance.ids[busy_with])} on team {team[1]}: it starts at "
                f"{clock_text(instance, start)}, and the team is busy until {clock_text(instance, busy_until)}",
            )
        if team != last_team or end > busy_until:
            last_team = team
            busy_with = job
            busy_until = end


def _jobs_in_breaks(
    instance: Instance, breaks: Sequence[Break], start: Ints, team: Ints
) -> Iterator[tuple[int, Break]]:
    """Yield, break by break, the jobs that overlap it on a team that has it."""
    if not breaks:
        return
    end = start + instance.duration
    by_start = np.argsort(start)
    firsts = np.searchsorted(np.maximum.accumulate(end[by_start]), [pause.start for pause in breaks], "right")
    lasts = np.searchsorted(start[by_start], [pause.end for pause in breaks])
    for index in np.flatnonzero(firsts < lasts).tolist():
        pause = breaks[index]
        jobs = by_start[firsts[index] : lasts[index]]
        is_hit = end[jobs] > pause.start
        if pause.side:
            is_hit &= (jobs >= instance.inbound_count) == (pause.side == "outbound")
        if pause.teams:
            is_hit &= np.isin(team[jobs], pause.teams)
        for job in np.sort(jobs[is_hit]).tolist():
            yield job, pause


def _work_in_breaks(instance: Instance, schedule: Schedule, timing: Timing) -> Iterator[str]:
    is_planned = ~timing.has_begun
    if not is_planned.any():
        return
    breaks = breaks_during(instance, int(schedule.start[is_planned].min()), int(timing.end[is_planned].max()))
    for job, pause in _jobs_in_breaks(instance, breaks, schedule.start, schedule.team):
        if is_planned[job]:
            yield _by(
                instance,
                job,
                f"overlaps team {schedule.team[job]}'s break from "
                f"{clock_text(instance, pause.start)} to {clock_text(instance, pause.end)}",
            )


def _running_at(times: Ints, starts: Ints, ends: Ints) -> Ints:
    return np.searchsorted(np.sort(starts), times, "right") - np.searchsorted(np.sort(ends), times, "right")


def _shortages(instance: Instance, schedule: Schedule, timing: Timing, side: str, duty: list[Span]) -> Iterator[str]:
    """Begun work takes teams too, but only planned work can break the rule. `duty` is as `on_duty` gives it."""
    jobs = side_slices(instance)[side]
    starts = schedule.start[jobs]
    ends = timing.end[jobs]
    is_planned = ~timing.has_begun[jobs]
    steps = np.array([(-(2**62), 0), *duty])
    times = np.unique(np.concatenate([starts, ends, steps[:, 0]]))
    running = _running_at(times, starts, ends)
    teams = steps[np.searchsorted(steps[:, 0], times, "right") - 1, 1]
    is_short = running > teams
    if is_short.any():
        is_short &= _running_at(times, starts[is_planned], ends[is_planned]) > 0
    for at in np.flatnonzero(is_short & ~np.roll(is_short, 1)).tolist():
        yield (
            f"at {clock_text(instance, times[at])} the {side} side runs {counted(running[at], 'job')}, "
            f"but has {counted(teams[at], 'team')} on duty"
        )


def _teams_taken(instance: Instance, schedule: Schedule, timing: Timing) -> Iterator[str]:
    """Without shifts, a job that is running takes one of the teams, even if its own has gone."""
    if schedule.now is not None and not instance.shifts and timing.is_running.any():
        for side in side_slices(instance):
            duty = [(schedule.now, getattr(schedule, f"{side}_teams"))]
            yield from _shortages(instance, schedule, timing, side, duty)


def _off_duty(instance: Instance, schedule: Schedule, timing: Timing) -> Iterator[str]:
    given = given_counts(instance.shifts)
    counts = schedule.shifts or (() if schedule.teams_chosen else given or ())
    if len(counts) != len(instance.shifts):
        yield f"the plan gives teams for {counted(len(counts), 'shift')}, but the instance has {len(instance.shifts)}"
        return
    for index, side in enumerate(side_slices(instance) if counts else ()):
        for number, (used, fixed) in enumerate(zip(counts, given or counts, strict=True), 1):
            if used[index] > fixed[index] and not schedule.teams_chosen:
                yield f"the plan has {used[index]} {side} teams in shift {number}, but the instance has {fixed[index]}"
        duty = on_duty(instance.shifts, [pair[index] for pair in counts])
        yield from _shortages(instance, schedule, timing, side, duty)


_RULES = (
    _against_records,
    _team_counts,
    _unhired_teams,
    _early_starts,
    _missing_cargo,
    _overlaps,
    _work_in_breaks,
    _teams_taken,
    _off_duty,
)
