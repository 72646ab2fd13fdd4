"""This module holds vectors of 8 float32, which LLVM maps to whatever the processor has.

A job has only a few dozen cells, too few for the loop vectorizer's set-up to pay. Each operation is written twice: its
body is plain NumPy, which runs with the JIT off and is the tests' reference, and its decorator has the LLVM code.
"""

import operator
from collections.abc import Callable
from typing import Any, TypeVar

import numba
import numpy as np
from llvmlite import ir
from numba import extending, types
from numba.core import cgutils
from numpy.typing import NDArray

from .arrays import Count, Singles
from .jit import lowered

Function = TypeVar("Function", bound=Callable[..., Any])
Vector = NDArray[np.floating]

WIDTH = 8  # one register with AVX2, and enough for the band of a job that is decided
_SHIFTS = (1, 2, 4)
_FLOATS = ir.VectorType(ir.FloatType(), WIDTH)
_ZEROS = ir.Constant(_FLOATS, None)
_FUSED = ("contract",)


def in_vectors(cells: Count) -> Count:
    """Round these cells up to whole vectors."""
    return (cells + WIDTH - 1) // WIDTH * WIDTH


def aligned_singles(*counts: int) -> list[Singles]:
    """Return unset arrays from one allocation, for counts in whole vectors.

    Each has room for a vector that starts in its last cell, and no vector of it lies across two cache lines.
    """
    spare = np.empty(sum(counts) + WIDTH * (len(counts) + 1), dtype=np.float32)
    first = -spare.__array_interface__["data"][0] // 4 % WIDTH
    arrays = []
    for count in counts:
        arrays.append(spare[first : first + count + WIDTH])
        first += count + WIDTH
    return arrays


def aligned_zeros(count: int) -> Singles:
    (zeros,) = aligned_singles(count)
    zeros[:] = 0
    return zeros


class _VectorType(types.Type):
    def __init__(self) -> None:
        super().__init__("Vector")


_VECTOR = _VectorType()


@extending.register_model(_VectorType)
class _VectorModel(extending.models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _FLOATS)


def _lowered(result: Any, arguments: tuple[Any, ...], emit: Callable[..., Any]) -> Callable[[Function], Function]:
    """Do as `lowered` does, but `emit` takes no context, and an array with an index comes to it as an address."""

    def emit_in(context: Any, builder: Any, *values: Any) -> Any:
        if arguments[:1] == (_ARRAY,):
            values = _address(context, builder, *values[:2]), *values[2:]
        return emit(builder, *values)

    return lowered(result, arguments, emit_in)


_ARRAY = types.float32[::1]


def _address(context: Any, builder: Any, array: Any, index: Any) -> Any:
    array = context.make_array(_ARRAY)(context, builder, array)
    if numba.config.BOUNDSCHECK:  # type: ignore[attr-defined]
        for place in (index, builder.add(index, index.type(WIDTH - 1))):
            cgutils.do_boundscheck(context, builder, place, array.nitems)
    return builder.bitcast(builder.gep(array.data, [index]), _FLOATS.as_pointer())


def _shuffle(builder: Any, one: Any, other: Any, places: list[int]) -> Any:
    return builder.shuffle_vector(one, other, ir.Constant(ir.VectorType(ir.IntType(32), WIDTH), places))


def _broadcast(builder: Any, number: Any) -> Any:
    return _shuffle(builder, builder.insert_element(_ZEROS, number, ir.IntType(32)(0)), _ZEROS, [0] * WIDTH)


def _pick(builder: Any, one: Any, other: Any, then: Any, otherwise: Any) -> Any:
    return builder.select(builder.fcmp_ordered("<", one, other), then, otherwise)


def _lesser(builder: Any, one: Any, other: Any) -> Any:
    return _pick(builder, one, other, one, other)


def _greater(builder: Any, one: Any, other: Any) -> Any:
    return _pick(builder, other, one, one, other)


def _running(combine: Callable[..., Any]) -> Callable[..., Any]:
    def emit(builder: Any, vector: Any) -> Any:
        for shift in _SHIFTS:
            moved = _shuffle(builder, _ZEROS, vector, list(range(WIDTH - shift, 2 * WIDTH - shift)))
            vector = combine(builder, vector, moved)
        return vector

    return emit


def _least(builder: Any, vector: Any) -> Any:
    for shift in _SHIFTS:
        vector = _lesser(builder, vector, _shuffle(builder, vector, vector, [place ^ shift for place in range(WIDTH)]))
    return vector


_ONE = (_VECTOR,)
_TWO = (_VECTOR, _VECTOR)
_lowered(_VECTOR, _TWO, lambda builder, one, other: builder.fadd(one, other, flags=_FUSED))(operator.add)
_lowered(_VECTOR, _TWO, lambda builder, one, other: builder.fsub(one, other, flags=_FUSED))(operator.sub)
_lowered(_VECTOR, _TWO, lambda builder, one, other: builder.fmul(one, other, flags=_FUSED))(operator.mul)


@_lowered(_VECTOR, (_ARRAY, types.int64), lambda builder, address: builder.load(address, align=4))
def load(array: Singles, index: int) -> Vector:
    return array[index + np.arange(WIDTH)]


@_lowered(
    types.void, (_ARRAY, types.int64, _VECTOR), lambda builder, address, vector: builder.store(vector, address, 4)
)
def store(array: Singles, index: int, vector: Vector) -> None:
    array[index + np.arange(WIDTH)] = vector


@_lowered(_VECTOR, (types.float32,), _broadcast)
def each(number: float) -> Vector:
    return np.full(WIDTH, number, np.float32)


@_lowered(_VECTOR, (), lambda builder: ir.Constant(_FLOATS, list(map(float, range(WIDTH)))))
def places() -> Vector:
    return np.arange(WIDTH, dtype=np.float32)


@_lowered(_VECTOR, (_VECTOR,) * 4, _pick)
def if_less(one: Vector, other: Vector, then: Vector, otherwise: Vector) -> Vector:
    return np.where(one < other, then, otherwise)


@_lowered(_VECTOR, _TWO, _lesser)
def lesser(one: Vector, other: Vector) -> Vector:
    return np.minimum(one, other)


@_lowered(_VECTOR, _TWO, _greater)
def greater(one: Vector, other: Vector) -> Vector:
    return np.maximum(one, other)


@_lowered(_VECTOR, _ONE, _running(lambda builder, one, other: builder.fadd(one, other)))
def running_sum(vector: Vector) -> Vector:
    return np.cumsum(vector)


@_lowered(_VECTOR, _ONE, _running(_greater))
def running_most(vector: Vector) -> Vector:
    """Return the running maximum of numbers that are not negative."""
    return np.maximum.accumulate(vector)


def _beside_least(builder: Any, values: Any, others: Any) -> Any:
    is_least = builder.bitcast(builder.fcmp_ordered("==", values, _least(builder, values)), ir.IntType(WIDTH))
    place = builder.cttz(is_least, ir.IntType(1)(0))
    return builder.extract_element(others, builder.and_(place, place.type(WIDTH - 1)))  # no NaN is the least


@_lowered(types.float32, _TWO, _beside_least)
def beside_least(values: Vector, others: Vector) -> float:
    """Return the entry of `others` in the place of the first least value."""
    return others[values.argmin()]


@_lowered(_VECTOR, _ONE, lambda builder, vector: _shuffle(builder, vector, vector, [WIDTH - 1] * WIDTH))
def each_last(vector: Vector) -> Vector:
    return np.full(WIDTH, vector[-1])


@_lowered(_VECTOR, _TWO, lambda builder, vector, beyond: _shuffle(builder, vector, beyond, list(range(1, WIDTH + 1))))
def moved_down(vector: Vector, beyond: Vector) -> Vector:
    """Return the vector without its first number, and with the first of `beyond` at its end."""
    return np.append(vector[1:], beyond[0])


@_lowered(types.float32, _ONE, lambda builder, vector: builder.extract_element(vector, ir.IntType(32)(0)))
def first_of(vector: Vector) -> float:
    return vector[0]


def _sum(builder: Any, vector: Any) -> Any:
    sums = _running(lambda builder, one, other: builder.fadd(one, other))(builder, vector)
    return builder.extract_element(sums, ir.IntType(32)(WIDTH - 1))


@_lowered(types.float32, _ONE, _sum)
def sum_of(vector: Vector) -> float:
    return np.cumsum(vector)[-1]
