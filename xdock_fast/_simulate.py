"""The public `simulate`."""

import os
from collections.abc import Callable

from ._model.instance import Instance
from ._model.schedule import Result, Schedule
from ._model.spread import Simulation, Spread
from ._model.values import InputError, shown, whole
from ._request import Options, Request

MAX_DAYS = 10_000_000


def simulate(
    instance: Instance,
    plan: str | os.PathLike[str] | Result | Schedule,
    *,
    arrival_spread: float = 10,
    duration_spread: float = 15,
    days: int = 1000,
    seed: int = 0,
    now: int | str | None = None,
    threads: int | None = None,
    progress: Callable[[int, int], object] | None = None,
) -> Simulation:
    """Play a plan through days whose arrivals and durations vary, and the same days with no plan.

    The spreads are standard deviations: of arrivals in units of time, and of durations in percent. With `now`, work
    that the plan starts before then has started so, and no other starts before it. `progress` is called on this
    thread with the days played and the days wanted.
    """
    spread, days = Spread.checked(arrival_spread, duration_spread), whole(days, "days", 1, MAX_DAYS)
    if progress is not None and not callable(progress):
        raise InputError(f"progress must be a function that takes two counts of days, not {shown(progress)}")
    request = Request(instance, Options(from_plan=plan, now=now, seed=seed, threads=threads))
    from ._engine.replay import replayed  # numba takes a while to load

    return replayed(request, spread, days, progress)
