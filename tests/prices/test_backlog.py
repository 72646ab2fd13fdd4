"""Days whose backlog is many durations long, and the coarse grids that price them."""

import numpy as np
import pytest
from hypothesis import given
from support import brute_force, dock_of, new_worker, random_day, seeds

import xdock_fast as xd
from xdock_fast._moves.first_plan import first_plan
from xdock_fast._prices import backlog, dive, sections
from xdock_fast._prices.dive import relaxation_from


def first_plan_of(day):
    dock = dock_of(day)
    return dock, first_plan(dock, np.random.default_rng(0))


@given(seeds)
def test_the_bound_is_true_on_every_grid_from_coarse_to_fine(seed):
    day, worker = random_day(seed, 4, breaks=seed % 2, scale=1 + seed % 3), new_worker()
    (dock, plan), optimum, halvings = first_plan_of(day), brute_force(day), 1 + seed % 5
    relaxation = relaxation_from(dock, plan, worker, 2**halvings)
    for left in range(halvings, -1, -1):
        assert max(relaxation.price_round(worker).linear_bound.bound(dock) for _ in range(3)) <= optimum
        assert relaxation.can_refine() == bool(left)
        relaxation = relaxation.refined() if left else relaxation


@given(seeds)
def test_coarse_grids_lead_to_checked_plans_and_true_bounds(seed):
    day = random_day(seed, 4, breaks=seed % 2, chosen=seed % 3 == 0)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("xdock_fast._search.guided.first_coarsening", lambda *_: 8)
        result = xd.solve(day, iterations=10, threads=1)
    assert xd.check(day, result.schedule).violations == ()
    assert result.lower_bound <= brute_force(day) <= result.cost


@pytest.mark.parametrize(("load", "is_overloaded"), [(0.7, False), (1.3, True)])
def test_only_a_backlog_is_left_uncut_and_priced_coarsely(load, is_overloaded):
    dock, plan = first_plan_of(xd.generate(4000, 4000, load=load))
    assert (len(sections.split(dock, plan)) == 1) == is_overloaded
    assert (backlog.first_coarsening(dock, plan.start) > 1) == is_overloaded


def test_an_overloaded_day_gets_a_useful_bound():
    result = xd.solve(xd.generate(600, 600, load=1.4, teams=10), iterations=8, threads=1)
    assert result.lower_bound > 0.85 * result.cost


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
    dock, worker, first = dock_of(day), new_worker(), np.arange(1)
    plan = dock.plan(np.append(0, day.due[1:] - 10), np.zeros(200, dtype=np.int64))
    part = dock.subset(first)
    relaxation = relaxation_from(part, part.plan(plan.start[first], plan.pool[first]), worker)
    relaxation.price_round(worker)
    assert dive.dived(dock, plan, first, relaxation, worker, 0.2).cost == 14
