import math
import os
import signal
import subprocess
import sys
import threading
import time
from functools import partial

import numpy as np
import pytest
from hypothesis import given
from support.days import random_day, seeds
from support.engine import dock_of
from support.files import EXAMPLE, INSTANCES
from support.processes import SameProcess, children_of, command, needs_posix, wait_until
from support.references import brute_force

import xdock_fast as xd
from xdock_fast._common.child import Child, ChildError
from xdock_fast._model.options import FORMULATIONS
from xdock_fast._solver.dock.staff import StaffRange
from xdock_fast._solver.exact import proof
from xdock_fast._solver.exact.disjunctive import Disjunctive
from xdock_fast._solver.exact.model import Model, Names, solve_model
from xdock_fast._solver.search.incumbent import Incumbent
from xdock_fast._solver.warm_up import warm_up


def proven(day, formulation, iterations):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(proof, "Child", SameProcess)
        result = xd.solve(day, method="exact", formulation=formulation, iterations=iterations, threads=1)
    assert result.status == "optimal"
    return result.cost


@pytest.mark.parametrize("chosen", [False, True], ids=["fixed", "chosen"])
@pytest.mark.parametrize("formulation", FORMULATIONS)
@given(seeds)
def test_each_model_by_itself_agrees_with_brute_force(formulation, chosen, seed):
    day = random_day(seed, 4 if chosen else 5, chosen=chosen, breaks=formulation == "time-indexed" and seed % 2)
    assert proven(day, formulation, iterations=0) == brute_force(day)


@pytest.mark.parametrize("chosen", [False, True], ids=["fixed", "chosen"])
@given(seeds)
def test_dropping_starts_by_their_prices_keeps_the_optimum(chosen, seed):
    """Prices, but no better plan than the first, so that the MILP has to find the optimum among the starts left."""
    day = random_day(seed, 5 - chosen, chosen=chosen, breaks=seed % 2)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Incumbent, "merge", lambda *_: None)
        assert proven(day, "time-indexed", iterations=8) == brute_force(day)


@pytest.mark.parametrize("formulation", FORMULATIONS)
@needs_posix
def test_the_example_is_proven_in_a_child_process(formulation):
    example = xd.read(EXAMPLE)
    for teams, cost in ((None, 206), ("auto", 3809)):
        result = xd.solve(example, method="exact", formulation=formulation, teams=teams, iterations=0)
        assert (result.cost, result.lower_bound) == (cost, cost)
    assert children_of(os.getpid()) == []


def thesis_model(day, teams=None):
    dock = dock_of(day)
    choice = StaffRange.fixed(dock.teams)
    if teams == "auto":
        choice = StaffRange(np.array([1, 1]), np.array([day.inbound_count, day.outbound_count]), np.array([1000, 1000]))
    model = Disjunctive(dock, choice, dock.earliest, dock.latest, chosen=teams == "auto").model
    return model.variable_count, model.row_count, model.arrays()[2].nnz


def test_the_example_has_71_variables_and_99_constraints():
    assert thesis_model(xd.read(EXAMPLE))[:2] == (71, 99)


@pytest.mark.parametrize(
    ("n", "m", "big_n", "big_m", "variables", "constraints", "entries"),
    [
        (4, 2, 3, 2, 71, (93, 102), (297, 315)),
        (5, 3, 4, 3, 150, (219, 235), (739, 771)),
        (10, 2, 11, 3, 626, (1083, 1182), (3718, 3916)),
        (15, 3, 14, 2, 1154, (2075, 2271), (7161, 7553)),
        (20, 8, 18, 7, 5582, (10478, 10820), (36730, 37414)),
        (24, 11, 25, 12, 13983, (26691, 27266), (93689, 94839)),
    ],
)
def test_sizes_follow_table_2_1(n, m, big_n, big_m, variables, constraints, entries):
    for case, fan_in in enumerate((1, n)):
        outbound = {"duration": [2] * big_n, "due": [9] * big_n, "sources": [range(fan_in)] * big_n}
        day = xd.Instance({"duration": [3] * n, "due": [5] * n}, outbound, inbound_teams=m, outbound_teams=big_m)
        assert thesis_model(day) == (variables, constraints[case], entries[case])
        cubes = n**3 + big_n**3
        squares = n**2 + big_n**2
        assert thesis_model(day, "auto")[:2] == (
            cubes + 4 * (n + big_n),
            3 * n + 2 * big_n - squares + 2 * cubes + fan_in * big_n,
        )


def block(size):
    return Names("x", numbers=(np.arange(size),))


@pytest.mark.parametrize(("known", "bound"), [(100, 16), (17, 16), (16, 16), (12, 12)])
def test_the_bound_is_the_optimum_or_the_cut_off(known, bound):
    model = Model()
    model.constant = 4
    chosen = model.variables(block(3), cost=[6, 6, 9])
    model.add(model.rows(block(1), low=1.5), chosen)
    outcome = solve_model(model, known, math.inf)
    assert outcome.bound == bound
    assert known <= 16 or outcome.values.tolist() == [1, 1, 0]


@pytest.mark.parametrize("formulation", FORMULATIONS)
def test_a_model_too_large_is_refused(formulation):
    with pytest.raises(xd.InputError, match=r"too large.*--method auto"):
        xd.solve(xd.read(INSTANCES / "week-2500x2500.json"), method="exact", formulation=formulation)


def test_the_disjunctive_model_refuses_breaks():
    with pytest.raises(xd.InputError, match="cannot express breaks"):
        xd.solve(xd.read(EXAMPLE, breaks=["3-4"]), method="exact", formulation="disjunctive")


@needs_posix
def test_the_time_limit_leaves_a_plan_a_bound_and_no_process(monkeypatch):
    """The model's task is deaf, so only the engine can end its child."""
    released = threading.Event()
    children = []

    def deaf(proof, candidates, child, context):
        children.append(child)
        released.wait(60)

    monkeypatch.setattr(proof.Proof, "_prove", deaf)
    day = xd.read(INSTANCES / "tight-100x100.json")
    result = xd.solve(day, method="exact", iterations=1, time_limit=3600, stop=lambda _: bool(children))
    left = children_of(os.getpid())
    released.set()
    assert 0 < result.lower_bound < result.cost
    assert (len(children), left) == (1, [])


def test_a_child_that_ignores_its_limit_is_ended():
    child = Child()
    assert child.call(np.add, 2, 3, must_stop=lambda: False) == 5
    with pytest.raises(ChildError):
        child.call(time.sleep, 3600, must_stop=lambda: True)
    assert not child.is_alive()


@pytest.mark.parametrize("ending", [signal.SIGINT, getattr(signal, "SIGKILL", None)])
@needs_posix
def test_highs_ends_with_its_parent(ending, tmp_path):
    plan = tmp_path / "plan.json"
    arguments = ("solve", INSTANCES / "classic-40x38.json", "--method", "exact", "--formulation", "disjunctive")
    # Compile first, or the child found below may be a compiler and not HiGHS.
    warm_up("rgts")
    parent = subprocess.Popen(
        command(*arguments, "--time-limit", 600, "--output", plan),
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    (child,) = wait_until(lambda: children_of(parent.pid))
    time.sleep(0.5)
    parent.send_signal(ending)
    assert parent.wait(60) == (0 if ending == signal.SIGINT else -ending)
    assert plan.exists() == (ending == signal.SIGINT)
    wait_until(
        lambda: (
            b"_common.child"
            not in subprocess.run(["ps", "-o", "args=", "-ww", "-p", str(child)], capture_output=True).stdout
        ),
        30,
    )


def test_a_work_limit_is_charged_for_highs_and_keeps_out_a_model_past_it(monkeypatch, caplog):
    monkeypatch.setattr(proof, "Child", SameProcess)
    solve = partial(xd.solve, xd.read(EXAMPLE), method="exact", formulation="disjunctive", iterations=0, threads=1)
    first, again = solve(work_limit=10), solve(work_limit=10)
    assert (first.status, first.schedule, first.work) == ("optimal", again.schedule, again.work)
    assert "too large" not in caplog.text
    short = solve(work_limit=first.work / 2)
    assert (short.status, short.stopped_by) == ("feasible", "work limit")
    assert "too large" in caplog.text


def test_a_script_needs_no_main_guard(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        f"import xdock_fast as xd\nprint(xd.solve(xd.read({str(EXAMPLE)!r}), method='exact', iterations=0).lower_bound)"
    )
    assert subprocess.run([sys.executable, script], capture_output=True, text=True, timeout=300).stdout == "206\n"


def test_highs_bound_is_kept_when_it_has_found_nothing():
    """A market split: hard to solve, but its relaxation has a bound at once."""
    model = Model()
    factors = np.random.default_rng(0).integers(0, 100, (5, 40))
    halves = factors.sum(axis=1) // 2
    model.add(model.rows(block(5), halves, halves)[:, None], model.variables(block(40), cost=1), factors)
    outcome = solve_model(model, 40, math.inf, only_proving=True, most_nodes=20)
    assert outcome.values is None
    assert 10 < outcome.bound < 40
    assert 0 < outcome.nodes <= 20
