"""Due windows and miss costs. Half of the random days have them, so the other tests of the solver cover them too."""

import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from support.days import random_day, seeds, shift_day
from support.engine import solve
from support.files import sample
from support.processes import xdock
from support.references import brute_force, job_cost

import xdock_fast as xd
from xdock_fast._model.costs import curves_of

WINDOW = {"id": "A", "duration": 10, "due_from": 40, "due": 50, "last_call": 55}


@given(seeds)
def test_the_curves_agree_with_a_plain_loop(seed):
    day = random_day(seed, 8)
    random = np.random.default_rng(seed)
    earliest, latest = np.sort(random.integers(0, 20, (2, len(day))), axis=0)
    curves = curves_of(day)
    cheapest = curves.cheapest(earliest, latest)
    most = curves.at(cheapest) + random.integers(0, 50, len(day))
    first, last = curves.within(most, earliest, latest)
    for job in range(len(day)):
        costs = {start: job_cost(day, job, start) for start in range(earliest[job], latest[job] + 1)}
        affordable = [start for start, cost in costs.items() if cost <= most[job]]
        assert [curves.of(job).at(start) for start in costs] == list(costs.values())
        assert costs[cheapest[job]] == min(costs.values())
        assert first[job] <= min(affordable) and max(affordable) <= last[job]


@pytest.mark.parametrize(
    ("end", "parts"), [(37, (3, 0, 0)), (40, (0, 0, 0)), (50, (0, 0, 0)), (55, (0, 500, 0)), (56, (0, 600, 7000))]
)
def test_the_checker_gives_each_part(end, parts):
    day = xd.Instance([WINDOW], miss_cost=7000, inbound_teams=1)
    verdict = xd.check(day, xd.Schedule([end - 10], [1], 1, 0))
    assert (verdict.earliness_cost, verdict.tardiness_cost, verdict.miss_cost) == parts
    assert verdict.cost == sum(parts)


def test_rows_columns_frames_and_files_give_the_same_day(tmp_path):
    rows = [WINDOW | {"miss_cost": 9}, {"id": "B", "duration": 10, "due": 50}, WINDOW | {"id": "C"}]
    day = xd.Instance(rows, miss_cost=5)
    assert (day.due_from.tolist(), day.last_call, day.miss_costs.tolist()) == ([40, 50, 40], (55, None, 55), [9, 5, 5])
    columns = {key: [row.get(key) for row in rows] for key in WINDOW} | {"miss_cost": [9, 5, 5]}
    xd.write(day, tmp_path / "day.json")
    assert day == xd.Instance(columns, miss_cost=5) == xd.Instance(pd.DataFrame(rows), miss_cost=5)
    assert day == xd.read(tmp_path / "day.json") == day.replace(outbound=[])
    assert xd.read(tmp_path / "day.json", miss_cost=6).miss_costs.tolist() == [9, 6, 6]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"due_from": 51}, "the window ends before it begins"),
        ({"miss_cost": -1}, "'miss_cost' must be"),
        ({"last_call": "soon"}, "'last_call' must be"),
        ({"due_from": 1.5}, "'due_from' must be"),
    ],
)
def test_a_bad_value_names_its_job(change, cause):
    with pytest.raises(xd.InputError, match=f"inbound job 'A': {cause}"):
        xd.Instance([WINDOW | change])


def test_miss_costs_that_could_overflow_are_refused():
    with pytest.raises(xd.InputError, match="'miss_cost' could overflow"):
        xd.Instance({key: [1] * 3000 for key in ("duration", "due", "last_call")}, miss_cost=10**15)


def test_a_miss_cost_without_a_last_call_gets_a_notice(caplog):
    job = {"id": "A", "duration": 5, "due": 1}
    assert solve(xd.Instance([job], miss_cost=9, inbound_teams=1)).cost == 400
    solve(xd.Instance([job | {"miss_cost": 9}], inbound_teams=1))
    assert "No truck has a last call" in caplog.text
    assert "never pay it: A." in caplog.text


@pytest.mark.parametrize("method", ["auto", "rg", "rgts", "sa", "exact"])
def test_a_job_is_taken_across_its_last_call(method):
    # Only the miss pulls B forward. It makes its last call if both start 3 early, for 3 + 3.
    rows = [{"id": "A", "duration": 5, "due": 20}, {"id": "B", "release": 17, "duration": 5, "due": 25}]
    rows[0] |= {"tardiness_cost": 100}
    rows[1] |= {"last_call": 22, "miss_cost": 50, "tardiness_cost": 0}
    result = solve(xd.Instance(rows, inbound_teams=1), method, iterations=5)
    assert (result.cost, result.schedule.start.tolist()) == (6, [12, 17])


@pytest.mark.parametrize("suffix", [".json", ".csv", ".xlsx"])
def test_a_plan_carries_its_grace_and_miss_cost(suffix, tmp_path):
    # Heron may now end at 09:05, and Ibis at 08:35. Heron goes first, and Ibis is 55 minutes late.
    table = sample("hard-cutoff.csv")
    result = solve(xd.read(table, miss_cost=10_000, grace=(10, 5)), teams=(0, 1))
    assert (result.cost, result.instance.due_from.tolist()) == (5500, [530, 500])
    xd.write(result, tmp_path / f"plan{suffix}")
    xd.write(result.instance, tmp_path / "day.json")
    for day in (table, tmp_path / "day.json"):
        assert xdock("check", day, tmp_path / f"plan{suffix}").stdout.startswith("feasible: cost 5500 ")
        assert solve(xd.read(day), from_plan=tmp_path / f"plan{suffix}").cost == 5500
    assert solve(xd.read(tmp_path / "day.json", grace=0), from_plan=result).cost == 6000


def test_a_miss_is_in_the_plan_the_work_list_and_the_simulation(tmp_path):
    result = solve(xd.read(sample("hard-cutoff.csv"), miss_cost=500), teams=(0, 1))
    xd.write(result, tmp_path / "plan.json")
    parts = json.loads((tmp_path / "plan.json").read_text())["cost_parts"]
    assert parts == {"earliness": 0, "tardiness": 3000, "misses": 500, "teams": 0}
    heron = result.to_frame().set_index("id").loc["Heron"]
    assert (heron["cost"], heron["misses last call"]) == (3500, "yes")
    assert xd.simulate(result.instance, result, arrival_spread=0, duration_spread=0, days=2).mean_cost == 3500


@pytest.mark.parametrize("grace", ["-1", "1,2,3", "soon", "1.5", ""])
def test_a_bad_grace_is_refused(grace):
    with pytest.raises(xd.InputError, match="the grace must be"):
        xd.read(sample("hard-cutoff.csv"), grace=grace)


def test_a_lone_truck_does_not_wait():
    result = solve(xd.read(sample("needless-wait.csv"), earliness_cost=0), teams=(1, 1))
    assert result.schedule.start.tolist() == [6 * 60]


@given(seeds)
def test_no_job_could_start_a_moment_sooner_for_nothing(seed):
    is_chosen = seed // 2 % 2
    day = shift_day(seed, 12, chosen=is_chosen) if seed % 2 else random_day(seed, 14, breaks=True, chosen=is_chosen)
    day = day.replace(earliness_cost=0)
    result = solve(day, iterations=2)
    if seed % 3 == 0:
        result = solve(day, iterations=2, from_plan=result, now=2)
    plan = result.schedule
    for job in np.flatnonzero(plan.start > (plan.now or 0)):
        start = plan.start.copy()
        start[job] -= 1
        sooner = xd.check(day, xd.Schedule(**vars(plan) | {"start": start}))
        trades_a_miss = sooner.miss_cost < result.verdict.miss_cost
        assert not sooner.feasible or sooner.cost != result.cost or trades_a_miss


@given(seeds)
def test_a_corner_off_the_other_times_lattice_is_not_lost(seed):
    random = np.random.default_rng(seed)
    rows = []
    for name in "ABC":
        duration, release, due = (4 * random.integers(1, high) for high in (3, 3, 6))
        corner = {random.choice(["due_from", "last_call"]).item(): due - random.integers(0, 6)}
        rows.append({"id": name, "duration": duration, "release": release, "due": due, **corner})
    day = xd.Instance(rows, inbound_teams=1, tardiness_cost=3, miss_cost=20)
    result = solve(day)
    assert result.lower_bound == brute_force(day) == result.cost


def test_windows_leave_the_rest_of_a_mixed_day_as_it_is():
    for plain, day in zip(*(xd.generate(family="mixed", seeds=range(6), windows=one) for one in (0, 1)), strict=True):
        assert (plain.ids, plain.due.tolist(), plain.shifts) == (day.ids, day.due.tolist(), day.shifts)
        assert np.all(day.due_from < day.due) and None not in day.last_call and day.miss_cost > 0 == plain.miss_cost
