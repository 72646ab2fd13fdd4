import numpy as np
from hypothesis import given
from scipy.optimize import linprog
from support.days import random_day, seeds
from support.engine import checked_cost, dock_of

from xdock_fast._solver.moves.editor import BoardEditor


def best_cost_of_sequences(editor):
    """Variables: each node's start, then each job's cost."""
    dock = editor.dock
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
        for rate in (dock.late_rate[job], -dock.early_rate[job]):
            at_most(rate * dock.ideal[job], (job, rate), (len(nodes) + job, -1))
    bounds = [(0, 0) if end else (node.earliest, node.latest) for node, end in zip(nodes, is_end, strict=True)]
    return linprog(np.arange(size) >= len(nodes), rows, limits, bounds=bounds + [(0, None)] * len(dock)).fun


@given(seeds)
def test_exact_timing_equals_linprog(seed):
    day = random_day(seed, 24, breaks=seed % 3 == 0, scale=1 + seed % 5)
    random = np.random.default_rng(seed)
    dock = dock_of(day)
    editor = BoardEditor(dock, random)
    assert editor.dispatch(dock.best_start - random.integers(0, 20, len(dock)), dock.home_pool)
    expected = best_cost_of_sequences(editor)
    editor.time_exactly()
    assert checked_cost(day, dock, editor.plan()) == editor.plan().cost == round(expected)
