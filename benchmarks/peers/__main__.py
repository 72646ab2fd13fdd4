"""Every solver on the same days, seeds and two cores, one after the other. Prints tables and draws a chart."""

import argparse
import sys
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path

import xdock_fast as xd

from ..processes import fresh_process
from ..samples import INSTANCES
from .chart import draw
from .results import Day, Results, print_tables, raced_day
from .solvers import SOLVERS, traced
from .trace import Trace

_DAYS = (
    "day-50x50",
    "even-100x100",
    "tight-100x100",
    "day-150x150",
    "day-400x400",
    "week-2500x2500",
    "sort-40x40",
    "lanes-120x120",
)


def _measured(files: list[Path], solvers: list[str], limit: float, seeds: int) -> Iterator[Day]:
    """The solvers take turns, so that a slow stretch of the machine does not fall on one of them."""
    with ExitStack() as stack:
        processes = {solver: stack.enter_context(fresh_process()) for solver in solvers}
        for file in files:
            traces: dict[str, list[Trace]] = {solver: [] for solver in solvers}
            for seed in range(1, seeds + 1):
                print(f"{file.stem}, seed {seed}", file=sys.stderr)
                for solver, process in processes.items():
                    if trace := process.submit(traced, solver, file, limit, seed).result():
                        traces[solver].append(trace)
            yield raced_day(file, traces)


def _parsed() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.peers", description=__doc__)
    parser.add_argument("files", nargs="*", type=Path, default=[INSTANCES / f"{name}.json" for name in _DAYS])
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--seeds", type=int, default=3, help="how many")
    parser.add_argument("--peers", nargs="+", default=SOLVERS[1:-1], choices=SOLVERS[1:], help="all but PyJobShop")
    parser.add_argument("--chart", type=Path, default=Path("cost-against-time.png"))
    parser.add_argument("--save", type=Path, metavar="FILE.json", help="write every trace")
    parser.add_argument("--load", type=Path, metavar="FILE.json", help="report on saved traces, and solve nothing")
    asked = parser.parse_args()
    if asked.seconds < 1 or asked.seeds < 1:
        parser.error("it takes at least one second and one seed")
    for file in asked.files:
        try:
            day = xd.read(file)
        except xd.InputError as error:
            parser.error(str(error))
        if day.breaks or day.shifts or day.inbound_teams is None:
            parser.error(f"{file}: the peers' models need fixed teams, and no breaks or shifts")
    return asked


def main() -> None:
    asked = _parsed()
    if asked.load:
        results = Results.load(asked.load)
    else:
        days = _measured(asked.files, ["auto", *asked.peers], asked.seconds, asked.seeds)
        results = Results(asked.seconds, list(days))
    if asked.save:
        results.save(asked.save)
    print_tables(results)
    draw(results, asked.chart)


if __name__ == "__main__":
    main()
