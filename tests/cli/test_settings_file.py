import json
import re

import pytest
from support import processes
from support.files import EXAMPLE, sample

DOCK = """
max-teams = "8,6"
tardiness-cost = 50
shift = ["06:00-14:00,days=Mon-Fri,break=10:00-10:30", "14:00-22:00,days=Mon-Sat"]
column = ["due=Cutoff"]
arrival-spread = 5
iterations = 2
days = 20
"""


@pytest.fixture
def xdock(tmp_path, monkeypatch, few_days):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "day.csv").write_text(
        "Ref,Name,Side,ETA,Duration,Due,Cutoff\nA,B,In,2027-03-08 07:00,40,x,2027-03-08 07:30"
    )

    def run(settings, *arguments, exit_code=0):
        (tmp_path / "dock.toml").write_text(settings, encoding="utf-8-sig")
        run = processes.xdock(*arguments, "--settings", "dock.toml")
        assert run.returncode == exit_code, run.stderr
        return run.stderr if exit_code else run.stdout

    return run


def test_one_file_serves_every_command(xdock):
    assert "tardiness 500 " in xdock(DOCK, "solve", "day.csv", "-o", "plan.csv")
    assert "feasible: cost 2500 " in xdock(DOCK, "check", "day.csv", "plan.csv")
    assert "20 days, with arrivals 5 and durations 0% off" in xdock(DOCK, "simulate", "day.csv", "plan.csv")
    assert "shift Monday to Saturday" in xdock(DOCK, "teams", "day.csv")
    assert "tardiness 500 " in xdock(DOCK, "profile", "day.csv")
    assert "1 row, 0 failed" in xdock(DOCK, "batch", "day.csv")
    assert "shifts" in xdock(DOCK + 'inbound = 3\nteams = "2,2"', "generate", "--outbound", 3, "-o", "day.json")
    assert "wrote" in xdock(DOCK, "template", "new.csv")


@pytest.mark.parametrize(
    ("settings", "typed", "expected"),
    [
        (DOCK, ["--tardiness-cost", 7, "--shift", "06:00-14:00,1,0"], {"cost": 70, "arrival_spread": 5}),
        (DOCK, ["--teams", "2,0", "--method", "exact"], {"cost": 500, "inbound_teams": 2, "method": "exact"}),
        (DOCK, ["--column", "id=Name"], {"inbound": [{"id": "B"}]}),
        ('teams = [3, 0]\ncolumn = "due=Cutoff"', [], {"inbound_teams": 3}),
        ('teams = "3,0"\ncolumn = "due=Cutoff"', ["--shift", "06:00-14:00,1,0"], {"inbound_teams": 1}),
    ],
)
def test_the_command_line_wins(settings, typed, expected, xdock):
    plan = json.loads(xdock(settings, "solve", "day.csv", *typed, "-o", "-"))
    plan["inbound"] = [{"id": job["id"]} for job in plan["inbound"]]
    assert {key: plan[key] for key in expected} == expected


def test_the_file_goes_before_a_plan_and_its_table_options_spare_json(xdock):
    xdock("max-teams = '2,2'", "solve", sample("doors.csv"), "-o", "plan.json")
    assert "cost 4000 " in xdock("max-teams = '4,4'", "solve", sample("doors.csv"), "--from", "plan.json")
    assert "cost 206 " in xdock("column = ['due=Cutoff']\ndue-after = 5", "solve", EXAMPLE)
    assert "cost 206 " in xdock("", "solve", EXAMPLE)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ("max_teams = '2,2'", "dock.toml: unknown key 'max_teams'; did you mean 'max-teams'"),
        ("[solve]\nseed = 1", "dock.toml: unknown key 'solve'"),
        ("seed = ", "dock.toml: broken TOML"),
        (r'links = "C:\temp\new.csv"', r"dock.toml: 'links': .*as in links = 'C:\\temp\\new.csv'"),
        (r'links = "C:\Users\me.csv"', r"dock.toml: broken TOML.*as in links = 'C:\\Users\\me.csv'"),
        ("now = 09:30", "dock.toml: broken TOML.*as in now = '09:30'"),
        ("now = 'noon'", r"not a time.*\(dock.toml gives now\)"),
        ("seed = 1\ncolumn = 'due=Cut'", r"no such heading.*\(dock.toml gives column\)"),
        ("seed = 1\nvalue = 'due'", r"FIELD:TEXT=MEANING.*\(dock.toml gives value\)"),
        ("seed = 1.5", "dock.toml: 'seed': "),
        ("seed = true", "dock.toml: 'seed' must be text or a number"),
        ("shift = ['early']", r"not 'early' \(dock.toml gives shift\)"),
        ("max-teams = 3", r"two counts.*\(dock.toml gives max-teams"),
        ("tardiness-cost = -1", r"at least 0.*\(dock.toml gives tardiness-cost"),
    ],
)
def test_a_mistake_names_the_file(settings, message, xdock):
    assert re.search(message, xdock(settings, "solve", sample("doors.csv"), exit_code=2))
