import numpy as np
from hypothesis import given
from scipy.optimize import linprog
from support.days import random_day, seeds
from support.engine import checked_cost, dock_of

from xdock_fast._solver.moves.editor import BoardEditor


def best_cost_of_sequences(editor):
    """Variables: each node's start, then each job's cost. A job that makes its last call is held to it."""
    dock = editor.dock
    curves = dock.curves
    nodes = editor.board.nodes
    size = len(nodes) + len(dock)
    rows = []
    limits = []

    def at_most(limit, *terms):
        rows.append(np.zeros(size))
        for variable, factor in terms:
            rows[-1][variable] += factor
        limits.append(limit)

    is_end = np.abs(nodes["start"]) >= 2**60
    for node in np.flatnonzero(~is_end):
        if not is_end[nodes[node].next]:
            at_most(-nodes[node].duration, (node, 1), (nodes[node].next, -1))
    for source, target in zip(dock.source, dock.target, strict=True):
        at_most(-dock.duration[source] - dock.transfer, (source, 1), (target, -1))
    for job in range(len(dock)):
        for rate, corner in ((curves.late_rate, curves.ideal), (-curves.early_rate, curves.ideal_from)):
            at_most(rate[job] * corner[job], (job, rate[job]), (len(nodes) + job, -1))
        if nodes[job].start <= curves.last_call[job] < nodes[job].latest:
            at_most(curves.last_call[job], (job, 1))
    misses = curves.miss_cost[nodes["start"][: len(dock)] > curves.last_call].sum()
    bounds = [(0, 0) if end else (node.earliest, node.latest) for node, end in zip(nodes, is_end, strict=True)]
    return misses + linprog(np.arange(size) >= len(nodes), rows, limits, bounds=bounds + [(0, None)] * len(dock)).fun


@given(seeds)
def test_exact_timing_equals_linprog(seed):
    day = random_day(seed, 24, breaks=seed % 3 == 0, scale=1 + seed % 5)
    random = np.random.default_rng(seed)
    dock = dock_of(day)
    editor = BoardEditor(dock, random)
    assert editor.dispatch(dock.best_start - random.integers(0, 20, len(dock)), dock.home_pool)
    at_first = best_cost_of_sequences(editor)
    editor.time_exactly()
    expected = best_cost_of_sequences(editor)
    assert round(expected) <= round(at_first) or day.miss_costs.any()
    assert checked_cost(day, dock, editor.plan()) == editor.plan().cost == round(expected)
