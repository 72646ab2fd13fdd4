"""This module writes a work list as a CSV file or a workbook, with its settings."""

from ...._model.result import Result
from ...._model.work_list import work_list
from ...settings.saved import entries_of
from ..sheets.saving import csv_bytes, xlsx_bytes
from .settings import SHEET_TITLE, fits_in_rows, settings_headings, settings_sheet, settings_text


def work_list_csv(result: Result) -> bytes:
    text = settings_text(entries_of(result))
    if fits_in_rows(text) and len(result.instance):
        return csv_bytes(work_list(result.instance, result.schedule, as_text=True, settings=text))
    headings, *rows = work_list(result.instance, result.schedule, as_text=True)
    pieces = settings_headings(text)
    return csv_bytes([(*headings, *pieces), *((*row, *[None] * len(pieces)) for row in rows)])


def work_list_xlsx(result: Result) -> bytes:
    """Short settings are in the list's rows as well, for a planner who saves that sheet alone."""
    entries = entries_of(result)
    text = settings_text(entries)
    rows = work_list(result.instance, result.schedule, as_text=False, settings=text if fits_in_rows(text) else None)
    return xlsx_bytes({"Work list": rows, SHEET_TITLE: settings_sheet(result, entries)})
