"""Large and congested days, on which the proven gap is widest. Prints Markdown tables."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import xdock_fast as xd

from ..processes import peak_megabytes
from ..samples import DAILY_SHIFTS
from ..tables import print_table


class HardDay(NamedTuple):
    kind: str
    jobs: int
    seconds: int
    shape: dict[str, Any]  # for `xd.generate`
    chooses_teams: bool = False


HARD_DAYS = (
    HardDay("one team a side", 200, 5, {"teams": 1}),
    HardDay("one team a side", 200, 60, {"teams": 1}),
    HardDay("load 1.0", 8_000, 10, {"load": 1.0}),
    HardDay("load 1.2", 8_000, 10, {"load": 1.2}),
    HardDay("load 1.1", 100_000, 10, {"load": 1.1}),
    HardDay("1,000 teams a side", 20_000, 5, {"teams": 1000}),
    HardDay("chosen teams", 10_000, 2, {}, chooses_teams=True),
    HardDay("chosen teams", 30_000, 5, {}, chooses_teams=True),
    HardDay("chosen teams", 100_000, 15, {}, chooses_teams=True),
    HardDay("three daily shifts, chosen", 2_000, 10, {"shifts": DAILY_SHIFTS, "teams": 7}),
    HardDay("three daily shifts, chosen", 100_000, 20, {"shifts": DAILY_SHIFTS}),
    HardDay("ordinary", 5_000, 5, {}),
    HardDay("ordinary", 100_000, 6, {}),
    HardDay("ordinary", 1_000_000, 60, {}),
)


def _gaps() -> Iterator[tuple[object, ...]]:
    for day in HARD_DAYS:
        instance = xd.generate(day.jobs // 2, day.jobs // 2, seed=1, **day.shape)
        found = xd.profile(instance, time_limit=day.seconds, threads=2, teams="auto" if day.chooses_teams else None)
        cost = found.result.cost
        gap = found.result.gap
        yield day.kind, f"{day.jobs:,}", day.seconds, f"{cost:,}", f"{gap:.1%}", f"{found.kernel_share:.0%}"


def _gains() -> Iterator[tuple[object, ...]]:
    instance = xd.generate(50_000, 50_000, seed=1)
    first = xd.solve(instance, iterations=0).cost
    for method in ("auto", "rgts", "rg"):
        costs = (xd.solve(instance, method=method, time_limit=seconds, threads=2).cost for seconds in (1, 5))
        yield f"`{method}`", *(f"{1 - cost / first:.1%}" for cost in costs)


if __name__ == "__main__":
    print_table(("Day", "Jobs", "Limit, s", "Cost", "Proven gap", "In kernels"), _gaps())
    print_table(("Below the list schedule, 100,000 jobs", "1 s", "5 s"), _gains())
    print(f"Peak memory: {peak_megabytes():,.0f} MB")
