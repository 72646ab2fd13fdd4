"""This module says how a table's words for directions, statuses and cancellations are taken."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from contextlib import suppress
from difflib import get_close_matches
from functools import cached_property, lru_cache
from operator import itemgetter

from ...._common.advice import advice, option
from ...._common.notices import tell
from ...._common.values import InputError, listed, shown
from ...._model.jobs import SIDES
from ..reading import Reading
from ..sheets.cells import is_blank
from ..sheets.header import Table, TableRow
from ..sheets.meanings import value_option
from ..times.in_cells import parse_moment
from ..vocabulary import (
    KIND_HEADINGS,
    heading,
    is_ordinary,
    means_gone,
    means_no,
    means_yes,
    progress_named,
    side_named,
    side_of_sheet,
    sure_side,
)
from .likeness import SAMPLED_ROWS, typical_time
from .unread import Unread

PLANNED = "planned"
_FIELDS = "direction", "status", "cancelled"
_words_in = itemgetter(*_FIELDS)
_MOST_NAMED = 30  # words in one notice


@lru_cache(maxsize=4096, typed=True)
def _flag(value: object) -> bool | None:
    """Return whether a flag is set, or None if it cannot be told. The time at which it was set counts as yes."""
    if is_blank(value) or means_no(value):
        return False
    if means_yes(value):
        return True
    with suppress(InputError):
        moment = parse_moment(value, None, "point")
        return bool(moment.minutes or moment.days)
    return None


def is_cancelled(row: TableRow) -> bool:
    status = row["status"]
    flag = row["cancelled"]
    return (status is not None and means_gone(str(status))) or (flag is not None and bool(_flag(flag)))


def has_unknown_status(row: TableRow, side: str) -> bool:
    status = row["status"]
    return not is_blank(status) and not is_ordinary(str(status), side) and not means_gone(str(status))


class Words:
    """`taken` has each field's words as they are written, with what they were taken for."""

    def __init__(self, table: Table, reading: Reading) -> None:
        self._table = table
        self._reading = reading
        title = table.sheet.title
        self.usual_side = side_of_sheet(title, reading.side)
        self._named_side = sure_side(title) or (None if reading.side else side_named(title))
        self._examples: dict[tuple[object, ...], tuple[TableRow, str]] = {}
        self._has_own_words = any(map(table.meanings, _FIELDS))
        self.taken: dict[tuple[str, str, str], None] = {}
        if reading.side and self._holds_only_kinds():
            index = table.position.pop("direction")
            cause = (
                f"{table.name_of(index)} holds no directions, so --side holds for every row. If it does, say so, as in"
            )
            tell(advice(f"{table.sheet.place}: {cause}", table.column_option("direction", index)))

    def _directions(self) -> set[object]:
        table = self._table
        written = set(table.values(table.position["direction"])) - {table.headings[table.position["direction"]]}
        return set(map(table.meanings("direction").of, written)) - {None}

    def _holds_only_kinds(self) -> bool:
        """Tell whether a column such as Load type has no word that is surely a direction."""
        table = self._table
        if not table.has("direction") or "direction" in self._reading.columns:
            return False
        is_kind = heading(str(table.headings[table.position["direction"]]))[0] in KIND_HEADINGS
        return is_kind and not any(sure_side(str(word)) for word in self._directions())

    def side_of(self, direction: object) -> str | None:
        return self.usual_side if direction is None else side_named(str(direction)) or self._named_side

    def side_in(self, cells: list[object]) -> str | None:
        table = self._table
        written = cells[table.position["direction"]] if table.has("direction") else None
        return self.side_of(table.meanings("direction").of(written))

    @cached_property
    def _likely_sides(self) -> dict[object, str]:
        """Guess each word's side for a message. Outbound trucks have the sources, and are due later."""
        table = self._table
        by_word = defaultdict(list)
        for cells in table.sample(SAMPLED_ROWS):
            by_word[cells[table.position["direction"]]].append(cells)

        def filled(word: object, field: str) -> list[object]:
            cells = (row[table.position[field]] for row in by_word[word] if table.has(field))
            return [cell for cell in cells if not is_blank(cell)]

        def lateness(word: object) -> tuple[bool, bool, float]:
            return bool(filled(word, "sources")), not filled(word, "feeds"), typical_time(filled(word, "due"))

        known = {self.side_of(table.meanings("direction").of(word)) for word in by_word} - {None}
        if len(known) == 1:
            return dict.fromkeys(by_word, next(side for side in SIDES if side not in known))
        first = min(by_word, key=lateness)
        return {word: "inbound" if word == first else "outbound" for word in by_word}

    @cached_property
    def _other_column(self) -> str | None:
        has_sides = any(side_named(str(word)) for word in self._directions())
        return None if has_sides else Unread(self._table, self._reading).option_for_sides()

    def direction_fault(self, row: TableRow) -> str:
        """Return what is wrong with a row whose side is unknown, and how to mend it."""
        cause = f"the direction must be in or out, not {shown(row['direction'] or '')}"
        written = row.written("direction")
        if row["direction"] is None:
            return advice(f"{cause}; give one to the rows that have none, as in", option("side", "inbound"))
        if self._other_column:
            return advice(f"{cause}; another column has such words, so give", self._other_column)
        misspelt = get_close_matches(str(written).lower(), SIDES, n=1)
        side = misspelt[0] if misspelt else self._likely_sides.get(written, "inbound")
        return advice(f"{cause}; if it means {side}, give", row.value_option("direction", side))

    def note(self, row: TableRow, side: str) -> None:
        """Remember a row whose words are new."""
        words = tuple(map(row.written, _FIELDS)) if self._has_own_words else _words_in(row)
        if words not in self._examples:
            self._examples[words] = row, side

    def _take(self, field: str, meaning_of: Callable[[TableRow, str], str]) -> None:
        for row, side in self._examples.values():
            if (written := row.written(field)) is not None:
                self.taken[field, shown(written), meaning_of(row, side)] = None

    def _tell_of(self, field: str, rows: Iterable[TableRow], cause: str, cure: str, meaning: str) -> None:
        if doubted := list(dict.fromkeys(row.written(field) for row in rows)):
            options = (value_option(field, word, meaning) for word in doubted[:_MOST_NAMED])
            named = listed(map(shown, doubted), _MOST_NAMED)
            tell(advice(f"{self._table.sheet.place}: {cause}: {named}. {cure}, as in", *options))

    def conclude(self) -> None:
        """Fill `taken`, and point out the words that were guessed at or not understood."""
        self._take("direction", lambda row, side: side)
        self._take("status", _status_meaning)
        self._take("cancelled", lambda row, side: "yes" if _flag(row["cancelled"]) else "no")
        kept = [(row, side) for row, side in self._examples.values() if not is_cancelled(row)]
        unknown = (row for row, side in kept if has_unknown_status(row, side))
        cure = "Say which mean planned, arrived, in progress, done or cancelled"
        self._tell_of("status", unknown, "trucks with these statuses are planned", cure, "cancelled")
        unknown = (row for row, _ in kept if _flag(row["cancelled"]) is None)
        self._tell_of("cancelled", unknown, "these do not count as cancellations", "Say which mean yes or no", "yes")
        unsure = (row for row, side in kept if side_named(word := str(row["direction"])) and not sure_side(word))
        cause = "these are taken for outbound, by a word that may only name the freight"
        self._tell_of("direction", unsure, cause, "Say which side each means", "outbound")


def _status_meaning(row: TableRow, side: str) -> str:
    status = str(row["status"] or "")
    return "cancelled" if means_gone(status) else progress_named(status, side) or PLANNED
