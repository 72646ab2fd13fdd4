"""Kernels take these kinds of array. A struct keeps related fields in one place, and argument lists short."""

from operator import itemgetter, setitem
from typing import TYPE_CHECKING, Any, Generic, Self, TypeVar, get_type_hints, overload

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]
Floats = NDArray[np.float64]
Singles = NDArray[np.float32]  # where speed counts for more than the last digits

Count = TypeVar("Count", int, Ints)  # one, or an array of them
Struct = TypeVar("Struct")

if TYPE_CHECKING:
    Single = float
    Index = int

    class Structs(np.ndarray[Any, Any], Generic[Struct]):
        """In this array of the structs that a class describes, a position gives one struct, and a name one column."""

        @overload  # type: ignore[override]
        def __getitem__(self, key: int | np.integer) -> Struct: ...
        @overload
        def __getitem__(self, key: str) -> NDArray[Any]: ...
        @overload
        def __getitem__(self, key: slice | Ints | Flags) -> Self: ...
        def __getitem__(self, key: Any) -> Any: ...

else:
    Single = np.float32
    Index = np.int32
    Structs = list  # only ever subscripted, in annotations

_DTYPES: dict[type, np.dtype] = {}


def _field(name: str) -> property:
    """Return a struct's field as an attribute, which `np.record` would look up twenty times more slowly."""
    return property(itemgetter(name), lambda record, value: setitem(record, name, value))


def struct(fields: type[Struct]) -> type[Struct]:
    """Declare a struct. An `int` or a `float` of the class has 64 bits, and an `Index` or a `Single` has 32."""
    kinds = {int: np.int64, float: np.float64, Index: np.int32, Single: np.float32}
    layout = np.dtype([(name, kinds[kind]) for name, kind in get_type_hints(fields).items()], align=True)
    record = type(fields.__name__, (np.void,), {name: _field(name) for name in get_type_hints(fields)})
    _DTYPES[fields] = np.dtype((record, layout))
    return fields


def blank(fields: type[Struct], count: int = 1) -> "Structs[Struct]":
    """Return this many structs, all zero."""
    return np.zeros(count, _DTYPES[fields])  # type: ignore[return-value]


def copied(structs: "Structs[Struct]") -> "Structs[Struct]":
    """Copy structs as whole numbers, since NumPy would copy them field by field, many times slower."""
    return structs.view(np.int64).copy().view(structs.dtype)
