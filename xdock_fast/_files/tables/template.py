"""This module makes a filled-in table to start from."""

from datetime import time
from pathlib import Path

from ..._common.values import InputError
from ..disk import PathLike, naming, write_bytes
from .sheets.saving import csv_bytes, xlsx_bytes

_HEADINGS = (
    *("id", "direction", "arrival", "duration (min)", "due", "sources"),
    *("earliness cost", "tardiness cost", "status", "notes"),
)
_BOOKINGS = (
    ("IN-1", "in", time(6, 0), 45, time(7, 0), None),
    ("IN-2", "in", time(6, 15), 60, time(7, 30), None),
    ("IN-3", "in", time(6, 30), 30, time(7, 45), None),
    ("IN-4", "in", time(7, 30), 50, time(8, 40), None),
    ("OUT-1", "out", None, 40, time(8, 30), "IN-1, IN-2"),
    ("OUT-2", "out", None, 55, time(9, 45), "IN-2, IN-3, IN-4"),
    ("OUT-3", "out", time(9, 0), 35, time(10, 15), "IN-1, IN-4"),
)
_TARDINESS_COSTS = {"IN-3": 300}
_NOTES = {
    "IN-1": "An inbound truck: unloading should end at its due time",
    "IN-3": "Costs are per minute; empty means the default",
    "IN-4": "Write cancelled as the status to leave a truck out",
    "OUT-1": "An outbound truck waits for its sources",
    "OUT-3": "Its arrival is optional",
}
_TRUCKS = [(name, *booking, None, _TARDINESS_COSTS.get(name), None, _NOTES.get(name)) for name, *booking in _BOOKINGS]


def write_template(path: PathLike) -> None:
    with naming(path):
        suffix = Path(path).suffix.lower()
        if suffix not in (".csv", ".xlsx"):
            raise InputError("a template is written as .xlsx or .csv")
        if Path(path).exists():
            raise InputError("already exists, and may hold real work; choose another name")
    as_text = [[f"{cell:%H:%M}" if isinstance(cell, time) else cell for cell in row] for row in _TRUCKS]
    with naming(path):
        data = csv_bytes([_HEADINGS, *as_text]) if suffix == ".csv" else xlsx_bytes({"Trucks": [_HEADINGS, *_TRUCKS]})
    write_bytes(path, data)
