"""This module says where a work list keeps its settings, so that they survive sorting it and deleting its rows.

A workbook has a sheet for them. A CSV file has them in every row, or in its header if they are too long for that.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from ...._common.text import plain
from ...._common.values import InputError, one_of, shown
from ...._model.calendar.layout import settings_of
from ...._model.result import Result
from ...._model.settings import NUMBERS, SPREADS
from ...settings.inheriting import option_name
from ...settings.saved import LISTS, Entries, are_ours
from ...settings.words import break_in_words, shift_in_words
from ..sheets.cells import id_text
from ..sheets.saving import MAX_CELL
from ..sheets.sheet import Sheet

SHEET_TITLE = "Settings"
_SHEET_HEADINGS = ("setting", "value", "meaning")
_SHORT = 1000  # characters: up to here, every row can have them
_PIECE = MAX_CELL - 100
_NUMBERED_PIECE = re.compile(r"(?:settings part )?(\d{1,6})/(\d{1,6}) \((.*)\)")
_MEANINGS = {
    "teams": "inbound and outbound teams",
    "kept_teams": "inbound and outbound teams that an earlier plan hired, and this one pays",
    "max_teams": "the most inbound and outbound teams at once",
    "earliness_cost": "for each minute early, unless a truck has its own",
    "tardiness_cost": "for each minute late, unless a truck has its own",
    "miss_cost": "for a truck that ends after its last call, unless it has its own",
    "grace": "minutes by which every due window is widened, before and after",
    "team_cost": "for each chosen team",
    "transfer_time": "minutes from a source's end to the start of what it feeds",
    "arrival_spread": "the standard deviation of arrivals, in minutes",
    "duration_spread": "the standard deviation of durations, in percent",
    "hires": "one day's shift, with its inbound and outbound teams in this plan",
    "now": "when this plan was made: what starts before it had begun",
    "span": "the hours of this plan's trucks, which tell its first day from its second",
}
_KEYS = {option_name(key): key for key in (*_MEANINGS, *LISTS)}


def _pairs(entries: Entries) -> Iterator[tuple[str, Any]]:
    """Yield a key for each value."""
    for key, value in entries.items():
        yield from ((key, one) for one in (value if key in LISTS else [value]))


def _gathered(pairs: Iterable[tuple[str, Any]]) -> Entries:
    entries: Entries = {key: [] for key in LISTS}
    for key, value in pairs:
        if key in LISTS:
            entries[key].append(value)
        else:
            entries[key] = value
    return entries


def settings_text(entries: Entries) -> str:
    """Write the settings for one cell. Its parts are not separated as any CSV file's cells are."""
    return " & ".join(f"{option_name(key) if key in LISTS else key}={value}" for key, value in _pairs(entries))


def fits_in_rows(text: str) -> bool:
    return len(text) <= _SHORT


def settings_headings(text: str) -> list[str]:
    pieces = [text[first : first + _PIECE] for first in range(0, len(text), _PIECE)]
    return [f"settings part {number}/{len(pieces)} ({piece})" for number, piece in enumerate(pieces, 1)]


def settings_sheet(result: Result, entries: Entries) -> list[Sequence[object]]:
    instance = result.instance
    settings = settings_of(instance)
    in_words = {
        "shifts": (shift_in_words(instance, rule) for rule in settings.shifts or ()),
        "breaks": (break_in_words(instance, rule) for rule in settings.breaks or ()),
    }
    rows: list[Sequence[object]] = [_SHEET_HEADINGS]
    for key, value in _pairs(entries):
        rows.append((option_name(key), value, next(in_words[key]) if key in in_words else _MEANINGS[key]))
    return rows


def _joined(cells: list[str]) -> str:
    pieces = {int(found[1]): found for cell in cells if (found := _NUMBERED_PIECE.fullmatch(cell))}
    first = next(iter(pieces.values()), None)
    if first and len(pieces) != int(first[2]):
        raise InputError("a numbered part of the settings is missing; put it back, or delete the others too")
    if not pieces and len(cells) > 1:
        raise InputError("the rows' settings differ; make them all the same, or empty the column and give options")
    return "".join(pieces[number][3] for number in sorted(pieces)) or "".join(cells)


def entries_in_cells(column: Iterable[object], headings: Iterable[object]) -> Entries | None:
    """Read a list's settings column and its header, or return None if they have none of ours."""
    cells = [*dict.fromkeys(column), *(text for text in headings if _NUMBERED_PIECE.fullmatch(str(text)))]
    as_written = str.maketrans("\xa0;", " ,")  # a planner may have replaced all commas, to change the separator
    texts = dict.fromkeys(str(cell).translate(as_written) for cell in cells if "=" in str(cell))
    parts = (part.strip().partition("=") for part in _joined(list(texts)).split("&"))
    entries = _gathered((_KEYS.get(name, name), value) for name, _, value in parts)
    return entries if are_ours(entries) else None


def is_settings_sheet(sheet: Sheet) -> bool:
    return bool(sheet.head) and [plain(cell) for cell in sheet.head[0][1][:2]] == list(_SHEET_HEADINGS[:2])


def entries_on_sheet(sheet: Sheet) -> Entries:
    """A row without a value is passed over."""
    pairs: dict[tuple[str, int], object] = {}
    for number, cells in sheet.rows:
        name, value = [*cells, None][:2]
        if value is None or (plain(name), plain(value)) == _SHEET_HEADINGS[:2]:
            continue
        where = f"sheet {shown(sheet.title)}, row {number}"
        option = str(name).lower().removeprefix("--").replace("_", "-")
        key = _KEYS[one_of(option, _KEYS, f"{where}: the setting")]
        if (key, 0) in pairs:
            raise InputError(f"{where}: {shown(name)} is there twice")
        pairs[key, number if key in LISTS else 0] = value if key in (*NUMBERS, *SPREADS) else id_text(value)
    return _gathered((key, value) for (key, _), value in pairs.items())
