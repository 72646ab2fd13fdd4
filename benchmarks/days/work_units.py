"""The processor time of a unit of counted work, for each method and kind of day. Prints a Markdown table."""

import time
from typing import Any

import numpy as np

import xdock_fast as xd

from ..samples import DAILY_SHIFTS, INSTANCES
from ..tables import print_table

_ROUNDS = 3  # through all the solves, so that a slow spell of the machine does not fall on one kind
_WORK = 0.3
_METHODS = ("auto", "rg", "rgts", "sa")


def _kinds() -> dict[str, tuple[xd.Instance, dict[str, Any]]]:
    ordinary = xd.read(INSTANCES / "day-150x150.json")
    return {
        "small": (xd.read(INSTANCES / "classic-40x38.json"), {}),
        "ordinary": (ordinary, {}),
        "a week": (xd.read(INSTANCES / "week-2500x2500.json"), {}),
        "a backlog": (xd.generate(300, 300, seed=1, load=1.3), {}),
        "waves": (xd.read(INSTANCES / "lanes-120x120.json"), {}),
        "staggered breaks": (xd.generate(family="mixed", seed=13), {}),
        "shifts": (xd.generate(family="mixed", seed=23), {}),
        "chosen teams": (ordinary, {"teams": "auto"}),
        "chosen shifts": (xd.generate(150, 150, seed=1, shifts=DAILY_SHIFTS), {}),
        "a spread": (ordinary, {"arrival_spread": 10}),
    }


def _seconds_a_unit(day: xd.Instance, options: dict[str, Any], method: str) -> float:
    began = time.process_time()
    work = xd.solve(day, method=method, work_limit=_WORK, threads=1, **options).work
    return (time.process_time() - began) / work


if __name__ == "__main__":
    kinds = _kinds()
    for name in _METHODS:
        xd.solve(kinds["small"][0], method=name, iterations=2, arrival_spread=1)
    rounds = [[[_seconds_a_unit(*kind, name) for name in _METHODS] for kind in kinds.values()] for _ in range(_ROUNDS)]
    rows = zip(kinds, np.median(rounds, axis=0), strict=True)
    print_table(("Seconds a unit", *_METHODS), ((kind, *(f"{one:.2f}" for one in row)) for kind, row in rows))
