"""This module reads a table of instances and their best known costs."""

from .._common.text import plain
from .._common.values import InputError, shown, whole
from .disk import PathLike, naming, read_bytes
from .tables.reading import Reading
from .tables.sheets.cells import id_text, is_blank, parse_amount
from .tables.sheets.opening import parse_sheets
from .tables.sheets.sheet import Row

_COLUMNS = {"id": "instance", "tardiness_cost": "best_cost"}  # any two fields do, for finding the separator
_HEADINGS = [plain(name) for name in _COLUMNS.values()]


def _cost(cell: object) -> int:
    """A plain cost may be larger than a job's rate, and must not pass through a float."""
    return whole(
        int(cell) if isinstance(cell, str) and cell.isdecimal() else parse_amount(cell, None), "a cost", 0, 2**63
    )


def _costs_below(header: list[str], rows: list[Row]) -> dict[str, int]:
    costs: dict[str, int] = {}
    for number, cells in rows:
        by_heading = dict(zip(header, cells, strict=False))
        name, cost = (by_heading.get(heading) for heading in _HEADINGS)
        if name is None or is_blank(cost) or plain(str(name)) == _HEADINGS[0]:
            continue
        try:
            best = _cost(cost)
            if costs.setdefault(id_text(name), best) != best:
                raise InputError(f"{shown(name)} already has another best_cost")
        except ValueError as error:
            raise InputError(f"row {number}: {error}") from None
    return costs


def read_known_costs(path: PathLike) -> dict[str, int]:
    """Return the costs by instance. A row without one is left out."""
    with naming(path):
        for sheet in parse_sheets(path, read_bytes(path), Reading(columns=_COLUMNS)):
            for place, (_, cells) in enumerate(sheet.head):
                header = [plain(str(cell)) for cell in cells]
                if set(_HEADINGS) <= set(header):
                    return _costs_below(header, sheet.rows[place + 1 :])
        raise InputError("best known costs need a table with the columns instance and best_cost")
