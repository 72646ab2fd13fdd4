"""Cost and proven gap at each time limit, on a folder of instances. Each cell gives the range over the seeds."""

import argparse
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import xdock_fast as xd

from ..samples import INSTANCES, best_known, excess
from ..tables import percent, print_table, significant, value_range

_ORDINARY = (
    "day-50x50",
    "even-100x100",
    "tight-100x100",
    "day-150x150",
    "weighted-200x200",
    "day-400x400",
    "week-2500x2500",
)
_SPREAD = {"arrival_spread": 10, "duration_spread": 15}
_PLAYED_DAYS = 5000


def _scored(asked: argparse.Namespace, names: list[str]) -> Iterator[tuple[str, ...]]:
    best = best_known(asked.folder)
    measured = []
    for name in names:
        day = xd.read(asked.folder / f"{name}.json")
        columns = []
        for limit in asked.seconds:
            seeds = range(1, asked.seeds + 1)
            results = [xd.solve(day, method=asked.method, time_limit=limit, threads=2, seed=seed) for seed in seeds]
            columns.append([excess(result.cost, best[name]) for result in results])
            columns.append([result.gap for result in results])
        measured.append(columns)
        taken = value_range((result.seconds for result in results), significant)
        yield name, f"{best[name]:,}", *(value_range(column, percent) for column in columns), taken
    yield "mean", "", *(value_range(column, percent) for column in np.mean(measured, axis=0)), ""


def _hedged(folder: Path, names: list[str], seconds: float) -> Iterator[tuple[str, ...]]:
    for name in names:
        day = xd.read(folder / f"{name}.json")
        plans = folder / "plans" / f"{name}.json", xd.solve(day, time_limit=seconds, threads=2, **_SPREAD)
        played = [xd.simulate(day, plan, seed=1, days=_PLAYED_DAYS, **_SPREAD) for plan in plans]
        shares = (f"{one.mean_cost / one.no_plan_mean_cost:.2f}" for one in played)
        yield name, f"{played[0].no_plan_mean_cost:,.0f}", *shares


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="by default seven days of instances/, or all of another folder")
    parser.add_argument("--folder", type=Path, default=INSTANCES, help="of instances, with a costs.csv")
    parser.add_argument("--seconds", type=float, nargs="+", default=[5])
    parser.add_argument("--seeds", type=int, default=3, help="how many")
    parser.add_argument("--method", default="auto")
    parser.add_argument("--spread", action="store_true", help="mean costs with arrivals 10 and durations 15%% off")
    asked = parser.parse_args()
    names = asked.names or list(_ORDINARY if asked.folder == INSTANCES else best_known(asked.folder))
    if asked.spread:
        for seconds in asked.seconds:
            headings = "Day", "No plan", "Just in time", "Planned for the spread"
            print_table(headings, _hedged(asked.folder, names, seconds))
    else:
        figures = (f"{what}, {limit:g} s" for limit in asked.seconds for what in ("Above it", "Gap"))
        print_table(("Day", "Best known", *figures, "Last solves, s"), _scored(asked, names))


if __name__ == "__main__":
    main()
