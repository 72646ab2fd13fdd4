"""Simulates a given plan, with the teams that it has."""

import math
from collections.abc import Callable

import numpy as np

from .._days.simulation import played, reported_seed, simulation, without_jobs
from .._days.yard import Player
from .._dock.whole import pools_of, useful_teams, whole_dock
from .._model.calendar.daily_breaks import with_daily_breaks
from .._model.checker import check
from .._model.hours import given_counts, last_shifts
from .._model.instance import Instance, side_counts
from .._model.past.earlier import started_teams
from .._model.schedule import Schedule
from .._model.spread import Simulation, Spread
from .._model.values import InputError, listed
from .._request import Request
from .._search.run import Run
from .warm_up import warm_up

_SPARE_SPREADS = 10  # daily breaks are written out this many standard deviations past the plan


def _staff(instance: Instance, plan: Schedule) -> tuple[int, ...]:
    jobs, counts = side_counts(instance), [(plan.inbound_teams, plan.outbound_teams)]
    if instance.shifts:
        counts = list(plan.shifts or given_counts(instance.shifts) or ())
        if len(counts) != len(instance.shifts):
            raise InputError(
                f"the plan gives teams for {len(counts)} shifts, but the instance has {len(instance.shifts)}"
            )
    for side in (0, 1):
        if jobs[side] and not any(
            counts[last][side] for last in (last_shifts(instance.shifts) if instance.shifts else [0])
        ):
            raise InputError("the plan leaves no team to finish the work of a side that has jobs")
    useful = useful_teams(instance)
    return tuple(min(pair[side], useful[side]) for side in (0, 1) for pair in counts)


def _player(instance: Instance, plan: Schedule, now: int, spread: Spread) -> Player:
    staff, most = _staff(instance, plan), (plan.inbound_teams, plan.outbound_teams)
    started = (plan.start, started_teams(instance, plan, now, most)) if now else None
    used = np.split(plan.team * (plan.start < now), [instance.inbound_count])
    lanes = [max(useful, int(team.max(initial=0))) for useful, team in zip(useful_teams(instance), used, strict=True)]
    dock = whole_dock(instance, (lanes[0], lanes[1]), now, started)
    staff = staff if instance.shifts else (min(most[0], lanes[0]), min(most[1], lanes[1]))
    return Player(dock.staffed(staff), instance.release, now, spread)


def replayed(request: Request, spread: Spread, days: int, progress: Callable[[int, int], object] | None) -> Simulation:
    assert request.earlier
    instance, plan, now = request.instance, request.earlier.matched(request.instance), request.now or 0
    if absent := request.earlier.absent(instance):
        raise InputError(f"the plan lacks {listed(instance.ids[job] for job in absent)}; plan again with --from")
    if not len(instance):
        return simulation(instance, without_jobs(days), check(instance, plan).team_cost, spread)
    rank, gate = (plan.start if column is None else column for column in (plan.rank, plan.not_before))
    instance = with_daily_breaks(instance, max(now, int(gate.max()) + int(_SPARE_SPREADS * spread.arrival)))
    player = _player(instance, plan, now, spread)
    orders = player.orders(rank, gate, pools_of(player.dock.pools, instance.inbound_count, plan.team))
    warm_up("simulate")
    run = Run(seed=0, threads=request.threads, deadline=math.inf)
    outcomes = played(player, orders, reported_seed(request.options.seed), days, run, progress)
    return simulation(instance, outcomes, check(instance, plan).team_cost, spread)
