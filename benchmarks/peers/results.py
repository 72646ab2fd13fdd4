"""All the traces of one comparison, as a file and as tables."""

import json
import math
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from typing import NamedTuple

import xdock_fast as xd

from ..samples import best_known, excess
from ..tables import percent, print_table, significant, value_range
from .plans import checked_cost, given_plan
from .trace import Race, Trace, race

_EARLY_SHARE = 0.1  # of the limit: a second yardstick, which a peer's last small gains do not stretch


class Day(NamedTuple):
    name: str
    best_cost: int  # of the stored plan, as in the other tables; without one, of the best found here
    given_cost: int
    traces: dict[str, list[Trace]]  # for each solver, one for each seed; none if it cannot take the day

    def above_best(self, cost: float) -> float:
        return excess(cost, self.best_cost)


def raced_day(file: Path, traces: dict[str, list[Trace]]) -> Day:
    day = xd.read(file)
    found = min(cost for runs in traces.values() for run in runs for _, cost in run.steps)
    stored = best_known(file.parent) if file.with_name("costs.csv").exists() else {}
    return Day(file.stem, stored.get(file.stem, found), checked_cost(day, given_plan(day).start), traces)


class Results(NamedTuple):
    limit: float
    days: list[Day]

    def save(self, path: Path) -> None:
        path.write_text(json.dumps(self))

    @classmethod
    def load(cls, path: Path) -> "Results":
        limit, saved = json.loads(path.read_text())
        days = []
        for *figures, solvers in saved:
            days.append(Day(*figures, {name: [Trace(*run) for run in runs] for name, runs in solvers.items()}))
        return cls(limit, days)


def _cost_rows(results: Results) -> Iterator[list[str]]:
    for day in results.days:
        row = [day.name, f"{day.best_cost:,}", percent(day.above_best(day.given_cost))]
        for runs in day.traces.values():
            above = [day.above_best(run.cost_by(results.limit)) for run in runs]
            row.append(value_range(above, percent) if runs else "not run")
        gaps = (
            1 - run.lower_bound / run.cost_by(results.limit) if run.steps[-1][1] else 0 for run in day.traces["auto"]
        )
        yield [*row, value_range(gaps, percent)]


def _races(day: Day, peer: str, time: float) -> list[Race | None]:
    return [race(ours, theirs, time) for ours, theirs in zip(day.traces["auto"], day.traces[peer], strict=True)]


def _seconds(time: float) -> str:
    return "never" if math.isinf(time) else significant(time)


def _ratios(races: list[Race | None]) -> str:
    """A ratio of 0 is a cost that `auto` never reached."""
    ratios = [one.times_sooner for one in races if one]
    if not ratios:
        return "no gain"
    seeds = "" if len(ratios) == len(races) else f" ({len(ratios)} of {len(races)} seeds)"
    return value_range(ratios, significant) + seeds


def _median_ratio(races: list[Race | None]) -> str:
    ratios = [one.times_sooner for one in races if one]
    return significant(median(ratios)) if ratios else "no gain"


def _race_rows(results: Results, peer: str) -> Iterator[list[str]]:
    """The last row is over all days and seeds, and swings far less between runs than the ends of a range do."""
    all_last = []
    all_early = []
    for day in results.days:
        if day.traces[peer]:
            last = _races(day, peer, results.limit)
            early = _races(day, peer, _EARLY_SHARE * results.limit)
            times = [value_range(column, _seconds) for column in zip(*filter(None, last), strict=True)]
            yield [day.name, *(times or ["", ""]), _ratios(last), _ratios(early)]
            all_last += last
            all_early += early
    yield ["median", "", "", _median_ratio(all_last), _median_ratio(all_early)]


def print_tables(results: Results) -> None:
    solvers = list(results.days[0].traces)
    print_table(["Day", "Best known", "Given plan", *solvers, "auto's proven gap"], _cost_rows(results))
    for peer in solvers[1:]:
        early = f"To its cost at {_EARLY_SHARE * results.limit:g} s"
        print_table(
            [peer, "Has its best at, s", "auto has that at, s", "Times sooner", early], _race_rows(results, peer)
        )
