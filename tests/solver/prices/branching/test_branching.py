"""A false bound is the worst fault there is.

These days are small enough to enumerate, and congested enough to branch.
"""

import json
import math

import numpy as np
import pytest
from hypothesis import given
from support.days import seeds
from support.engine import dock_of, new_context, solve
from support.files import INSTANCES, sample
from support.processes import SameProcess
from support.references import brute_force, brute_force_with_shifts

import xdock_fast as xd
from xdock_fast._request import Options, Request
from xdock_fast._solver.exact import proof
from xdock_fast._solver.moves.first_plan import first_plan
from xdock_fast._solver.prices.branching import tree as tree_module
from xdock_fast._solver.prices.branching.tree import Tree
from xdock_fast._solver.prices.tuning import GRID, TREE
from xdock_fast._solver.problem import Problem

KINDS = ("plain", "breaks", "own breaks", "shifts", "started", "long cells")


def congested_day(seed, kind="plain", count=3, **changes):
    """Every outbound job waits for several inbound ones, all at about the same time."""
    random = np.random.default_rng(seed)
    step = 1 + (kind == "long cells")

    def jobs(due):
        columns = {"duration": random.integers(1, 4 * step, count), "due": random.integers(due, due + count + 1, count)}
        return columns | {
            "tardiness_cost": random.integers(1, 9, count),
            "earliness_cost": random.integers(0, 3, count),
        }

    inbound = jobs(2) | {"release": random.integers(0, count, count)}
    outbound = jobs(4) | {"sources": [random.choice(count, 2, replace=False).tolist() for _ in range(count)]}
    pause = int(random.integers(2, 7))
    settings = {"inbound_teams": 1, "outbound_teams": 1 + seed % 2, "transfer_time": seed % 3 // 2} | {
        "breaks": {"breaks": [xd.Break(pause, pause + 1)]},
        "own breaks": {
            "inbound_teams": 2,
            "breaks": [xd.Break(1, pause, teams=(1,)), xd.Break(pause, 12, "inbound", (2,))],
        },
        "shifts": {
            "inbound_teams": None,
            "outbound_teams": None,
            "shifts": [xd.Shift(0, 9, 1, 1), xd.Shift(3, pause + 2, 1, 0)],
        },
    }.get(kind, {})
    return xd.Instance(inbound, outbound, **settings | changes)


def dock_and_optimum(seed, kind):
    day = congested_day(seed, kind)
    options = {}
    started = {}
    if kind == "started":
        earlier = solve(day, "rg", iterations=0).schedule
        options = {"from_plan": earlier, "now": 2}
        started = {job: (earlier.team[job], start) for job, start in enumerate(earlier.start) if start < 2}
    problem = Problem(Request(day, Options(**options)))
    if kind == "shifts":
        return problem.with_fixed_staff(), brute_force_with_shifts(day)
    return problem.dock, brute_force(day, now=options.get("now", 0), started=started) - problem.sunk_cost


def grown(dock, plan, context, ceiling, most_branchings=math.inf):
    """To the end, with the bound never above the ceiling."""
    tree = Tree(np.arange(len(dock)), dock, plan, context)
    while tree.can_grow() and tree.branchings < most_branchings:
        assert tree.bound() <= ceiling
        subtree = tree.take()
        tree.grow(subtree, context)
        tree.put(subtree, most_bytes=0)
    return tree


@pytest.mark.parametrize("kind", KINDS)
def test_a_tree_ends_at_the_optimum_and_never_passes_it(kind, monkeypatch):
    """It has no heuristics here but at its leaves, so it must keep the node that holds the optimum."""
    try_starts = Tree._try
    branchings = []
    monkeypatch.setattr(TREE, "diving_share", 0)
    monkeypatch.setattr(TREE, "task_work", 0)
    monkeypatch.setattr(Tree, "_try", lambda *_: None)
    settle = Tree._settle

    def settle_after_trying(tree, node, subtree):
        try_starts(tree, node, tree_module.BoardEditor(tree.dock, np.random.default_rng(0)), subtree, new_context())
        settle(tree, node, subtree)

    monkeypatch.setattr(Tree, "_settle", settle_after_trying)
    if kind == "long cells":
        monkeypatch.setattr(GRID, "most_cells", 20)

    @given(seeds)
    def check(seed):
        dock, optimum = dock_and_optimum(seed, kind)
        context = new_context(seed)
        plan = first_plan(dock, context.random)
        tree = grown(
            dock, plan._replace(cost=optimum + 1 + seed % 2), context, optimum, 5 if kind == "long cells" else 60
        )
        assert tree.bound() == optimum or (kind in ("own breaks", "long cells") and tree.bound() < optimum)
        branchings.append(tree.branchings)

    check()
    if len(branchings) > 20:  # the few examples of the pass with bounds checks say nothing of the share
        assert np.count_nonzero(branchings) > len(branchings) / 4


@pytest.fixture
def branchings(monkeypatch):
    counted = []
    branched = tree_module.branched
    monkeypatch.setattr(tree_module, "branched", lambda *given: counted.append(branched(*given)) or counted[-1])
    return counted


@pytest.mark.parametrize("kind", ["plain", "chosen", "breaks", "shifts"])
def test_auto_proves_what_the_integer_model_does(kind, branchings, monkeypatch):
    monkeypatch.setattr(proof, "Child", SameProcess)
    for seed in range(4):
        changes = {"inbound_teams": None, "outbound_teams": None, "team_cost": 150} if kind == "chosen" else {}
        day = congested_day(seed, kind, 6, **changes)
        result = solve(day, iterations=300)
        reference = solve(day, "exact", iterations=0)
        assert result.cost == result.lower_bound == reference.lower_bound
    assert any(branchings)


def test_the_trees_of_separate_rushes_add_up(branchings):
    rush = congested_day(1, count=6)
    one = solve(rush, iterations=300)
    inbound = rush.inbound_count
    sides = [
        {
            key: np.concatenate([column[jobs] + 150 * copy * (key in ("release", "due")) for copy in range(3)])
            for key, column in {
                "release": rush.release,
                "duration": rush.duration,
                "due": rush.due,
                "earliness_cost": rush.earliness_costs,
                "tardiness_cost": rush.tardiness_costs,
            }.items()
        }
        for jobs in (slice(0, inbound), slice(inbound, None))
    ]
    sides[1]["sources"] = [pair + inbound * copy for copy in range(3) for pair in rush.link_source.reshape(-1, 2)]
    three = solve(xd.Instance(*sides, inbound_teams=1, outbound_teams=2), iterations=300)
    assert three.lower_bound == three.cost == 3 * one.lower_bound
    assert any(branchings)


@pytest.mark.parametrize("name", ["classic-32x34", "day-50x50"])
def test_no_tree_loses_the_best_known_plan(name, monkeypatch):
    monkeypatch.setattr(TREE, "diving_share", 0)  # a dive would take the first plan's false cost for true
    dock = dock_of(xd.read(INSTANCES / f"{name}.json"))
    context = new_context()
    best = json.loads((INSTANCES / "plans" / f"{name}.json").read_text())["cost"]
    assert grown(dock, first_plan(dock, context.random)._replace(cost=best + 1), context, best).bound() == best


@given(seeds)
def test_no_plan_starts_a_job_before_its_narrowed_window(seed):
    dock = dock_of(congested_day(seed, count=8, inbound_teams=1 + seed % 3))
    random = np.random.default_rng(seed)
    editor = tree_module.BoardEditor(dock, random)
    assert editor.dispatch(dock.earliest + random.integers(0, 3, len(dock)), dock.home_pool)
    start = editor.plan().start
    part = dock.narrowed(np.maximum(dock.earliest, start - random.integers(0, 4, len(dock))), start)
    assert not dock.is_overbooked(part.earliest, part.latest)


@pytest.mark.parametrize(("case", "iterations"), [("far-due", 60), ("hard-deadline", 16)])
def test_one_odd_job_does_not_spoil_the_rest(case, iterations):
    result = solve(xd.read(sample(f"{case}.json")), iterations=iterations)
    assert result.cost == 9365 >= result.lower_bound >= 9133


@pytest.mark.parametrize("formulation", ["time-indexed", "disjunctive"])
def test_milliseconds_are_proven(formulation):
    result = solve(xd.read(sample("milliseconds.json")), "exact", formulation=formulation, iterations=None)
    assert result.lower_bound == result.cost == 150000100


def test_times_in_seconds_cost_the_bound_little():
    day = xd.generate(40, 40, seed=2, teams=8)
    noise = np.random.default_rng(0).integers(-29, 30, (3, len(day)))
    inbound = day.inbound_count
    columns = {key: getattr(day, key) * 60 + more for key, more in zip(("duration", "due"), noise, strict=False)}
    sides = [
        {key: column[jobs] for key, column in columns.items()} for jobs in (slice(0, inbound), slice(inbound, None))
    ]
    sides[0]["release"] = np.maximum(day.release[:inbound] * 60 + noise[2, :inbound], 0)
    sides[1]["sources"] = [day.link_source[day.link_target == job] for job in range(inbound, len(day))]
    assert math.isclose(
        solve(xd.Instance(*sides, inbound_teams=8, outbound_teams=8), iterations=60).gap, 0, abs_tol=0.015
    )
