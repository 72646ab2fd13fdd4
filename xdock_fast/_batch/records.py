"""This module says what a batch has on disk: its table, and its runs' histories."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from .._common.notices import tell
from .._common.values import InputError, counted, printable
from .._files.disk import PathLike, naming
from .fingerprints import digest, digest_of_label, solver_version
from .labels import Label, is_same_text
from .ledger import Ledger, Row, as_cell
from .runs import Outcome

_FIRST_COLUMNS = (
    *("instance", "method", "seed", "status", "cost", "lower_bound", "gap", "seconds", "seconds_to_best"),
    *("inbound_teams", "outbound_teams", "settings", "error"),
)
COLUMNS = (*_FIRST_COLUMNS, "work", "primal_integral", "options", "version", "fingerprint")
_TRACE_COLUMNS = "instance", "method", "seed", "seconds", "work", "cost", "lower_bound", "fingerprint"
_DIGITS = 6  # microseconds


class Case(NamedTuple):
    instance: str
    method: str
    seed: int


def _key(row: Row) -> tuple[str, ...]:
    return row["instance"], row["method"], row["seed"]


def _key_of(case: Case) -> tuple[str, ...]:
    return tuple(map(as_cell, case))


class Records:
    """`inputs` has the digest of each instance, or nothing for one that cannot be read ahead."""

    def __init__(self, output: PathLike, settings: str, labels: Mapping[str, Label], inputs: Mapping[str, str]) -> None:
        self._table = Ledger(output, COLUMNS, "a batch table", oldest=len(_FIRST_COLUMNS))
        self._traces: Ledger | None = None
        self._settings = settings
        self._texts = {as_cell(name): label.text for name, label in labels.items()}
        self._code = {as_cell(name): digest_of_label(label) for name, label in labels.items()}
        self._inputs = {as_cell(name): found for name, found in inputs.items()}
        with naming(output):
            self._refuse_other_settings()

    def _refuse_other_settings(self) -> None:
        for settings, method, text in {(row["settings"], row["method"], row["options"]) for row in self._table.rows}:
            if not is_same_text(settings, self._settings):
                raise InputError(f"holds runs with other settings ({printable(settings)}); choose another --output")
            if not is_same_text(text, self._texts.get(method, text)):
                other = printable(f"{method}: {text or 'none of its own'}")
                raise InputError(f"holds runs with other settings ({other}); choose another label or --output")

    def _fingerprint(self, instance: str, method: str) -> str:
        """Return it for a row with these cells. It is empty if this batch cannot tell."""
        if not self._inputs.get(instance) or method not in self._code:
            return ""
        return digest([self._inputs[instance], self._code[method], solver_version()])

    def _is_outdated(self, row: Row) -> bool:
        """A row from before fingerprints has no version either. One whose file was missing has."""
        fingerprint = self._fingerprint(row["instance"], row["method"])
        return bool(row["version"] and fingerprint) and row["fingerprint"] != fingerprint

    def reused(self, cases: Sequence[Case], traces: PathLike | None) -> dict[Case, Row]:
        """Make the files ready, and return the saved rows that still hold."""
        table = self._table
        if traces is not None:
            if Path(traces).resolve() in (table.path.resolve(), table.old_path.resolve()):
                raise InputError(f"{printable(traces)}: the traces are written to a .csv file of their own")
            self._traces = Ledger(traces, _TRACE_COLUMNS, "a file of traces")
        if outdated := table.begin(self._is_outdated):
            cause = "the instance, your code or xdock-fast has changed"
            tell(f"{table.path}: moved {counted(outdated, 'row')} to {table.old_path}, since {cause}.")
        saved = {_key(row): row for row in table.rows}
        rows = {case: saved[_key_of(case)] for case in cases if _key_of(case) in saved}
        self._tell_of_reuse(list(rows.values()))
        if self._traces:
            self._begin_traces(self._traces, cases, list(rows.values()))
        return rows

    def _tell_of_reuse(self, rows: list[Row]) -> None:
        if rows:
            unchecked = sum(not row["version"] or not self._inputs[row["instance"]] for row in rows)
            doubt = f" For {unchecked:,} of them, it cannot tell whether the instance or the solver has changed."
            tell(f"{self._table.path}: reusing {counted(len(rows), 'row')}.{doubt if unchecked else ''}")

    @staticmethod
    def _begin_traces(traces: Ledger, cases: Sequence[Case], reused: list[Row]) -> None:
        wanted = set(map(_key_of, cases))
        standing = {_key(row): row["fingerprint"] for row in reused if row["status"] != "error"}
        traces.begin(lambda step: _key(step) in wanted and standing.get(_key(step)) != step["fingerprint"])
        if missing := len(standing.keys() - set(map(_key, traces.rows))):
            tell(f"{traces.path} has no history for {counted(missing, 'reused row')}; delete a row to run it again.")

    def add(self, case: Case, outcome: Outcome) -> Row:
        """The history goes first, so that no row is without one."""
        instance, method, _ = _key_of(case)
        known = {**case._asdict(), "fingerprint": self._fingerprint(instance, method)}
        if self._traces:
            steps = [{**known, **vars(step)} for step in outcome.history]
            self._traces.append(
                [step | {key: round(step[key], _DIGITS) for key in ("seconds", "work")} for step in steps]
            )
        given = {"settings": self._settings, "options": self._texts[method], "version": solver_version()}
        return self._table.append([{**known, **given, **outcome.cells}])[0]
