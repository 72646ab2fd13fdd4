"""Diving: from the relaxation's fractional starts to one target start for each job, and so to a plan."""

import math
from collections.abc import Callable

import numpy as np

from ..dock.dock import Dock, Plan
from ..dock.plans.excerpt import Period, cut
from ..dock.plans.priority_rules import non_delay_starts, packed_starts
from ..dock.plans.splice import splice
from ..kernels.arrays import Ints
from ..moves.repair import dispatched_near, repaired_near
from ..running.task import TaskContext
from ..waves.queue_search import queue_annealed
from ..work import WORK
from .multigrid import Multigrid
from .relaxation import Relaxation
from .tuning import DIVE


def _made_fine(relaxation: Relaxation, context: TaskContext) -> Relaxation:
    """A copy on fine cells. The jobs are gathered on the way, so its bands stay far narrower than a bound needs."""
    noise = context.random.uniform(-1, 1, len(relaxation.bands.jobs))
    thresholds = 0.5 + noise * context.random.uniform(*DIVE.threshold_noise)
    diver = relaxation.fork()
    if not diver.grid.is_fine or context.random.random() < DIVE.light_share:
        diver.weight = min(diver.weight, DIVE.light_weight * diver.usual_weight)
    diver.set_thresholds(thresholds)
    while not diver.grid.is_fine and not context.must_stop():
        diver.dive_round(context, 0.0, 1)
        diver = diver.refined()
        diver.set_thresholds(thresholds)
        for _ in range(DIVE.settling_rounds):
            diver.dive_round(context, DIVE.settling_penalty * diver.weight, DIVE.settling_strides)
    return diver


def _between(hasty: float, patient: float, patience: float) -> float:
    return hasty ** (1 - patience) * patient**patience


def _is_decided(diver: Relaxation) -> bool:
    begins, ends = map(diver.quantile, DIVE.decided_shares)
    return int(np.count_nonzero(begins != ends)) <= DIVE.undecided * len(diver.bands.jobs)


def shallow_dive(relaxation: Relaxation, context: TaskContext) -> Ints:
    """Target starts from coarse cells: only the first part of a dive, which has most of its gain."""
    with context.phase("diving"):
        diver = _made_fine(relaxation, context)
    return diver.median_starts()


def dive(
    relaxation: Relaxation, context: TaskContext, patience: float, must_end: Callable[[], bool] = lambda: False
) -> Ints:
    """Target starts: a concave penalty pushes the jobs, ever harder, to one start each. `patience` is from 0 to 1."""
    penalty = _between(DIVE.first_penalty, DIVE.patient_penalty, patience)
    strides = round(_between(DIVE.strides, DIVE.patient_strides, patience))
    with context.phase("diving"):
        diver = _made_fine(relaxation, context)
        diver.weight = math.sqrt(diver.weight * diver.usual_weight) * context.random.uniform(*DIVE.weight_gain)
        for _ in range(DIVE.most_rounds):
            if context.must_stop() or must_end() or _is_decided(diver):
                break
            diver.dive_round(context, penalty * diver.weight, strides)
            penalty = min(penalty * DIVE.growth, DIVE.most_penalty)
    return diver.median_starts()


def is_worth_a_dive(multigrid: Multigrid) -> bool:
    """From coarse cells a whole dive is slower and worse than going on to fine ones, unless those come very dear."""
    grid = multigrid.relaxation.grid
    return grid.is_fine or multigrid.work > DIVE.dear_work * (len(grid.dock) + DIVE.spare_jobs)


def _target_starts(dock: Dock, starts: Ints) -> list[Ints]:
    """Return a dive's starts, and the same order with no idling for a long queue and packed for a short shift."""
    packed = packed_starts(dock, starts)
    return [starts, non_delay_starts(dock, starts), *([] if packed is None else [packed])]


def improved_by_dive(
    dock: Dock,
    plan: Plan,
    jobs: Ints,
    multigrid: Multigrid,
    context: TaskContext,
    patience: float | None,
    must_end: Callable[[], bool] = lambda: False,
) -> Plan:
    """Improve a plan from these jobs' relaxation: on the board, and in the queue if that ends far from the bound.

    Without `patience` the dive is a shallow one.
    """
    relaxation = multigrid.relaxation
    bound = math.inf  # a shallow dive is soon followed by a better one, so nothing more is spent on it
    if patience is not None and multigrid.prices:
        starts = dive(relaxation, context, patience, must_end)
        bound = multigrid.prices.bound
    else:
        starts = shallow_dive(relaxation, context)
    found = repaired_near(
        dock, plan, jobs, _target_starts(relaxation.grid.dock, starts), context, DIVE.near_bound * bound
    )
    least_steps, most_steps = (steps * len(jobs) ** 2 for steps in DIVE.queue_steps)
    steps = int(min(context.work / WORK.queue_step, most_steps))
    if dock.cost_of(found.start, jobs) <= DIVE.far_from_bound * bound or steps < least_steps:
        return found
    return splice(dock, found, queue_annealed(dock, found, jobs, context, steps, target_start=starts))


def fixed_and_optimized(dock: Dock, plan: Plan, context: TaskContext, core: Period) -> Plan:
    """Price and dive the core of a dock with the rest fixed. The rest then absorbs what the dive could not fit."""
    excerpt = cut(dock, plan, *core)
    if not len(excerpt.dock):
        return plan
    with context.phase("pricing"):
        multigrid = Multigrid.around(excerpt.dock, excerpt.plan.start)
        multigrid.converge(context, excerpt.plan.cost, DIVE.period_work * len(excerpt.jobs))
    if context.must_stop() or multigrid.proves(excerpt.plan.cost):
        return plan
    starts = dive(multigrid.relaxation, context, context.random.random())
    return dispatched_near(dock, plan, excerpt.jobs, [starts], context, enough=0) or plan
