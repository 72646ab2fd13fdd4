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
    Records = list  # only ever subscripted, in annotations

_DTYPES: dict[type, np.dtype] = {}


def record(fields: type[Record]) -> type[Record]:
    """Declares a record: each `int` of the class is an int64 field, each `float` a float64, each `Single` a float32."""
    kinds = {int: np.int64, float: np.float64, Single: np.float32}
    layout = np.dtype([(name, kinds[kind]) for name, kind in fields.__annotations__.items()], align=True)
    _DTYPES[fields] = np.dtype((np.record, layout))
    return fields


def blank(fields: type[Record], count: int = 1) -> "Records[Record]":
    """This many records, all zero."""
    return np.zeros(count, _DTYPES[fields])  # type: ignore[return-value]


def copied(records: "Records[Record]") -> "Records[Record]":
    """NumPy would copy them field by field, many times slower."""
    return records.view(np.int64).copy().view(records.dtype)
