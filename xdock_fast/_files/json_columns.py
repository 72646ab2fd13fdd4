"""Jobs in and out of JSON as columns, with msgspec: several times quicker than a dict for each job.

Reading gives up on a file that is not regular, as with a mistake, a repeated key or 6.0 for 6. The standard library
then reads it, so that there is one source of error messages.
"""

import json
import re
from collections.abc import Iterable, Mapping
from itertools import repeat
from operator import attrgetter
from typing import Any, NamedTuple

import msgspec
import numpy as np

from .._model.jobs import SIDES, RowColumns

_ABSENT: Any = None  # a default is not held to its field's type, while a null in the file is
_NEEDED = {"duration", "due", "team", "start"}


class _Row(msgspec.Struct, forbid_unknown_fields=True, omit_defaults=True, gc=False):
    id: str


class _Trailer(_Row):
    release: int = _ABSENT
    duration: int = _ABSENT
    due: int = _ABSENT
    earliness_cost: int = _ABSENT
    tardiness_cost: int = _ABSENT


class _Truck(_Trailer):
    sources: tuple[str, ...] = _ABSENT


class _Slot(_Row):
    team: int = _ABSENT
    start: int = _ABSENT
    end: int = _ABSENT
    rank: int = _ABSENT
    not_before: int = _ABSENT


_ROWS: dict[str, dict[str, type[_Row]]] = {
    "xdock-instance": {"inbound": _Trailer, "outbound": _Truck},
    "xdock-plan": dict.fromkeys(SIDES, _Slot),
}


def side_bytes(kind: str, side: str, columns: Mapping[str, Iterable[Any]]) -> bytes:
    """A list in ASCII with a line for each job, so that files compare and edit well. A None is left out."""
    row = _ROWS[kind][side]
    rows = list(map(row, *(columns.get(key, repeat(_ABSENT)) for key in row.__struct_fields__)))
    text = msgspec.json.format(msgspec.json.encode(rows), indent=0)
    text = text.replace(b' {"id": ', b'\n  {"id": ')  # not within an id, whose quotes are escaped
    text = text.replace(b"[{", b"[\n  {", 1)
    if text.isascii() and b"\x7f" not in text:
        return text
    return re.sub(r"[^\0-~]+", lambda found: json.dumps(found[0])[1:-1], text.decode()).encode()


class Parts(NamedTuple):
    rest: bytes  # the document without its jobs
    sides: dict[str, RowColumns]


def _colons(text: Any) -> int:
    return int(np.count_nonzero(np.frombuffer(text, np.uint8) == ord(":")))


def _colons_in_text(columns: RowColumns) -> int:
    sources = map("".join, filter(None, columns.values.get("sources", ())))
    return "".join(columns.values["id"]).count(":") + "".join(sources).count(":")


def _side(text: msgspec.Raw, colons: int, row: Any) -> RowColumns | None:
    """msgspec keeps the last of a repeated key in silence. But each key has a colon, so a count gives it away."""
    rows = msgspec.json.decode(text, type=list[row])
    columns, colons_left = RowColumns({}, {}), colons
    for key in sorted(row.__struct_fields__, key=lambda key: bool(rows) and getattr(rows[0], key) is _ABSENT):
        columns.values[key] = list(map(attrgetter(key), rows)) if colons_left else [_ABSENT] * len(rows)
        columns.absent[key] = columns.values[key].count(_ABSENT)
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
    for side, row in _ROWS[kind].items():
        columns = _side(texts.pop(side), colons[side], row) if side in texts else None
        if columns is None:
            return None
        sides[side] = columns
    return Parts(msgspec.json.encode(texts), sides)


def regular_parts(data: bytes, kind: str) -> Parts | None:
    """For the format of this name; None if the file is not regular."""
    try:
        return _parts(data, kind)
    except (msgspec.DecodeError, ValueError, RecursionError):
        return None
