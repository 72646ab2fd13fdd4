"""From a file's bytes to rows of cells."""

import codecs
import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterable
from itertools import islice, pairwise
from typing import Any, NamedTuple

from ..._model.values import MAX_LINKS, InputError, printable, shown
from ..disk import MAX_BYTES, PathLike
from .reading import Reading, tell
from .vocabulary import COLUMN_NAMES, heading

HEADER_ROWS = 60  # the header is among the first rows that are not empty
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1257", "cp850", "mac_roman", "cp932", "gbk"]
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_KNOWN_HEADINGS = {name for names in COLUMN_NAMES.values() for name in names}
_PADDING = " \t\r\n\xa0\u200b\ufeff\u202f\x1a"

Row = tuple[int, list[Any]]  # its number as the user sees it, and its values: None where empty


class Sheet(NamedTuple):
    place: str  # for messages
    title: str  # empty unless it is in a workbook
    rows: list[Row]


def _tidy(rows: Iterable[tuple[int, Iterable[Any]]]) -> list[Row]:
    tidied = []
    for number, values in rows:
        cells = [value.strip(_PADDING) or None if isinstance(value, str) else value for value in values]
        while cells and cells[-1] is None:
            cells.pop()
        if cells:
            tidied.append((number, cells))
        if len(tidied) > MAX_LINKS:
            raise InputError(f"the table is past the limit of {MAX_LINKS:,} rows")
    return tidied


def _known_headings(rows: Iterable[Iterable[str]], reading: Reading) -> int:
    """The most column names that one row has: the score by which separators and code pages are told apart."""
    known = _KNOWN_HEADINGS | {heading(name)[0] for name in reading.columns.values()}
    return max((sum(heading(cell[:80])[0] in known for cell in row[:200]) for row in map(list, rows)), default=0)


def _first_lines(text: str) -> list[str]:
    return list(islice((line for line in text[:200_000].splitlines() if line.strip(" ,;\t")), HEADER_ROWS))


def _guess_code_page(data: bytes, reading: Reading) -> str:
    from charset_normalizer import from_bytes

    sample = b"\n".join(islice((line for line in data.splitlines() if not line.isascii()), 2000))
    mess = {
        name: match.chaos
        for match in from_bytes(sample, cp_isolation=_CODE_PAGES)
        for name in match.could_be_from_charset
    }

    def merit(name: str) -> tuple[int, float]:
        lines = _first_lines(data[:200_000].decode(name, "replace"))
        # A few accents prove little, so the commonest code page gets a head start.
        return _known_headings((re.split("[,;\t|]", line) for line in lines), reading), 0.1 * (
            name == "cp1252"
        ) - mess.get(name, 1)

    return max(_CODE_PAGES, key=merit)


def _decode(place: str, data: bytes, reading: Reading) -> str:
    encoding = reading.encoding or next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    if encoding is None and data[:2000].count(0) > len(data[:2000]) // 4:
        encoding = "utf-16-le" if data[1:2000:2].count(0) > data[0:2000:2].count(0) else "utf-16-be"
    try:
        if encoding is None:
            try:
                return data.decode("utf-8")
            except UnicodeDecodeError:
                encoding = _guess_code_page(data, reading)
                tell(f"{place}: not UTF-8, so read as {encoding}; --encoding overrides that.")
        return data.decode(encoding)
    except UnicodeError as error:
        raise InputError(
            f"the text is not valid {encoding} (byte {getattr(error, 'start', 0)}); name its --encoding"
        ) from None
    except LookupError:
        raise InputError(f"--encoding {shown(encoding)} is not a known text encoding") from None


def _aligned_rows(text: str, header: str) -> Iterable[tuple[int, list[str]]]:
    """Columns padded with spaces: cut wherever every line from the header on is blank."""
    lines = text.splitlines()
    first = lines.index(header)
    body = [(number, line) for number, line in enumerate(lines[first:], first + 1) if line.strip("-=+ ")]
    filled = bytearray(b" " * max(len(line) for _, line in body))
    for word in (word for _, line in body for word in re.finditer(r"\S+", line)):
        filled[word.start() : word.end()] = b"x" * len(word[0])
    cuts = [
        0,
        *(filled.rfind(b" ", 0, name.start()) + 1 for name in list(re.finditer(r"\S+( \S+)*", header))[1:]),
        None,
    ]
    return ((number, [line[a:b] for a, b in pairwise(cuts)]) for number, line in body)


def _text_rows(text: str, reading: Reading) -> Iterable[tuple[int, list[str]]]:
    if "\0" in text:
        raise InputError("this is not a text table, an xlsx workbook or a JSON instance")
    lines = [line[:20_000] for line in _first_lines(text)]
    scores = {mark: _known_headings((line.split(mark) for line in lines), reading) for mark in ",;\t| "}
    separator = max(",;\t|", key=scores.__getitem__)
    if scores[separator] < 2 <= scores[" "]:
        separator, header = " ", max(lines, key=lambda line: _known_headings([line.split()], reading))
        if "  " in header.strip():
            yield from _aligned_rows(text, header)
            return
    number = 0
    try:
        reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)
        for number, row in enumerate(reader, 1):
            # An unclosed quote would swallow the rows after it.
            if reader.line_num > number and any(
                cell.partition("\n")[2].count(separator) >= max(3, scores[separator] - 1) for cell in row
            ):
                raise csv.Error("a quotation mark is not closed")
            yield number, row
    except csv.Error as error:
        raise InputError(f"near row {number or 1}: {error}") from None


def _workbook_sheets(place: str, data: bytes) -> list[Sheet]:
    from openpyxl import load_workbook

    if sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(data)).infolist()) > 2 * MAX_BYTES:
        raise InputError(f"the workbook unpacks to more than the size limit of {2 * MAX_BYTES // 2**20} MB")
    sheets = []
    written, computed = (load_workbook(io.BytesIO(data), read_only=True, data_only=only) for only in (False, True))
    for sheet, results in zip(written.worksheets, computed.worksheets, strict=True):
        sheet.reset_dimensions()  # some programs state them wrongly
        rows = [list(row) for row in sheet.iter_rows(values_only=True)]
        if any(_is_formula(value) for row in rows for value in row):
            results.reset_dimensions()
            # A formula that was never calculated keeps its text, so that it is reported and not taken for empty.
            rows = [
                [
                    value if cell.value is None and cell.data_type == "n" else cell.value
                    for value, cell in zip(row, cells, strict=False)
                ]
                for row, cells in zip(rows, results.iter_rows(), strict=True)
            ]
        sheets.append(Sheet(f"{place}, sheet {shown(sheet.title)}", sheet.title, _tidy(enumerate(rows, 1))))
    return sheets


def _is_formula(value: object) -> bool:
    return value.startswith("=") if isinstance(value, str) else type(value).__name__.endswith("Formula")


def parse_sheets(path: PathLike, data: bytes, reading: Reading) -> list[Sheet]:
    place = printable(path)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("this is an old .xls or a password-protected workbook; save it as plain .xlsx or CSV")
    if not data.startswith(b"PK\x03\x04"):
        return [Sheet(place, "", _tidy(_text_rows(_decode(place, data, reading).lstrip("\ufeff"), reading)))]
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which do not matter here
            return _workbook_sheets(place, data)
    except InputError:
        raise
    except Exception as error:  # a damaged workbook can fail anywhere in the zip, XML or sheet readers
        raise InputError(
            f"this is not a readable .xlsx workbook ({shown(error)}); save it again as .xlsx or CSV"
        ) from None
