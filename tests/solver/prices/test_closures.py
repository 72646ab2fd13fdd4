"""Breaks that differ by team, and long closed hours: the prices see both, and stay true."""

import numpy as np
import pytest
from hypothesis import given
from support.days import as_dicts, random_day, seeds
from support.engine import dock_of, new_context, solve
from support.references import brute_force, brute_force_with_shifts

import xdock_fast as xd
from xdock_fast._request import Options, Request
from xdock_fast._solver.dock.crossings import crossings_of
from xdock_fast._solver.dock.plans.priority_rules import fitted
from xdock_fast._solver.moves.editor import BoardEditor
from xdock_fast._solver.moves.first_plan import first_plan
from xdock_fast._solver.prices.grid import Grid
from xdock_fast._solver.prices.relaxation import Relaxation
from xdock_fast._solver.problem import Problem


def staggered_day(seed, most_jobs=4, **settings):
    """Three teams a side, whose breaks follow each other closely."""
    random = np.random.default_rng(seed)
    starts = np.cumsum(random.integers(1, 4, 3)).tolist()
    breaks = [
        xd.Break(start, start + int(random.integers(1, 4)), teams=(team,)) for team, start in enumerate(starts, 1)
    ]
    return random_day(seed, most_jobs, inbound_teams=3, outbound_teams=2, **settings).replace(breaks=breaks)


def day_with_closures(seed, most_jobs=4):
    """Two long closures, of which one may be a side's alone. Jobs may arrive or be due within them."""
    random = np.random.default_rng(seed)
    arguments = as_dicts(random_day(seed, most_jobs))
    for job in arguments["inbound"] + arguments["outbound"]:
        job["due"] += int(random.choice((0, 0, 8, 25)))
        if "due_from" in job:
            job["due_from"] = int(random.integers(job["due_from"], job["due"] + 1))
        if "last_call" in job:
            job["last_call"] += int(random.choice((0, 8, 25)))
        job["release"] += int(random.choice((0, 0, 0, 6)))
    closes = int(random.integers(2, 7))
    breaks = [xd.Break(closes, 20), xd.Break(24, 36, ("inbound", None, None)[seed % 3])]
    return xd.Instance(**arguments | {"breaks": breaks})


def relaxation_of(dock, cell=1):
    start = first_plan(dock, np.random.default_rng(0)).start
    return Relaxation(Grid(dock, start, cell), start)


def test_the_crossings_of_three_lunches_in_a_row():
    breaks = [xd.Break(30 * team, 30 * team + 30, teams=(team,)) for team in (1, 2, 3)]
    dock = dock_of(xd.Instance({"duration": [40], "due": [0]}, inbound_teams=3, breaks=breaks))
    found = crossings_of(dock.crews, 0, 40).packed(dock.crew_sizes)
    # Only the third team works on through 60, and only the first through 90. None does through both.
    assert [(one.before, one.after, one.teams) for one in found] == [(60, 60, 1), (60, 90, 0), (90, 90, 1)]


def test_a_job_cannot_run_through_every_break():
    # Added up, one of the two teams is always on duty. But neither works from 0 to 20, so the job starts at 10.
    breaks = [xd.Break(0, 10, teams=(1,)), xd.Break(10, 20, teams=(2,))]
    day = xd.Instance({"duration": [20], "due": [20]}, inbound_teams=2, breaks=breaks, tardiness_cost=1)
    assert relaxation_of(dock_of(day)).price_round(new_context()).bound == pytest.approx(10)


@pytest.mark.parametrize("make", [staggered_day, day_with_closures])
@given(seeds)
def test_the_prices_of_any_grid_and_a_whole_solve_stay_true(make, seed):
    day = make(seed)
    optimum = brute_force(day)
    dock = dock_of(day)
    relaxation = relaxation_of(dock, 1 << seed % 3)
    context = new_context()
    assert max(relaxation.price_round(context).linear_bound.at(dock) for _ in range(6)) <= optimum
    result = solve(day, iterations=30)
    assert result.lower_bound <= optimum == result.cost


@given(seeds)
def test_tolls_found_for_one_staff_bound_every_other(seed):
    day = staggered_day(seed, tardiness_cost=20)
    dock = dock_of(day)
    relaxation = relaxation_of(dock)
    relaxation.price_round(new_context())
    relaxation.bands.crossings["price"] = np.random.default_rng(seed).exponential(5, len(relaxation.bands.crossings))
    for teams in ((1, 1), (2, 2), (3, 1)):
        assert relaxation.prices().linear_bound.at(dock.staffed(teams)) <= brute_force(day, teams)


@pytest.mark.parametrize("make", [staggered_day, day_with_closures])
@given(seeds)
def test_the_cheapest_start_is_the_cheapest_of_all_under_any_prices(make, seed):
    dock = dock_of(make(seed, 8))
    random = np.random.default_rng(seed)
    relaxation = relaxation_of(dock, 1 << seed % 3)
    relaxation.price_round(new_context())
    for prices in (relaxation.team_price, relaxation.bands.link_price, relaxation.bands.crossings["price"]):
        prices[:] = random.exponential(20, len(prices)) * (random.random(len(prices)) < 0.6)
    prices = relaxation.prices()
    for job in range(len(dock)):
        starts = np.arange(dock.earliest[job], dock.latest[job] + 1)
        assert prices.reduced_costs(np.full(len(starts), job), starts).min() == pytest.approx(0, abs=1e-6)


@given(seeds)
def test_closed_hours_between_shifts_stay_true(seed):
    arguments = as_dicts(day_with_closures(seed)) | {"breaks": (), "inbound_teams": None, "outbound_teams": None}
    shifts = [xd.Shift(0, 4 + seed % 3, 1, 2), xd.Shift(8, 16, 0, seed % 2), xd.Shift(22, 30, 1, 1)]
    day = xd.Instance(**arguments, shifts=shifts)
    result = solve(day, iterations=30)
    assert result.lower_bound <= brute_force_with_shifts(day) == result.cost


@given(seeds)
def test_list_scheduling_heeds_the_crossings(seed):
    random = np.random.default_rng(seed)
    jobs = {"duration": random.integers(31, 90, 30), "due": np.zeros(30, int), "release": random.integers(0, 300, 30)}
    breaks = [xd.Break(120 + 30 * group, 150 + 30 * group, teams=(group, group + 3)) for group in (1, 2, 3)]
    dock = dock_of(xd.Instance(jobs, inbound_teams=6, breaks=breaks))
    start = fitted(dock, dock.earliest, np.argsort(dock.earliest))
    end = start + dock.duration
    for before, after, teams in ((180, 180, 2), (210, 210, 2), (180, 210, 0)):
        assert np.count_nonzero((start < before) & (end > after)) <= teams


def test_a_job_that_a_break_puts_off_leaves_the_sooner_team_to_a_shorter_one():
    # The teams are free at 10 and at 25. The third job waits for the break, and the fourth still fits before it.
    jobs = {"duration": [10, 25, 40, 20], "due": [0] * 4}
    dock = dock_of(xd.Instance(jobs, inbound_teams=2, breaks=[xd.Break(30, 45)]))
    assert fitted(dock, dock.earliest, np.arange(4)).tolist() == [0, 0, 45, 10]


def test_a_short_job_leaves_the_team_with_the_later_break_to_a_long_one():
    breaks = [xd.Break(60, 90, teams=(1,)), xd.Break(30, 60, teams=(2,))]
    dock = dock_of(xd.Instance({"duration": [20, 50], "due": [20, 51]}, inbound_teams=2, breaks=breaks))
    editor = BoardEditor(dock, np.random.default_rng(0))
    assert editor.dispatch(dock.best_start, dock.home_pool)
    assert editor.plan().cost == 0


def with_closure(day, length):
    """The dock closes at 500, and all that was to come later comes so much later."""
    arguments = as_dicts(day)
    for job in arguments["inbound"] + arguments["outbound"]:
        job |= {key: job[key] + length for key in ("release", "due") if job[key] > 500}
    return xd.Instance(**arguments | {"breaks": [xd.Break(500, 500 + length)]})


def test_a_grid_is_no_longer_for_a_longer_closure():
    day = xd.generate(60, 60, seed=1, teams=4)
    docks = (Problem(Request(with_closure(day, length), Options())).dock for length in (1000, 1_000_000))
    night, weeks = (relaxation_of(dock).grid for dock in docks)
    assert weeks.cells < 1.5 * night.cells


def test_due_times_weeks_away_make_the_first_cells_no_longer():
    day = xd.generate(60, 60, seed=1, teams=8)
    arguments = as_dicts(day)
    for job in arguments["outbound"][::5]:
        job |= {"due": job["due"] + 50_000, "earliness_cost": 0}
    start = first_plan(dock_of(day), np.random.default_rng(0)).start
    assert Grid(dock_of(xd.Instance(**arguments)), start).cell <= Grid(dock_of(day), start).cell


def test_staggered_lunches_get_a_close_bound():
    breaks = [xd.Break(210 + 30 * group, 240 + 30 * group, teams=(group, group + 3)) for group in (1, 2, 3)]
    day = xd.generate(60, 60, seed=1, teams=6, load=0.6).replace(breaks=breaks)
    assert 55_000 < solve(day, work_limit=1).lower_bound <= 56_846  # which the best known plan costs
