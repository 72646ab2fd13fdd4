"""This module simulates a given plan, with the teams that it has."""

from collections.abc import Callable

import numpy as np

from .._common.values import InputError, listed
from .._model.calendar.daily_breaks import break_rules, laid_out_breaks
from .._model.calendar.layout import on_same_shifts
from .._model.checker import check
from .._model.hours import given_counts, last_shifts
from .._model.instance import Instance, side_counts
from .._model.schedule import Schedule
from .._model.spread import Simulation, Spread
from .._request import Request
from .dock.live.holds import holds_of
from .dock.staff import highest_teams, larger
from .dock.whole import pools_of, useful_teams, whole_dock
from .problem import Problem
from .running.run import Run
from .simulation.outcomes import play_days, reported_seed, simulation, without_jobs
from .simulation.simulator import Simulator
from .warm_up import warm_up

_SPARE_SPREADS = 10  # daily breaks are written out this many standard deviations past the plan


def _staff(instance: Instance, plan: Schedule) -> tuple[int, ...]:
    jobs = side_counts(instance)
    counts = [(plan.inbound_teams, plan.outbound_teams)]
    if instance.shifts:
        counts = list(plan.shifts or given_counts(instance.shifts) or ())
        if len(counts) != len(instance.shifts):
            raise InputError(
                f"the plan gives teams for {len(counts)} shifts, but the instance has {len(instance.shifts)}"
            )
    staying = last_shifts(instance.shifts) if instance.shifts else [0]
    for side in (0, 1):
        if jobs[side] and not any(counts[shift][side] for shift in staying):
            raise InputError("the plan leaves no team to finish the work of a side that has jobs")
    useful = useful_teams(instance)
    return tuple(min(pair[side], useful[side]) for side in (0, 1) for pair in counts)


def _simulator(request: Request, instance: Instance, plan: Schedule, spread: Spread) -> Simulator:
    staff = _staff(instance, plan)
    past = request.past
    lanes = larger(useful_teams(instance), highest_teams(instance.inbound_count, past.team))
    if not instance.shifts:
        staff = min(plan.inbound_teams, lanes[0]), min(plan.outbound_teams, lanes[1])
    elif request.chosen and request.now is not None and instance.shifts == request.instance.shifts:
        at_work = np.array(staff) - Problem(request).only_paid
        staff = tuple(np.maximum(at_work, 0).tolist())
    dock = whole_dock(instance, lanes).staffed(staff)
    return Simulator(dock, past, holds_of(past, instance.inbound_count, dock.teams), spread)


def replayed(request: Request, spread: Spread, days: int, progress: Callable[[int, int], object] | None) -> Simulation:
    assert request.earlier
    instance, plan = on_same_shifts(request.instance, request.earlier.matched(request.instance))
    if absent := request.earlier.absent(instance):
        raise InputError(f"the plan lacks {listed(instance.ids[job] for job in absent)}; plan again with --from")
    wages = check(instance, plan).team_cost
    is_done = request.past.timing.is_done
    if not len(instance):
        return simulation(instance, without_jobs(days), wages, spread, is_done)
    rank, not_before = (plan.start if column is None else column for column in (plan.rank, plan.not_before))
    until = max(request.past.last_event, int(not_before.max()) + int(_SPARE_SPREADS * spread.arrival))
    times = [until] if request.now is None else [request.now, until]
    instance = instance.replace(breaks=laid_out_breaks(instance, break_rules(instance), times))
    simulator = _simulator(request, instance, plan, spread)
    policy = simulator.policy(rank, not_before, pools_of(simulator.dock.pools, instance.inbound_count, plan.team))
    warm_up("simulate")
    run = Run(seed=0, threads=request.threads)
    outcomes = play_days(simulator, policy, reported_seed(request.options.seed), days, run, progress)
    return simulation(instance, outcomes, wages, spread, is_done)
