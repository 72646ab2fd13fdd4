"""This module holds a CSV file that grows by whole rows, so that a killed run loses none that it has finished."""

import codecs
import csv
import os
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from .._common.values import InputError, printable
from .._files.disk import PathLike, check_writable, naming, write_bytes
from .._files.tables.sheets.saving import csv_text, guarded

Row = dict[str, str]


def as_cell(value: object) -> str:
    """Return the text that a ledger reads back for this value."""
    return guarded(printable(value))


class Ledger:
    """No cell holds a line break. A file from an earlier release may have only the `oldest` first columns."""

    def __init__(self, path: PathLike, columns: Sequence[str], what: str, oldest: int | None = None) -> None:
        check_writable(path)
        self.path = Path(path)
        self._columns = columns
        self._what = what
        self._header = ",".join(columns).encode()
        with naming(path):
            self._saved = self.path.read_bytes() if self.path.exists() else b""
            self._mark = codecs.BOM_UTF8 if self._saved.startswith(codecs.BOM_UTF8) else b""  # which Excel adds
            self._lines = self._lines_in(self._saved.removeprefix(self._mark), oldest or len(columns))
            self.rows = list(map(self._row, self._lines))

    def _lines_in(self, data: bytes, oldest: int) -> list[bytes]:
        """Return the rows' lines with every column, less a last one that a kill has cut short."""
        if self._header.startswith(data.rstrip()):
            return []
        headings = data.splitlines()[0].decode(errors="replace").split(",")
        if len(headings) < oldest or headings != list(self._columns[: len(headings)]):
            raise InputError(f"exists and is not {self._what}; choose another file")
        missing = b"," * (len(self._columns) - len(headings))
        return [line + missing for line in data[: data.rfind(b"\n") + 1].splitlines()[1:] if line]

    def _row(self, line: bytes) -> Row:
        try:
            cells = next(csv.reader([line.decode(errors="replace")]))
        except csv.Error as error:
            raise InputError(f"a row is broken: {error}") from None
        return dict.fromkeys(self._columns, "") | dict(zip(self._columns, cells, strict=False))

    @property
    def old_path(self) -> Path:
        return self.path.with_name(f"{self.path.stem}.old{self.path.suffix}")

    def _save(self) -> None:
        data = self._mark + b"".join(line + b"\r\n" for line in (self._header, *self._lines))
        if data != self._saved:
            write_bytes(self.path, data)

    def begin(self, is_outdated: Callable[[Row], bool]) -> int:
        """Make the file ready for more rows. Outdated ones move to `old_path`, and their count is returned."""
        flags = list(map(is_outdated, self.rows))
        if any(flags):
            old = Ledger(self.old_path, self._columns, self._what, oldest=1)
            old._lines += [line for line, flag in zip(self._lines, flags, strict=True) if flag]
            old._save()
            self._lines = [line for line, flag in zip(self._lines, flags, strict=True) if not flag]
            self.rows = list(map(self._row, self._lines))
        self._save()
        return sum(flags)

    def append(self, rows: Sequence[Mapping[str, Any]]) -> list[Row]:
        """Return them as they will be read back."""
        if not rows:
            return []
        cells = ([row.get(key, "") for key in self._columns] for row in rows)
        data = csv_text(
            [[printable(cell) if isinstance(cell, str) else cell for cell in row] for row in cells]
        ).encode()
        with naming(self.path), self.path.open("ab") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        return list(map(self._row, data.splitlines()))
