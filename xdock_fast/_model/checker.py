"""The independent checker. It shares no code with the kernels and adds costs in Python's exact integers."""

import logging
from collections.abc import Iterator, Sequence
from operator import mul

import numpy as np

from .calendar.daily_breaks import breaks_during
from .clock import clock_text
from .hours import Break, given_counts, on_duty
from .instance import Instance, has_fixed_teams, job_name, side_slices, wages_of
from .schedule import Result, Schedule, Verdict
from .values import InputError, Ints, counted, shown

_log = logging.getLogger("xdock_fast")


def check(instance: Instance, schedule: Schedule | Result) -> Verdict:
    """List every rule that the schedule breaks, and work out its cost."""
    schedule = schedule.schedule if isinstance(schedule, Result) else schedule
    if not isinstance(instance, Instance) or not isinstance(schedule, Schedule):
        given = f"{type(instance).__name__} and {type(schedule).__name__}"
        raise InputError(f"check takes an Instance and a Schedule or Result, not {given}; read_plan reads a plan file")
    if len(instance) and not schedule.teams_chosen and not has_fixed_teams(instance):
        _log.warning(
            "The instance leaves its teams to be chosen, but the schedule has teams_chosen=False. So its cost has no "
            "wages in it, and cannot be set against the cost or bound of a solve that chose the teams."
        )
    if len(schedule.start) != len(instance):
        raise InputError(f"the schedule has {len(schedule.start)} jobs, but the instance has {len(instance)}")
    rules = (_team_counts, _unhired_teams, _early_starts, _missing_cargo, _overlaps, _work_in_breaks, _off_duty)
    lateness = schedule.start + instance.duration - instance.due
    wages = instance.team_cost * (schedule.inbound_teams + schedule.outbound_teams)
    if instance.shifts:
        wages = sum(wage * sum(counts) for wage, counts in zip(wages_of(instance), schedule.shifts, strict=False))
    return Verdict(
        violations=tuple(fault for rule in rules for fault in rule(instance, schedule)),
        earliness_cost=sum(map(mul, instance.earliness_costs.tolist(), np.maximum(-lateness, 0).tolist())),
        tardiness_cost=sum(map(mul, instance.tardiness_costs.tolist(), np.maximum(lateness, 0).tolist())),
        team_cost=wages if schedule.teams_chosen else 0,
        late_jobs=int(np.count_nonzero(lateness > 0)),
    )


def _team_counts(instance: Instance, schedule: Schedule) -> Iterator[str]:
    for side in side_slices(instance):
        given, used = getattr(instance, f"{side}_teams"), getattr(schedule, f"{side}_teams")
        if not schedule.teams_chosen and given is not None and used > given:
            yield f"the plan has {used} {side} teams, but the instance has {given}"


def _unhired_teams(instance: Instance, schedule: Schedule) -> Iterator[str]:
    hired = np.where(np.arange(len(instance)) < instance.inbound_count, schedule.inbound_teams, schedule.outbound_teams)
    for job in np.flatnonzero((schedule.team < 1) | (schedule.team > hired)).tolist():
        yield f"{job_name(instance, job)} is on team {schedule.team[job]}, but the teams are 1 to {hired[job]}"


def _early_starts(instance: Instance, schedule: Schedule) -> Iterator[str]:
    for job in np.flatnonzero(schedule.start < instance.release).tolist():
        start, release = clock_text(instance, schedule.start[job]), clock_text(instance, instance.release[job])
        yield f"{job_name(instance, job)} starts at {start}, before its release at {release}"


def _missing_cargo(instance: Instance, schedule: Schedule) -> Iterator[str]:
    source, target = instance.link_source, instance.link_target
    ready = schedule.start[source] + instance.duration[source] + instance.transfer_time
    for link in np.flatnonzero(schedule.start[target] < ready).tolist():
        yield (
            f"{job_name(instance, target[link])} starts at {clock_text(instance, schedule.start[target[link]])}, "
            f"before the cargo of {shown(instance.ids[source[link]])} is ready at {clock_text(instance, ready[link])}"
        )


def _overlaps(instance: Instance, schedule: Schedule) -> Iterator[str]:
    is_outbound = np.arange(len(instance)) >= instance.inbound_count
    order = np.lexsort((schedule.start, schedule.team, is_outbound))
    job, following = order[:-1], order[1:]
    is_same_team = (schedule.team[job] == schedule.team[following]) & (is_outbound[job] == is_outbound[following])
    if not np.any(is_same_team & (schedule.start[following] < schedule.start[job] + instance.duration[job])):
        return
    teams = zip(is_outbound[order].tolist(), schedule.team[order].tolist(), strict=True)
    starts, ends = schedule.start[order].tolist(), (schedule.start + instance.duration)[order].tolist()
    last_team, busy_with, busy_until = None, 0, 0
    for job, team, start, end in zip(order.tolist(), teams, starts, ends, strict=True):
        if team == last_team and start < busy_until:
            yield (
                f"{job_name(instance, job)} overlaps {shown(instance.ids[busy_with])} on team {team[1]}: it starts at "
                f"{clock_text(instance, start)}, and the team is busy until {clock_text(instance, busy_until)}"
            )
        if team != last_team or end > busy_until:
            last_team, busy_with, busy_until = team, job, end


def jobs_in_breaks(instance: Instance, breaks: Sequence[Break], start: Ints, team: Ints) -> Iterator[tuple[int, Break]]:
    """Break by break, the jobs that overlap it on a team that has it."""
    if not breaks:
        return
    end, by_start = start + instance.duration, np.argsort(start)
    firsts = np.searchsorted(np.maximum.accumulate(end[by_start]), [pause.start for pause in breaks], "right")
    lasts = np.searchsorted(start[by_start], [pause.end for pause in breaks])
    for index in np.flatnonzero(firsts < lasts).tolist():
        pause, jobs = breaks[index], by_start[firsts[index] : lasts[index]]
        is_hit = end[jobs] > pause.start
        if pause.side:
            is_hit &= (jobs >= instance.inbound_count) == (pause.side == "outbound")
        if pause.teams:
            is_hit &= np.isin(team[jobs], pause.teams)
        for job in np.sort(jobs[is_hit]).tolist():
            yield job, pause


def _work_in_breaks(instance: Instance, schedule: Schedule) -> Iterator[str]:
    end = schedule.start + instance.duration
    breaks = breaks_during(instance, int(schedule.start.min()), int(end.max())) if len(end) else []
    for job, pause in jobs_in_breaks(instance, breaks, schedule.start, schedule.team):
        yield (
            f"{job_name(instance, job)} overlaps team {schedule.team[job]}'s break from "
            f"{clock_text(instance, pause.start)} to {clock_text(instance, pause.end)}"
        )


def _off_duty(instance: Instance, schedule: Schedule) -> Iterator[str]:
    given = given_counts(instance.shifts)
    counts = schedule.shifts or (() if schedule.teams_chosen else given or ())
    if len(counts) != len(instance.shifts):
        yield f"the plan gives teams for {counted(len(counts), 'shift')}, but the instance has {len(instance.shifts)}"
        return
    for index, (side, jobs) in enumerate(side_slices(instance).items() if counts else ()):
        for number, (used, fixed) in enumerate(zip(counts, given or counts, strict=True), 1):
            if used[index] > fixed[index] and not schedule.teams_chosen:
                yield f"the plan has {used[index]} {side} teams in shift {number}, but the instance has {fixed[index]}"
        steps = np.array([(-(2**62), 0), *on_duty(instance.shifts, [pair[index] for pair in counts])])
        starts, ends = np.sort(schedule.start[jobs]), np.sort((schedule.start + instance.duration)[jobs])
        times = np.unique(np.concatenate([starts, ends, steps[:, 0]]))
        running = np.searchsorted(starts, times, "right") - np.searchsorted(ends, times, "right")
        teams = steps[np.searchsorted(steps[:, 0], times, "right") - 1, 1]
        is_short = running > teams
        for at in np.flatnonzero(is_short & ~np.roll(is_short, 1)).tolist():
            yield (
                f"at {clock_text(instance, times[at])} the {side} side runs {counted(running[at], 'job')}, "
                f"but has {counted(teams[at], 'team')} on duty"
            )
