"""A re-plan from records that keep no rule, against brute force."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import given, settings
from support.days import SIDES, as_dicts, random_day, seeds, shift_day
from support.processes import SameProcess
from support.references import is_on_duty, job_cost

import xdock_fast as xd
from xdock_fast._solver.exact import proof

FEWER = settings(max_examples=1 + settings.default.max_examples // 3)
pytestmark = pytest.mark.usefixtures("few_days")


def with_records(day, now, seed):
    """Some jobs began at any time at all. Most of those are still running, or ended as late as they liked."""
    random = np.random.default_rng(seed)
    arguments = as_dicts(day)
    past = {}
    for job, row in enumerate(arguments["inbound"] + arguments["outbound"]):
        if job == 0 or random.random() < 0.45:
            row["duration"] += int(random.integers(0, 4))
            start = row["started"] = now - int(random.integers(0, 4))
            if random.random() < 0.3:
                row["ended"] = end = int(random.integers(start, now + 1))
            else:
                row["status"] = "in progress"
                end = max(now, start + row["duration"])
            past[job] = start, end
    return xd.Instance(**arguments, shifts=day.shifts), past


def cheapest_future(day, now, past, duty):
    """`duty` has each side's teams at each time, of which the running jobs take theirs."""
    free = [np.array(teams) for teams in duty]
    ends = {job: end for job, (_, end) in past.items()}
    for job, end in ends.items():
        free[job >= day.inbound_count][now:end] -= 1
    waiting = [job for job in range(len(day)) if job not in past]
    best = math.inf

    def place(count, cost):
        nonlocal best
        if count == len(waiting):
            best = cost
            return
        job = waiting[count]
        cargo = [ends[source] + day.transfer_time for source in day.link_source[day.link_target == job]]
        starts = range(max(now, day.release[job], *cargo), len(duty[0]) - day.duration[job])
        for extra, start in sorted((job_cost(day, job, start), start) for start in starts):
            ends[job] = start + day.duration[job]
            needed = free[job >= day.inbound_count][start : ends[job]]
            if cost + extra < best and needed.min() > 0:
                needed -= 1
                place(count + 1, cost + extra)
                needed += 1

    place(0, sum(job_cost(day, job, end - int(day.duration[job])) for job, (_, end) in past.items()))
    return best


def duty_of(day, counts):
    """For each side, at each time. `counts` has a pair for each shift, or one for the whole day."""
    duty = np.zeros((2, 70), dtype=int)
    for side, time in itertools.product((0, 1), range(70)):
        if not any(pause.start <= time < pause.end and pause.side in (None, SIDES[side]) for pause in day.breaks):
            at_work = [is_on_duty(day, shift, time) for shift in day.shifts] or [True]
            duty[side, time] = sum(pair[side] for pair, works in zip(counts, at_work, strict=True) if works)
    return duty


def solved_every_way(day, optimum, past, **options):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(proof, "Child", SameProcess)
        for method, iterations in (("rg", 4), ("rgts", 4), ("auto", 30), ("exact", 2)):
            result = xd.solve(day, method=method, iterations=iterations, threads=1, **options)
            assert result.lower_bound <= optimum <= result.cost
            assert {job: result.schedule.start[job] for job in past} == {job: times[0] for job, times in past.items()}
    assert (result.cost, result.status) == (optimum, "optimal")
    calm = xd.simulate(day, result, arrival_spread=0, duration_spread=0, days=1)
    assert calm.mean_cost == optimum
    varied = xd.solve(day, iterations=1, threads=1, duration_spread=30, **options)
    assert xd.simulate(day, varied, arrival_spread=0, duration_spread=0, days=1).mean_cost == varied.cost >= optimum


@pytest.mark.parametrize("has_plan", [False, True], ids=["no plan", "plan"])
@FEWER
@given(seeds)
def test_fixed_teams(has_plan, seed):
    booked = random_day(seed, 6, breaks=seed % 3 > 0)
    now = 3 + seed % 5
    booked = booked.replace(breaks=[pause for pause in booked.breaks if not pause.teams])
    earlier = xd.solve(booked, teams=(3, 3), iterations=0) if has_plan else None
    day, past = with_records(booked, now, seed)
    optimum = cheapest_future(day, now, past, duty_of(day, [(day.inbound_teams, day.outbound_teams)]))
    solved_every_way(day, optimum, past, now=now, from_plan=earlier)


@FEWER
@given(seeds)
def test_fixed_shifts(seed):
    now = 3 + seed % 5
    day, past = with_records(shift_day(seed, 6), now, seed)
    counts = [(shift.inbound_teams, shift.outbound_teams) for shift in day.shifts]
    solved_every_way(day, cheapest_future(day, now, past, duty_of(day, counts)), past, now=now)


@FEWER
@given(seeds)
def test_chosen_shifts(seed):
    """One that has begun keeps its counts. The others are hired to take over the work that runs into them."""
    booked = shift_day(seed, 4, chosen=True)
    now = 3 + seed % 3
    earlier = xd.solve(booked, iterations=0)
    day, past = with_records(booked, now, seed)
    jobs = day.inbound_count, day.outbound_count
    free = [(shift.start >= now,) * 2 for shift in day.shifts]
    running = np.zeros((2, 70), dtype=int)
    for job, (_, end) in past.items():
        running[int(job >= day.inbound_count), now:end] += 1
    choices = [
        itertools.product(range(jobs[0] + 1), range(jobs[1] + 1)) if shift.start >= now else [hired]
        for shift, hired in zip(day.shifts, earlier.schedule.shifts, strict=True)
    ]
    wages = [day.team_cost if shift.team_cost is None else shift.team_cost for shift in day.shifts]
    totals = []
    for counts in itertools.product(*choices):
        duty = duty_of(day, counts)
        takes_over = np.all((duty >= running) | (duty_of(day, free) == 0))
        if takes_over and all(duty[side, -1] or not jobs[side] for side in (0, 1)):
            totals.append(int(np.sum(counts, axis=1) @ wages) + cheapest_future(day, now, past, duty))
    solved_every_way(day, min(totals), past, now=now, from_plan=earlier)


@pytest.mark.parametrize("kind", ["own breaks", "chosen", "chosen shifts"])
@FEWER
@given(seeds)
def test_the_methods_agree_whatever_the_doors(kind, seed):
    now = 3 + seed % 5
    doors = [None, (1, 1), (2, 1)][seed % 3] if "chosen" in kind else None
    booked = (
        shift_day(seed, 7, chosen=True)
        if "shifts" in kind
        else random_day(seed, 7, breaks=True, chosen=kind == "chosen")
    )
    earlier = xd.solve(booked, iterations=0) if seed % 2 else None
    day, past = with_records(booked, now, seed)
    options = {"now": now, "from_plan": earlier, "max_teams": doors}
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(proof, "Child", SameProcess)
        optimum = xd.solve(day, method="exact", iterations=0, **options).cost
    solved_every_way(day, optimum, past, **options)
