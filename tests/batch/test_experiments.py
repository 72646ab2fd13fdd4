import re
import subprocess
import sys
from dataclasses import replace
from functools import partial
from itertools import pairwise

import pytest
from support.files import EXAMPLE, INSTANCES, saved
from support.own_moves import to_other_team
from support.processes import xdock

import xdock_fast as xd
from xdock_fast._batch.own_code import described

DAY = xd.generate(30, 30, seed=1, load=1.0)
SCRIPT = """
import sys
import xdock_fast as xd
import helper

SIGN = {sign}

def mine(instance, *, seed, time_limit, report):
    assert instance.name not in {{"one", "two", "three"}}
    return xd.Evaluator(instance).from_priorities(SIGN * helper.keys(instance)).schedule

print(xd.batch(xd.generate(9, 9), sys.argv[1], methods={{"mine": mine}})[0]["cost"])
"""


def by_due_time(instance, *, seed, time_limit, report, teams=None):
    evaluator = xd.Evaluator(instance, teams)
    report(evaluator.from_priorities(-instance.due).cost)
    report(evaluator.from_priorities(instance.due).cost)
    report(0)  # which its plan does not bear out
    return evaluator.from_priorities(instance.due).schedule


def test_labels_run_their_own_options_and_functions(tmp_path):
    tuned = {"method": "rgts", "parameters": {"tabu_tenure": 20}, "moves": [to_other_team]}
    methods = {"rgts": {}, "tuned": tuned, "due": by_due_time}
    options = {"work_limit": 0.05, "without": "tail-exchange"}
    rows = xd.batch([DAY], tmp_path / "r.csv", methods=methods, seeds=4, traces=tmp_path / "t.csv", **options)
    plain, own = (xd.solve(DAY, seed=4, threads=1, **options, **given) for given in ({"method": "rgts"}, tuned))
    backwards, forwards = xd.Evaluator(DAY).costs([-DAY.due, DAY.due])
    assert [(row["method"], int(row["cost"])) for row in rows] == [
        ("rgts", plain.cost),
        ("tuned", own.cost),
        ("due", forwards),
    ]
    assert rows[1]["options"] == "method=rgts moves=['to_other_team'] parameters={'tabu_tenure': 20}"
    traces = {
        label: [int(step["cost"]) for step in saved(tmp_path / "t.csv") if step["method"] == label] for label in methods
    }
    assert traces["tuned"] == [step.cost for step in own.history]
    assert traces["due"] == [backwards, forwards]
    with pytest.raises(xd.InputError, match=r"other settings \(tuned: "):
        xd.batch([DAY], tmp_path / "r.csv", methods={"tuned": "rgts"}, **options)


def test_the_plan_of_a_function_is_checked(tmp_path):
    def overlapping(instance, **_):
        return xd.Schedule(instance.release, [1] * len(instance), 1, 1)

    def hires_for_itself(instance, **_):
        return xd.solve(instance, teams=(9, 9), iterations=0)

    def says_all_has_begun(instance, **_):
        return replace(overlapping(instance), now=10**6)

    methods = {
        "the method's plan is infeasible: outbound job": overlapping,
        "the method's plan is infeasible: the plan has 9 inbound teams": hires_for_itself,
        "the method's plan is infeasible": says_all_has_begun,
        "the method must return a Schedule, not None": lambda instance, **_: None,
        "ZeroDivisionError: division by zero": lambda instance, **_: 1 / 0,
        "report takes a cost, not 'low'": lambda instance, report, **_: report("low"),
    }
    for row in xd.batch(DAY, tmp_path / "r.csv", methods=methods, workers=1):
        assert row["status"] == "error"
        assert row["error"].startswith(row["method"])


def test_a_function_pays_for_chosen_teams(tmp_path):
    (row,) = xd.batch(DAY, tmp_path / "r.csv", methods={"due": partial(by_due_time, teams=(6, 7))}, teams="auto")
    assert int(row["cost"]) == xd.Evaluator(DAY, (6, 7)).from_priorities(DAY.due).cost + 13 * DAY.team_cost


def test_a_script_runs_again_only_when_its_method_has_changed(tmp_path):
    def run(sign, keys, comment=""):
        (tmp_path / "helper.py").write_text(f"def keys(instance):\n    return instance.{keys}")
        (tmp_path / "script.py").write_text(comment + SCRIPT.format(sign=sign))
        arguments = [sys.executable, "-B", "script.py", "r.csv"]
        done = subprocess.run(arguments, cwd=tmp_path, capture_output=True, text=True, timeout=300, check=True)
        return int(done.stdout), "reusing" in done.stderr

    day = xd.generate(9, 9)
    forwards, backwards, longest_first = xd.Evaluator(day).costs([day.due, -day.due, -day.duration])
    assert run(1, "due") == (forwards, False)
    assert run(1, "due", "# A comment moves every line.\n") == (forwards, True)
    assert run(-1, "due") == (backwards, False)
    assert run(-1, "duration") == (longest_first, False)


def test_what_a_function_holds_is_part_of_its_description():
    class Method:
        def __init__(self, size):
            self.size = size

        def __call__(self):
            return self.size

    def holding(size):
        return lambda: size

    for make in (Method, holding, partial(partial, by_due_time), lambda size: Method(size).__call__):
        one, same, other = (list(described((make(size),))) for size in ([5, 6], [5, 6], [5, 7]))
        assert one == same != other


def test_instances_of_one_name_are_told_apart(tmp_path):
    other = DAY.replace(transfer_time=30)
    rows = xd.batch([DAY, other, DAY], tmp_path / "r.csv", iterations=0)
    assert [row["instance"] for row in rows] == [DAY.name, f"{DAY.name} (2)"]
    assert [int(row["cost"]) for row in rows] == [xd.solve(day, iterations=0).cost for day in (DAY, other)]


def test_the_summary_is_against_the_best_known_cost(tmp_path, caplog):
    files = INSTANCES / "day-50x50.json", EXAMPLE
    options = {"methods": ["sa", "rg"], "work_limit": 0.1, "traces": tmp_path / "t.csv"}
    rows = xd.batch(files, tmp_path / "r.csv", best_known=INSTANCES / "costs.csv", **options)
    assert "has no best cost for" in caplog.text
    for figures in rows.summary:
        integrals = []
        for file, best in zip(files, (44974, 206), strict=True):
            ends = max(float(row["seconds"]) for row in rows if row["instance"] == str(file))
            own = [
                step
                for step in saved(tmp_path / "t.csv")
                if (step["instance"], step["method"]) == (str(file), figures["method"])
            ]
            steps = [(0, 1), *((float(step["seconds"]), 1 - best / int(step["cost"])) for step in own), (ends, 0)]
            integrals.append(sum(gap * (until - since) for (since, gap), (until, _) in pairwise(steps)))
        assert figures["mean_primal_integral"] == pytest.approx(sum(integrals) / 2, abs=2e-4)
    assert rows.summary[0]["worst_above_best"] == pytest.approx(int(rows[0]["cost"]) / 44974 - 1)


def test_an_experiment_file_has_a_table_for_each_label(tmp_path):
    (tmp_path / "mine.py").write_text("from xdock_fast import moves\n@moves.move\ndef idle(board, job): pass")
    (tmp_path / "best.csv").write_text("Best costs\nInstance;Best cost\nexample-4x3;103,0")
    tables = '[sa]\n[long]\nmethod = "rgts"\nparameter = ["tabu-tenure=9"]\nmoves = "mine.py"\nmax-teams = "2,2"'
    (tmp_path / "study.toml").write_text(tables)
    options = "--experiment", "study.toml", "--iterations", 9, "--best-known", "best.csv"
    run = xdock("batch", EXAMPLE, *options, cwd=tmp_path)
    assert "mean primal integral" in run.stdout
    assert re.findall(r"^(\w+) +1 +0 +100.00", run.stdout, re.MULTILINE) == ["sa", "long"]
    given = {row["method"]: row["options"] for row in saved(tmp_path / "batch.csv")}
    assert given == {"sa": "", "long": "max_teams=2,2 method=rgts moves=['idle'] parameters={'tabu_tenure': 9}"}


@pytest.mark.parametrize(
    ("option", "text", "cause"),
    [
        ("--experiment", "", "it has no label"),
        ("--experiment", "time-limit = 1", "'time-limit' stands outside any label"),
        ("--experiment", "[a]\nmetod = 'rg'", "the label 'a': unknown key 'metod'; did you mean 'method'?"),
        ("--experiment", "[a]\nseed = 1", "the label 'a': it cannot have a seed"),
        ("--experiment", "[a]\nparameters = {rcl_width = 2}", "the label 'a': the method auto does not use"),
        ("--experiment", "[a]\nwithout = 5", "the label 'a': what to do without must be one of"),
        ("--experiment", "[a", "broken TOML"),
        ("--best-known", "name,cost\na,1", "best known costs need a table with the columns"),
        ("--best-known", "instance,best_cost\na,1\nb,-1", "row 3: a cost must be at least 0"),
        ("--best-known", "instance,best_cost\na,1\na,2", "row 3: 'a' already has another"),
        ("--traces", "my,own,data\n", "exists and is not a file of traces"),
    ],
)
def test_a_bad_file_is_named_with_its_cause_and_left_alone(option, text, cause, tmp_path):
    (tmp_path / "given").write_text(text)
    run = xdock("batch", EXAMPLE, option, "given", cwd=tmp_path)
    assert run.returncode == 2
    assert run.stderr.startswith(f"error: given: {cause}")
    assert (tmp_path / "given").read_text() == text


@pytest.mark.parametrize("options", [{"method": "rgts"}, {"seed": 7}])
def test_method_and_seed_are_no_options_of_a_batch(options, tmp_path):
    with pytest.raises(xd.InputError, match=r"methods=.* and seeds="):
        xd.batch(EXAMPLE, tmp_path / "r.csv", **options)
