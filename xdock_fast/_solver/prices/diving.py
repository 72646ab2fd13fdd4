"""A dive goes from the relaxation's fractional starts to one target start for each job, and so to a plan."""

import math

import numpy as np

from ..dock.dock import Dock, Plan
from ..dock.plans.priority_rules import non_delay_starts
from ..dock.plans.splice import splice
from ..kernels.arrays import Ints
from ..moves.repair import is_cheap_to_polish, repaired_near
from ..running.task import TaskContext
from ..waves.queue_search import queue_annealed
from ..work import WORK
from .multigrid import Multigrid
from .relaxation import Relaxation
from .tuning import DIVE


def _made_fine(relaxation: Relaxation, context: TaskContext) -> Relaxation:
    """Return a copy on fine cells.

    The jobs are gathered on the way, so its bands stay far narrower than a bound needs.
    """
    thresholds = 0.5 + DIVE.threshold_noise * context.random.uniform(-1, 1, len(relaxation.bands.jobs))
    diver = relaxation.fork()
    diver.set_thresholds(thresholds)
    while not diver.grid.is_fine and not context.must_stop():
        diver.dive_round(context, 0.0, 1)
        diver = diver.refined()
        diver.set_thresholds(thresholds)
        for _ in range(DIVE.settling_rounds):
            diver.dive_round(context, DIVE.settling_penalty * diver.weight, DIVE.strides)
    return diver


def with_whole_teams(relaxation: Relaxation, dock: Dock, context: TaskContext) -> tuple[Relaxation, Dock]:
    """Return the relaxation with its counts fixed, and the dock with that staff.

    A count whose wage is shared stays as the dock has it, since the relaxation sees only some of its jobs.
    """
    staffs = relaxation.capacity.staffs
    if not staffs or not dock.staffs:
        return relaxation, dock
    is_own = (dock.staffs.least < dock.staffs.most) & (staffs.wage == dock.staffs.wage)
    teams = relaxation.capacity.teams + DIVE.team_noise * context.random.random(len(is_own))
    rounded = np.clip(np.rint(teams), staffs.least, staffs.most).astype(np.int64)
    counts = np.where(is_own, rounded, dock.crew_sizes)
    relaxation = relaxation.fork(staffs._replace(least=counts, most=counts))
    with context.phase("diving"):
        relaxation.price_round(context)
    return relaxation, dock.staffed_near(counts)


def _is_decided(diver: Relaxation) -> bool:
    begins, ends = map(diver.quantile, DIVE.decided_shares)
    return int(np.count_nonzero(begins != ends)) <= DIVE.undecided * len(diver.bands.jobs)


def dive(relaxation: Relaxation, context: TaskContext, work: float) -> Ints:
    """Return target starts. A concave penalty pushes each job to one start, ever harder as this work is used up."""
    began = context.work
    with context.phase("diving"):
        diver = _made_fine(relaxation, context)
        diver.weight = math.sqrt(diver.weight * diver.usual_weight) * context.random.uniform(*DIVE.weight_gain)
        while context.work < began + work and not context.must_stop() and not _is_decided(diver):
            progress = (context.work - began) / work
            penalty = DIVE.first_penalty * (DIVE.last_penalty / DIVE.first_penalty) ** progress
            diver.dive_round(context, penalty * diver.weight, DIVE.strides)
    return diver.median_starts()


def improved_by_dive(
    dock: Dock, plan: Plan, jobs: Ints, multigrid: Multigrid, context: TaskContext, work: float
) -> Plan:
    """Improve a plan from these jobs' relaxation: on the board, and in the queue if that ends far from the bound."""
    relaxation, dock = with_whole_teams(multigrid.relaxation, dock, context)
    alone = relaxation.grid.dock.staffed(dock.staff) if dock.hiring else relaxation.grid.dock
    starts = dive(relaxation, context, work)
    assert multigrid.prices
    bound = multigrid.prices.linear_bound.at(alone)
    # A quick dive from coarse cells is soon followed by a better one, so nothing more is spent on it.
    enough = bound if multigrid.is_fine or is_cheap_to_polish(len(jobs), context) else math.inf
    found = repaired_near(dock, plan, jobs, [starts, non_delay_starts(alone, starts)], context, enough)
    least_steps, most_steps = (steps * len(jobs) ** 2 for steps in DIVE.queue_steps)
    steps = int(min(context.work / WORK.queue_step, most_steps))
    is_far = dock.cost_of(found.start, jobs) > DIVE.far_from_bound * bound
    if not (is_far and multigrid.is_fine and steps >= least_steps):
        return found
    dock = dock.staffed_near(found.staff)
    return splice(dock, found, queue_annealed(dock, found, jobs, context, steps, target_start=starts))
