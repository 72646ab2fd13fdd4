import numpy as np
from hypothesis import given
from support.days import random_day, seeds
from support.engine import checked_cost, dock_of

import xdock_fast as xd
from xdock_fast._solver.dock.crews import crews_with
from xdock_fast._solver.dock.plans.priority_rules import _by_urgency, backward_starts
from xdock_fast._solver.moves.first_plan import list_schedules


@given(seeds)
def test_a_free_team_takes_the_most_urgent_job_that_is_ready(seed):
    random = np.random.default_rng(seed)
    teams = 1 + seed % 4
    ready = random.integers(0, 40, 20)
    duration = random.integers(1, 9, 20)
    urgency = random.permutation(20)
    start = {}
    time = 0
    while len(start) < 20:
        waiting = [job for job in range(20) if job not in start and ready[job] <= time]
        if waiting and sum(began + duration[job] > time for job, began in start.items()) < teams:
            start[max(waiting, key=urgency.__getitem__)] = time
        else:
            time += 1
    assert _by_urgency(ready, duration, urgency, crews_with([0], [()]).duty(0, np.array([teams])), teams).tolist() == [
        start[job] for job in range(20)
    ]


def test_backwards_the_job_with_room_to_be_early_gives_way():
    inbound = [{"id": "A", "duration": 5, "due": 20, "release": 14}, {"id": "B", "duration": 4, "due": 20}]
    outbound = [
        {"id": "C", "duration": 3, "due": 30, "sources": ["A"]},
        {"id": "D", "duration": 3, "due": 23, "sources": ["B"]},
    ]
    day = xd.Instance(inbound, outbound, inbound_teams=1, outbound_teams=1, transfer_time=1)
    assert backward_starts(dock_of(day)).tolist() == [15, 11, 27, 20]


@given(seeds)
def test_every_list_schedule_is_feasible(seed):
    day = random_day(seed, 30, breaks=seed % 2, inbound_teams=1 + seed % 7, outbound_teams=1 + seed % 5)
    dock = dock_of(day)
    for plan in list_schedules(dock, np.random.default_rng(seed)):
        assert checked_cost(day, dock, plan) == plan.cost


def test_with_teams_to_spare_a_list_schedule_is_near_the_bound():
    day = xd.generate(1000, 1000, seed=1).replace(inbound_teams=36, outbound_teams=40)
    assert xd.solve(day, iterations=0).cost < 1.6 * xd.solve(day, iterations=6).lower_bound


@given(seeds)
def test_a_subset_keeps_the_links_among_its_jobs(seed):
    dock = dock_of(random_day(seed, 30))
    jobs = np.flatnonzero(np.random.default_rng(seed).random(len(dock)) < seed % 5 / 4)
    part = dock.subset(jobs)
    among = [link for link in zip(dock.source, dock.target, strict=True) if set(link) <= set(jobs)]
    assert list(zip(jobs[part.source], jobs[part.target], strict=True)) == among


@given(seeds)
def test_overbooked_means_more_jobs_that_must_run_than_teams_on_duty(seed):
    dock = dock_of(random_day(seed, 6, breaks=True))
    random = np.random.default_rng(seed)
    earliest = random.integers(0, 14, len(dock))
    latest = earliest + random.integers(0, 3, len(dock))

    def spare(side, time):
        must_run = (dock.side == side) & (latest <= time) & (time < earliest + dock.duration)
        pools = (pool for pool in dock.pools if pool.side == side)
        on_duty = (len(pool.teams) for pool in pools if not any(low <= time < high for low, high in pool.breaks))
        return sum(on_duty) - must_run.sum()

    assert dock.is_overbooked(earliest, latest) == any(spare(side, time) < 0 for side in (0, 1) for time in range(20))
