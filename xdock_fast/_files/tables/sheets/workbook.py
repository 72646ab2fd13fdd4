"""This module reads an xlsx workbook's sheets, at a cost only for the cells that hold something.

openpyxl's public readers fill in every empty cell, load all text at once and hide which rows are hidden, so this uses
the parser beneath them. python-calamine is quicker, but shows no formats, hidden rows or struck-out text.
"""

import io
import re
import warnings
import zipfile
from bisect import bisect_left
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import datetime, timedelta
from itertools import islice
from typing import Any

import openpyxl
from openpyxl.reader.excel import ExcelReader
from openpyxl.utils.datetime import CALENDAR_MAC_1904, from_excel
from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser
from openpyxl.xml.constants import SHARED_STRINGS, SHEET_MAIN_NS
from openpyxl.xml.functions import iterparse

from ...._common.values import InputError, shown
from ...disk import MAX_BYTES
from .cells import EXCEL, EXCEL_1904, TypedNumber, Uncalculated
from .merged import MergedCells
from .sheet import Sheet, trimmed
from .strict import as_transitional

_TEXT, _RUN, _STRING = (f"{{{SHEET_MAIN_NS}}}{tag}" for tag in ("t", "r", "si"))
_ESCAPED = re.compile("_x00([01][0-9A-Fa-f]|5[Ff])_")  # as Excel writes a control character, or the _ of such a code
_CALCULATE_ON_LOAD = re.compile(rb"""fullCalcOnLoad=["'](1|true)""")
_FIRST_DATE = 20_000  # in 1954: a smaller number of days is a length of time
_FIRST_DAY = datetime(1900, 1, 2)
_LAST_DATE = 2_900_000  # days: just within the calendar
_TESTING = ContextVar("testing the reader", default=False)


def _reader_fault() -> Exception | None:
    """Return what goes wrong on a sound workbook.

    If anything does, openpyxl has changed, and no user's file is to blame.
    """
    book = openpyxl.Workbook()
    sample = io.BytesIO()
    book.worksheets[0].append(["text", 1, datetime(2000, 1, 1), "=1"])
    book.save(sample)
    token = _TESTING.set(True)
    try:
        _ = worksheets("", sample.getvalue())[0].rows
    except Exception as error:
        return error
    finally:
        _TESTING.reset(token)
    return None


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which do not matter here
            yield
    except (InputError, MemoryError):
        raise
    except Exception as error:  # a damaged workbook can fail anywhere in the zip, XML or sheet readers
        if _TESTING.get():
            raise
        if fault := _reader_fault():
            cause = f"openpyxl {openpyxl.__version__} does not work as xdock-fast expects ({fault!r})"
            raise InputError(f"{cause}; install the version that xdock-fast asks for") from fault
        cure = "save it again as .xlsx or CSV"
        raise InputError(f"this is not a readable .xlsx workbook ({shown(error)}); {cure}") from None


class _Strings:
    """It holds the workbook's shared texts, read as far as they are asked for."""

    def __init__(self, source: Any) -> None:
        self._nodes = (node for _, node in iterparse(source) if node.tag == _STRING)
        self._texts: list[str] = []

    def __getitem__(self, index: int) -> str:
        for node in islice(self._nodes, max(0, index + 1 - len(self._texts))):
            self._texts.append("".join(part.findtext(_TEXT) or "" for part in (node, *node.findall(_RUN))))
            node.clear()
        return self._texts[index]


class _Reader(ExcelReader):
    def read_strings(self) -> None:
        if part := self.package.find(SHARED_STRINGS):
            self.shared_strings = _Strings(self.archive.open(part.PartName[1:]))  # type: ignore[assignment]


class _Parser(WorkSheetParser):
    def parse_cell(self, element: Any) -> Any:
        """A formula that was never calculated keeps its text, so that it is reported and not taken for empty."""
        cell: Any = super().parse_cell(element)
        if (formula := element.find(FORMULA_TAG)) is not None:
            cell["formula"] = Uncalculated(f"={formula.text or ''}")
            if cell["value"] is None and cell["data_type"] == "n":
                cell["value"] = cell["formula"]
        return cell


def _restore_formulas(rows: list[tuple[int, list[dict[str, Any]]]]) -> None:
    """A program that cannot calculate saves 0 for every formula. So one that has other values has real ones."""
    formulas = [cell for _, cells in rows for cell in cells if "formula" in cell]
    calculated = {cell["column"] for cell in formulas if cell["value"] not in (0, "0", cell["formula"])}
    for cell in formulas:
        if cell["column"] not in calculated:
            cell["value"] = cell["formula"]


class _Worksheet(Sheet):
    def __init__(self, place: str, sheet: Any, awaits_calculation: bool) -> None:
        super().__init__(f"{place}, sheet {shown(sheet.title)}", sheet.title)
        self._sheet = sheet
        self._awaits_calculation = awaits_calculation
        book = sheet.parent
        self.serials = EXCEL_1904 if book.epoch == CALENDAR_MAC_1904 else EXCEL
        self._struck = {style for style, parts in enumerate(book._cell_styles) if book._fonts[parts.fontId].strike}

    def least_rows(self, enough: int) -> int:
        with _refusing_damage(), self._sheet._get_source() as source:
            return sum(chunk.count(b"</c></row>") for chunk in iter(lambda: source.read(2**22), b""))

    def _filled_rows(self) -> Iterator[tuple[int, list[dict[str, Any]]]]:
        with self._sheet._get_source() as source:
            merged = MergedCells(source)
        with self._sheet._get_source() as source:
            parser = _Parser(source, self._sheet._shared_strings, data_only=True)
            for number, cells in parser.parse():
                look = parser.row_dimensions.pop(str(number), {})
                if filled := [cell for cell in cells if trimmed(cell["value"]) is not None]:
                    if look.get("hidden") in ("1", "true") or self._sheet.sheet_state != "visible":
                        self.marked[number] = "hidden"
                    elif any(cell["style_id"] in self._struck for cell in filled):
                        self.marked[number] = "struck out"
                    yield number, filled + [cell | {"is_inherited": True} for cell in merged.inherited(number, filled)]

    def _is_time(self, cell: dict[str, Any]) -> bool:
        is_number = cell["data_type"] == "n" and not isinstance(cell["value"], str)
        return is_number and cell["style_id"] in self._sheet.parent._date_formats and 0 <= cell["value"] < _LAST_DATE

    def _value(self, cell: dict[str, Any], true_times: list[float]) -> Any:
        value = cell["value"]
        if isinstance(value, Uncalculated):
            self.has_uncalculated = True
            return value
        if isinstance(value, str):
            return _ESCAPED.sub(lambda found: chr(int(found[1], 16)), value)
        if isinstance(value, datetime) and value < _FIRST_DAY:  # Strict Open XML gives a time of day a date
            return value.time()
        if not self._is_time(cell):
            return value
        if value >= _FIRST_DATE:
            return from_excel(value, self._sheet.parent.epoch)
        near = bisect_left(true_times, value - 1)
        if _looks_typed(value) and not (near < len(true_times) and true_times[near] <= value + 1):
            return TypedNumber(value)
        span = timedelta(milliseconds=round(value * 86_400_000))
        return span if span.days else (datetime.min + span).time()

    def _read(self, most: int | None) -> Iterator[tuple[int, list[Any]]]:
        """Columns that hold nothing are left out, so the places in `head` need not be those in `rows`."""
        with _refusing_damage():
            rows = list(islice(self._filled_rows(), most))
        if self._awaits_calculation:
            _restore_formulas(rows)
        used = sorted({cell["column"] for _, cells in rows for cell in cells})
        place = {column: index for index, column in enumerate(used)}
        times = (cell["value"] for _, cells in rows for cell in cells if self._is_time(cell))
        true_times = sorted({time for time in times if not _looks_typed(time)})
        for number, cells in rows:
            values = [None] * (1 + max(place[cell["column"]] for cell in cells))
            for cell in cells:
                values[place[cell["column"]]] = self._value(cell, true_times)
            if inherited := {place[cell["column"]] for cell in cells if "is_inherited" in cell}:
                self.inherited[number] = inherited
            yield number, values


def _looks_typed(days: float) -> bool:
    """Tell whether a value is like 11 or 8.30.

    It is taken so only if no other time on its sheet is within a day of it.
    """
    return days >= 2 and round(days, 2) == days


def worksheets(place: str, data: bytes) -> list[Sheet]:
    with _refusing_damage():
        parts = zipfile.ZipFile(io.BytesIO(data)).infolist()
        if sum(part.file_size for part in parts) > 2 * MAX_BYTES:
            raise InputError(f"the workbook unpacks to more than the size limit of {2 * MAX_BYTES // 2**20} MB")
        reader = _Reader(io.BytesIO(as_transitional(data)), read_only=True, keep_links=False)
        reader.read()
        # openpyxl takes this flag to be set wherever the file does not say.
        awaits_calculation = bool(_CALCULATE_ON_LOAD.search(reader.archive.read(reader.parser.workbook_part_name)))
        return [_Worksheet(place, sheet, awaits_calculation) for sheet in reader.wb.worksheets]
