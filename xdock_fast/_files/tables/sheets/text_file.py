"""This module reads a table in a text file: its encoding, its separator and its quotes."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain, islice, pairwise
from typing import Any

from ...._common.advice import advice, option
from ...._common.notices import tell
from ...._common.values import InputError, error_about, shown
from ...disk import MAX_BYTES
from ..reading import Reading
from ..vocabulary import COLUMN_NAMES, heading
from .cells import has_figures
from .sheet import HEADER_ROWS, Sheet

_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1257", "cp850", "mac_roman", "cp932", "gbk"]
_HEAD_START = 0.1  # for the commonest code page, since a few accents prove little
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_KNOWN_HEADINGS = {name for names in COLUMN_NAMES.values() for name in names}
_SEPARATORS = ",;\t|"
_END = "\0"  # a line after the last, which only an unclosed quote can swallow


def _known_headings(rows: Iterable[Iterable[str]], reading: Reading) -> int:
    """Return the most column names that one row has: the score by which separators and code pages are told apart."""
    known = _KNOWN_HEADINGS | {heading(name)[0] for name in (*reading.columns.values(), *reading.named_columns())}

    def names_in(row: Iterable[str]) -> int:
        return sum(heading(cell[:80])[0] in known for cell in islice(row, 200))

    return max(map(names_in, rows), default=0)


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
        headings = _known_headings((re.split("[,;\t|]", line) for line in lines), reading)
        head_start = _HEAD_START if name == "cp1252" else 0
        return headings, head_start - mess.get(name, 1)

    return max(_CODE_PAGES, key=merit)


def _decode(place: str, data: bytes, reading: Reading) -> str:
    encoding = reading.encoding or next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    head = data[:2000]
    if encoding is None and head.count(0) > len(head) // 4:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        if encoding is None:
            try:
                return data.decode("utf-8")
            except UnicodeDecodeError:
                encoding = _guess_code_page(data, reading)
                cause = f"{place}: not UTF-8, so read as {encoding}. If letters look wrong, name another, as in"
                tell(advice(cause, option("encoding", encoding)))
        return data.decode(encoding)
    except UnicodeError as error:
        cause = f"the text is not valid {encoding} (byte {getattr(error, 'start', 0)}); name its encoding, as in"
        raise error_about(advice(cause, option("encoding", _guess_code_page(data, reading))), "encoding") from None
    except LookupError:
        raise error_about(f"--encoding {shown(encoding)} is not a known text encoding", "encoding") from None


def _aligned_rows(text: str, header: str) -> Iterable[tuple[int, list[str]]]:
    """Cut columns that are padded with spaces wherever every line from the header on is blank."""
    lines = text.splitlines()
    first = lines.index(header)
    body = [(number, line) for number, line in enumerate(lines[first:], first + 1) if line.strip("-=+ ")]
    filled = bytearray(b" " * max(len(line) for _, line in body))
    for word in (word for _, line in body for word in re.finditer(r"\S+", line)):
        filled[word.start() : word.end()] = b"x" * len(word[0])
    _, *later_names = re.finditer(r"\S+( \S+)*", header)
    cuts = [0, *(filled.rfind(b" ", 0, name.start()) + 1 for name in later_names), None]
    return ((number, [line[first:end] for first, end in pairwise(cuts)]) for number, line in body)


def _looks_like_a_truck(cells: list[str]) -> bool:
    return len(cells) > 3 and has_figures(cells)


def _holds_a_row(cell: str, separator: str) -> bool:
    """Tell whether a cell of several lines has swallowed a truck, as happens between two stray quotation marks."""
    lines = cell.splitlines()
    return len(lines) > 1 and any(_looks_like_a_truck(line.split(separator)) for line in lines)


def _merit(separator: str, lines: list[str], reading: Reading) -> tuple[int, int]:
    """Rate a separator by the headings that it lays bare, and then by the lines that it cuts alike."""
    counts = Counter(line.count(separator) for line in lines if separator in line)
    return _known_headings((line.split(separator) for line in lines), reading), max(counts.values(), default=0)


class TextSheet(Sheet):
    def __init__(self, place: str, data: bytes, reading: Reading) -> None:
        super().__init__(place)
        self._text = _decode(place, data, reading).lstrip("\ufeff")
        self._aligned_header = None
        if "\0" in self._text:
            raise InputError("this is not a text table, an xlsx workbook or a JSON instance")
        lines = [line[:20_000] for line in _first_lines(self._text)]
        self._separator = max(_SEPARATORS, key=lambda mark: _merit(mark, lines, reading))
        header = max(lines, key=lambda line: _known_headings([line.split()], reading), default="")
        is_unmarked = header.count(self._separator) < (2 if "  " in header.strip() else 1)
        if is_unmarked and _merit(self._separator, lines, reading)[0] < 2 <= _known_headings([header.split()], reading):
            self._separator = " "
            self._aligned_header = header if "  " in header.strip() else None
        csv.field_size_limit(max(csv.field_size_limit(), MAX_BYTES))  # a cell may be as long as a file

    def _reader(self) -> Any:
        lines = chain(io.StringIO(self._text, newline=""), [_END])
        return csv.reader(lines, delimiter=self._separator, skipinitialspace=True)

    def least_rows(self, enough: int) -> int:
        if max(map(self._text.count, "\r\n")) < enough:
            return 0
        return sum(map(any, self._reader())) - 1

    def _read(self, most: int | None) -> Iterator[tuple[int, list[str]]]:
        if self._aligned_header:
            yield from _aligned_rows(self._text, self._aligned_header)
            return
        reader = self._reader()
        lines = 0
        for number, row in enumerate(reader, 1):
            if reader.line_num > lines + 1 and any(_END in cell or _holds_a_row(cell, self._separator) for cell in row):
                raise InputError(f"near row {number}: a quotation mark is not closed")
            if row != [_END]:
                yield number, row
            lines = reader.line_num
