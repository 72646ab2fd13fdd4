"""Many days of one plan, on all threads, summed up beside the same days with no plan."""

import math
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np

from .._kernels.arrays import Floats
from .._kernels.days.simulating import CAUSES, simulate_days
from .._kernels.days.state import Lateness, Orders
from .._model.instance import Instance, side_of
from .._model.spread import Risk, Simulation
from .yard import Player

_CAUSES = (
    "it arrives too late",
    "its cargo is not ready",
    "the plan holds it back",
    "no team is free",
    "its work takes longer than planned",
)
_BATCH_JOBS = 500_000  # jobs times days: batches do not depend on the threads, so neither does the result
_MOST_RISKS = 10
_BAD_DAY = 0.9


def _played(player: Player, orders: Orders, seed: int, days: int, threads: int) -> tuple[Floats, Lateness]:
    costs, total, size = np.empty(days), player.lateness(), max(4, _BATCH_JOBS // len(player.dock))

    def play(first: int) -> Lateness:
        lateness = player.lateness()
        simulate_days(
            player.yard, orders, player.draws, player.day(orders), seed, first, costs[first : first + size], lateness
        )
        return lateness

    with ThreadPoolExecutor(threads, "xdock") as pool:
        for lateness in pool.map(play, range(0, days, size)):
            total.late_days[:] += lateness.late_days
            total.late_cost[:] += lateness.late_cost
    return costs, total


def _figures(instance: Instance, costs: Floats, lateness: Lateness) -> dict[str, Any]:
    days, by_cause = len(costs), lateness.late_days.reshape(-1, CAUSES)
    late_days = by_cause.sum(axis=1)
    return {
        "costs": costs,
        "mean_cost": float(costs.mean()),
        "standard_error": float(costs.std(ddof=min(1, days - 1)) / math.sqrt(days)),
        "bad_day_cost": float(np.quantile(costs, _BAD_DAY)),
        "late_jobs": float(late_days.sum() / days),
        "at_risk": tuple(
            Risk(
                side_of(instance, job),
                instance.ids[job],
                float(late_days[job] / days),
                float(lateness.late_cost[job] / days),
                _CAUSES[by_cause[job].argmax()],
            )
            for job in np.lexsort((-late_days, -lateness.late_cost))[:_MOST_RISKS].tolist()
            if late_days[job]
        ),
    }


def simulation(
    instance: Instance,
    player: Player | None,
    orders: Orders | None,
    wages: int,
    spread: tuple[float, float],
    seed: int,
    days: int,
    threads: int,
) -> Simulation:
    """A day without jobs has no player and no orders."""
    own_seed = int(np.random.default_rng([seed, 1]).integers(2**63))  # a search draws its days from another stream
    if player and orders:
        planned, unplanned = (_played(player, one, own_seed, days, threads) for one in (orders, player.no_plan()))
    else:
        planned = unplanned = np.zeros(days), Lateness(np.zeros(0, dtype=np.int64), np.zeros(0))
    return Simulation(
        days=days,
        arrival_spread=spread[0],
        duration_spread=spread[1],
        late_chances=planned[1].late_days.reshape(-1, CAUSES).sum(axis=1) / days,
        **_figures(instance, planned[0] + wages, planned[1]),
        **{f"no_plan_{key}": value for key, value in _figures(instance, unplanned[0] + wages, unplanned[1]).items()},
    )
