"""A plan is improved by way of the queue, which is annealed for the least tardiness."""

import numpy as np

from ..dock.dock import Dock, Plan, typical_rate
from ..kernels.arrays import Ints
from ..kernels.board.state import NONE
from ..moves.editor import BoardEditor
from ..moves.improve import time_exactly
from ..moves.repair import polished
from ..running.task import TaskContext
from .queue_editor import QueueEditor


class QUEUE:
    """A heat is a temperature, in what it costs to make one job late by a typical duration. A pair is drawn from."""

    fluid_heat = 0.4, 1.5  # from keeping most of the trucks' order to forgetting it
    fluid_delay = 0.1, 0.8  # typical durations by which real teams lag a fluid, as they pack well or badly
    fluid_share = 0.47  # of the steps
    heat_after_fluid = 0.04, 0.2  # deals the teams afresh, and keeps which trucks go first
    heat_after_dive = 0.016  # a dive packs the teams well, which more heat would undo
    reheat = 0.01, 1  # for the plan's own order
    end_heat = 0.012  # below it, little happens that the last stage, with no step uphill, does not do
    cooling = 8  # but the temperature falls at least by this factor, since some days have finer differences
    hopeless = 1.6  # times the plan's cost: no polish on the board makes up for more


def log_uniform(random: np.random.Generator, low: float, high: float) -> float:
    return float(low * (high / low) ** random.random())


def _heat_unit(dock: Dock, start: Ints) -> float:
    """Size the unit by the rates of the jobs that are late."""
    is_late = dock.late_costs(start) > dock.late_costs(dock.earliest)
    rates = dock.delay_rate[is_late if is_late.any() else dock.delay_rate > 0]
    return typical_rate(rates) * dock.typical_duration if len(rates) else 1.0


def _least_tardy(
    dock: Dock, plan: Plan, context: TaskContext, steps: int, target_start: Ints | None, fluid: bool
) -> Ints | None:
    random = context.random
    unit = _heat_unit(dock, plan.start)
    editor = QueueEditor(dock, plan.start if target_start is None else target_start, random)
    heat = log_uniform(random, *QUEUE.reheat) if target_start is None else QUEUE.heat_after_dive
    if fluid:
        fluid_steps = int(QUEUE.fluid_share * steps)
        fluid_heats = unit * log_uniform(random, *QUEUE.fluid_heat), unit * QUEUE.end_heat
        delay = random.uniform(*QUEUE.fluid_delay) * dock.typical_duration
        editor.anneal_trucks(context, fluid_heats, fluid_steps, delay)
        steps -= fluid_steps
        heat = log_uniform(random, *QUEUE.heat_after_fluid)
    end_heat = min(QUEUE.end_heat, heat / QUEUE.cooling)
    editor.anneal(context, (unit * heat, unit * end_heat), steps)
    return editor.starts()


def queue_annealed(
    dock: Dock,
    plan: Plan,
    jobs: Ints,
    context: TaskContext,
    steps: int,
    *,
    target_start: Ints | None = None,
    fluid: bool = False,
) -> Plan:
    """Reorder these jobs around the others, from their order in the plan or by their `target_start`.

    `fluid` first chooses afresh whose cargo is completed when. The result may be worse than the plan, so splice it.
    """
    held = dock.pinned(np.setdiff1d(np.arange(len(dock)), jobs), plan)
    if (held.home_pool != NONE).all():
        return plan
    all_starts = None
    if target_start is not None:
        all_starts = plan.start.copy()
        all_starts[jobs] = target_start
    start = _least_tardy(held, plan, context, steps, all_starts, fluid)
    if start is None:
        return plan
    editor = BoardEditor(dock, context.random, rival=plan)
    if not editor.dispatch(start, plan.pool):  # the queue adds up teams that have their own breaks
        return plan
    time_exactly(editor, context)
    if editor.state.cost > QUEUE.hopeless * plan.cost:
        return editor.plan()
    return polished(editor, editor.plan(), len(jobs), context)
