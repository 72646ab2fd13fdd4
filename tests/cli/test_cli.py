import contextlib
import json
import os
import subprocess

import pytest
from support.files import EXAMPLE, INSTANCES, sample
from support.processes import command, needs_posix, xdock, xdock_process

import xdock_fast as xd

DAY = INSTANCES / "day-50x50.json"
PLAN = INSTANCES / "plans" / "day-50x50.json"


def test_solve_prints_a_summary_and_a_small_plan():
    run = xdock("solve", EXAMPLE)
    assert run.returncode == 0
    assert "cost 206 = earliness 6 + tardiness 200" in run.stdout
    assert "lower bound 206, gap 0.00%: optimal" in run.stdout
    assert "O3" in run.stdout


def test_output_dash_is_pure_json_and_the_last_option_wins():
    plan = json.loads(xdock("solve", EXAMPLE, "--teams", "1,1", "--teams", "2,2", "--output", "-").stdout)
    assert {key: plan[key] for key in ("format", "version", "cost", "status", "teams_chosen")} == {
        "format": "xdock-plan",
        "version": 1,
        "cost": 206,
        "status": "optimal",
        "teams_chosen": False,
    }
    assert plan["outbound"][2].keys() == {"id", "team", "start", "end"}


def test_generate_solve_check_and_replan(tmp_path):
    day = tmp_path / "day.json"
    plan = tmp_path / "plan.json"
    assert (
        xdock("generate", "--inbound", 12, "--outbound", 9, "--seed", 3, "--fan-in", "1,2", "--output", day).returncode
        == 0
    )
    assert xd.read(day) == xd.generate(12, 9, seed=3, fan_in=(1, 2))
    assert xdock("solve", day, "--iterations", 30, "--output", plan).returncode == 0
    written = json.loads(plan.read_text())
    checked = xdock("check", day, plan)
    assert (checked.returncode, checked.stdout.split(" =")[0]) == (0, f"feasible: cost {written['cost']}")
    assert "0 moved, 0 new, 0 dropped" in xdock("solve", day, "--from", plan, "--now", 100, "--iterations", 0).stdout
    written["inbound"][0]["end"] += 1
    written["inbound"][1]["team"] = 99
    written["outbound"][0]["id"] = "ghost"
    plan.write_text(json.dumps(written))
    checked = xdock("check", day, plan)
    assert checked.returncode == 1
    assert checked.stdout.startswith("infeasible: 4 violations")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("solve",), "Missing argument"),
        (("solve", "missing.json"), "missing.json: No such file"),
        (("solve", INSTANCES), "Is a directory"),
        (
            ("solve", EXAMPLE, "--time-limit", 3600, "--method", "rg", "--output", "nowhere/plan.json"),
            "cannot be written",
        ),
        (("solve", EXAMPLE, "--output", "plan.pdf"), ".json, .csv or .xlsx"),
        (("solve", EXAMPLE, "--output", EXAMPLE), "overwrite its own input"),
        (("solve", EXAMPLE, "--report", "nowhere/plan.html"), "cannot be written"),
        (("solve", EXAMPLE, "--teams", "many"), "two counts"),
        (("solve", EXAMPLE, "--seed", "x"), "--seed"),
        (("solve", EXAMPLE, "--break", "lunch"), "START-END"),
        (("solve", EXAMPLE, "--log", "plan.csv", "--output", "plan.csv"), "a .csv file of its own"),
        (("teams", sample("day.csv"), "--log", sample("day.csv")), "a .csv file of its own"),
        (("profile", sample("day.csv"), "--log", sample("day.csv")), "a .csv file of its own"),
        (("check", EXAMPLE, EXAMPLE), "'format' must be 'xdock-plan'"),
        (("generate", "--inbound", -1, "--outbound", 1, "--output", "x.json"), "at least 0"),
        (("batch", EXAMPLE, "--seeds", "a"), "--seeds"),
    ],
)
def test_a_mistake_exits_with_2_and_no_traceback(arguments, message, tmp_path):
    run = xdock(*arguments, cwd=tmp_path)
    assert (run.returncode, run.stdout) == (2, "")
    assert message in run.stderr
    assert "Traceback" not in run.stderr
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    "arguments", [("--help",), ("check", INSTANCES / "day-50x50.json", INSTANCES / "plans/day-50x50.json")]
)
def test_help_and_check_do_not_load_numba(arguments):
    run = xdock_process(*arguments, env=os.environ | {"PYTHONPROFILEIMPORTTIME": "1"})
    assert run.returncode == 0
    assert "numpy" in run.stderr
    assert not any(name in run.stderr for name in ("numba", "scipy", "plotly", "openpyxl"))


def test_ids_cannot_drive_the_terminal(tmp_path):
    xd.write(
        xd.Instance([{"id": "\x1b[2J[bold]x", "duration": 1, "due": 1}], name="\x1b]0;title\x07"), tmp_path / "day.json"
    )
    shown = xdock("solve", tmp_path / "day.json").stdout
    assert "\x1b" not in shown
    assert r"\x1b[2J[bold]x" in shown


@pytest.mark.parametrize(
    ("arguments", "shown"),
    [(("solve", DAY, "--time-limit", 1), b"bound"), (("simulate", DAY, PLAN, "--days", 30_000), b"/30000")],
    ids=["solve", "simulate"],
)
@needs_posix
def test_a_terminal_gets_live_progress(arguments, shown):
    ours, theirs = os.openpty()
    environment = os.environ | {"TERM": "xterm"}
    child = subprocess.Popen(command(*arguments), stdout=subprocess.DEVNULL, stderr=theirs, env=environment)
    os.close(theirs)
    # Read while it runs: a full terminal blocks it, and a first compile draws enough to fill one.
    screen = b""
    with open(ours, "rb", buffering=0) as terminal, contextlib.suppress(OSError):  # Linux ends with an error
        while more := terminal.read(65536):
            screen += more
    assert child.wait() == 0
    assert shown in screen


def test_teams_shows_the_trade_off():
    rows = [line.split() for line in xdock("teams", EXAMPLE, "--iterations", 200).stdout.splitlines()]
    assert next(row for row in rows if row[-1:] == ["best"])[:7] == ["2", "1", "3,000", "9", "800", "3", "3,809"]
    assert ["2", "2", "4,000", "6", "200", "2", "4,206"] in [row[:7] for row in rows]


@pytest.mark.parametrize("name", ["day.xlsx", "day.csv"])
def test_the_template_solves_and_is_not_overwritten(name, tmp_path):
    assert xdock("template", tmp_path / name).returncode == 0
    assert "4 inbound and 3 outbound" in xdock("solve", tmp_path / name, "--iterations", 3).stdout
    assert xdock("template", tmp_path / name).returncode == 2


def test_a_table_takes_its_options():
    options = (
        "--links",
        sample("appointments.links.csv"),
        "--column",
        "due=Due",
        "--teams",
        "2,2",
        "--tardiness-cost",
        10,
    )
    plan = json.loads(
        xdock("solve", sample("appointments.csv"), *options, "--break", "6:00-7:00,in,1", "-o", "-").stdout
    )
    assert plan["cost"] == 130
