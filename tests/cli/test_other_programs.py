"""The command beside shells, full disks and hosts, and Python beside the command."""

import os
import subprocess
import sys
from dataclasses import replace

import pytest
from support.files import EXAMPLE, sample
from support.processes import command, needs_posix, python, xdock

import xdock_fast as xd

CTRL_C_IN_AN_IMPORT = """
import runpy, signal, sys

class Interrupting:
    def find_spec(self, name, *_):
        if name == "numpy":
            signal.raise_signal(signal.SIGINT)

signal.signal(signal.SIGINT, signal.default_int_handler)
sys.meta_path.insert(0, Interrupting())
runpy.run_module("xdock_fast", run_name="__main__")
"""


@pytest.mark.parametrize("suffix", [".json", ".csv", ".xlsx"])
def test_python_checks_a_plan_file_as_the_command_does(suffix, tmp_path):
    trucks = sample("three.csv")
    plan = tmp_path / f"plan{suffix}"
    options = "--teams", "1,1", "--tardiness-cost", 50, "--break", "12:00-12:30"
    solved = xdock("solve", trucks, *options, "-o", plan).stdout
    day = xd.read(trucks)
    schedule = xd.read_plan(plan, day)
    assert xd.check(day, schedule).cost == 2250
    assert "cost 2250 " in solved
    assert "cost 2250 " in xdock("check", trucks, plan).stdout
    assert xd.simulate(day, schedule, days=5).mean_cost == xd.simulate(day, plan, days=5).mean_cost
    assert xd.check(day.replace(tardiness_cost=10), schedule).cost == 450
    in_the_break = replace(schedule, start=schedule.start - schedule.start.max() + 720)
    assert any("break from 12:00" in fault for fault in xd.check(day, in_the_break).violations)


def test_a_jobs_own_rate_is_written_even_where_it_is_the_default(tmp_path):
    jobs = [{"id": "A", "duration": 5, "due": 5, "tardiness_cost": 100}, {"id": "B", "duration": 5, "due": 5}]
    xd.write(xd.Instance(jobs), tmp_path / "day.json")
    assert xd.read(tmp_path / "day.json", tardiness_cost=7).tardiness_costs.tolist() == [100, 7]


def test_an_exported_model_says_that_it_is_in_free_mps(tmp_path):
    xd.export(xd.read(EXAMPLE), tmp_path / "model.mps", formulation="disjunctive")
    assert "NAME example-4x3 FREE" in (tmp_path / "model.mps").read_text().splitlines()


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
@pytest.mark.parametrize("unbuffered", ["", "1"])
def test_a_full_disk_under_standard_output_is_an_error_like_any_other(unbuffered, tmp_path):
    xd.write(xd.solve(xd.read(EXAMPLE)), tmp_path / "plan.json")
    environment = os.environ | {"PYTHONUNBUFFERED": unbuffered}
    with open("/dev/full", "w") as full:
        arguments = command("check", EXAMPLE, tmp_path / "plan.json")
        run = subprocess.run(arguments, stdout=full, stderr=subprocess.PIPE, text=True, env=environment)
    assert (run.returncode, run.stderr) == (2, "error: standard output cannot be written: No space left on device\n")


@needs_posix
def test_ctrl_c_during_the_imports_exits_cleanly():
    run = subprocess.run([sys.executable, "-c", CTRL_C_IN_AN_IMPORT], capture_output=True, text=True)
    assert (run.returncode, run.stderr) == (130, "")


def test_every_module_has_the_names_that_it_lists():
    code = """
import importlib, pkgutil, sys, xdock_fast
assert "numpy" not in sys.modules and "solve" in dir(xdock_fast) and "numba" not in sys.modules
for name in ("xdock_fast", *(found.name for found in pkgutil.iter_modules(xdock_fast.__path__, "xdock_fast."))):
    exec(f"from {name} import *")
print(solve.__name__, read_written_plan.__name__, xdock_fast.moves.put.__name__)"""
    assert python(code).stdout == "solve read_written_plan put\n"
