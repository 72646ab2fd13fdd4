"""This module turns a file's bytes into its sheets."""

from ...._common.values import InputError, printable
from ...disk import PathLike
from ..reading import Reading
from .sheet import Sheet
from .text_file import TextSheet


def parse_sheets(path: PathLike, data: bytes, reading: Reading) -> list[Sheet]:
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("this is an old .xls or a password-protected workbook; save it as plain .xlsx or CSV")
    if not data.startswith(b"PK\x03\x04"):
        return [TextSheet(printable(path), data, reading)]
    from .workbook import worksheets  # openpyxl takes a while to load

    return worksheets(printable(path), data)
