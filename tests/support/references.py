"""Plain slow references: brute force, and a referee."""

import itertools
import math

import numpy as np

from .days import SIDES


def job_cost(day, job, start):
    end = start + int(day.duration[job])
    cost = int(day.earliness_costs[job]) * max(int(day.due_from[job]) - end, 0)
    cost += int(day.tardiness_costs[job]) * max(end - int(day.due[job]), 0)
    if day.last_call[job] is not None and end > day.last_call[job]:
        cost += int(day.miss_costs[job])
    return cost


def least_from(first, options, sources, ends, transfer_time):
    """The least that the jobs from `first` on cost, each by itself, after those of its sources that are placed."""
    total = 0
    for job in range(first, len(options)):
        ready = max((ends[source] + transfer_time for source in sources[job] if source < first), default=0)
        total += next((cost for cost, start in options[job] if start >= ready), math.inf)
    return total


def brute_force(day, teams=None, now=0, started=None, most_teams=None):
    """The optimum, by trying every team and start for every job. `started` maps a job to its team and start."""
    if teams is None and day.inbound_teams is None:
        counts = (day.inbound_count, day.outbound_count)
        tops = most_teams or [count + 2 * bool(day.breaks) for count in counts]
        pairs = itertools.product(
            *(range(1, top + 1) if count else [0] for count, top in zip(counts, tops, strict=True))
        )
        return min(brute_force(day, pair, now, started) + day.team_cost * sum(pair) for pair in pairs)
    teams = teams or (day.inbound_teams, day.outbound_teams)
    started = started or {}
    duration = day.duration.tolist()
    last = (
        max(now, *day.due, *day.release, *(pause.end for pause in day.breaks)) + sum(duration) + day.transfer_time + 4
    )
    options = [
        sorted((job_cost(day, job, start), start) for start in range(max(now, day.release[job]), last))
        for job in range(len(day))
    ]
    for job, (_, start) in started.items():
        options[job] = [(job_cost(day, job, start), start)]
    floor = [sum(choices[0][0] for choices in options[job:]) for job in range(len(day) + 1)]
    sources = [day.link_source[day.link_target == job].tolist() for job in range(len(day))]
    busy = {
        (side, team): [
            (pause.start, pause.end)
            for pause in day.breaks
            if pause.side in (None, SIDES[side]) and team in (pause.teams or [team])
        ]
        for side in (0, 1)
        for team in range(1, teams[side] + 1)
    }
    best = math.inf
    ends = {}

    def place(job, cost):
        nonlocal best
        if job == len(day):
            best = cost
            return
        if cost + least_from(job, options, sources, ends, day.transfer_time) >= best:
            return
        side = int(job >= day.inbound_count)
        ready = max((ends[source] + day.transfer_time for source in sources[job]), default=0)
        for extra, start in options[job]:
            if cost + extra + floor[job + 1] >= best:
                return
            if start < ready:
                continue
            ends[job] = start + duration[job]
            tried = []
            for team in range(1, teams[side] + 1):
                taken = busy[side, team]
                if (job in started and started[job][0] != team) or (not started and taken in tried):
                    continue
                tried.append(taken)
                if all(ends[job] <= opens or closes <= start for opens, closes in taken):
                    taken.append((start, ends[job]))
                    place(job + 1, cost + extra)
                    taken.pop()

    place(0, 0)
    return best


def refereed_cost(day, plan):
    """A second opinion in plain loops: the engine has already run xd.check on every plan that it returns."""
    start = plan.start.tolist()
    team = plan.team.tolist()
    end = (plan.start + day.duration).tolist()
    side = [int(job >= day.inbound_count) for job in range(len(day))]
    lines = {}
    for job in sorted(range(len(day)), key=start.__getitem__):
        assert max(day.release[job], lines.get((side[job], team[job]), 0)) <= start[job]
        assert 1 <= team[job] <= (plan.inbound_teams, plan.outbound_teams)[side[job]]
        lines[side[job], team[job]] = end[job]
        for pause in day.breaks:
            rests = pause.side in (None, SIDES[side[job]]) and team[job] in (pause.teams or [team[job]])
            assert not (rests and start[job] < pause.end and pause.start < end[job])
    for source, target in zip(day.link_source, day.link_target, strict=True):
        assert end[source] + day.transfer_time <= start[target]
    wages = day.team_cost * (plan.inbound_teams + plan.outbound_teams)
    if day.shifts:
        hired = list(zip(day.shifts, plan.shifts, strict=True))
        wages = sum((day.team_cost if one.team_cost is None else one.team_cost) * sum(counts) for one, counts in hired)
        for which, time in {(side[job], time) for job in range(len(day)) for time in range(start[job], end[job])}:
            running = sum(side[job] == which and start[job] <= time < end[job] for job in range(len(day)))
            assert running <= sum(counts[which] for shift, counts in hired if is_on_duty(day, shift, time))
    return sum(job_cost(day, job, start[job]) for job in range(len(day))) + wages * plan.teams_chosen


def is_on_duty(day, shift, time):
    stays = shift.end == max(other.end for other in day.shifts)
    return (
        shift.start <= time
        and (stays or time < shift.end)
        and not any(one.start <= time < one.end for one in shift.breaks)
    )


def brute_force_with_shifts(day, now=0, started=None, hired=None):
    """The optimum, by trying every count for every shift, and every start. `started` maps a job to its start.

    The shifts that have begun keep the counts that were `hired`.
    """
    last = max(shift.end for shift in day.shifts)
    times = range(max(now, last, *day.due, *day.release, *(one.end for one in day.breaks)) + day.duration.sum() + 9)
    sides = []
    is_fixed = day.shifts[0].inbound_teams is not None
    for side, jobs in zip(SIDES, (day.inbound_count, day.outbound_count), strict=True):
        closed = [pause for pause in day.breaks if pause.side in (None, side)]
        hours = np.array(
            [
                [
                    (shift.start <= time < shift.end or shift.end == last <= time)
                    and not any(pause.start <= time < pause.end for pause in (*shift.breaks, *closed))
                    for time in times
                ]
                for shift in day.shifts
            ]
        )
        wages = np.array([day.team_cost if one.team_cost is None else one.team_cost for one in day.shifts]) * (
            not is_fixed
        )
        given = [[getattr(shift, f"{side}_teams")] if is_fixed else range(jobs + 1) for shift in day.shifts]
        for place, shift in enumerate(day.shifts if hired else ()):
            given[place] = [hired[place][SIDES.index(side)]] if shift.start < now else given[place]
        options = [(int(wages @ counts), np.array(counts) @ hours) for counts in itertools.product(*given)]
        sides.append([(cost, duty) for cost, duty in options if (duty[-1] or not jobs)])
    starts = [
        sorted((job_cost(day, job, start), start) for start in times[max(now, day.release[job]) : -day.duration[job]])
        for job in range(len(day))
    ]
    for job, start in (started or {}).items():
        starts[job] = [(job_cost(day, job, start), start)]
    floor = [sum(choices[0][0] for choices in starts[job:]) for job in range(len(day) + 1)]
    sources = [day.link_source[day.link_target == job].tolist() for job in range(len(day))]
    best = math.inf
    ends = {}

    def place(job, cost, free):
        nonlocal best
        if job == len(day):
            best = min(best, cost)
            return
        if cost + least_from(job, starts, sources, ends, day.transfer_time) >= best:
            return
        ready = max((ends[source] + day.transfer_time for source in sources[job]), default=0)
        for extra, start in starts[job]:
            if cost + extra + floor[job + 1] >= best:
                return
            ends[job] = start + day.duration[job]
            needed = free[int(job >= day.inbound_count)][start : ends[job]]
            if start >= ready and needed.all():
                needed -= 1
                place(job + 1, cost + extra, free)
                needed += 1

    for inbound, outbound in sorted(itertools.product(*sides), key=lambda pair: pair[0][0] + pair[1][0]):
        place(0, inbound[0] + outbound[0], (inbound[1], outbound[1]))
    return best
