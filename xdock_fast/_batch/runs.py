"""A worker makes one run of a batch with these plain functions, since a pickled kernel loses its code."""

import math
import pickle
import time
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import pairwise
from numbers import Real
from typing import Any, NamedTuple

from .._common.values import InputError, listed, shown
from .._model.checker import check
from .._model.instance import Instance
from .._model.options import METHODS
from .._model.result import Progress, Result
from .._model.schedule import Schedule
from .._request import Options, Request
from .labels import Label, OwnMethod

_KEPT_LABELS = 64  # in a worker, so that their moves are compiled once


class Outcome(NamedTuple):
    cells: dict[str, Any]
    history: Sequence[Progress] = ()


def failure(error: BaseException) -> Outcome:
    cause = " ".join(str(error).split())
    kind = "" if cause and isinstance(error, InputError) else type(error).__name__
    return Outcome({"status": "error", "error": ": ".join(filter(None, (kind, cause)))})


@lru_cache(_KEPT_LABELS)
def unpacked(label: bytes) -> Label:
    return pickle.loads(label)


def prepare(label: Label, *, is_local: bool = True) -> None:
    """Compile all that a run may call, so that no run's time has that in it. For a cluster, only try the own moves."""
    from .._solver.engine import warm_up
    from .._solver.moves.own_moves import addresses_of

    if is_local:
        warm_up(*((*METHODS, "evaluate") if label.function else [label.options.method]))
    addresses_of(label.options.own_moves)


def _primal_integral(result: Result) -> float:
    """Return the gap to the run's own last cost, summed over its seconds. Before the first plan, that gap is 1."""
    integral = result.history[0].seconds if result.history else 0.0
    for step, following in pairwise(result.history):
        if step.cost > result.cost:
            integral += (following.seconds - step.seconds) * (1 - result.cost / step.cost)
    return integral


def _seconds_for(request: Request) -> float:
    """Return the time limit for an own method. It counts no work, so a unit of that is a second."""
    options = request.options
    seconds = min(request.time_limit, math.inf if options.work_limit is None else options.work_limit)
    return seconds if seconds < math.inf else Request(request.instance, Options()).time_limit


def _checked_schedule(request: Request, answer: Any) -> Schedule:
    """Return the plan under the batch's rules: it pays for chosen teams, and keeps to fixed ones."""
    schedule = getattr(answer, "schedule", answer)
    if not isinstance(schedule, Schedule):
        raise InputError(f"the method must return a Schedule, not {shown(answer)}")
    most_inbound, most_outbound = request.most_teams
    if request.chosen and (schedule.inbound_teams > most_inbound or schedule.outbound_teams > most_outbound):
        raise InputError(f"the method's plan has more than the max teams, {most_inbound},{most_outbound}")
    return replace(schedule, teams_chosen=request.chosen, now=None)


def _own_result(function: OwnMethod, request: Request) -> Result:
    """Only the last plan can be checked, so a reported cost that is below that plan's counts as that plan's."""
    reports: list[tuple[float, int]] = []

    def report(cost: float) -> None:
        if not isinstance(cost, Real) or not math.isfinite(cost):
            raise InputError(f"report takes a cost, not {shown(cost)}")
        reports.append((time.perf_counter() - began, round(cost)))

    time_limit = _seconds_for(request)
    began = time.perf_counter()
    answer = function(request.instance, seed=request.options.seed, time_limit=time_limit, report=report)
    seconds = time.perf_counter() - began
    schedule = _checked_schedule(request, answer)
    verdict = check(request.instance, schedule)
    if not verdict.feasible:
        raise InputError(f"the method's plan is infeasible: {listed(verdict.violations, 1)}")
    history: list[Progress] = []
    for when, reported in (*reports, (seconds, verdict.cost)):
        cost = max(reported, verdict.cost)
        if not history or cost < history[-1].cost:
            history.append(Progress(when, cost, 0))
    return Result(
        instance=request.instance,
        schedule=schedule,
        verdict=verdict,
        lower_bound=0,
        method="own",
        seed=request.options.seed,
        seconds=seconds,
        stopped_by="finished",
        history=tuple(history),
    )


def _outcome(instance: Instance, label: Label, seed: int) -> Outcome:
    from .._solver.engine import Engine

    prepare(label)
    request = Request(instance, replace(label.options, seed=seed))
    result = _own_result(label.function, request) if label.function else Engine(request).solve()
    cells = {
        "status": result.status,
        "cost": result.cost,
        "lower_bound": result.lower_bound,
        "gap": round(result.gap, 6),
        "seconds": round(result.seconds, 3),
        "seconds_to_best": round(result.seconds_to_best, 3),
        "work": "" if label.function else round(result.work, 3),
        "primal_integral": round(_primal_integral(result), 4),
        "inbound_teams": result.schedule.inbound_teams,
        "outbound_teams": result.schedule.outbound_teams,
    }
    return Outcome(cells, result.history)


def run(instance: Instance, label: bytes, seed: int) -> Outcome:
    try:
        return _outcome(instance, unpacked(label), seed)
    except Exception as error:  # a user's own class of exception might not survive the way back
        return failure(error)
