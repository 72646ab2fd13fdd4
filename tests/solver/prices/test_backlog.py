import numpy as np
import pytest
from hypothesis import given
from support.days import random_day, seeds, shift_day
from support.engine import dock_of, solve
from support.references import brute_force, brute_force_with_shifts

import xdock_fast as xd
from xdock_fast._request import Options, Request
from xdock_fast._solver.dock.crews import crews_with
from xdock_fast._solver.dock.plans.priority_rules import line_of
from xdock_fast._solver.kernels.bounds.fluid import pour
from xdock_fast._solver.prices.backlog import BACKLOG, Backlog
from xdock_fast._solver.problem import Problem


def fluid_bound(dock):
    backlog = Backlog(dock)
    backlog.price(lambda: False)
    return backlog.bound


@given(seeds)
def test_the_fluid_does_the_most_urgent_work_that_is_ready(seed):
    random = np.random.default_rng(seed)
    teams = 1 + seed % 3
    ready = random.integers(0, 30, 12)
    duration = random.integers(1, 9, 12)
    left = duration.copy()
    expected = np.zeros(12)
    time = 0
    while left.any():
        for stint in range(0 if 10 <= time < 14 else teams):
            if waiting := [job for job in range(12) if left[job] and ready[job] <= time]:
                left[waiting[0]] -= 1
                expected[waiting[0]] += time + (stint + 0.5) / teams
        time += 1
    duty = crews_with([0], [((10, 14),)]).duty(0, np.array([teams]))
    moment = np.zeros(12)
    pour(line_of(ready, np.argsort(ready)), duty, duration.astype(float), moment)
    assert moment == pytest.approx(expected)


@given(seeds)
def test_its_bound_is_true(seed):
    day = random_day(seed, 6, breaks=seed % 2)
    assert fluid_bound(dock_of(day)) <= brute_force(day)


@given(seeds)
def test_its_bound_is_true_with_shifts_and_started_work(seed):
    day = shift_day(seed, 4)
    now = seed % 8
    earlier = solve(day, "rg", iterations=0)
    started = {job: int(start) for job, start in enumerate(earlier.schedule.start) if start < now}
    problem = Problem(Request(day, Options(from_plan=earlier, now=now)))
    bound = fluid_bound(problem.with_fixed_staff())
    assert problem.sunk_cost + bound <= brute_force_with_shifts(day, now, started)


def test_its_bound_is_exact_for_one_team_when_all_is_due_at_once():
    jobs = {"duration": [2, 4, 6], "due": [0, 0, 0], "tardiness_cost": [6, 4, 1]}
    day = xd.Instance(jobs, [], inbound_teams=1, outbound_teams=0)
    assert fluid_bound(dock_of(day)) == 6 * 2 + 4 * 6 + 1 * 12


@given(seeds)
def test_a_solve_that_takes_every_section_for_a_backlog_stays_right(seed):
    day = random_day(seed, 5, breaks=seed % 2, chosen=seed % 3 == 0)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(BACKLOG, "least_jobs", 1)
        patch.setattr(BACKLOG, "least_wait", -np.inf)
        result = solve(day, iterations=8)
    assert result.lower_bound <= brute_force(day) <= result.cost


def test_one_task_bounds_and_orders_a_long_backlog():
    day = xd.generate(3000, 3000, seed=2, load=1.4)
    first = solve(day, iterations=0)
    result = solve(day, iterations=1)
    assert result.cost < first.cost and result.gap < 0.25
