"""This module holds a batch's rows, with each method's figures beside the best costs."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from pathlib import PurePath
from statistics import mean
from typing import Any

from .._common.notices import tell
from .._common.values import listed
from .._files.disk import PathLike
from .._files.known_costs import read_known_costs
from .ledger import Row, as_cell


def known_costs(path: PathLike, instances: Iterable[str]) -> dict[str, int]:
    """Return the costs by these instances' cells. The file may name each by its path, its file name or its stem."""
    costs = read_known_costs(path)
    known = {}
    unknown = []
    for instance in instances:
        names = [name for name in (instance, PurePath(instance).name, PurePath(instance).stem) if name in costs]
        if names:
            known[as_cell(instance)] = costs[names[0]]
        else:
            unknown.append(instance)
    if unknown:
        tell(f"{path} has no best cost for {listed(unknown)}, so the batch's own best stands in.")
    return known


def _primal_integral(row: Row, best: int, seconds: float) -> float:
    """Return the row's integral against this cost, which is no higher than its own, and over a time no shorter."""
    cost = int(row["cost"])
    own = float(row["primal_integral"])
    return seconds - best / cost * (seconds - own) if cost else own


class Rows(list[Row]):
    """It holds a batch's rows, as text by column."""

    def __init__(self, rows: Iterable[Row] = (), known: Mapping[str, int] | None = None) -> None:
        super().__init__(rows)
        self._known = known or {}

    @property
    def summary(self) -> list[dict[str, Any]]:
        """Return the figures of each method, over its rows that did not fail."""
        by_method = defaultdict(list)
        best = dict(self._known)
        longest: dict[str, float] = defaultdict(float)
        for row in self:
            if row["status"] != "error":
                by_method[row["method"]].append(row)
                best[row["instance"]] = min(int(row["cost"]), best.get(row["instance"], int(row["cost"])))
                longest[row["instance"]] = max(float(row["seconds"]), longest[row["instance"]])
        return [{"method": method, **self._figures(rows, best, longest)} for method, rows in by_method.items()]

    def _figures(self, rows: list[Row], best: dict[str, int], longest: dict[str, float]) -> dict[str, Any]:
        above = []
        integrals = []
        for row in rows:
            instance = row["instance"]
            reference = self._known.get(instance, best[instance])
            above.append((int(row["cost"]) - reference) / max(reference, 1))
            if row["primal_integral"]:
                integrals.append(_primal_integral(row, best[instance], longest[instance]))
        return {
            "runs": len(rows),
            "proven": sum(row["status"] == "optimal" for row in rows),
            "mean_above_best": mean(above),
            "worst_above_best": max(above),
            "mean_gap": mean(float(row["gap"]) for row in rows),
            "mean_seconds_to_best": mean(float(row["seconds_to_best"]) for row in rows),
            "mean_primal_integral": mean(integrals) if len(integrals) == len(rows) else None,
        }
