"""Coarse to fine, and section by section."""

import math
from unittest.mock import Mock

import numpy as np
import pytest
from hypothesis import given
from support.days import random_day, seeds
from support.engine import dock_of, new_context, solve
from support.references import brute_force

import xdock_fast as xd
from xdock_fast._solver.moves import repair
from xdock_fast._solver.moves.first_plan import first_plan
from xdock_fast._solver.prices import sections
from xdock_fast._solver.prices.diving import improved_by_dive
from xdock_fast._solver.prices.grid import Grid
from xdock_fast._solver.prices.multigrid import Multigrid
from xdock_fast._solver.prices.relaxation import Relaxation
from xdock_fast._solver.prices.tuning import GRID, ROUND, SECTIONS


def first_plan_of(day):
    dock = dock_of(day)
    return dock, first_plan(dock, np.random.default_rng(0))


@given(seeds)
def test_the_bound_is_true_on_every_grid_from_coarse_to_fine(seed):
    day = random_day(seed, 4, breaks=seed % 2, scale=1 + seed % 3)
    context = new_context()
    dock, plan = first_plan_of(day)
    optimum = brute_force(day)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(GRID, "fewest_cells", 0.01)
        relaxation = Relaxation(Grid(dock, plan.start, 32), plan.start)
    while True:
        assert max(relaxation.price_round(context).linear_bound.at(dock) for _ in range(3)) <= optimum
        if not relaxation.can_refine():
            break
        relaxation = relaxation.refined()
    assert relaxation.grid.cell == relaxation.grid.finest_cell


@pytest.mark.parametrize("most_cells", [ROUND.most_cells, 1], ids=["refined", "kept coarse"])
@given(seeds)
def test_coarse_grids_lead_to_checked_plans_and_true_bounds(most_cells, seed):
    day = random_day(seed, 4, breaks=seed % 2, chosen=seed % 3 == 0, scale=1 + seed % 2)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(GRID, "first_cells", 0.5)
        patch.setattr(GRID, "fewest_cells", 2)
        patch.setattr(ROUND, "most_cells", most_cells)
        result = solve(day, iterations=6)
    assert result.lower_bound <= brute_force(day) <= result.cost


@given(seeds)
def test_sections_add_up_to_a_true_bound(seed):
    day = random_day(seed, 5, breaks=seed % 2)
    with pytest.MonkeyPatch.context() as patch:
        tiny = {"least_jobs": 2, "least_jobs_a_team": 0, "usual_jobs": 2, "most_busy": 100, "most_joined": 2}
        for name, value in tiny.items():
            patch.setattr(SECTIONS, name, value)
        dock, plan = first_plan_of(day)
        parts = sections.split(dock, plan.start, sections.usual_size(dock, 1))
        for cut in (parts, sections.joined(dock, plan.start, parts)):
            assert sorted(np.concatenate([part.jobs for part in cut])) == list(range(len(day)))
        assert solve(day, iterations=16).lower_bound <= brute_force(day)


def test_sections_are_joined_unless_the_dock_is_idle_between_them():
    due = np.array([10, 20, 30, 40, 1010, 1020])
    dock, plan = first_plan_of(xd.Instance({"duration": [10] * 6, "due": due}, inbound_teams=1))
    parts = [part for first in (0, 2, 4) for part in sections.split(dock, plan.start, 9, np.arange(first, first + 2))]
    assert [part.jobs.tolist() for part in sections.joined(dock, plan.start, parts)] == [[0, 1, 2, 3], [4, 5]]


@pytest.mark.parametrize(("load", "is_overloaded"), [(0.7, False), (1.4, True)])
def test_only_a_backlog_is_left_uncut_and_starts_on_long_cells(load, is_overloaded):
    dock, plan = first_plan_of(xd.generate(2000, 2000, load=load))
    assert (len(sections.split(dock, plan.start, sections.usual_size(dock, 2))) == 1) == is_overloaded
    assert (Multigrid.around(dock, plan.start).relaxation.grid.cells_a_job < 1) == is_overloaded


def test_coarse_prices_already_lead_to_a_close_plan():
    dock, plan = first_plan_of(xd.generate(1000, 1000, seed=1))
    multigrid = Multigrid.around(dock, plan.start)
    context = new_context()
    for _ in range(3):
        multigrid.converge(context, plan.cost, work=0)
    assert not multigrid.is_fine
    found = improved_by_dive(dock, plan, np.arange(len(dock)), multigrid, context, 0)
    multigrid.converge(context, plan.cost)
    assert found.cost < 1.08 * multigrid.prices.bound < plan.cost


@pytest.mark.parametrize(("work_so_far", "is_polished"), [(0, False), (10, True)], ids=["short", "long"])
def test_a_dive_from_coarse_cells_is_polished_only_in_a_long_task(work_so_far, is_polished, monkeypatch):
    dock, plan = first_plan_of(xd.generate(1000, 1000, seed=1))
    multigrid = Multigrid.around(dock, plan.start)
    multigrid.converge(new_context(), plan.cost, work=0)
    assert not multigrid.is_fine
    context = new_context()
    context.meter.work = work_so_far
    polished = Mock(wraps=repair.polished)
    monkeypatch.setattr(repair, "polished", polished)
    improved_by_dive(dock, plan, np.arange(len(dock)), multigrid, context, 0)
    assert polished.called == is_polished


def test_a_backlog_gets_a_close_bound():
    assert solve(xd.generate(600, 600, load=1.4, teams=10), iterations=8).gap < 0.05


@pytest.mark.parametrize("due_from", [0.0, 0.5], ids=["tight", "loose"])
def test_a_backlog_for_one_team_with_free_earliness_gets_a_close_bound(due_from):
    random = np.random.default_rng(1)
    duration = random.integers(1, 30, 300)
    due = (duration.sum() * random.uniform(due_from, due_from + 0.4, 300)).astype(int)
    jobs = {"duration": duration, "due": due, "tardiness_cost": random.integers(1, 11, 300)}
    assert solve(xd.Instance(jobs, inbound_teams=1, earliness_cost=0), work_limit=3, gap=0.019).gap < 0.02


def test_a_dive_may_push_the_jobs_after_its_section_as_far_as_their_next_lull():
    """The section's only job is best started one later, and 14 jobs follow it back to back."""
    day = xd.Instance(
        {
            "duration": [10] * 200,
            "due": [11, *range(20, 151, 10), *range(170, 2011, 10)],
            "earliness_cost": [1000] + [0] * 199,
            "tardiness_cost": [1000] + [1] * 199,
        },
        inbound_teams=1,
    )
    dock = dock_of(day)
    context = new_context()
    first = np.arange(1)
    plan = dock.plan(np.append(0, day.due[1:] - 10), np.zeros(200, dtype=np.int64))
    part = dock.subset(first)
    multigrid = Multigrid.around(part, plan.start[first])
    multigrid.converge(context, math.inf)
    assert improved_by_dive(dock, plan, first, multigrid, context, 0.2).cost == 14


def test_a_climb_past_its_deadline_ends_after_one_round_with_prices_and_can_go_on():
    day = xd.generate(40, 40, seed=1)
    dock = dock_of(day)
    context = new_context()
    multigrid = Multigrid.around(dock, first_plan(dock, context.random).start)
    multigrid.converge(context, math.inf, must_end=lambda: True)
    assert not multigrid.is_converged
    assert multigrid.prices is not None
    multigrid.converge(context, math.inf)
    assert multigrid.is_converged


def test_a_dive_with_no_work_left_still_leads_to_a_close_plan(monkeypatch):
    dock, plan = first_plan_of(xd.generate(150, 150, seed=1))
    multigrid = Multigrid.around(dock, plan.start)
    multigrid.converge(new_context(), plan.cost)
    monkeypatch.setattr(Relaxation, "dive_round", lambda *_: pytest.fail("it went on"))
    found = improved_by_dive(dock, plan, np.arange(len(dock)), multigrid, new_context(), 0)
    assert found.cost < 1.1 * multigrid.prices.bound < plan.cost
