"""The days behind "Where we lose" that no other table has. Prints Markdown tables."""

from collections.abc import Iterator
from itertools import count, islice

import numpy as np

import xdock_fast as xd
from xdock_fast._generate.mixed import features_of

from ..samples import DAILY_SHIFTS, excess
from ..tables import percent, print_table, value_range
from .mixed import has_fixed_teams

_SEEDS = 1, 2, 3
_FIRST_DAY = 30_000  # the seed of a mixed day that nothing was tuned on
_WAVE_DAYS = 12  # of each kind
_LIMITS = 1, 5
_LONG_LIMIT = 10


def _worst_runs(day: xd.Instance) -> list[float]:
    """Return for each limit how far the dearest seed ends above the cheapest of all solves, a long one among them."""
    costs = [[xd.solve(day, time_limit=limit, threads=2, seed=seed).cost for seed in _SEEDS] for limit in _LIMITS]
    best = min(xd.solve(day, time_limit=_LONG_LIMIT, threads=2).cost, *map(min, costs))
    return [excess(max(of_limit), best) for of_limit in costs]


def _waves() -> Iterator[tuple[object, ...]]:
    for teams, is_fixed in (("fixed", True), ("chosen", False)):
        waves = (seed for seed in count(_FIRST_DAY) if features_of(seed).arrivals == "waves")
        seeds = islice((seed for seed in waves if has_fixed_teams(seed) == is_fixed), _WAVE_DAYS)
        above = np.array([_worst_runs(day) for day in xd.generate(family="mixed", seeds=seeds)])
        figures = (figure for column in above.T for figure in (np.median(column), column.max()))
        yield teams, len(above), *map(percent, figures)


def _shifts_on_a_large_day() -> tuple[str, ...]:
    day = xd.generate(50_000, 50_000, seed=1, shifts=DAILY_SHIFTS)
    first = xd.solve(day, time_limit=0).cost
    costs = (xd.solve(day, time_limit=seconds, threads=2).cost for seconds in (1, 2, 5))
    return "three daily shifts, chosen", *(percent(1 - cost / first) for cost in costs)


def _short_shift(seed: int) -> xd.Instance:
    """Return ten trucks that wait for three teams with a two-hour shift. What is left is done the next day."""
    duration = np.random.default_rng(seed).integers(35, 55, 10)
    shifts = [xd.Shift(0, 120, 3, 0), xd.Shift(1440, 1560, 3, 0)]
    return xd.Instance({"duration": duration, "due": np.full(len(duration), 120)}, shifts=shifts)


def _one_short_shift() -> tuple[object, ...]:
    gaps = [xd.solve(_short_shift(seed), time_limit=2, threads=2).gap for seed in range(10)]
    return "one short shift", len(gaps), value_range(gaps, percent)


if __name__ == "__main__":
    columns = (f"{what}, {limit} s" for limit in _LIMITS for what in ("Median", "Worst"))
    print_table(("Teams for waves", "Days", *columns), _waves())
    print_table(("Below the first plan, 100,000 jobs", "1 s", "2 s", "5 s"), [_shifts_on_a_large_day()])
    print_table(("Day", "Days", "Proven gap, 2 s"), [_one_short_shift()])
