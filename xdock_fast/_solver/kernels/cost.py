"""It holds a job's cost curve in the kernels: the fields that a struct needs for it, its value and its slope."""

from typing import Any, TypeVar

from numba.extending import register_jitable

from ..._model import costs
from .arrays import Structs
from .jit import inline

Time = TypeVar("Time", int, float)

register_jitable(forceinline=True)(costs.tardiness_cost)  # since `late_cost` calls it by its plain name
early_cost = inline(costs.early_cost)
tardiness_cost = inline(costs.tardiness_cost)
late_cost = inline(costs.late_cost)


class Curve:
    """It holds one job's entries of `Curves`. A struct that is to have a cost inherits them."""

    ideal_from: int
    ideal: int
    last_call: int
    early_rate: int
    late_rate: int
    miss_cost: int


def set_curves(jobs: Structs[Any], curves: costs.Curves) -> None:
    """Fill in those of the curves' fields that these structs have."""
    for key, column in curves._asdict().items():
        if key in (jobs.dtype.names or ()):
            jobs[key] = column


@inline
def job_cost(curve: Curve, start: Time) -> Time:
    return early_cost(curve, start) + late_cost(curve, start)


@inline
def slope_after(curve: Curve, start: int) -> int:
    """Return what one unit later adds to the cost, apart from a miss."""
    late = curve.late_rate if start >= curve.ideal else 0
    early = curve.early_rate if start < curve.ideal_from else 0
    return late - early
