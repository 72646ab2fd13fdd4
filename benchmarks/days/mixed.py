"""Days that nobody tuned for: beside their known costs, or fresh ones beside `rgts` at equal work."""

import argparse
import csv
import json
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from itertools import count, islice
from pathlib import Path

import numpy as np

import xdock_fast as xd

from ..tables import percent, print_table
from . import mixed_days

_KNOWN_COSTS = Path(__file__).with_name("mixed_costs.csv")
_NEAR = 0.02  # of the other cost


def mixed_day(seed: int) -> tuple[xd.Instance, dict[str, object]]:
    """Return the day of this seed, and its features."""
    document, features = mixed_days.day(seed)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "day.json")
        path.write_text(json.dumps(document))
        return xd.read(path), features


def _has_fixed_teams(features: dict[str, object]) -> bool:
    return str(features["staff"]).startswith("fixed")


def _excess(cost: int, other: int) -> float:
    return (cost - other) / max(1, other)


def _beside_known_costs() -> Iterator[tuple[object, ...]]:
    groups = defaultdict(list)
    with _KNOWN_COSTS.open() as table:
        for row in csv.DictReader(table):
            day, features = mixed_day(int(row["seed"]))
            result = xd.solve(day, threads=2, seed=1)
            teams = "fixed" if _has_fixed_teams(features) else "chosen"
            arrivals = "waves" if features["arrivals"] == "waves" else "other"
            groups[teams, arrivals].append((_excess(result.cost, int(row["known_cost"])), result.gap))
    for (teams, arrivals), results in sorted(groups.items(), reverse=True):
        above, gaps = np.array(results).T
        figures = np.median(above), above.max(), gaps.mean()
        yield teams, arrivals, len(above), np.count_nonzero(above <= _NEAR), *map(percent, figures)


def _beside_rgts(first_seed: int, days: int, work: float) -> tuple[object, ...]:
    fixed = (day for day, features in map(mixed_day, count(first_seed)) if _has_fixed_teams(features))
    excesses = []
    for day in islice(fixed, days):
        auto, rgts = (xd.solve(day, method=method, work_limit=work, threads=2) for method in ("auto", "rgts"))
        excesses.append(_excess(auto.cost, rgts.cost))
    above = np.array(excesses)
    counts = np.count_nonzero(above < -_NEAR), np.count_nonzero(above > _NEAR)
    return f"{work:g}", days, *counts, percent(float(np.median(above))), percent(above.max())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--fresh", type=int, metavar="DAYS", help="race rgts on so many days with fixed teams")
    parser.add_argument("--first-seed", type=int, default=5000, help="of those days")
    parser.add_argument("--work", type=float, default=3, help="units for each of those solves")
    asked = parser.parse_args()
    if asked.fresh:
        headings = "Work", "Days", "auto over 2% cheaper", "auto over 2% dearer", "Median", "Worst"
        print_table(headings, [_beside_rgts(asked.first_seed, asked.fresh, asked.work)])
    else:
        headings = "Teams", "Arrivals", "Days", "Within 2%", "Median above", "Worst", "Mean proven gap"
        print_table(headings, _beside_known_costs())


if __name__ == "__main__":
    main()
