"""The files are read and solved by highspy, which shares no code with their writer."""

import re

import highspy
import numpy as np
import pytest
from hypothesis import given, settings
from support.days import as_dicts, random_day, seeds, shift_day
from support.files import EXAMPLE, INSTANCES
from support.processes import xdock
from support.references import brute_force, brute_force_with_shifts

import xdock_fast as xd
from xdock_fast._model.options import FORMULATIONS

fewer = settings(max_examples=max(1, settings().max_examples // 3))


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("export") / "model.mps"


def loaded(path):
    solver = highspy.Highs()
    solver.silent()
    solver.setOptionValue("mip_rel_gap", 0)
    assert solver.readModel(str(path)) == highspy.HighsStatus.kOk
    return solver


def solved(path):
    """The minimum, and each variable's value by its name."""
    solver = loaded(path)
    solver.run()
    assert solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
    values = map(round, solver.getSolution().col_value)
    return round(solver.getObjectiveValue()), dict(zip(solver.getLp().col_names_, values, strict=True))


def minimum(day, path, **options):
    xd.export(day, path, **options)
    return solved(path)[0]


@pytest.mark.parametrize("chosen", [False, True], ids=["fixed", "chosen"])
@pytest.mark.parametrize("formulation", FORMULATIONS)
@fewer
@given(seed=seeds)
def test_the_minimum_is_the_optimal_cost(path, formulation, chosen, seed):
    day = random_day(seed, 4 if chosen else 5, chosen=chosen, breaks=formulation == "time-indexed" and seed % 2)
    assert minimum(day, path, formulation=formulation) == brute_force(day)


@pytest.mark.parametrize("chosen", [False, True], ids=["fixed", "chosen"])
@fewer
@given(seed=seeds)
def test_so_it_is_with_shifts(path, chosen, seed):
    day = shift_day(seed, chosen=chosen)
    assert minimum(day, path) == brute_force_with_shifts(day)


@pytest.mark.parametrize("formulation", FORMULATIONS)
def test_teams_and_max_teams_shape_the_model(path, formulation):
    day = xd.read(EXAMPLE)
    assert minimum(day, path, formulation=formulation) == 206
    assert minimum(day, path, formulation=formulation, teams="auto") == 3809
    one_each = brute_force(day, (1, 1))
    assert minimum(day, path, formulation=formulation, teams=(1, 1)) == one_each
    assert minimum(day, path, formulation=formulation, teams="auto", max_teams=(1, 1)) == one_each + 2 * day.team_cost


def test_max_teams_limits_shifts_that_overlap(path):
    jobs = {"duration": [4] * 4, "due": [8] * 4, "release": [4] * 4}
    day = xd.Instance(jobs, [], team_cost=1, shifts=[xd.Shift(0, 9), xd.Shift(4, 20)])
    assert minimum(day, path) == 4
    assert minimum(day, path, max_teams=(2, 0)) == 2 + 2 * 4 * day.tardiness_cost


def test_the_thesis_model_has_the_size_that_the_thesis_gives(path):
    xd.export(xd.read(EXAMPLE), path, formulation="disjunctive-full")
    solver = loaded(path)
    assert (solver.getNumCol(), solver.getNumRow()) == (71, 99)


def keys_set(values, kind):
    return [name[len(kind) + 1 : -1].split(",") for name in values if name.startswith(f"{kind}(") and values[name]]


def late_and_coarse():
    """The example in steps of 5, and 1,000 later."""
    day = as_dicts(xd.read(EXAMPLE))
    for job in day["inbound"] + day["outbound"]:
        job.update(duration=5 * job["duration"], release=1000 + 5 * job["release"], due=1000 + 5 * job["due"])
    return xd.Instance(**day)


def test_a_plan_can_be_read_from_the_disjunctive_names(path):
    day = late_and_coarse()
    xd.export(day, path, formulation="disjunctive")
    origin, unit = map(int, re.search(r"time (\d+) \+ (\d+) \* end", path.read_text()).groups())
    _, values = solved(path)
    team_of = dict(keys_set(values, "works"))
    start = [origin + unit * values[f"end({name})"] for name in day.ids] - day.duration
    verdict = xd.check(day, xd.Schedule(start, np.array([int(team_of[name]) for name in day.ids]), 2, 2))
    assert verdict.feasible and verdict.cost == 5 * 206


def test_a_plan_can_be_read_from_the_time_indexed_names(path):
    day = late_and_coarse().replace(breaks=[xd.Break(1040, 1090, teams=(1,))])
    xd.export(day, path)
    team_of = dict(re.findall(r"Pool (\d+) has the \w+ teams (\d+)\.", path.read_text()))
    cost, values = solved(path)
    started = keys_set(values, "started")
    firsts = [min((int(time), int(team_of[pool])) for job, pool, time in started if job == name) for name in day.ids]
    verdict = xd.check(day, xd.Schedule(*np.array(firsts).T, 2, 2))
    assert verdict.feasible and verdict.cost == cost > 5 * 206


@pytest.mark.parametrize("formulation", FORMULATIONS)
def test_any_ids_give_distinct_plain_names(path, formulation):
    ids = ["a b", "a_b", "a\nENDATA", "Köln", "K*ln", "a_b#1", "x" * 300, "x" * 301, "both"]
    inbound = [{"id": name, "duration": 1, "due": 1 + place // 2 * 2} for place, name in enumerate(ids)]
    outbound = [{"id": "both", "duration": 1, "due": 9, "sources": ["both"]}]
    day = xd.Instance(inbound, outbound, name="two\nlines é", inbound_teams=2, outbound_teams=1)
    assert minimum(day, path, formulation=formulation) == brute_force(day) > 0
    model = loaded(path).getLp()
    for names in (model.col_names_, model.row_names_):
        assert len(set(names)) == len(names)
        assert all(re.fullmatch(r"[!-~]{1,255}", name) for name in names)


def test_the_command_reads_a_table_with_shifts_from_a_settings_file(tmp_path):
    (tmp_path / "day.csv").write_text("direction,id,arrival,duration,due\nin,A,06:00,30,06:30\nin,B,06:00,30,06:40")
    (tmp_path / "dock.toml").write_text('shift = ["06:00-14:00"]\nteam-cost = 70\ntime-limit = 5\nmax-teams = "1,1"')
    run = xdock("export", "day.csv", "--settings", "dock.toml", "--output", "day.mps", cwd=tmp_path)
    assert run.stdout == "wrote day.mps\n", run.stderr
    cost, values = solved(tmp_path / "day.mps")
    assert (cost, values["inbound_teams(1)"]) == (70 + 20 * 100, 1)


@pytest.mark.parametrize("formulation", FORMULATIONS)
def test_a_day_past_the_size_limit_is_refused_before_any_search(tmp_path, monkeypatch, formulation):
    monkeypatch.setattr("xdock_fast._solver.exporting.Engine", None)
    with pytest.raises(xd.InputError, match=r"too large: about .* past the limit of 5,000,000; use .*xdock solve"):
        xd.export(xd.read(INSTANCES / "week-2500x2500.json"), tmp_path / "week.mps", formulation=formulation)
    assert list(tmp_path.iterdir()) == []


def test_very_fine_times_are_refused_or_get_a_notice(path, caplog):
    day = xd.Instance({"duration": [10**7, 10**7 + 1], "due": [10**7] * 2}, [], inbound_teams=1, outbound_teams=0)
    with pytest.raises(xd.InputError, match=r"too large: its jobs have so many starts.*--formulation disjunctive"):
        xd.export(day, path)
    xd.export(day, path, formulation="disjunctive")
    assert "integrality tolerance" in caplog.text


@pytest.mark.parametrize(
    ("name", "changes", "options", "message"),
    [
        ("day.json", {}, {}, r"day.json: a model is written to an .mps file"),
        ("missing/day.mps", {}, {}, "day.mps: cannot be written"),
        ("day.mps", {}, {"formulation": "big-m"}, "formulation must be"),
        ("day.mps", {"breaks": [xd.Break(3, 4)]}, {"formulation": "disjunctive"}, "cannot express breaks"),
        ("day.mps", {"inbound": [], "outbound": []}, {}, "no jobs"),
    ],
)
def test_a_refusal_says_why_and_writes_nothing(tmp_path, name, changes, options, message):
    with pytest.raises(xd.InputError, match=message):
        xd.export(xd.Instance(**as_dicts(xd.read(EXAMPLE)) | changes), tmp_path / name, **options)
    assert list(tmp_path.iterdir()) == []
