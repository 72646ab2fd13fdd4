"""Jobs go in and out of JSON as columns, with msgspec, which is several times quicker than a dict for each job.

Reading gives up on a file that is not regular, as with a mistake, a repeated key or 6.0 for 6. The standard library
then reads it, so that there is one source of error messages.
"""

import json
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from itertools import islice, repeat
from operator import attrgetter
from types import GenericAlias
from typing import Any, NamedTuple, cast

import msgspec
import numpy as np

from .._common.values import Ints
from .._model.jobs import SIDES, RowColumns
from .._model.past.records import ACTUAL_TIMES

_ABSENT: Any = None  # a default is not held to its field's type, while a null in the file is
_TEXTS = {"id", "sources", "status"}
_NEEDED = {"duration", "due", "team", "start"}
_BATCH_ROWS = 2000  # written at once, within the processor's cache
_BATCH_BYTES = 2**18  # searched at once, for the same reason


class _Row(msgspec.Struct, forbid_unknown_fields=True, omit_defaults=True, gc=False):
    id: str


class _InboundRow(_Row):
    release: int = _ABSENT
    duration: int = _ABSENT
    due: int = _ABSENT
    earliness_cost: int = _ABSENT
    tardiness_cost: int = _ABSENT


class _OutboundRow(_InboundRow):
    sources: tuple[str, ...] = _ABSENT


def _with_rare_keys(row: type[_Row]) -> type[_Row]:
    numbers = "due_from", "last_call", "miss_cost", *ACTUAL_TIMES
    fields = [*((key, int, _ABSENT) for key in numbers), ("status", str, _ABSENT)]
    return cast(type[_Row], msgspec.defstruct(f"Whole{row.__name__}", fields, bases=(row,)))


class _PlanRow(_Row):
    team: int = _ABSENT
    start: int = _ABSENT
    end: int = _ABSENT
    rank: int = _ABSENT
    not_before: int = _ABSENT


# The first that fits is used, since few large files have the rare keys and each field takes time.
_ROWS: dict[str, dict[str, list[type[_Row]]]] = {
    "xdock-instance": {
        "inbound": [_InboundRow, _with_rare_keys(_InboundRow)],
        "outbound": [_OutboundRow, _with_rare_keys(_OutboundRow)],
    },
    "xdock-plan": {side: [_PlanRow] for side in SIDES},
}


def _lines(rows: list[_Row]) -> bytes:
    """Put each row after a line break, with commas between."""
    text = msgspec.json.format(msgspec.json.encode(rows), indent=0)
    text = b"\n  " + text[1:-1].replace(b' {"id": ', b'\n  {"id": ')  # not within an id, whose quotes are escaped
    if text.isascii() and b"\x7f" not in text:
        return text
    return re.sub(r"[^\0-~]+", lambda found: json.dumps(found[0])[1:-1], text.decode()).encode()


def side_pieces(kind: str, side: str, columns: Mapping[str, Iterable[Any]]) -> Iterator[bytes]:
    """Yield a list in ASCII with a line for each job, so that files compare and edit well. A None is left out."""
    row = next(row for row in _ROWS[kind][side] if columns.keys() <= set(row.__struct_fields__))
    rows = map(row, *(columns.get(key, repeat(_ABSENT)) for key in row.__struct_fields__))
    yield b"["
    separator = b""
    while batch := list(islice(rows, _BATCH_ROWS)):
        yield separator + _lines(batch)
        separator = b","
    yield b"]"


class Parts(NamedTuple):
    rest: bytes  # the document without its jobs
    sides: dict[str, RowColumns]


def _colons(text: Any) -> int:
    codes = np.frombuffer(text, np.uint8)
    batches = (codes[first : first + _BATCH_BYTES] for first in range(0, len(codes), _BATCH_BYTES))
    return sum(int(np.count_nonzero(batch == ord(":"))) for batch in batches)


def _colons_in_text(columns: RowColumns) -> int:
    sources = map("".join, filter(None, columns.values.get("sources", ())))
    return "".join(columns.values["id"]).count(":") + "".join(sources).count(":")


def _column(rows: list[Any], key: str) -> Ints | list[Any]:
    """Return the column, as an array if every row has a number that fits one."""
    if key not in _TEXTS:
        with suppress(TypeError, OverflowError):
            return np.fromiter(map(attrgetter(key), rows), np.int64, len(rows))
    return list(map(attrgetter(key), rows))


def _decoded(text: msgspec.Raw, kinds: list[Any]) -> tuple[list[Any], Any]:
    """Return the rows, and their kind."""
    try:
        return msgspec.json.decode(text, type=GenericAlias(list, kinds[0])), kinds[0]
    except msgspec.ValidationError:
        if len(kinds) == 1:
            raise
        return _decoded(text, kinds[1:])


def _side(text: msgspec.Raw, colons: int, kinds: list[Any]) -> RowColumns | None:
    """msgspec keeps the last of a repeated key in silence. But each key has a colon, so a count gives it away."""
    rows, row = _decoded(text, kinds)
    columns = RowColumns({}, {})
    colons_left = colons
    # The keys that the first row has go first. Once they explain every colon, no row has any other.
    for key in sorted(row.__struct_fields__, key=lambda key: bool(rows) and getattr(rows[0], key) is _ABSENT):
        column = _column(rows, key) if colons_left else [_ABSENT] * len(rows)
        columns.values[key] = column
        columns.absent[key] = column.count(_ABSENT) if isinstance(column, list) else 0
        colons_left -= len(rows) - columns.absent[key]
    if colons_left and (b"\\u003" in bytes(text) or colons_left != _colons_in_text(columns)):
        return None
    return None if any(columns.absent.get(key) for key in _NEEDED) else columns


def _parts(data: bytes, kind: str) -> Parts | None:
    texts = msgspec.json.decode(data, type=dict[str, msgspec.Raw])
    colons = {key: _colons(text) for key, text in texts.items()}
    if _colons(data) != len(texts) + sum(colons.values()):
        return None
    sides = {}
    for side, kinds in _ROWS[kind].items():
        columns = _side(texts.pop(side), colons[side], kinds) if side in texts else None
        if columns is None:
            return None
        sides[side] = columns
    return Parts(msgspec.json.encode(texts), sides)


def regular_parts(data: bytes, kind: str) -> Parts | None:
    """Return the parts of a file in the format of this name, or None if it is not regular."""
    try:
        return _parts(data, kind)
    except (msgspec.DecodeError, ValueError, RecursionError):
        return None
