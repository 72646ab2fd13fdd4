"""The relaxation against linprog, and its bound against brute force."""

import numpy as np
import pytest
from hypothesis import given, settings
from scipy.optimize import linprog
from support.days import random_day, seeds
from support.engine import dock_of, new_context
from support.references import brute_force, job_cost

from xdock_fast._solver.moves.first_plan import first_plan
from xdock_fast._solver.prices.grid import Grid
from xdock_fast._solver.prices.relaxation import Relaxation
from xdock_fast._solver.prices.tuning import GRID, ROUND


@pytest.fixture(autouse=True, scope="module")
def _cells_of_any_length():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(GRID, "fewest_cells", 1)
        yield


def relaxation_of(day, cell=1):
    dock = dock_of(day)
    start = first_plan(dock, np.random.default_rng(0)).start
    return dock, Relaxation(Grid(dock, start, cell), start)


def relaxed_optimum(day, dock):
    """The same relaxation, written in the shares x[job, start] and solved plainly."""
    times = np.arange(dock.earliest.min(), dock.latest.max() + 1)
    job = np.repeat(np.arange(len(day)), len(times))
    start = np.tile(times, len(day))
    allowed = (start >= dock.earliest[job]) & (start <= dock.latest[job])
    job = job[allowed]
    start = start[allowed]
    end = start + day.duration[job]
    rows = []
    limits = []
    for time in times:
        for side, teams in enumerate(dock.teams):
            rows.append(1 * ((dock.side[job] == side) & (start <= time) & (time < end)))
            limits.append(teams)
        for source, target in zip(day.link_source, day.link_target, strict=True):
            rows.append(1 * ((job == target) & (start <= time)) - ((job == source) & (end + day.transfer_time <= time)))
            limits.append(0)
    costs = [job_cost(day, *pair) for pair in zip(job, start.tolist(), strict=True)]
    return linprog(costs, rows, limits, 1 * (job == np.arange(len(day))[:, None]), np.ones(len(day))).fun


@settings(max_examples=min(25, settings.default.max_examples))
@given(seeds)
def test_the_kernel_converges_to_linprog(seed):
    day = random_day(seed, 9)
    context = new_context()
    dock, relaxation = relaxation_of(day)
    expected = relaxed_optimum(day, dock)
    best = 0
    for _ in range(800):
        best = max(best, relaxation.price_round(context).bound)
        if best > expected - 0.002 * (expected + 1):
            break
    assert expected - 0.002 * (expected + 1) < best <= expected + 1e-6


@pytest.mark.parametrize("handicap", ["none", "narrow bands", "coarse grid"])
@given(seeds)
def test_the_bound_never_exceeds_the_optimum(handicap, seed):
    coarse = handicap == "coarse grid"
    day = random_day(seed, 4 if coarse else 5, breaks=seed % 2, scale=3 if coarse else 1)
    context = new_context()
    dock, relaxation = relaxation_of(day, 2 << seed % 3 if coarse else 1)
    optimum = brute_force(day)
    with pytest.MonkeyPatch.context() as patch:
        if handicap == "narrow bands":
            patch.setattr(ROUND, "most_cells", -1)
        assert max(relaxation.price_round(context).linear_bound.at(dock) for _ in range(8)) <= optimum


@given(seeds)
def test_the_cheapest_start_is_the_cheapest_of_all_under_any_prices(seed):
    day = random_day(seed, 8, breaks=seed % 2, scale=1 + seed % 23)
    random = np.random.default_rng(seed)
    dock, relaxation = relaxation_of(day, 1 << seed % 5)
    relaxation.price_round(new_context())
    for prices in (relaxation.team_price, relaxation.bands.link_price):
        prices[:] = random.exponential(20, len(prices)) * (random.random(len(prices)) < (0.6, 1)[seed % 2])
    prices = relaxation.prices()
    for job in range(len(dock)):
        starts = np.arange(dock.earliest[job], dock.latest[job] + 1)
        reduced = prices.reduced_costs(np.full(len(starts), job), starts)
        assert reduced.min() == pytest.approx(0, abs=1e-6)
        assert (
            dock.costs(starts[reduced <= 30], np.full((reduced <= 30).sum(), job)).max()
            <= prices.most_own_cost(30)[job]
        )
