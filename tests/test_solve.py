"""One suite for every method."""

import csv
import signal

import numpy as np
import pytest
from hypothesis import example, given, settings
from support.days import as_dicts, random_day, seeds
from support.engine import reaching, solve
from support.files import EXAMPLE, INSTANCES, sample
from support.references import brute_force

import xdock_fast as xd

HEURISTICS = ("rg", "rgts", "sa", "auto")
METHODS = (*HEURISTICS, "exact")


@pytest.mark.parametrize("method", METHODS)
def test_the_thesis_example(method):
    thesis = xd.read(EXAMPLE)
    assert solve(thesis, method).cost == 206
    chosen = solve(thesis, method, teams="auto", iterations=200, stop=reaching(3809))
    assert (chosen.cost, chosen.schedule.inbound_teams, chosen.schedule.outbound_teams) == (3809, 2, 1)


@pytest.mark.parametrize("chosen", [False, True], ids=["fixed", "chosen"])
@pytest.mark.parametrize("breaks", [False, True], ids=["plain", "breaks"])
@settings(max_examples=1 + settings.default.max_examples // 2)  # each example is four whole solves
@given(seed=seeds)
@example(seed=19221)  # the second team is no help, but the third is
def test_brute_force_agrees(breaks, chosen, seed):
    day = random_day(seed, 4 if chosen else 5, breaks=breaks, chosen=chosen)
    optimum = brute_force(day)
    for method in HEURISTICS:
        # Only `auto` has a bound that could still go wrong once the optimum is found.
        stop = None if method == "auto" else reaching(optimum)
        result = solve(
            day, method, iterations={"rg": 8, "rgts": 36, "sa": 8, "auto": 30}[method] * (1 + 3 * chosen), stop=stop
        )
        assert result.lower_bound <= optimum <= result.cost
        assert method in ("rg", "sa") or result.cost == optimum


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("arguments", "cost"),
    [
        ({}, 0),
        ({"inbound": {"duration": [5], "due": [2]}, "inbound_teams": 1}, 300),
        ({"outbound": {"duration": [2, 2], "due": [9, 9]}, "outbound_teams": 1}, 2),
        ({"outbound": {"duration": [2, 2], "due": [9, 9]}}, 1002),
        ({"inbound": {"duration": [3, 3], "due": [-1, 3]}, "inbound_teams": 10**12}, 400),
        (
            {
                "inbound": {"duration": [3, 3], "due": [3, 3]},
                "inbound_teams": 1,
                "earliness_cost": 0,
                "tardiness_cost": 0,
            },
            0,
        ),
        ({"inbound": {"duration": [3, 3, 3], "due": [3, 3, 9]}, "team_cost": 0}, 0),
        ({"inbound": {"duration": [3, 3], "due": [3, 3]}, "team_cost": 10**15}, 10**15 + 300),
        ({"inbound": {"duration": [3, 3, 2], "due": [5, 5, 10**12]}, "inbound_teams": 1}, 102),
    ],
    ids=[
        "no jobs",
        "one job",
        "no inbound",
        "no inbound, chosen",
        "more teams than jobs",
        "no costs",
        "free teams",
        "dear teams",
        "huge horizon",
    ],
)
def test_edge_cases(method, arguments, cost):
    assert solve(xd.Instance(**arguments), method, iterations=12).cost == cost


@pytest.mark.parametrize("method", METHODS)
def test_unix_timestamps_in_seconds(method):
    arguments = as_dicts(xd.read(EXAMPLE))
    for job in arguments["inbound"] + arguments["outbound"]:
        job["duration"] *= 60
        job["due"] = job["due"] * 60 + 1_800_000_007
        job["release"] = job["release"] and job["release"] * 60 + 1_800_000_007
    assert solve(xd.Instance(**arguments), method).cost == 206 * 60


def test_a_very_fine_time_unit_is_coarsened():
    result = solve(random_day(5, 30, scale=10**7), iterations=12)
    assert 0.5 * result.cost < result.lower_bound <= result.cost


@pytest.mark.parametrize("teams", [None, "auto"])
@pytest.mark.parametrize("method", HEURISTICS)
def test_the_same_seed_iterations_and_threads_give_the_same_plan(method, teams):
    day = xd.generate(60, 60, seed=2, load=1.0)
    first, again, other = (solve(day, method, teams=teams, iterations=8, threads=2, seed=seed) for seed in (5, 5, 6))
    assert first.schedule == again.schedule
    assert first.schedule != other.schedule or first.gap < 0.001


@pytest.mark.parametrize("method", HEURISTICS)
def test_a_long_day_is_searched_piece_by_piece(method):
    day = xd.generate(3300, 3300, seed=1)
    first, searched = (solve(day, method, iterations=count, threads=2) for count in (0, 30 if method == "auto" else 6))
    assert searched.cost < first.cost
    assert method != "auto" or searched.gap < 0.25


@pytest.mark.parametrize("method", ["rg", "rgts"])
def test_the_thesis_methods_gain_from_their_first_task_on_a_long_day(method):
    day = xd.generate(2000, 2000, seed=1)
    costs = [solve(day, method, iterations=iterations).cost for iterations in (0, 1, 4)]
    assert costs[0] > costs[1] > costs[2]


def test_the_default_method_is_near_the_best_known_with_a_small_gap():
    with (INSTANCES / "costs.csv").open() as table:
        best = {row["instance"]: int(row["best_cost"]) for row in csv.DictReader(table)}["day-150x150"]
    result = solve(xd.read(INSTANCES / "day-150x150.json"), iterations=12)
    assert 0.97 * best < result.lower_bound <= min(best, result.cost) <= result.cost < 1.03 * best


def test_it_stops_when_the_bound_meets_the_cost():
    result = xd.solve(xd.read(EXAMPLE), time_limit=3600)
    assert (result.status, result.stopped_by, result.gap) == ("optimal", "optimal", 0)


def test_a_time_limit_of_zero_still_gives_a_plan():
    assert solve(xd.generate(50, 50), iterations=None, time_limit=0).stopped_by == "time limit"


def test_progress_only_improves_and_ends_at_the_result():
    heard = []
    result = solve(xd.generate(40, 40), iterations=10, progress=heard.append)
    assert (heard[-1].cost, heard[-1].lower_bound) == (result.cost, result.lower_bound)
    assert len(heard) > 1
    assert np.all(np.diff([step.cost for step in heard]) <= 0)
    assert np.all(np.diff([step.lower_bound for step in heard]) >= 0)


@pytest.mark.parametrize("method", METHODS)
def test_ctrl_c_returns_the_best_plan(method):
    sent = []
    usual = signal.signal(signal.SIGINT, signal.default_int_handler)

    def press_once(_):
        if not sent:
            sent.append(signal.raise_signal(signal.SIGINT))

    result = solve(xd.generate(100, 100), method, iterations=None, time_limit=3600, progress=press_once)
    assert result.stopped_by == "interrupt"
    assert signal.signal(signal.SIGINT, usual) is signal.default_int_handler


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "rgst"}, "did you mean 'rgts'"),
        ({"time_limit": -1}, "time limit"),
        ({"time_limit": float("nan")}, "time limit"),
        ({"work_limit": -1}, "work limit must be a number of units"),
        ({"work_limit": float("inf")}, "work limit"),
        ({"log": "log.txt"}, "a .csv file of its own"),
        ({"log": 3}, "path of a .csv file"),
        ({"log": "nowhere/log.csv"}, "cannot be written"),
        ({"threads": 0}, "threads must be at least 1"),
        ({"seed": -1}, "seed must be at least 0"),
        ({"teams": "3"}, "two counts"),
        ({"teams": (0, 1)}, "'inbound_teams' must be at least 1"),
        ({"max_teams": (1, 1)}, "--teams auto"),
        ({"now": "soon"}, "is not a time"),
        ({"without": ["tail-exchnage"]}, "did you mean 'tail-exchange'"),
        ({"without": ["due-time", "latest-start", "slack", "marginal-cost"]}, "greedy function"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(xd.InputError, match=message):
        xd.solve(xd.read(EXAMPLE), **options)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("case", "cost"), [("late-shift", 200), ("rg-before-break", 100)])
def test_teams_with_awkward_breaks(method, case, cost):
    assert solve(xd.read(sample(f"{case}.json")), method, iterations=100, stop=reaching(cost)).cost == cost


def test_a_bound_above_what_a_float_holds_is_exact():
    result = solve(xd.read(sample("bound-above-2-53.json")))
    assert (result.cost, result.status) == (14999999999999927, "optimal")


@pytest.mark.parametrize("chosen", [False, True], ids=["fixed", "chosen"])
@settings(max_examples=1 + settings.default.max_examples // 4)
@given(seeds)
def test_bounds_stay_true_with_the_dearest_rates(chosen, seed):
    arguments = as_dicts(random_day(seed, 4, chosen=chosen))
    random = np.random.default_rng(seed)
    for job in arguments["inbound"] + arguments["outbound"]:
        job |= {"due": 0, "due_from": 0, "tardiness_cost": 10**15 - int(random.integers(10))}
    day = xd.Instance(**arguments | {"team_cost": 10**15 - 3})
    assert solve(day, iterations=20).lower_bound <= brute_force(day)
