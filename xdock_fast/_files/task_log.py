"""This module holds the log of a search: a CSV file with a row for each task."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from .._common.values import InputError, printable, shown
from .disk import PathLike, check_writable, write_bytes
from .tables.sheets.saving import csv_text

_DIGITS = 6  # microseconds


class LoggedTask(NamedTuple):
    """It says how the solve stood once a task was merged, and what the task itself took."""

    seconds: float
    work: float
    operator: str
    jobs: int
    cost: int
    lower_bound: int
    task_processor_seconds: float
    task_work: float


def check_log_path(path: object, *others: object) -> None:
    """Refuse a log that cannot be written, or that would take the place of one of these other files."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"the log must be the path of a .csv file, not {shown(path)}")
    taken = [Path(other).resolve() for other in others if isinstance(other, str | os.PathLike)]
    if Path(path).suffix.lower() != ".csv" or Path(path).resolve() in taken:
        raise InputError(f"{printable(path)}: a log is written to a .csv file of its own")
    check_writable(path)


def write_task_log(path: PathLike, tasks: Sequence[LoggedTask]) -> None:
    rows = [[f"{cell:.{_DIGITS}f}" if isinstance(cell, float) else cell for cell in task] for task in tasks]
    write_bytes(path, csv_text([LoggedTask._fields, *rows]).encode())
