"""Run the thesis's study: its methods at equal budgets, each greedy function alone, and chosen teams."""

import argparse
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from statistics import mean
from typing import Any

import xdock_fast as xd

from ..tables import percent, print_table, significant
from .lpga import lpga
from .swoga import swoga

# Inbound and outbound jobs. The first six are those of the thesis's Table 2.1.
SIZES = (
    *((4, 3), (5, 4), (10, 11), (15, 14), (20, 18), (24, 25), (28, 27), (32, 34)),
    *((36, 35), (40, 38), (48, 50), (56, 57), (62, 60), (68, 70), (74, 72), (80, 82)),
)
GREEDY_FUNCTIONS = "due-time", "latest-start", "slack", "marginal-cost"
MODEL = {"method": "exact", "formulation": "disjunctive-full", "iterations": 0}  # HiGHS alone, from a list schedule

FIXED_TEAMS = {"RG": "rg", "RGTS": "rgts", "SWOGA": swoga, "LPGA": lpga, "Exact model": MODEL, "auto": "auto"}
GREEDY_ALONE = {
    kept: {"method": "rg", "without": [name for name in GREEDY_FUNCTIONS if name != kept]} for kept in GREEDY_FUNCTIONS
}
CHOSEN_TEAMS = {"RGLS": "rg", "RGLSTS": "rgts", "auto": "auto"}


def _day_rows(rows: list[dict[str, str]], labels: list[str], with_teams: bool) -> Iterator[tuple[object, ...]]:
    """Yield each day's best cost, and how far above it each label's mean is."""
    by_day = defaultdict(list)
    for row in rows:
        by_day[row["instance"]].append(row)
    for day, runs in by_day.items():
        best = min(runs, key=lambda row: int(row["cost"]))
        cost = int(best["cost"])
        is_proven = any(row["status"] == "optimal" for row in runs)
        teams = [f"{best['inbound_teams']} + {best['outbound_teams']}"] if with_teams else []
        means = (mean(int(row["cost"]) for row in runs if row["method"] == label) for label in labels)
        above = (percent((one - cost) / max(cost, 1)) for one in means)
        yield day.split("-")[1], *teams, f"{cost:,}", "yes" if is_proven else "no", *above


def _print_summary(summary: list[dict[str, Any]]) -> None:
    headings = "Method", "Mean above best", "Worst", "Proven", "Mean primal integral, s"
    rows = []
    for figures in summary:
        above = percent(figures["mean_above_best"]), percent(figures["worst_above_best"])
        proven = f"{figures['proven']} of {figures['runs']}"
        rows.append((figures["method"], *above, proven, significant(figures["mean_primal_integral"])))
    print_table(headings, rows)


def _study(asked: argparse.Namespace, name: str, methods: dict[str, Any], **options: Any) -> Any:
    days = [xd.generate(*size, family="classic", seed=1) for size in SIZES[: asked.days]]
    seeds = range(1, asked.seeds + 1)
    table = asked.output / f"{name}.csv"
    rows = xd.batch(days, table, methods=methods, seeds=seeds, time_limit=asked.seconds, **options)
    if errors := {row["error"] for row in rows} - {""}:
        raise SystemExit("\n".join(errors))
    return rows


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=2, help="for each run, on one thread")
    parser.add_argument("--seeds", type=int, default=1, help="runs of each method on each day")
    parser.add_argument("--days", type=int, default=len(SIZES), help="only so many, from the smallest on")
    parser.add_argument("--output", type=Path, metavar="FOLDER", help="keep the batch tables there, and resume them")
    asked = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        asked.output = asked.output or Path(scratch)
        asked.output.mkdir(parents=True, exist_ok=True)
        fixed = _study(asked, "fixed", FIXED_TEAMS | GREEDY_ALONE)
        print_table(("Jobs", "Best", "Proven", *FIXED_TEAMS), _day_rows(fixed, list(FIXED_TEAMS), with_teams=False))
        _print_summary(fixed.summary[: len(FIXED_TEAMS)])
        _print_summary(fixed.summary[len(FIXED_TEAMS) :])
        chosen = _study(asked, "chosen", CHOSEN_TEAMS, teams="auto")
        headings = "Jobs", "Teams", "Best", "Proven", *CHOSEN_TEAMS
        print_table(headings, _day_rows(chosen, list(CHOSEN_TEAMS), with_teams=True))
        _print_summary(chosen.summary)


if __name__ == "__main__":
    main()
