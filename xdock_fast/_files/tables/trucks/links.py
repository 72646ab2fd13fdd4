"""This module finds which inbound trucks feed which outbound ones, from lists on their rows and from pallet tables."""

import re
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable
from difflib import get_close_matches
from functools import partial

from ...._common.advice import advice, option
from ...._common.notices import tell
from ...._common.values import listed, shown
from ...._model.jobs import SIDES
from ..reading import Cell
from ..sheets.cells import id_text, is_blank, loose_id
from ..sheets.header import Table, TableRow
from ..sheets.meanings import Meanings, value_option
from .likeness import SAMPLED_ROWS
from .recurring import Recurring
from .rows import TruckRows
from .truck import Truck

_SEPARATORS = re.compile(r"[,;|\n\r]")
_MOST_COMPARED = 2000  # ids, among which the nearest to a misspelt one is looked for
_LONGEST_ID = 6  # in words


def _values(cell: Cell, meanings: Meanings) -> list[str]:
    parts = () if is_blank(cell.value) else _SEPARATORS.split(id_text(cell.value))
    values = (meanings.of(part.strip()) for part in parts if part.strip())
    return [loose_id(id_text(value)) for value in values if value is not None]


class IdIndex:
    """It holds one side's ids, for looking up a mention that may have lost its case or its leading zeros."""

    def __init__(self, ids: Iterable[str]) -> None:
        self.ids = set(ids)
        self._loose: dict[str, list[str]] | None = None
        self._most_words = min(_LONGEST_ID, max((name.count(" ") + 1 for name in self.ids), default=1))

    def find(self, mention: str) -> str | None:
        if mention in self.ids:
            return mention
        if self._loose is None:
            self._loose = defaultdict(list)
            for name in self.ids:
                self._loose[loose_id(name)].append(name)
        matches = self._loose.get(loose_id(mention), [])
        return matches[0] if len(matches) == 1 else None

    def mentions(self, text: str) -> list[str]:
        """Return the entries of a list. An id may itself hold spaces or separators."""
        if text in self.ids:
            return [text]
        entries = []
        for part in _SEPARATORS.split(text.strip("[]") if text.startswith("[") else text):
            words = part.split()
            while words and self._most_words > 1:
                lengths = range(min(len(words), self._most_words), 0, -1)
                length = next((length for length in lengths if self.find(" ".join(words[:length]))), len(words))
                entries.append(" ".join(words[:length]))
                words = words[length:]
            entries += words
        return entries


def _halves_of_decimal(mention: str, index: IdIndex) -> list[str]:
    """Return the ids in the likes of 3.7, which was 3,7.

    There are none if one is unknown, or the last may have lost its zeros.
    """
    parts = mention.split(".")
    halves = [name for part in parts if (name := index.find(part))]
    if len(halves) < len(parts) or any(index.find(parts[-1] + "0" * zeros) for zeros in (1, 2, 3)):
        return []
    return halves


class Links:
    """`sources` has each outbound truck's, without those that are left out."""

    def __init__(self, recurring: Recurring, rows: TruckRows) -> None:
        self._recurring = recurring
        self._rows = rows
        self._findings = rows.findings
        self._ids = {side: IdIndex(recurring.names(side)) for side in SIDES}
        self.sources: dict[Truck, list[Truck]] = defaultdict(list)
        self._dropped: dict[tuple[str, str], None] = {}

    def _unknown_id(self, mention: str, side: str, field: str) -> str:
        ids = self._ids[side].ids
        cause = f"{shown(mention)} is not an {side} truck's id"
        nearest = get_close_matches(mention, ids, n=1) if len(ids) < _MOST_COMPARED else []
        hint = f" (if {shown(nearest[0])} is meant, put that after the = sign)" if nearest else ""
        return advice(f"{cause}{hint}; to link nothing by it, give", value_option(field, mention, ""))

    def _mentions(self, value: object, side: str, meanings: Meanings) -> list[str]:
        index = self._ids[side]
        mentions = index.mentions(id_text(value))
        if not meanings:
            return mentions
        meant = map(meanings.of, mentions)
        return [one for meaning in meant if meaning is not None for one in index.mentions(id_text(meaning))]

    def _trucks(self, cell: Cell, side: str, table: Table, field: str) -> list[str]:
        index = self._ids[side]
        found = []
        for mention in self._mentions(cell.value, side, table.meanings(field)):
            if name := index.find(mention):
                found.append(name)
            elif halves := _halves_of_decimal(mention, index):
                self._findings.notice(cell, "is read as a list that a spreadsheet took for a decimal number.")
                found += halves
            else:
                self._findings.fault(cell, self._unknown_id(mention, side, field))
        return found

    def names_only(self, value: object, side: str) -> bool:
        """Tell whether a cell lists trucks of this side, and nothing else."""
        index = self._ids[side]
        mentions = index.mentions(id_text(value))
        return all(mention in index.ids or (mention[0].isdigit() and index.find(mention)) for mention in mentions)

    def _add(self, source: Truck, target: Truck) -> None:
        if source.is_left_out or target.is_left_out:
            self._dropped[source.name, target.name] = None
        else:
            self.sources[target].append(source)

    def _add_sources(self, names: list[str], target: Truck) -> None:
        for name in names:
            self._add(self._recurring.linked_to(target, "inbound", name), target)

    def _names_trucks(self, lists: list[tuple[Cell, Truck]]) -> bool:
        indexes = self._ids.values()
        return any(
            index.find(one) for cell, _ in lists for index in indexes for one in index.mentions(id_text(cell.value))
        )

    def add_lists(self, table: Table, field: str, own_side: str | None, *, may_be_places: bool) -> None:
        """Read one column of lists. Only rows of `own_side`, if given, name other trucks."""
        lists = self._rows.lists[table, field]
        stray = [(cell, truck) for cell, truck in lists if own_side not in (None, truck.side)]
        if may_be_places and (self._names_trucks(stray) or not self._names_trucks(lists)):
            first = lists[0][0]
            cause = "is taken for a place, like the rest of its column, and ignored; to link by it, give"
            self._findings.notice(first, cause, option("link-by", first.column))
            del table.position[field]
            return
        for cell, truck in lists:
            if truck.is_left_out and not self._recurring.go_by_date:  # its links hold for the truck booked in its place
                truck = self._recurring.all_named(truck.side, truck.name)[0]
            if own_side not in (None, truck.side):
                cause = f"is ignored, since that column links only {own_side} trucks; to have it link either, give"
                self._findings.notice(cell, cause, table.column_option(field, table.position[field]))
            elif truck.side == "outbound":
                self._add_sources(self._trucks(cell, "inbound", table, field), truck)
            else:
                for name in self._trucks(cell, "outbound", table, field):
                    self._add(truck, self._recurring.linked_to(truck, "outbound", name))

    def add_by_value(self, values: dict[str, list[tuple[Cell, Truck, int]]], meanings: Meanings) -> None:
        """Make the links of --link-by.

        Each side has its trucks' cells, with when the trucks can be unloaded or are due.
        """
        leaving = defaultdict(list)
        for cell, truck, due in sorted(values["outbound"], key=lambda entry: entry[2]):
            for value in _values(cell, meanings):
                leaving[value].append((due, truck))
        for cell, truck, unloaded in values["inbound"]:
            for value in _values(cell, meanings):
                if trucks := leaving.get(value):
                    place = bisect_right(trucks, unloaded, key=lambda truck: truck[0])
                    self._add(truck, trucks[min(place, len(trucks) - 1)][1])
                else:
                    self._findings.notice(cell._replace(value=value), "is on no outbound truck, so it links nothing.")

    def _add_pair(self, row: TableRow, day: int | None) -> None:
        """Add a link on its date, if it has one. Otherwise it holds for every visit of a truck that comes back."""
        sources = self._trucks(row.cell("inbound"), "inbound", row.table, "inbound")
        for name in self._trucks(row.cell("outbound"), "outbound", row.table, "outbound"):
            targets = self._recurring.all_named("outbound", name)
            if len(targets) > 1 and day:
                targets = [self._recurring.on_or_after(day, name)]
            for target in targets:
                self._add_sources(sources, target)

    def _cure_for_missing(self, table: Table, sides: list[str]) -> str:
        """Name, for each side, the column that has the most of its ids."""
        rows = table.sample(SAMPLED_ROWS)
        free = [index for index in range(len(table.headings)) if index not in table.position.values()]
        options = []
        for side in sides:
            cells = {index: [row[index] for row in rows if not is_blank(row[index])] for index in free}
            counts = {index: sum(self.names_only(cell, side) for cell in cells[index]) for index in free}
            if any(counts.values()):
                free.remove(best := max(counts, key=counts.__getitem__))
                options.append(table.column_option(side, best))
            else:
                options.append(option("column", f"{side}=NAME"))
        return advice("Say which it is, as in", *options)

    def add_table(self, table: Table) -> None:
        table.settle("date")
        table.require("inbound", "outbound", cure=partial(self._cure_for_missing, table))
        seen = set()
        for row in table.rows(self._findings):
            day = self._recurring.day_of(row)
            link = row["inbound"], row["outbound"], day
            if is_blank(row["inbound"]) or is_blank(row["outbound"]):
                cell = row.cell("outbound" if is_blank(row["inbound"]) else "inbound")
                self._findings.notice(cell, "has no truck on the other side, so the row links nothing.")
            elif link not in seen and not self.names_only(row["inbound"], "inbound") and row.is_total():
                self._findings.notice(row.first_cell(), "is not a link, so its row is skipped.")
            elif link not in seen:
                seen.add(link)
                self._add_pair(row, day)

    def tell(self, place: str, *, are_by_value: bool, has_unread_links: bool) -> None:
        """Links by value are made only among the trucks that are kept, so nothing is known of the others'."""
        gone = () if are_by_value else self._rows.gone
        if self._dropped:
            pairs = listed((f"{source} to {target}" for source, target in self._dropped), 30)
            tell(f"{place}: links dropped with the trucks left out, so nothing waits for their cargo: {pairs}.")
        elif any(self._recurring.all_named(truck.side, truck.name)[-1].is_left_out for truck in gone):
            tell(f"{place}: the trucks left out had no links.")
        if not self.sources and not self._dropped and all(self._rows.trucks.values()) and not has_unread_links:
            cure = "Add a sources column, --links FILE or --link-by COLUMN"
            tell(f"{place}: no links found, so no outbound truck waits for cargo. {cure}.")
