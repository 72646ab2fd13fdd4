"""This module holds a truck, as its rows have it."""

from dataclasses import dataclass, field
from typing import Any

from ..sheets.header import TableRow


@dataclass(slots=True, eq=False)
class Truck:
    row: TableRow  # its first
    side: str
    name: str  # its job's id, unless another date has it too
    job: dict[str, Any]  # its times come later, from these entries of the timeline
    arrival: int | None = None
    due: int | None = None
    due_after: int = 0  # minutes from that entry
    slot: tuple[int, int] | None = None  # if that is to give its duration
    is_left_out: bool = False
    later_rows: list[TableRow] = field(default_factory=list)  # as where it has one for each order

    @property
    def rows(self) -> tuple[TableRow, ...]:
        return self.row, *self.later_rows
