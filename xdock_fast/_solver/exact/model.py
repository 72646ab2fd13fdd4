"""A sparse integer model is built from whole arrays at a time, and solved by `scipy.optimize.milp`.

The child process imports this file, so it stays clear of numba.
"""

import math
import os
import re
import time
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from tempfile import TemporaryFile
from typing import IO, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..kernels.arrays import Ints

_OPTIMAL, _LIMIT, _INFEASIBLE = range(3)  # statuses of `milp`
_ABSOLUTE_DOUBT = 1e-3  # steps of cost: HiGHS's tolerances are 1e-6 and finer
_RELATIVE_DOUBT = 1e-9  # of the bound or the largest cost, for what rounding adds to that
_MOST_NODES = 2**31  # HiGHS takes no higher limit
_NO_HEURISTICS = {
    "mip_heuristic_effort": 0.0,
    **{f"mip_heuristic_run_{name}": False for name in ("rins", "rens", "root_reduced_cost", "feasibility_jump")},
}


class Names(NamedTuple):
    """These name a block of variables or rows, such as `works(I1,2)`. The keys are broadcast to the block's shape."""

    kind: str
    jobs: tuple[Ints, ...] = ()
    numbers: tuple[Ints, ...] = ()

    @property
    def shape(self) -> tuple[int, ...]:
        return np.broadcast_shapes(*(np.shape(key) for key in (*self.jobs, *self.numbers)))


def _block(first: int, names: Names) -> Ints:
    return first + np.arange(math.prod(names.shape), dtype=np.int64).reshape(names.shape)


def _columns(names: Names, *values: ArrayLike) -> NDArray[np.float64]:
    return np.array([np.broadcast_to(value, names.shape).ravel() for value in values], float)


class Model:
    """It minimizes over whole-number variables. `constant` is added to the objective."""

    def __init__(self) -> None:
        self.variable_count = 0
        self.row_count = 0
        self.constant = 0
        self.variable_names: list[Names] = []
        self.row_names: list[Names] = []
        self._variables: list[NDArray[np.float64]] = []
        self._rows: list[NDArray[np.float64]] = []
        self._entries: list[list[Any]] = []

    def variables(self, names: Names, low: ArrayLike = 0, high: ArrayLike = 1, cost: ArrayLike = 0) -> Ints:
        index = _block(self.variable_count, names)
        self.variable_names.append(names)
        self._variables.append(_columns(names, low, high, cost))
        self.variable_count += index.size
        return index

    def rows(self, names: Names, low: ArrayLike = -math.inf, high: ArrayLike = math.inf) -> Ints:
        index = _block(self.row_count, names)
        self.row_names.append(names)
        self._rows.append(_columns(names, low, high))
        self.row_count += index.size
        return index

    def add(self, rows: ArrayLike, variables: ArrayLike, factor: ArrayLike = 1) -> None:
        """Add terms, broadcast against each other. A negative variable stands for one that is always 0."""
        parts = np.broadcast_arrays(rows, variables, factor)
        self._entries.append([part[parts[1] >= 0] for part in parts])

    def require(
        self, names: Names, *terms: tuple[ArrayLike, Ints], low: ArrayLike = -math.inf, high: ArrayLike = math.inf
    ) -> None:
        """Add one row for each name. The terms are pairs of factor and variable."""
        rows = self.rows(names, low, high)
        for factor, variables in terms:
            self.add(rows, variables, factor)

    @property
    def entry_count(self) -> int:
        return sum(len(rows) for rows, _, _ in self._entries)

    def arrays(self) -> tuple[NDArray[np.float64], NDArray[np.float64], Any]:
        """Return the variables' limits and costs, the rows' limits, and the matrix."""
        from scipy.sparse import csc_array

        rows, variables, factors = (np.concatenate(parts) for parts in zip(*self._entries, strict=True))
        matrix = csc_array((factors.astype(float), (rows, variables)), shape=(self.row_count, self.variable_count))
        matrix.eliminate_zeros()
        return np.hstack(self._variables), np.hstack(self._rows), matrix


class Outcome(NamedTuple):
    values: Ints | None  # the best solution found
    bound: int  # no solution costs less
    nodes: int = 0  # in the tree of the search


@contextmanager
def _catching_output() -> Iterator[IO[bytes]]:
    """What this process's C code prints meanwhile goes to a file."""
    usual = os.dup(1)
    with TemporaryFile() as log:
        os.dup2(log.fileno(), 1)
        try:
            yield log
        finally:
            os.dup2(usual, 1)
            os.close(usual)


def _logged(log: IO[bytes], figure: str, otherwise: float) -> float:
    """SciPy passes no figures on when HiGHS has found no solution, which the cut-off makes the usual case."""
    log.seek(0)
    _, heading, report = log.read().decode(errors="replace").rpartition("Solving report")
    found = re.search(rf"{figure} +(-?\d[\d.e+-]*)\s", report) if heading else None
    return float(found[1]) if found else otherwise


def solve_model(
    model: Model, known_cost: int, ends_at: float, only_proving: bool = False, most_nodes: float = math.inf
) -> Outcome:
    """Look for a solution that beats `known_cost`, until the wall clock shows `ends_at` or the nodes run out.

    `only_proving` says that there is probably none, so that HiGHS's own heuristics would be wasted. HiGHS's bound holds
    for the solutions below the cut-off, and all others cost at least `known_cost`, so the smaller of the two is true.
    """
    from scipy.optimize import Bounds, LinearConstraint, milp

    (low, high, cost), (row_low, row_high), matrix = model.arrays()
    # Whole multiples of one step let HiGHS round its bounds up, and keep its numbers small.
    step = int(np.gcd.reduce(cost.astype(np.int64))) or 1
    cutoff = (known_cost - 1 - model.constant) // step
    options: dict[str, Any] = {"disp": True, "mip_rel_gap": 0, "objective_bound": cutoff + 0.5}
    if math.isfinite(ends_at):
        options["time_limit"] = max(0.01, ends_at - time.time())
    if most_nodes < _MOST_NODES:
        options["node_limit"] = max(1, int(most_nodes))
    with warnings.catch_warnings(), _catching_output() as log:
        warnings.filterwarnings("ignore", "Unrecognized options")  # SciPy hands them to HiGHS as they are
        limits = {"bounds": Bounds(low, high), "constraints": LinearConstraint(matrix, row_low, row_high)}
        attempt = partial(milp, cost / step, integrality=np.ones(len(cost)), **limits)
        try:
            found = attempt(options=options | _NO_HEURISTICS if only_proving else dict(options))
        except AttributeError:  # this SciPy does not pass one of those options on
            found = attempt(options=options)
        dual_bound = _logged(log, "Dual bound", -math.inf) if found.mip_dual_bound is None else found.mip_dual_bound
        nodes = int(_logged(log, "Nodes", 0))
    values = None if found.x is None else np.rint(found.x).astype(np.int64)
    is_sound = found.status in (_OPTIMAL, _LIMIT) or nodes >= options.get("node_limit", math.inf)  # that has no status
    if found.status == _INFEASIBLE and "infeasible" in found.message.lower():  # a malformed model has this status too
        steps = cutoff + 1.0
    elif is_sound and math.isfinite(dual_bound):
        steps = min(dual_bound, cutoff + 1.0)
    else:
        return Outcome(values, 0, nodes)
    # HiGHS works to tolerances. Where they could hide a whole step, the bound gives that much away.
    size = max(abs(steps), float(np.abs(cost).max()) / step)
    doubt = _ABSOLUTE_DOUBT + _RELATIVE_DOUBT * size
    bound = model.constant + step * math.ceil(steps - doubt)
    return Outcome(values, min(known_cost, bound), nodes)
