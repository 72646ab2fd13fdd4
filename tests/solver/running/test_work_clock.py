"""A work limit is shared out as a time limit is, and gives the same plan however the threads are held up."""

import csv
import json
import random
import time

import pytest
from support.engine import solve
from support.files import EXAMPLE, INSTANCES
from support.processes import xdock

import xdock_fast as xd
from xdock_fast._solver import engine
from xdock_fast._solver.running.task import TaskContext

DAY = xd.generate(60, 60, seed=2, load=1.0)
DAILY = ["06:00-14:00", "14:00-22:00", "22:00-06:00"]
STAGGERED = [xd.Break(200 + 30 * team, 230 + 30 * team, teams=(team,)) for team in (1, 2, 3)]
CASES = {
    "auto": (DAY, {}),
    "rg": (DAY, {"method": "rg"}),
    "rgts": (DAY, {"method": "rgts"}),
    "waves": (xd.read(INSTANCES / "three-waves-180x180.json"), {}),
    "own breaks": (DAY.replace(breaks=STAGGERED), {}),
    "chosen teams": (DAY, {"teams": "auto", "method": "rgts"}),
    "chosen shifts": (xd.generate(60, 60, shifts=DAILY), {}),
    "a spread": (DAY, {"arrival_spread": 10}),
    "a re-plan": (DAY, {"now": 200}),
}


def outcome(result):
    steps = [(step.work, step.cost, step.lower_bound) for step in result.history]
    return result.schedule, result.work, result.stopped_by, steps


@pytest.mark.parametrize("case", CASES)
def test_the_limit_is_used_and_the_plan_repeats_on_a_busy_machine(case, monkeypatch):
    day, options = CASES[case]
    if "now" in options:
        options = options | {"from_plan": xd.solve(day, iterations=0)}
    calm = solve(day, work_limit=0.3, threads=3, **options)
    assert calm.stopped_by == "work limit"
    assert 0.25 < calm.work < 0.36
    phase = TaskContext.phase
    delays = random.Random(0)

    def held_up(context, name):
        time.sleep(delays.choice((0, 0, 0, 0.003)))
        return phase(context, name)

    monkeypatch.setattr(TaskContext, "phase", held_up)
    monkeypatch.setattr(engine, "_QUICK_SECONDS", 0)  # so the closing is rehearsed, as on a slow machine
    assert outcome(solve(day, work_limit=0.3, threads=3, time_limit=3600, **options)) == outcome(calm)


def test_the_first_limit_to_be_reached_ends_the_solve():
    assert solve(DAY, work_limit=0).stopped_by == "work limit"
    assert solve(DAY, work_limit=1000, time_limit=0).stopped_by == "time limit"
    assert solve(DAY, work_limit=1000, iterations=2).stopped_by == "iterations"
    assert solve(DAY, work_limit=1000, gap=0.5).stopped_by == "gap"


def test_work_is_counted_under_a_time_limit_too():
    result = solve(xd.read(EXAMPLE), iterations=None, time_limit=3600)
    assert 0 < result.history[0].work < result.history[-1].work <= result.work


def logged(path):
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


def test_the_log_has_a_row_for_each_task(tmp_path):
    result = solve(DAY, iterations=14, threads=2, log=tmp_path / "log.csv")
    rows = logged(tmp_path / "log.csv")
    assert len(rows) == 14
    assert {"price", "first-dive", "fluid"} < {row["operator"] for row in rows}
    assert all(0 < int(row["jobs"]) <= len(DAY) for row in rows)
    assert (int(rows[-1]["cost"]), int(rows[-1]["lower_bound"])) == (result.cost, result.lower_bound)
    for key in ("seconds", "work", "lower_bound"):
        column = [float(row[key]) for row in rows]
        assert column == sorted(column)
    assert 0.8 * result.work < sum(float(row["task_work"]) for row in rows) < result.work
    assert result.schedule == solve(DAY, iterations=14, threads=2).schedule


def test_the_log_follows_a_spread_and_an_empty_day(tmp_path):
    xd.solve(DAY, iterations=2, arrival_spread=10, log=tmp_path / "log.csv")
    assert [row["operator"] for row in logged(tmp_path / "log.csv")][2:] == ["learn", "learn"]
    xd.solve(xd.Instance(), log=tmp_path / "log.csv")
    assert (tmp_path / "log.csv").read_text().startswith("seconds,work,operator,jobs,cost,lower_bound,")
    assert logged(tmp_path / "log.csv") == []


@pytest.mark.parametrize("command", ["solve", "teams", "profile"])
def test_the_commands_take_both_from_a_settings_file(command, tmp_path):
    (tmp_path / "dock.toml").write_text('work-limit = 0.1\nlog = "log.csv"')
    assert xdock(command, INSTANCES / "tight-100x100.json", "--settings", "dock.toml", cwd=tmp_path).returncode == 0
    assert 0.08 < float(logged(tmp_path / "log.csv")[-1]["work"]) < 0.15


def test_a_plan_file_says_that_the_work_ran_out():
    run = xdock("solve", INSTANCES / "tight-100x100.json", "--work-limit", 0.05, "--output", "-")
    assert json.loads(run.stdout)["stopped_by"] == "work limit"
