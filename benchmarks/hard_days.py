"""Large and congested days, on which the proven gap is widest. Prints a Markdown table."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from tables import print_table

import xdock_fast as xd


class HardDay(NamedTuple):
    kind: str
    jobs: int
    seconds: int
    shape: dict[str, Any]  # for `xd.generate`
    chooses_teams: bool = False


HARD_DAYS = (
    HardDay("load 1.0", 8_000, 10, {"load": 1.0}),
    HardDay("load 1.2", 8_000, 10, {"load": 1.2}),
    HardDay("one team a side", 200, 5, {"teams": 1}),
    HardDay("ordinary", 100_000, 6, {}),
    HardDay("chosen teams", 100_000, 60, {}, chooses_teams=True),
    HardDay("ordinary", 1_000_000, 60, {}),
)


def _rows() -> Iterator[tuple[object, ...]]:
    for day in HARD_DAYS:
        instance = xd.generate(day.jobs // 2, day.jobs // 2, seed=1, **day.shape)
        result = xd.solve(instance, time_limit=day.seconds, threads=2, teams="auto" if day.chooses_teams else None)
        yield day.kind, f"{day.jobs:,}", day.seconds, f"{result.cost:,}", f"{result.gap:.1%}"


if __name__ == "__main__":
    print_table(("Day", "Jobs", "Limit, s", "Cost", "Proven gap"), _rows())
