"""From prices to plans."""

import math

import numpy as np

from .._dock.dock import Dock, Plan
from .._dock.excerpt import cut
from .._dock.rules import ordered_targets
from .._dock.splice import splice
from .._model.values import Ints
from .._moves.editor import BoardEditor
from .._moves.improve import annealed
from .._moves.worker import Worker
from .backlog import is_too_rough_to_dive
from .grid import Grid
from .relaxation import Relaxation

_MOST_ROUNDS = 70
_WINDOW_ROUNDS = 9
_POLISH_HEAT, _POLISH_STEPS = 0.02, 800
_MARGIN = 4  # in typical durations: the room around a dive for jobs that it pushes out
_PRICE_TRUST = 0.6  # a plan that is not optimal overstates what time is worth


def relaxation_from(dock: Dock, plan: Plan, worker: Worker, coarsening: int = 1) -> Relaxation:
    """A relaxation whose first prices are what a moment of a team's time is worth in this plan's sequences."""
    editor = BoardEditor(dock, worker.random).load(plan)
    pressure = editor.time_exactly(worker.must_stop, most_slices=10)
    jobs = editor.board.nodes[: len(dock)]
    relaxation = Relaxation(Grid(dock, plan.start, coarsening=coarsening), plan.start)
    relaxation.guess_prices(jobs["start"], (pressure[: len(dock)] + pressure[jobs["next"]]) / 2 * _PRICE_TRUST)
    return relaxation


def dive(relaxation: Relaxation, worker: Worker, patience: float) -> Ints:
    """Target starts: push the jobs, ever harder, to one start each. `patience` (0 to 1) slows the push down."""
    random, diver = worker.random, relaxation.fork()
    jobs = len(diver.bands.spans)
    diver.set_thresholds(0.5 + random.uniform(-1, 1, jobs) * random.uniform(0.02, 0.25))
    diver.weight = math.sqrt(diver.weight * diver.first_weight) * random.uniform(1, 3)
    share, steps = 0.1 * 0.1**patience * random.uniform(0.7, 1.4), int(24 * 4**patience)
    with worker.phase("diving"):
        for _ in range(_MOST_ROUNDS):
            if worker.must_stop() or np.count_nonzero(diver.quantile(0.1) != diver.quantile(0.9)) <= jobs // 500:
                break
            diver.dive_round(worker, share * diver.weight, steps)
            share = min(share * 1.1, 2.0)
    return diver.grid.time_of(diver.quantile(0.5))


def _followed(dock: Dock, plan: Plan, jobs: Ints, targets: Ints, worker: Worker, polish: bool = True) -> Plan | None:
    """The plan with these jobs dealt out near their targets, wherever that makes it better. None if they overrun."""
    start = plan.start.copy()
    start[jobs] = targets
    editor = BoardEditor(dock, worker.random)
    if not editor.dispatch(start, plan.pool):
        return None
    editor.time_exactly(worker.must_stop, most_slices=10)
    dealt = editor.plan()
    if polish:
        dealt = splice(dock, dealt, annealed(editor, worker, _POLISH_HEAT, _POLISH_STEPS * len(jobs)))
    return splice(dock, plan, dealt)


def widened(dock: Dock, period: tuple[int, int]) -> tuple[int, int]:
    margin = _MARGIN * dock.typical_duration + dock.transfer
    return period[0] - margin // 2, period[1] + 2 * margin


def dived(dock: Dock, plan: Plan, jobs: Ints, relaxation: Relaxation, worker: Worker, patience: float) -> Plan:
    """The plan, improved by a dive from the relaxation of these jobs."""
    is_rough = is_too_rough_to_dive(relaxation)
    if is_rough:
        targets = ordered_targets(relaxation.grid.dock, relaxation.mean_starts())
    else:
        targets = dive(relaxation, worker, patience)
    times = np.concatenate([targets, plan.start[jobs]])
    opens, closes = widened(dock, (int(times.min()), int(times.max() + dock.duration[jobs].max())))
    # The jobs that follow may be too tightly packed to absorb a delay before their next lull.
    for further in (0, (closes - opens) // 4, closes - opens):
        excerpt = cut(dock, plan, opens, closes + further)
        within = np.searchsorted(excerpt.jobs, jobs)
        if found := _followed(excerpt.dock, excerpt.plan, within, targets, worker, polish=not is_rough):
            return excerpt.pasted(plan, found)
    return plan


def redived(dock: Dock, plan: Plan, worker: Worker, core: tuple[int, int]) -> Plan:
    """Price and dive the core of a dock with the rest fixed. The rest then absorbs what the dive could not fit."""
    excerpt = cut(dock, plan, *core)
    if not len(excerpt.dock):
        return plan
    with worker.phase("pricing"):
        relaxation = relaxation_from(excerpt.dock, excerpt.plan, worker)
        for _ in range(_WINDOW_ROUNDS):
            if (
                worker.must_stop()
                or relaxation.price_round(worker).linear_bound.bound(excerpt.dock) >= excerpt.plan.cost
            ):
                return plan
    return _followed(dock, plan, excerpt.jobs, dive(relaxation, worker, worker.random.random()), worker) or plan
