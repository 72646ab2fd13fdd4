"""The dock's rule against a plain reference that goes minute by minute, and plans made for days that vary."""

import json
import math

import numpy as np
import pytest
from hypothesis import given, settings
from support.days import SIDES, random_day, seeds, shift_day
from support.engine import solve
from support.files import INSTANCES, sample
from support.processes import xdock

import xdock_fast as xd
from xdock_fast._model.spread import Spread
from xdock_fast._request import Options, Request
from xdock_fast._solver.kernels.simulation.simulating import simulate_days
from xdock_fast._solver.problem import Problem
from xdock_fast._solver.simulation.simulator import Simulator

SPREAD = {"arrival_spread": 10, "duration_spread": 15}


def on_duty(day, side, time):
    if any(pause.start <= time < pause.end and pause.side in (None, SIDES[side]) for pause in day.breaks):
        return 0
    if not day.shifts:
        return (day.inbound_teams, day.outbound_teams)[side]
    last = max(shift.end for shift in day.shifts)
    return sum(
        (shift.inbound_teams, shift.outbound_teams)[side]
        for shift in day.shifts
        if shift.start <= time < (math.inf if shift.end == last else shift.end)
        and not any(pause.start <= time < pause.end for pause in shift.breaks)
    )


def played(day, rank, gate, release, duration):
    start = {}
    end = {}
    time = 0
    side = np.arange(len(day)) >= day.inbound_count
    while len(start) < len(day):
        for job in sorted(set(range(len(day))) - set(start), key=lambda job: (rank[job], job)):
            cargo = [
                end.get(source, math.inf) + day.transfer_time for source in day.link_source[day.link_target == job]
            ]
            fits = all(
                sum(end[other] > moment for other in end if side[other] == side[job])
                < on_duty(day, int(side[job]), moment)
                for moment in range(time, time + day.duration[job])
            )
            if fits and max(gate[job], release[job], *cargo) <= time:
                start[job], end[job] = time, time + duration[job]
        time += 1
    return [start[job] for job in range(len(day))]


@pytest.mark.parametrize("kind", ["plain", "breaks", "shifts"])
@given(seeds)
def test_the_kernel_follows_the_docks_rule(kind, seed):
    day = shift_day(seed, 12) if kind == "shifts" else random_day(seed, 12, breaks=kind == "breaks")
    day = day.replace(breaks=[pause for pause in day.breaks if not pause.teams])
    random = np.random.default_rng(seed)
    problem = Problem(Request(day, Options()))
    dock = problem.with_fixed_staff() if day.shifts else problem.dock
    simulator = Simulator.before_the_day(day, dock, Spread(2, 40))
    rank, gate = random.integers(0, 12, (2, len(day)))
    policy = simulator.policy(rank, gate)
    drawn = simulator.day()
    simulate_days(simulator.timetable, policy, simulator.quantiles, drawn, seed, 0, np.empty(3), simulator.lateness())
    assert drawn.played["start"].tolist() == played(day, rank, gate, drawn.played["release"], drawn.played["duration"])


@pytest.mark.parametrize("kind", ["breaks", "shifts"])
@given(seeds)
def test_with_no_spread_a_plan_plays_out_as_written(kind, seed):
    day = shift_day(seed, 12) if kind == "shifts" else random_day(seed, 14, breaks=True)
    result = solve(day, "rg", iterations=1)
    calm = xd.simulate(day, result, arrival_spread=0, duration_spread=0, days=1, now=seed % 6 or None)
    assert calm.mean_cost == result.cost


def test_a_job_goes_to_its_own_team_if_that_is_free():
    day = xd.read(sample("own-breaks-zero-spread.json"))
    plan = xd.Schedule([0, 2], [2, 1], 2, 0)
    assert xd.simulate(day, plan, arrival_spread=0, duration_spread=0, days=1).mean_cost == 0


def test_the_draws_have_the_stated_spreads():
    """One job that is always late, at a cost of 1 for each unit of time."""
    day = xd.Instance({"release": [1000], "duration": [1000], "due": [0]}, inbound_teams=1, tardiness_cost=1)
    plan = xd.Schedule([0], [1], 1, 0)
    for spreads, deviation in (((30, 0), 30), ((0, 15), 150)):
        found = xd.simulate(day, plan, arrival_spread=spreads[0], duration_spread=spreads[1], days=20_000)
        assert found.mean_cost == pytest.approx(2000, abs=4 * found.standard_error)
        assert found.costs.std() == pytest.approx(deviation, rel=0.03)
    assert found.bad_day_cost == pytest.approx(1000 + 1000 * math.exp(1.2816 * 0.1492 - 0.1492**2 / 2), rel=0.005)


def test_a_seed_gives_the_same_days_on_any_threads():
    day = xd.read(INSTANCES / "day-400x400.json")
    plan = INSTANCES / "plans" / "day-400x400.json"
    one, two, other = (
        xd.simulate(day, plan, days=1500, seed=seed, threads=count) for seed, count in ((1, 1), (1, 2), (2, 2))
    )
    assert one.as_dict() == two.as_dict() != other.as_dict()
    assert one.mean_cost > 2 * one.no_plan_mean_cost


@pytest.mark.parametrize(
    ("job", "gate", "cause"),
    [
        ({"release": 100, "due": 110}, 0, "arrives"),
        ({"due": 110}, 105, "holds it back"),
        ({"due": 10}, 0, "takes longer"),
    ],
)
def test_the_cause_of_lateness_is_named(job, gate, cause):
    day = xd.Instance([{"id": "A", "duration": 10, **job}], inbound_teams=1)
    assert cause in xd.simulate(day, xd.Schedule([0], [1], 1, 0, not_before=[gate])).at_risk[0].cause


def test_started_work_has_happened():
    day = xd.Instance({"release": [10, 30], "duration": [10, 10], "due": [20, 40]}, inbound_teams=1)
    chances = xd.simulate(day, xd.Schedule([10, 30], [1, 1], 1, 0), now=25).late_chances
    assert chances[0] == 0 < chances[1]


@pytest.mark.usefixtures("few_days")
@pytest.mark.parametrize("kind", ["breaks", "chosen", "shifts", "chosen shifts", "started"])
@settings(max_examples=1 + settings.default.max_examples // 10)
@given(seeds)
def test_a_plan_for_a_spread_is_feasible_and_is_its_own_calm_day(kind, seed):
    chosen = "chosen" in kind
    options = {}
    day = shift_day(seed, 14, chosen=chosen) if "shifts" in kind else random_day(seed, 14, breaks=True, chosen=chosen)
    if kind == "started":
        options = {"from_plan": solve(day, iterations=2), "now": 5}
    result = solve(day, iterations=2, arrival_spread=1, duration_spread=20, **options)
    calm = xd.simulate(day, result, arrival_spread=0, duration_spread=0, days=1, now=options.get("now"))
    assert calm.mean_cost == result.cost >= result.lower_bound


def test_a_plan_for_a_spread_beats_no_plan_by_far():
    result = solve(xd.read(INSTANCES / "weighted-200x200.json"), iterations=8, **SPREAD)
    found = xd.simulate(result.instance, result, seed=5)
    assert found.mean_cost < 0.45 * found.no_plan_mean_cost
    assert result.mean_cost == pytest.approx(found.mean_cost, abs=6 * found.standard_error)


def test_more_teams_are_hired_for_days_that_vary():
    day = xd.read(INSTANCES / "day-50x50.json")
    calm, hedged = (solve(day, teams="auto", iterations=12, **spread) for spread in ({}, SPREAD))
    hired = calm.schedule.inbound_teams, calm.schedule.outbound_teams
    assert hedged.verdict.team_cost > calm.verdict.team_cost
    assert hedged.mean_cost < solve(day, teams=hired, iterations=12, **SPREAD).mean_cost + calm.verdict.team_cost


@pytest.mark.parametrize("suffix", [".json", ".csv", ".xlsx"])
def test_ranks_and_gates_are_read_back(suffix, tmp_path):
    result = solve(xd.read(sample("day.csv")), teams=(2, 2), iterations=2, **SPREAD)
    xd.write(result, tmp_path / f"plan{suffix}")
    assert xd.read_plan(tmp_path / f"plan{suffix}", result.instance) == result.schedule


def test_the_commands(tmp_path):
    day = sample("day.csv")
    plan = tmp_path / "plan.json"
    spread = ("--arrival-spread", 10, "--duration-spread", 15)
    assert "mean cost" in xdock("solve", day, "--teams", "2,2", "--iterations", 3, *spread, "-o", plan).stdout
    found = json.loads(xdock("simulate", day, plan, "-o", "-").stdout)
    assert found["mean_cost"] == pytest.approx(json.loads(plan.read_text())["mean_cost"])
    assert found["mean_cost"] < found["no_plan_mean_cost"]
    assert (
        "worse than none"
        in xdock("simulate", INSTANCES / "day-150x150.json", INSTANCES / "plans/day-150x150.json").stdout
    )
    assert "spread must be" in xdock("simulate", day, plan, "--arrival-spread", -1).stderr
