"""The vector operations against their own plain bodies, and the projection against SciPy's."""

import numba
import numpy as np
import pytest
from hypothesis import given
from scipy.optimize import isotonic_regression
from support.days import seeds

from xdock_fast._solver.kernels import simd
from xdock_fast._solver.kernels.arrays import blank
from xdock_fast._solver.kernels.infinity import INFINITE
from xdock_fast._solver.kernels.prices.primal_dual import iterate
from xdock_fast._solver.kernels.prices.state import (
    Band,
    Bands,
    CrewSize,
    CrewSizes,
    GridCrossing,
    GridLink,
    Snapshot,
    TeamTime,
    Workspace,
)
from xdock_fast._solver.kernels.simd import WIDTH, load, store


def every_operation(given, found):
    one = load(given, 1)
    other = load(given, 20)
    store(found, 0, one * other - simd.each(simd.first_of(one)) + simd.places())
    store(found, WIDTH, simd.if_less(one, other, simd.lesser(one, other), simd.greater(one, simd.each(0))))
    store(found, 2 * WIDTH, simd.running_sum(one))
    store(found, 3 * WIDTH, simd.running_most(one * one))
    store(found, 4 * WIDTH, simd.each(simd.beside_least(one, other)) + simd.each_last(other))


COMPILED = numba.njit(every_operation)


@given(seeds)
def test_compiled_vectors_agree_with_numpy(seed):
    values = np.random.default_rng(seed).normal(size=40).astype("f")
    plain, fast = np.zeros((2, 5 * WIDTH), "f")
    every_operation(values, plain)
    COMPILED(values, fast)
    assert fast == pytest.approx(plain, abs=1e-5)


@pytest.mark.skipif(not numba.config.BOUNDSCHECK, reason="runs in the pass with bounds checks")
def test_vectors_are_bounds_checked():
    with pytest.raises(IndexError):
        COMPILED(np.zeros(20 + WIDTH - 1, "f"), np.zeros(5 * WIDTH, "f"))


@given(seeds)
def test_a_stride_of_steps_agrees_with_isotonic_regression(seed):
    """With room for everyone there are no prices, and each step is a projected gradient step.

    A cell in which no start is allowed is pooled with the one before it.
    """
    random = np.random.default_rng(seed)
    jobs = blank(Band, 40)
    jobs["last"] = random.integers(1, 70, 40)
    jobs["length"] = (jobs["last"] // WIDTH + 1) * WIDTH
    jobs["offset"] = np.cumsum(jobs["length"]) - jobs["length"]
    jobs["width"] = 1
    jobs["load"] = 1
    jobs["step"] = 0.1
    cells = int(jobs["length"].sum())
    started, pull, ahead, sums, rises = np.zeros((5, cells + WIDTH), "f")
    slope = (random.normal(size=cells + WIDTH) + np.sin(np.arange(cells + WIDTH) / 9)).astype("f")
    price, use, step, correction = np.zeros((4, 96), "f")
    nothing = np.zeros(0, "f")
    jobs["is_barred"] = np.arange(40) % 2
    barred = np.where(random.random(cells + WIDTH) < 0.3, INFINITE, 0).astype("f")
    barred[jobs["offset"]] = barred[jobs["offset"] + jobs["last"]] = 0
    work = Workspace(slope, pull, ahead, barred, sums, rises, *np.zeros((2, 2 * cells), int), np.zeros(0, int))
    teams = TeamTime(price, np.full(96, 1e3, "f"), use, step, correction, np.ones(96))
    iterate(
        Bands(jobs, blank(GridLink, 0), started, nothing, blank(GridCrossing, 0)),
        work,
        teams,
        CrewSizes(blank(CrewSize, 0), nothing),
        Snapshot(nothing, nothing, nothing),
        1.0,
        0.0,
        (0, 8),
    )
    for job in jobs:
        own = slice(job.offset, job.offset + job.last)
        expected = np.zeros(job.last)
        pool = np.cumsum(barred[own] * job.is_barred == 0) - 1
        for reach in [1.5] * 7 + [1]:
            means = np.bincount(pool, expected - 0.1 * slope[own]) / np.bincount(pool)
            projected = isotonic_regression(means, weights=np.bincount(pool)).x.clip(0, 1)[pool]
            expected = np.where(projected > 0, expected + reach * (projected - expected), 0)
        assert started[own] == pytest.approx(expected, abs=2e-3)
