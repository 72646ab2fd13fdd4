"""This module writes a model in free MPS, in the plain form on which solvers agree."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .model import Model, Names

_LONGEST_LABEL = 40  # so that a name with two stays far below the 255 characters that solvers allow
_OBJECTIVE = "cost"
_CONSTANT = "constant"  # a variable fixed at 1, since solvers disagree on the sign of an objective's right-hand side


def plain(text: str) -> str:
    """Write the text as a word that any solver reads whole."""
    return re.sub(r"[^A-Za-z0-9_.-]", "_", text[:_LONGEST_LABEL])


def job_labels(ids: Sequence[str]) -> list[str]:
    """An id that has to be changed, or that both sides have, gets `#` and its job's place. So no two are alike."""
    uses = Counter(ids)
    return [
        name if plain(name) == name and uses[name] == 1 else f"{plain(name)}#{place}"
        for place, name in enumerate(ids, 1)
    ]


def _spelt(blocks: Iterable[Names], labels: Sequence[str]) -> list[str]:
    label_of = np.array(labels, dtype=object)
    names: list[str] = []
    for block in blocks:
        keys = [label_of[jobs] for jobs in block.jobs] + [numbers.astype(str) for numbers in block.numbers]
        columns = [np.broadcast_to(key, block.shape).ravel().tolist() for key in keys]
        names += (f"{block.kind}({','.join(key)})" for key in zip(*columns, strict=True)) if keys else [block.kind]
    return names


def _rows(names: list[str], limits: NDArray[np.float64]) -> Iterator[str]:
    yield "ROWS"
    yield f" N {_OBJECTIVE}"
    for name, low, high in zip(names, *limits.tolist(), strict=True):
        assert low == high or math.isinf(low) != math.isinf(high), "no model has a range"
        sense = "E" if low == high else "L" if math.isinf(low) else "G"
        yield f" {sense} {name}"


def _columns(names: list[str], row_names: list[str], costs: NDArray[np.float64], matrix: Any) -> Iterator[str]:
    rows = matrix.indices.tolist()
    factors = matrix.data.astype(np.int64).tolist()
    yield " whole_numbers 'MARKER' 'INTORG'"
    for name, cost, (first, end) in zip(names, costs.tolist(), pairwise(matrix.indptr.tolist()), strict=True):
        if cost or first == end:  # a variable exists only if it has a line
            yield f" {name} {_OBJECTIVE} {cost:.0f}"
        yield from (f" {name} {row_names[rows[entry]]} {factors[entry]}" for entry in range(first, end))
    yield " whole_numbers_end 'MARKER' 'INTEND'"


def _right_hand_sides(names: list[str], limits: NDArray[np.float64]) -> Iterator[str]:
    low, high = limits
    values = np.where(np.isinf(low), high, low).tolist()
    return (f" limit {name} {value:.0f}" for name, value in zip(names, values, strict=True) if value)


def _bounds(names: list[str], lows: NDArray[np.float64], highs: NDArray[np.float64]) -> Iterator[str]:
    """Every variable gets an upper one, since some solvers take a whole number without one for a binary."""
    for name, low, high in zip(names, lows.tolist(), highs.tolist(), strict=True):
        if low == high:
            yield f" FX bound {name} {low:.0f}"
            continue
        if low:
            yield f" LO bound {name} {low:.0f}"
        yield f" PL bound {name}" if math.isinf(high) else f" UP bound {name} {high:.0f}"


def mps_bytes(model: Model, title: str, ids: Sequence[str], comments: Iterable[str]) -> bytes:
    """All the model's numbers are whole."""
    labels = job_labels(ids)
    names = _spelt(model.variable_names, labels)
    row_names = _spelt(model.row_names, labels)
    (lows, highs, costs), limits, matrix = model.arrays()
    has_constant = model.constant != 0
    lines = chain(
        (f"* {comment}" for comment in comments),
        [f"NAME {plain(title) or 'day'} FREE"],  # or CBC takes some lines for fixed columns
        _rows(row_names, limits),
        ["COLUMNS"],
        _columns(names, row_names, costs, matrix),
        [f" {_CONSTANT} {_OBJECTIVE} {model.constant}"] if has_constant else [],
        ["RHS"],
        _right_hand_sides(row_names, limits),
        ["BOUNDS"],
        _bounds(names, lows, highs),
        [f" FX bound {_CONSTANT} 1"] if has_constant else [],
        ["ENDATA", ""],
    )
    return "\n".join(lines).encode("ascii")
