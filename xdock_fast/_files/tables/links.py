"""Which inbound trucks feed which outbound ones: from lists on the trucks' rows, and from pallet tables."""

import re
from collections import defaultdict
from collections.abc import Iterable

from ..._model.values import listed, shown, suggestion
from .cells import id_text, is_blank, loose_id
from .reading import Cell, Findings, tell
from .table import Table

_SEPARATORS = re.compile(r"[,;|\n\r]")
_LONGEST_ID = 6  # in words


class Roll:
    """One side's ids, for looking up a mention that may have lost its case or its leading zeros."""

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
        """The entries of a list. An id may itself hold spaces or separators."""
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


class Links:
    """`ids` and `gone` have each side's trucks, and those that are cancelled."""

    def __init__(self, ids: dict[str, list[str]], gone: dict[str, set[str]], findings: Findings) -> None:
        self._rolls = {side: Roll([*names, *gone[side]]) for side, names in ids.items()}
        self._gone = {side: gone[side] - set(names) for side, names in ids.items()}
        self._findings = findings
        self.sources: dict[str, list[str]] = defaultdict(list)
        self._dropped: dict[tuple[str, str], None] = {}

    def _trucks(self, cell: Cell, side: str) -> list[str]:
        roll, found = self._rolls[side], []
        for mention in roll.mentions(id_text(cell.value)):
            if name := roll.find(mention):
                found.append(name)
            elif all(
                halves := [roll.find(half) or "" for half in mention.split(".")]
            ) and not self._may_have_lost_zeros(mention, roll):
                self._findings.notice(cell, "is read as a list that a spreadsheet took for a decimal number.")
                found += halves
            else:
                hint = suggestion(mention, roll.ids) if len(roll.ids) < 2000 else ""
                self._findings.fault(cell, f"{shown(mention)} is not an {side} truck's id{hint}")
        return found

    @staticmethod
    def _may_have_lost_zeros(mention: str, roll: Roll) -> bool:
        return any(roll.find(mention.rpartition(".")[2] + "0" * zeros) for zeros in (1, 2, 3))

    def _add(self, sources: list[str], targets: list[str]) -> None:
        for target in targets:
            for source in sources:
                if source in self._gone["inbound"] or target in self._gone["outbound"]:
                    self._dropped[source, target] = None
                else:
                    self.sources[target].append(source)

    def add_lists(self, lists: list[tuple[Cell, str, str]], *, may_be_places: bool) -> None:
        """One column's cells, each with its row's side and id. A list names trucks of the other side."""
        other = {"inbound": "outbound", "outbound": "inbound"}
        if (
            lists
            and may_be_places
            and not any(
                roll.find(mention)
                for cell, _, _ in lists
                for roll in self._rolls.values()
                for mention in roll.mentions(id_text(cell.value))
            )
        ):
            self._findings.notice(
                lists[0][0], "names no truck, nor does the rest of its column, so the column is ignored."
            )
            return
        for cell, side, name in lists:
            trucks = self._trucks(cell, other[side])
            self._add(*((trucks, [name]) if side == "outbound" else ([name], trucks)))

    def add_table(self, table: Table) -> None:
        table.require("inbound", "outbound")
        seen = set()
        for record in table.records(self._findings):
            pair = record["inbound"], record["outbound"]
            if any(map(is_blank, pair)):
                cell = record.cell("outbound" if is_blank(pair[0]) else "inbound")
                self._findings.notice(cell, "has no truck on the other side, so the row links nothing.")
            elif pair not in seen:
                seen.add(pair)
                self._add(
                    self._trucks(record.cell("inbound"), "inbound"), self._trucks(record.cell("outbound"), "outbound")
                )

    def tell(self, place: str) -> None:
        if self._dropped:
            pairs = listed((f"{source} to {target}" for source, target in self._dropped), 30)
            tell(f"{place}: links dropped with the cancelled trucks, so nothing waits for their cargo: {pairs}.")
        elif any(self._gone.values()):
            tell(f"{place}: the cancelled trucks had no links.")
        if not self.sources and not self._dropped:
            tell(
                f"{place}: no links found, so no outbound truck waits for cargo. Add a sources column, or --links FILE."
            )
