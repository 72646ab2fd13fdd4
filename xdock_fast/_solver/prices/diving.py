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


def with_whole_teams(relaxation: Relaxation, dock: Dock, context: TaskContext) -> tuple[Relaxation, Dock]:
    """Return the relaxation with its counts fixed, and the dock with that staff.

    It is a dive on the counts: fix those that are nearest to whole numbers, let the others settle, and so on. One whose
    wage is shared stays as the dock has it, since the relaxation sees only some of its jobs.
    """
    staffs = relaxation.capacity.staffs
    if not staffs or not dock.staffs:
        return relaxation, dock
    is_own = (dock.staffs.least < dock.staffs.most) & (staffs.wage == dock.staffs.wage)
    staffs = staffs.fixing(~is_own, dock.crew_sizes)
    noise = context.random.uniform(*DIVE.team_noise, len(is_own))
    relaxation = relaxation.fork(staffs)
    for stages_left in range(DIVE.team_stages, 0, -1):
        teams = relaxation.capacity.teams + noise
        whole = np.clip(np.rint(teams), staffs.least, staffs.most).astype(np.int64)
        is_free = staffs.least < staffs.most
        if not is_free.any():
            break
        distance = np.abs(teams - whole)
        staffs = staffs.fixing(is_free & (distance <= np.quantile(distance[is_free], 1 / stages_left)), whole)
        relaxation = relaxation.fork(staffs)
        with context.phase("diving"):
            relaxation.price_round(context)
    return relaxation, dock.staffed_near(staffs.least)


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
    relaxation, dock = with_whole_teams(multigrid.relaxation, dock, context)
    alone = relaxation.grid.dock.staffed(dock.staff) if dock.hiring else relaxation.grid.dock
    bound = math.inf  # a shallow dive is soon followed by a better one, so nothing more is spent on it
    if patience is not None and multigrid.prices:
        starts = dive(relaxation, context, patience, must_end)
        bound = multigrid.prices.linear_bound.at(alone)
    else:
        starts = shallow_dive(relaxation, context)
    found = repaired_near(dock, plan, jobs, _target_starts(alone, starts), context, DIVE.near_bound * bound)
    least_steps, most_steps = (steps * len(jobs) ** 2 for steps in DIVE.queue_steps)
    steps = int(min(context.work / WORK.queue_step, most_steps))
    if dock.cost_of(found.start, jobs) <= DIVE.far_from_bound * bound or steps < least_steps:
        return found
    dock = dock.staffed_near(found.staff)
    return splice(dock, found, queue_annealed(dock, found, jobs, context, steps, target_start=starts))


def fixed_and_optimized(dock: Dock, plan: Plan, context: TaskContext, core: Period) -> Plan:
    """Price and dive the core of a dock with the rest fixed. The rest then absorbs what the dive could not fit."""
    excerpt = cut(dock, plan, *core)
    if not len(excerpt.dock):
        return plan
    cost = excerpt.dock.total(excerpt.plan)
    with context.phase("pricing"):
        multigrid = Multigrid.around(excerpt.dock, excerpt.plan.start)
        multigrid.converge(context, cost, DIVE.period_work * len(excerpt.jobs))
    if context.must_stop() or multigrid.proves(cost):
        return plan
    relaxation, dock = with_whole_teams(multigrid.relaxation, dock, context)
    starts = dive(relaxation, context, context.random.random())
    return dispatched_near(dock, plan, excerpt.jobs, [starts], context, enough=0) or plan
