"""Days that nobody tuned for: beside their known costs, or fresh ones beside `rgts` at equal work."""

import argparse
import csv
from collections import defaultdict
from collections.abc import Iterator
from itertools import count, islice
from pathlib import Path

import numpy as np

import xdock_fast as xd
from xdock_fast._generate.mixed import features_of

from ..samples import excess
from ..tables import percent, print_table

_KNOWN_COSTS = Path(__file__).with_name("mixed_costs.csv")
_NEAR = 0.02  # of the other cost


def has_fixed_teams(seed: int) -> bool:
    return features_of(seed).staff.startswith("fixed")


def _beside_known_costs() -> Iterator[tuple[object, ...]]:
    groups = defaultdict(list)
    with _KNOWN_COSTS.open() as table:
        for row in csv.DictReader(table):
            seed = int(row["seed"])
            result = xd.solve(xd.generate(family="mixed", seed=seed), threads=2, seed=1)
            teams = "fixed" if has_fixed_teams(seed) else "chosen"
            arrivals = "waves" if features_of(seed).arrivals == "waves" else "other"
            groups[teams, arrivals].append((excess(result.cost, int(row["known_cost"])), result.gap))
    for (teams, arrivals), results in sorted(groups.items(), reverse=True):
        above, gaps = np.array(results).T
        figures = np.median(above), above.max(), gaps.mean()
        yield teams, arrivals, len(above), np.count_nonzero(above <= _NEAR), *map(percent, figures)


def _beside_rgts(first_seed: int, days: int, work: float) -> tuple[object, ...]:
    seeds = islice(filter(has_fixed_teams, count(first_seed)), days)
    excesses = []
    for day in xd.generate(family="mixed", seeds=seeds):
        auto, rgts = (xd.solve(day, method=method, work_limit=work, threads=2) for method in ("auto", "rgts"))
        excesses.append(excess(auto.cost, rgts.cost))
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
