"""The bound from whole cargoes, against a plain search over the trucks' orders and against brute force."""

from functools import cache

import numpy as np
import pytest
from hypothesis import given
from support.days import as_dicts, seeds, shift_day, wave_day
from support.engine import dock_of, new_context
from support.references import brute_force, brute_force_with_shifts

import xdock_fast as xd
from xdock_fast._request import Options, Request
from xdock_fast._solver.problem import Problem
from xdock_fast._solver.waves.cargo_bound import cargo_bound
from xdock_fast._solver.waves.cutting import waves
from xdock_fast._solver.waves.unloading import Unloading


def bound_of(dock, effort=12):
    return dock.plain_bound + sum(cargo_bound(dock, jobs, effort, new_context()).extra_cost for jobs in waves(dock))


def started_jobs(earlier, now):
    return np.flatnonzero(earlier.schedule.start < now).tolist()


@pytest.mark.parametrize("scale", [1, 10**9])
@given(seeds)
def test_the_table_and_the_search_find_the_cheapest_order(scale, seed):
    random = np.random.default_rng(seed)
    duration = random.integers(1, 9, 12)
    due = random.integers(5, 50, 10)
    rate = scale * random.integers(1, 9, 10)
    needs = [frozenset(random.choice(12, random.integers(1, 5)).tolist()) for _ in due]
    inbound = {"duration": duration, "due": np.full(12, 99), "earliness_cost": np.zeros(12, int)}
    outbound = {"duration": np.ones(10, int), "due": due + 1, "tardiness_cost": rate, "sources": list(map(list, needs))}
    dock = dock_of(xd.Instance(inbound, outbound, inbound_teams=1, outbound_teams=10))

    @cache
    def cheapest(trucks):
        ready = sum(int(duration[source]) for source in frozenset().union(*(needs[truck] for truck in trucks)))
        costs = (cheapest(trucks - {last}) + int(rate[last]) * max(0, ready - int(due[last])) for last in trucks)
        return min(costs, default=0)

    optimum = cheapest(frozenset(range(10)))
    assert bound_of(dock) == optimum
    for effort in (3, 6, 8, 10):
        found = cargo_bound(dock, np.arange(len(dock)), effort, new_context())
        assert dock.plain_bound + found.extra_cost <= optimum
        assert dock.plain_bound + found.extra_cost == optimum or not found.is_final


def test_the_search_goes_past_its_table():
    # Thirty trucks with a trailer each, all due at once, for one team: they are late by 0, 1, ... 29.
    inbound = {"duration": np.ones(30, int), "due": np.full(30, 99), "earliness_cost": np.zeros(30, int)}
    outbound = {"duration": np.ones(30, int), "due": np.full(30, 2), "sources": [[job] for job in range(30)]}
    dock = dock_of(xd.Instance(inbound, outbound, inbound_teams=1, outbound_teams=30, tardiness_cost=1))
    assert sum(range(9)) < bound_of(dock, effort=10) <= sum(range(30))


@given(seeds)
def test_no_plan_unloads_sooner_than_the_fluid(seed):
    day = shift_day(seed, 14)
    problem = Problem(Request(day, Options()))
    dock = problem.dock.staffed(tuple(problem.rules.staffs.most.tolist()))
    if jobs := list(range(day.inbound_count)):
        start = xd.solve(day, iterations=2).schedule.start[jobs]
        duration = day.duration[jobs]
        times = np.arange((start + duration).max() + 1)
        done = np.clip(times[:, None] - start, 0, duration).sum(axis=1)
        assert np.all(Unloading(dock, np.array(jobs), dock.duty(0)).whole_time_for(done)[done > 0] <= times[done > 0])


def test_the_fluid_waits_for_arrivals_and_breaks():
    # Two teams, but one trailer until time 4: 4 units by then. Both work until the break at 6, and again from 9.
    jobs = [{"id": "A", "duration": 8, "due": 9}, {"id": "B", "release": 4, "duration": 8, "due": 9}]
    dock = dock_of(xd.Instance(jobs, inbound_teams=2, breaks=[{"start": 6, "end": 9}]))
    times = Unloading(dock, np.arange(2), dock.duty(0)).whole_time_for(np.array([4, 8, 9, 16]))
    assert times.tolist() == [4, 6, 10, 13]


@given(seeds)
def test_the_bound_is_true_with_breaks_and_started_work(seed):
    breaks = [{"start": 2 + seed % 4, "end": 6, "teams": [1] if seed % 3 else None}][: seed % 2]
    day = wave_day(seed, breaks=breaks)
    now = seed // 2 % 4
    earlier = xd.solve(day, iterations=0)
    started = {job: (earlier.schedule.team[job], earlier.schedule.start[job]) for job in started_jobs(earlier, now)}
    problem = Problem(Request(day, Options(from_plan=earlier, now=now)))
    assert problem.sunk_cost + bound_of(problem.dock) <= brute_force(day, now=now, started=started)


@given(seeds)
def test_the_bound_is_true_with_shifts_and_started_work(seed):
    teams = {"inbound_teams": None, "outbound_teams": None}
    day = xd.Instance(**as_dicts(wave_day(seed, 4)) | teams | {"shifts": shift_day(seed).shifts})
    now = seed % 4
    earlier = xd.solve(day, iterations=0)
    started = {job: earlier.schedule.start[job] for job in started_jobs(earlier, now)}
    problem = Problem(Request(day, Options(from_plan=earlier, now=now)))
    bound = bound_of(problem.dock.staffed(problem.earlier_teams()))
    assert problem.sunk_cost + bound <= brute_force_with_shifts(day, now, started)


def test_the_bound_bites_on_tiny_waves():
    docks = [dock_of(wave_day(seed)) for seed in range(20)]
    assert sum(bound_of(dock) > dock.plain_bound for dock in docks) >= 8
