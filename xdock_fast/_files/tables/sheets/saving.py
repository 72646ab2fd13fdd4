"""This module writes rows to CSV and xlsx, with users' text kept as text."""

import csv
import io
import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from datetime import datetime, time
from operator import itemgetter
from typing import Any

from ...._common.values import InputError, shown

MAX_SHEET_ROWS = 1_048_576
MAX_CELL = 32_767  # characters
_WIDEST_COLUMN = 50  # characters, so that one long note does not fill the screen
_FORMULA_START = re.compile(r"\s*[=+\-@]|['\t\r\n]")
_LIKE_AN_ESCAPE = re.compile("_(?=x[0-9A-Fa-f]{4}_)")
_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]")


def guarded(text: str) -> str:
    """Put an apostrophe in front of the text if a spreadsheet could take it for a formula."""
    return "'" + text if _FORMULA_START.match(text) else text


def sheet_text(text: str) -> str:
    """Spell out the characters that a workbook cannot hold."""
    return _NOT_IN_XML.sub(lambda found: repr(found[0])[1:-1], text)


def _safe_column(cells: Sequence[object]) -> Iterable[object]:
    """Each distinct text is looked at once, and most columns have none to change."""
    texts = (cell for cell in set(cells) if isinstance(cell, str))
    changed: dict[object, object] = {
        text: guarded(sheet_text(text)) for text in texts if _FORMULA_START.match(text) or _NOT_IN_XML.search(text)
    }
    return map(changed.get, cells, cells) if changed else cells


def csv_text(rows: Sequence[Sequence[object]]) -> str:
    """The rows are equally long."""
    columns = (_safe_column(list(map(itemgetter(column), rows))) for column in range(len(rows[0])))
    text = io.StringIO()
    csv.writer(text).writerows(zip(*columns, strict=True))
    return text.getvalue()


def csv_bytes(rows: Sequence[Sequence[object]]) -> bytes:
    return csv_text(rows).encode("utf-8-sig")  # without the mark, Excel assumes a code page


def _cell_text(text: str) -> str:
    """Return it for a workbook, in which the likes of _x000A_ would stand for a character."""
    return _LIKE_AN_ESCAPE.sub("_x005F_", sheet_text(text))


def check_cell(text: str, where: str) -> None:
    if len(_cell_text(text)) > MAX_CELL:
        raise InputError(
            f"{where}: {shown(text)} is longer than the {MAX_CELL:,} characters of a cell; write .csv or .json"
        )


def _fill(sheet: Any, rows: Sequence[Sequence[object]]) -> None:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    sheet.freeze_panes = "A2"
    sheet.auto_filter.ref = f"A1:{get_column_letter(len(rows[0]))}{len(rows)}"
    for number, column in enumerate(zip(*rows[:500], strict=True), 1):
        widest = max(len(str(value)) for value in column)
        sheet.column_dimensions[get_column_letter(number)].width = min(_WIDEST_COLUMN, widest + 4)
    for number, row in enumerate(rows):
        cells = [WriteOnlyCell(sheet, _cell_text(value) if isinstance(value, str) else value) for value in row]  # type: ignore[arg-type]
        for cell, value in zip(cells, row, strict=True):
            if isinstance(value, str):
                cell.data_type = "s"
                cell.number_format = "@"
            elif isinstance(value, datetime | time):
                cell.number_format = "hh:mm" if isinstance(value, time) else "yyyy-mm-dd hh:mm"
            if number == 0:
                cell.font = Font(bold=True)
        sheet.append(cells)


def xlsx_bytes(sheets: Mapping[str, Sequence[Sequence[object]]]) -> bytes:
    """Build a workbook from each sheet's title and rows, of which the first is its header."""
    from openpyxl import Workbook

    for rows in sheets.values():
        for number, row in enumerate(rows, 1):
            for name, value in zip(rows[0], row, strict=False):
                if isinstance(value, str) and len(value) > MAX_CELL // 6:
                    check_cell(value, f"row {number}, column {shown(name)}")
    workbook = Workbook(write_only=True)
    saved = io.BytesIO()
    try:
        for title, rows in sheets.items():
            _fill(workbook.create_sheet(title), rows)
        workbook.save(saved)
    except OSError:
        for sheet in workbook.worksheets:
            _abandon(sheet)
        raise
    return saved.getvalue()


def _abandon(sheet: Any) -> None:
    """openpyxl's half-finished writers would fail again when they are collected, each with a traceback."""
    for writer in (sheet._rows, getattr(sheet._writer, "xf", None)):
        with suppress(Exception):
            writer.close()  # type: ignore[union-attr]
