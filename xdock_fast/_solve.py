"""This module holds the public `solve`."""

import os
from collections.abc import Callable, Collection, Mapping, Sequence

from ._files.moves_file import Moves
from ._model.instance import Instance
from ._model.result import Progress, Result
from ._model.schedule import Schedule
from ._request import Options, Request


def solve(
    instance: Instance,
    *,
    method: str = "auto",
    formulation: str = "time-indexed",
    teams: str | Sequence[int] | None = None,
    max_teams: str | Sequence[int] | None = None,
    time_limit: float | None = None,
    work_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    from_plan: str | os.PathLike[str] | Result | Schedule | None = None,
    now: int | str | None = None,
    freeze: int | None = None,
    overdue_wait: int = 0,
    without: Collection[str] = (),
    compare_teams: bool = False,
    progress: Callable[[Progress], object] | None = None,
    stop: Callable[[Progress], object] | None = None,
    gap: float | None = None,
    arrival_spread: float | None = None,
    duration_spread: float | None = None,
    log: str | os.PathLike[str] | None = None,
    parameters: Mapping[str, float] | None = None,
    moves: Moves | None = None,
) -> Result:
    """Find a plan, check it, and prove how far from optimal it can be.

    Ctrl-C ends the search and returns the best plan.

    Args:
        instance: the day, as `read`, `generate` or `Instance` gives it.
        method: "auto", "rg", "rgts", "sa" or "exact".
        formulation: for "exact": "time-indexed", "disjunctive" or "disjunctive-full".
        teams: (inbound, outbound), "auto" to choose them, or "keep" to hold and pay those of `from_plan`. By default,
            as the instance has it.
        max_teams: the most teams that may be chosen on each side, or "none" to lift an earlier plan's limit.
        time_limit: wall seconds, without one-off compiling. By default 3 to 60, growing with the day.
        work_limit: units of counted work over all threads, each about a second of an ordinary core. There is then no
            time limit unless one is given, and the same seed, threads and kind of processor give the same plan.
        iterations: stop after this many search tasks. The plan repeats as with a work limit.
        seed: of the random draws.
        threads: by default, every core that this process may use, within a container's quota.
        from_plan: an earlier plan to start from, matched by id. Its settings stand in for those that nothing gives.
        now: the present time. What has begun, by the jobs' actual times or else by `from_plan`, stays as it happened.
        freeze: with both of those, the jobs that the plan starts within this time keep their team and order.
        overdue_wait: a truck that is overdue and absent is expected this long from now.
        without: names of moves and greedy functions to switch off.
        compare_teams: with chosen teams, also try a team more or fewer, for `team_options` or `shift_options`.
        progress: called on this thread whenever the cost or the bound improves.
        stop: called on this thread at least ten times a second from the first plan on; a true answer ends it.
        gap: end once the proven gap is at most this fraction.
        arrival_spread: the standard deviation of arrivals. With either spread, the plan is for the lowest mean cost.
        duration_spread: the standard deviation of durations, in percent. Both are by default 0, or as in `from_plan`.
        log: a CSV file to write, with a row for each task of the search.
        parameters: numbers of the search by name, such as {"tabu_tenure": 10}. `parameters()` lists them.
        moves: your own, as functions written with `xdock_fast.moves`, or .py files that have such functions.

    Returns:
        A plan that has passed the checker, with a lower bound on the cost of any plan.

    Raises:
        InputError: for a bad option, an earlier plan that cannot be read, a move that does not compile, or a model
            past the size limit.
    """
    options = {key: value for key, value in locals().items() if key != "instance"}
    request = Request(instance, Options(**options).applicable())
    from ._solver.engine import Engine  # numba takes a while to load, and only solving needs it

    return Engine(request).solve()
