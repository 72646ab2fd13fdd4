"""The kinds of array that kernels take. A record keeps related fields in one place, and argument lists short."""

from typing import TYPE_CHECKING, Any, Generic, Self, TypeVar, overload

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]
Floats = NDArray[np.float64]
Singles = NDArray[np.float32]  # where speed counts for more than the last digits

Record = TypeVar("Record")

if TYPE_CHECKING:
    Single = float
    Index = int

    class Records(np.ndarray[Any, Any], Generic[Record]):
        """An array of the records that a class describes: a position gives one record, and a name one column."""

        @overload  # type: ignore[override]
        def __getitem__(self, key: int | np.integer) -> Record: ...
        @overload
        def __getitem__(self, key: str) -> NDArray[Any]: ...
        @overload
        def __getitem__(self, key: slice | Ints | Flags) -> Self: ...
        def __getitem__(self, key: Any) -> Any: ...

else:
    Single = np.float32
    Index = np.int32
    Records = list  # only ever subscripted, in annotations

_DTYPES: dict[type, np.dtype] = {}
_CACHE_LINE = 64  # bytes


def record(fields: type[Record]) -> type[Record]:
    """Declares a record. An `int` or a `float` of the class has 64 bits, and an `Index` or a `Single` has 32."""
    kinds = {int: np.int64, float: np.float64, Index: np.int32, Single: np.float32}
    layout = np.dtype([(name, kinds[kind]) for name, kind in fields.__annotations__.items()], align=True)
    _DTYPES[fields] = np.dtype((np.record, layout))
    return fields


def blank(fields: type[Record], count: int = 1) -> "Records[Record]":
    """This many records, all zero."""
    return np.zeros(count, _DTYPES[fields])  # type: ignore[return-value]


def aligned(fields: type[Record], count: int) -> "Records[Record]":
    """Unset records, of which the first begins a cache line."""
    size = count * _DTYPES[fields].itemsize
    spare = np.empty(size + _CACHE_LINE, dtype=np.uint8)
    skip = -spare.__array_interface__["data"][0] % _CACHE_LINE
    return spare[skip : skip + size].view(_DTYPES[fields])  # type: ignore[return-value]


def copied(records: "Records[Record]") -> "Records[Record]":
    """NumPy would copy them field by field, many times slower."""
    return records.view(np.int64).copy().view(records.dtype)
