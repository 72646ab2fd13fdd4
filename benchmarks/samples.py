"""The benchmarks share these days, their best known costs, and one measure of how far a cost is above another."""

import csv
from pathlib import Path

INSTANCES = Path(__file__).parent.parent / "instances"
DAILY_SHIFTS = ["06:00-14:00", "14:00-22:00", "22:00-06:00"]


def best_known(folder: Path = INSTANCES) -> dict[str, int]:
    with (folder / "costs.csv").open() as table:
        return {
            row["instance"]: int(row.get("best_cost") or row["best_cost_free_teams"]) for row in csv.DictReader(table)
        }


def excess(cost: float, other: float) -> float:
    """Return how far a cost is above another, as a share of that, or of 1 if that is 0."""
    return (cost - other) / max(1, other)
