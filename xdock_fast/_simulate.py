"""This module holds the public `simulate`."""

import os
from collections.abc import Callable

from ._common.values import InputError, shown, whole
from ._model.instance import Instance
from ._model.result import Result
from ._model.schedule import Schedule
from ._model.settings import Settings
from ._model.spread import Simulation, Spread
from ._request import Options, Request

MAX_DAYS = 10_000_000
_ASSUMED_SPREAD = Spread(10, 15)


def simulate(
    instance: Instance,
    plan: str | os.PathLike[str] | Result | Schedule,
    *,
    arrival_spread: float | None = None,
    duration_spread: float | None = None,
    days: int = 1000,
    seed: int = 0,
    now: int | str | None = None,
    overdue_wait: int = 0,
    threads: int | None = None,
    progress: Callable[[int, int], object] | None = None,
) -> Simulation:
    """Play a plan through days whose arrivals and durations vary, and the same days with no plan.

    Args:
        instance: the day as booked.
        plan: a result, a schedule, or the path of a plan file or a work list.
        arrival_spread: the standard deviation of arrivals, in units of time.
        duration_spread: the same of durations, in percent. Both are by default the plan's, or else 10 and 15.
        days: how many to play.
        seed: of the random draws. The threads have no say in the result.
        now: what has begun by then stays as it happened. By default, the plan's own.
        overdue_wait: a truck that is overdue and absent is expected this long from now.
        threads: by default, every core that this process may use.
        progress: called on this thread with the days played and the days wanted.

    Returns:
        The costs with the plan and with none, and the trucks that are most at risk.

    Raises:
        InputError: for a bad argument, or a plan that lacks some of the jobs or the teams to finish them.
    """
    asked = Options(arrival_spread=arrival_spread, duration_spread=duration_spread).settings()
    days = whole(days, "days", 1, MAX_DAYS)
    if progress is not None and not callable(progress):
        raise InputError(f"progress must be a function that takes two counts of days, not {shown(progress)}")
    options = Options(from_plan=plan, now=now, overdue_wait=overdue_wait, seed=seed, threads=threads)
    request = Request(instance, options, follows_plan=True)
    usual = request.spread if any(request.spread) else _ASSUMED_SPREAD
    settings = asked.over(Settings(arrival_spread=usual.arrival, duration_spread=usual.duration))
    from ._solver.replay import replayed  # numba takes a while to load

    return replayed(request, Spread.checked(settings.arrival_spread, settings.duration_spread), days, progress)
