"""The ordinary days, with a due window and a last call on every truck: costs and proven gaps for two miss costs."""

import argparse
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import xdock_fast as xd

from ..samples import INSTANCES
from ..tables import percent, print_table

_ORDINARY = "day-50x50", "even-100x100", "tight-100x100", "day-150x150", "weighted-200x200", "day-400x400"
_WINDOW = 30  # minutes up to the due time
_LAST_CALL = 30  # minutes after it
_MINUTES_LATE = 30  # of a truck's own tardiness, which the cheaper miss costs
_FIXED_SUM = 5000  # the dearer miss


def with_windows(day: xd.Instance, miss_costs: np.ndarray) -> xd.Instance:
    columns = {
        "id": np.array(day.ids),
        **{key: getattr(day, key) for key in ("release", "duration", "due")},
        **{key: getattr(day, f"{key}s") for key in ("earliness_cost", "tardiness_cost")},
        "due_from": day.due - _WINDOW,
        "last_call": day.due + _LAST_CALL,
        "miss_cost": miss_costs,
    }
    inbound = {key: column[: day.inbound_count] for key, column in columns.items()}
    outbound = {key: column[day.inbound_count :] for key, column in columns.items()}
    sources = [day.link_source[day.link_target == job] for job in range(day.inbound_count, len(day))]
    return day.replace(inbound=inbound, outbound={**outbound, "sources": sources})


def _rows(folder: Path, seconds: float) -> Iterator[tuple[str, ...]]:
    gaps = []
    for name in _ORDINARY:
        day = xd.read(folder / f"{name}.json")
        blind = xd.solve(day, time_limit=seconds, threads=2, seed=1).schedule
        cells = []
        for miss_costs in (_MINUTES_LATE * day.tardiness_costs, np.full(len(day), _FIXED_SUM)):
            priced = with_windows(day, miss_costs)
            result = xd.solve(priced, time_limit=seconds, threads=2, seed=1)
            gaps.append(result.gap)
            cells += [f"{xd.check(priced, blind).cost:,}", f"{result.cost:,}", percent(result.gap)]
        yield name, *cells
    by_minutes, by_sum = map(percent, np.reshape(gaps, (-1, 2)).mean(axis=0))
    yield "mean", "", "", by_minutes, "", "", by_sum


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--folder", type=Path, default=INSTANCES, help="that has days of the same names")
    parser.add_argument("--seconds", type=float, default=5)
    asked = parser.parse_args()
    misses = f"A miss is {_MINUTES_LATE} minutes", f"A miss is {_FIXED_SUM:,}"
    headings = (heading for miss in misses for heading in (f"{miss}: blind plan", "Cost", "Gap"))
    print_table(("Day", *headings), _rows(asked.folder, asked.seconds))


if __name__ == "__main__":
    main()
