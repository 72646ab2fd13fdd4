"""From prices to plans."""

import math

import numpy as np

from .._dock.dock import Dock, Plan
from .._dock.excerpt import Period, cut
from .._dock.rules import ordered_targets
from .._dock.splice import splice
from .._kernels.arrays import Ints
from .._moves.editor import BoardEditor
from .._moves.improve import annealed, time_exactly
from .._moves.worker import Worker
from .ladder import Ladder
from .relaxation import Relaxation
from .tuning import DIVE


def _made_fine(relaxation: Relaxation, worker: Worker) -> Relaxation:
    """A copy on fine cells. The jobs are gathered on the way, so its bands stay far narrower than a bound needs."""
    noise = worker.random.uniform(-1, 1, len(relaxation.bands.jobs))
    thresholds = 0.5 + noise * worker.random.uniform(*DIVE.threshold_spread)
    diver = relaxation.fork()
    if not diver.grid.is_fine or worker.random.random() < DIVE.light_share:
        diver.weight = min(diver.weight, DIVE.light_weight * diver.usual_weight)
    diver.set_thresholds(thresholds)
    while not diver.grid.is_fine and not worker.must_stop():
        diver.dive_round(worker, 0.0, 1)
        diver = diver.refined()
        diver.set_thresholds(thresholds)
        for _ in range(DIVE.settling_rounds):
            diver.dive_round(worker, DIVE.settling_penalty * diver.weight, DIVE.settling_strides)
    return diver


def plunge(relaxation: Relaxation, worker: Worker) -> Ints:
    """Target starts from coarse cells: only the first part of a dive, which has most of its gain."""
    with worker.phase("diving"):
        diver = _made_fine(relaxation, worker)
    return diver.grid.time_of(diver.quantile(0.5))


def dive(relaxation: Relaxation, worker: Worker, patience: float) -> Ints:
    """Target starts: push the jobs, ever harder, to one start each. `patience` (0 to 1) slows the push down."""
    penalty = DIVE.first_penalty ** (1 - patience) * DIVE.patient_penalty**patience
    strides = round(DIVE.strides ** (1 - patience) * DIVE.patient_strides**patience)
    with worker.phase("diving"):
        diver = _made_fine(relaxation, worker)
        diver.weight = math.sqrt(diver.weight * diver.usual_weight) * worker.random.uniform(*DIVE.weight_gain)
        for _ in range(DIVE.most_rounds):
            undecided = np.count_nonzero(diver.quantile(0.1) != diver.quantile(0.9))
            if worker.must_stop() or undecided <= DIVE.undecided * len(diver.bands.jobs):
                break
            diver.dive_round(worker, penalty * diver.weight, strides)
            penalty = min(penalty * DIVE.growth, DIVE.most_penalty)
    return diver.grid.time_of(diver.quantile(0.5))


def polished(editor: BoardEditor, plan: Plan, jobs: int, worker: Worker) -> Plan:
    """Cool annealing, ever longer while it gains much."""
    most_work = worker.work * (1 + DIVE.polish_share)
    for doubling in range(DIVE.most_polishes):
        before, steps = plan.cost, DIVE.polish_steps * max(jobs, DIVE.polish_jobs) << doubling
        plan = splice(editor.dock, plan, annealed(editor.load(plan), worker, DIVE.polish_heat, steps))
        gain = DIVE.polish_gain * before * (1 if worker.work < most_work else DIVE.dear_polish)
        if worker.must_stop() or before - plan.cost <= gain:
            break
    return plan


def _dealt(dock: Dock, plan: Plan, jobs: Ints, choices: list[Ints], worker: Worker, enough: float) -> Plan | None:
    """The plan with these jobs dealt out near some targets, wherever that makes it better. None on an overrun."""
    editor, start, found = BoardEditor(dock, worker.random), plan.start.copy(), None
    for targets in choices:
        start[jobs] = targets
        if editor.dispatch(start, plan.pool):
            time_exactly(editor, worker)
            found = splice(dock, found, editor.plan()) if found else editor.plan()
        elif not found:
            return None
    if found and dock.costs(found.start[jobs], jobs).sum() > enough:
        found = polished(editor, found, len(jobs), worker)
    return found and splice(dock, plan, found)


def widened(dock: Dock, period: Period) -> Period:
    margin = DIVE.margin * dock.typical_duration + dock.transfer
    return period[0] - margin, period[1] + 2 * margin


def is_worth_a_dive(ladder: Ladder) -> bool:
    """From coarse cells a dive is slower and worse than going on to fine ones, unless those come very dear."""
    return ladder.relaxation.grid.is_fine or ladder.work > DIVE.dear_work * len(ladder.relaxation.grid.dock)


def _targets(ladder: Ladder, worker: Worker, patience: float) -> list[Ints]:
    """As the relaxation has them, and in their order with no team idle, which a long queue needs."""
    relaxation = ladder.relaxation
    starts = dive(relaxation, worker, patience) if is_worth_a_dive(ladder) else plunge(relaxation, worker)
    return [starts, ordered_targets(relaxation.grid.dock, starts)]


def dived(dock: Dock, plan: Plan, jobs: Ints, ladder: Ladder, worker: Worker, patience: float) -> Plan:
    """The plan, improved from the relaxation of these jobs."""
    enough = DIVE.near_bound * ladder.prices.bound if ladder.prices and is_worth_a_dive(ladder) else math.inf
    return followed(dock, plan, jobs, _targets(ladder, worker, patience), worker, enough)


def followed(dock: Dock, plan: Plan, jobs: Ints, choices: list[Ints], worker: Worker, enough: float = 0) -> Plan:
    """The plan, improved by dealing these jobs out near each choice of targets.

    It is polished if they then cost more than `enough`.
    """
    times = np.concatenate([*choices, plan.start[jobs]])
    opens, closes = widened(dock, (int(times.min()), int(times.max() + dock.duration[jobs].max())))
    # The jobs that follow may be too tightly packed to absorb a delay before their next lull.
    for further in (int(share * (closes - opens)) for share in DIVE.further):
        excerpt = cut(dock, plan, opens, closes + further)
        within = np.searchsorted(excerpt.jobs, jobs)
        if found := _dealt(excerpt.dock, excerpt.plan, within, choices, worker, enough):
            return excerpt.pasted(plan, found)
    return plan


def redived(dock: Dock, plan: Plan, worker: Worker, core: Period) -> Plan:
    """Price and dive the core of a dock with the rest fixed. The rest then absorbs what the dive could not fit."""
    excerpt = cut(dock, plan, *core)
    if not len(excerpt.dock):
        return plan
    with worker.phase("pricing"):
        ladder = Ladder(excerpt.dock, excerpt.plan.start)
        ladder.climb(worker, excerpt.plan.cost, DIVE.period_work * len(excerpt.jobs))
    if worker.must_stop() or (ladder.prices and math.ceil(ladder.prices.bound) >= excerpt.plan.cost):
        return plan
    choices = [dive(ladder.relaxation, worker, worker.random.random())]
    return _dealt(dock, plan, excerpt.jobs, choices, worker, enough=0) or plan
