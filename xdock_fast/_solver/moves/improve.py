"""This module holds local search on one dock's board: annealing and tabu search, each finished by exact timing."""

import math
from collections.abc import Iterator

import numpy as np

from ..dock.dock import Plan
from ..kernels.arrays import Ints, Structs
from ..kernels.board.placing import HOPELESS
from ..kernels.board.state import Node
from ..kernels.moves.anneal import anneal
from ..kernels.moves.neighbourhood import TRIES_A_SAMPLED_JOB, Mix, sample_moves
from ..kernels.moves.tabu import TabuRules, tabu_search
from ..running.mix import Repertoire
from ..running.task import TaskContext
from ..work import WORK, count
from .editor import SLICE, BoardEditor
from .own_moves import own_moves_on

_TIMING_STEPS = 800  # for each job: only a long backlog needs more, and gains little from it
_LONG_TIMING = 4_000_000  # steps: on a large board, a longer timing would hold up the search
_LATER_TIMING_STEPS = 30  # for each job, on top of those
_SPARE_JOBS = 100  # a small board gets the timing steps of so many jobs more
_SAMPLE = 700  # moves that set the temperatures: fewer leave their quantiles to chance
_STEPS_A_SAMPLED_MOVE = 40  # about
_COLD_PART = 100  # annealing ends below the smallest one in so many uphill moves,
_COLD_DIVISOR = 6  # by this factor, so that it hardly takes even those
_LEAST_STAGES = 6  # temperatures in one search, however short
_DESCENT_STEPS = 2400  # for each job, between two exact timings
_SLICE_SHARE = 0.01  # of the budget, between two looks at the cost: on a slow core, that is still under 2%
_LEAST_SLICE = 70_000  # steps: with fewer, calling the kernel would be felt


def time_exactly(editor: BoardEditor, context: TaskContext) -> bool:
    jobs = len(editor.dock) + _SPARE_JOBS
    steps = min(_TIMING_STEPS * jobs, _LONG_TIMING + _LATER_TIMING_STEPS * jobs)
    with context.phase("exact timing"):
        is_exact = editor.time_exactly(context.must_stop, steps)
    context.note_saving(editor.saving())
    return is_exact


def mix_on(editor: BoardEditor, repertoire: Repertoire, variants: Ints) -> Mix:
    return Mix(
        variants, repertoire.chain_depth, own_moves_on(editor.dock, len(editor.board.nodes), repertoire.addresses)
    )


def _mix(editor: BoardEditor, context: TaskContext, *, chains: bool = True) -> Mix:
    return mix_on(editor, context.mix.repertoire, context.mix.draws(context.tallies, chains=chains))


def _slices(editor: BoardEditor, context: TaskContext, steps: int) -> Iterator[int]:
    """Deal these steps out to a kernel. After each slice, its work is counted and the history hears of any saving."""
    most = int(max(_LEAST_SLICE, min(_SLICE_SHARE * context.budget / WORK.board_step, SLICE)))
    for done in range(0, steps, most):
        with editor.counting(WORK.board_step):
            yield min(most, steps - done)
        context.note_saving(editor.saving())
        if context.must_stop():
            return


def _uphill_deltas(editor: BoardEditor, context: TaskContext, order: Ints, mix: Mix) -> Ints:
    """Return what moves from the present plan would add: the scale for temperatures, whatever the costs' unit."""
    deltas = np.empty(_SAMPLE, dtype=np.int64)
    every = 1 + len(order) * TRIES_A_SAMPLED_JOB // _SAMPLE  # so that the sample covers the whole board
    sample_moves(editor.board, order[::every].copy(), mix, HOPELESS // 2, deltas, context.tallies)
    uphill = np.sort(deltas[(deltas > 0) & (deltas < HOPELESS)])
    return uphill if len(uphill) else np.ones(1, dtype=np.int64)


def _cooling(
    editor: BoardEditor, context: TaskContext, heat: float, steps: int, chains: bool
) -> list[tuple[float, int]]:
    """Return temperatures and their work, falling from the `heat` quantile of the uphill moves.

    There are none if nothing can move.
    """
    order = editor.sweep()
    mix = _mix(editor, context, chains=chains)
    if not len(order) or not len(mix.variants) or context.must_stop():
        return []
    uphill = _uphill_deltas(editor, context, order, mix)
    hottest = float(uphill[int(heat * len(uphill))])
    coldest = float(uphill[len(uphill) // _COLD_PART]) / _COLD_DIVISOR
    stages = max(_LEAST_STAGES, math.ceil(steps / (SLICE // 2)))
    count(WORK.board_step, _STEPS_A_SAMPLED_MOVE * _SAMPLE)
    return [(temperature, steps // stages + 1) for temperature in np.geomspace(hottest, coldest, stages).tolist()]


def _anneal_at(editor: BoardEditor, context: TaskContext, temperature: float, steps: int) -> None:
    mix = _mix(editor, context)
    order = editor.sweep()
    if len(order) and len(mix.variants):
        for work in _slices(editor, context, steps):
            anneal(editor.board, order, mix, temperature, work, context.tallies)


def annealed(editor: BoardEditor, context: TaskContext, heat: float, steps: int) -> Plan:
    """Return the plan that annealing ends on. It may be worse than the first, so splice it."""
    is_quick = time_exactly(editor, context)
    with context.phase("annealing"):
        stages = _cooling(editor, context, heat, steps, chains=True)
    for temperature, work in stages:
        stopping = context.must_stop()
        with context.phase("annealing"):
            _anneal_at(editor, context, 0.0 if stopping else temperature, work)
        is_quick = is_quick and time_exactly(editor, context)
        if stopping:
            break
    if not is_quick:  # in a long backlog, timing after each stage would take longer than the annealing
        time_exactly(editor, context)
    return editor.plan()


def descended(editor: BoardEditor, context: TaskContext, steps: int) -> Plan:
    """Make moves that cost nothing or gain, sweep after sweep, until one gains nothing or the work is done."""
    time_exactly(editor, context)
    sweep = min(_DESCENT_STEPS * len(editor.dock), steps)
    for _ in range(steps // sweep):
        cost = editor.state.cost
        if not context.must_stop():
            with context.phase("descent"):
                _anneal_at(editor, context, 0.0, sweep)
        time_exactly(editor, context)
        if editor.state.cost == cost:
            break
    return editor.plan()


def _starts_and_lanes(jobs: Structs[Node]) -> tuple[Ints, Ints]:
    return jobs["start"].copy(), jobs["lane"].astype(np.int64)


def tabu_searched(editor: BoardEditor, context: TaskContext, heat: float, steps: int) -> Plan:
    """Return the best plan that tabu search visits, as the largest step uphill that it may take shrinks."""
    time_exactly(editor, context)
    jobs = editor.board.nodes[: len(editor.dock)]
    best = _starts_and_lanes(jobs)
    editor.state.best_cost = editor.state.cost
    parameters = context.mix.repertoire.parameters
    with context.phase("tabu search"):
        stages = _cooling(editor, context, heat, steps, chains=False)
    for worst, work in stages:
        if context.must_stop():
            break
        with context.phase("tabu search"):
            mix = _mix(editor, context, chains=False)
            order = editor.sweep()
            rules = TabuRules(int(parameters["tabu_candidates"]), int(parameters["tabu_tenure"]), int(worst))
            for some in _slices(editor, context, work):
                tabu_search(editor.board, order, mix, rules, some, best, context.tallies)
        lowest = editor.state.best_cost
        time_exactly(editor, context)
        if editor.state.cost < lowest:
            best = _starts_and_lanes(jobs)
    editor.load(editor.plan_from(*best))
    time_exactly(editor, context)
    return editor.plan()
