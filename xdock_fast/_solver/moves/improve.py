"""Local search on one dock's board: annealing and tabu search, each finished by exact timing."""

import math

import numpy as np

from ..dock.dock import Plan
from ..kernels.arrays import Ints, Structs
from ..kernels.board.placing import HOPELESS
from ..kernels.board.state import Node
from ..kernels.moves.anneal import anneal
from ..kernels.moves.neighbourhood import TRIES_A_SAMPLED_JOB, sample_moves
from ..kernels.moves.tabu import tabu_search
from ..running.task import TaskContext
from ..work import WORK, count
from .editor import SLICE, BoardEditor

_TIMING_STEPS = 800  # for each job: only a long backlog needs more, and gains little from it
_LONG_TIMING = 4_000_000  # steps: on a large board, a longer timing would hold up the search
_LATER_TIMING_STEPS = 30  # for each job, on top of those
_SPARE_JOBS = 100  # a small board gets the timing steps of so many jobs more
_LEAST_SAMPLE = 500  # moves that set the temperatures: fewer leave their quantiles to chance
_MOST_SAMPLE = 2000  # a larger sample would be felt
_STEPS_A_SAMPLED_MOVE = 40  # about
_STEPS_A_SAMPLE = 500  # of a search pay for one sampled move, so that a short one does not feel them
_COLD_PART = 100  # annealing ends below the smallest one in so many uphill moves,
_COLD_DIVISOR = 4  # by this factor, so that it hardly takes even those
_LEAST_STAGES = 6  # temperatures in one search, however short
_DESCENT_STEPS = 2000  # for each job, between two exact timings
_LEAST_CANDIDATES = 48  # moves compared in a tabu iteration: those of two jobs
_MOST_CANDIDATES = 112  # more would leave too few iterations
_JOBS_A_CANDIDATE = 6  # a small board has few moves worth comparing
_STEPS_A_CANDIDATE = 300  # for each job: a short search does better with more, quicker iterations


def time_exactly(editor: BoardEditor, context: TaskContext) -> bool:
    jobs = len(editor.dock) + _SPARE_JOBS
    steps = min(_TIMING_STEPS * jobs, _LONG_TIMING + _LATER_TIMING_STEPS * jobs)
    with context.phase("exact timing"):
        return editor.time_exactly(context.must_stop, steps)


def _uphill_deltas(editor: BoardEditor, context: TaskContext, order: Ints, draws: Ints, sample: int) -> Ints:
    """What moves from the present plan would add: the scale for temperatures, whatever the costs' unit."""
    deltas = np.empty(sample, dtype=np.int64)
    every = 1 + len(order) * TRIES_A_SAMPLED_JOB // sample  # so that the sample covers the whole board
    sample_moves(editor.board, order[::every].copy(), draws, HOPELESS // 2, deltas, context.tallies)
    uphill = np.sort(deltas[(deltas > 0) & (deltas < HOPELESS)])
    return uphill if len(uphill) else np.ones(1, dtype=np.int64)


def _cooling(
    editor: BoardEditor, context: TaskContext, heat: float, steps: int, chains: bool
) -> list[tuple[float, int]]:
    """Temperatures and their work, falling from the `heat` quantile of the uphill moves. Empty if nothing can move."""
    order = editor.sweep()
    draws = context.mix.draws(context.tallies, chains=chains)
    if not len(order) or not len(draws) or context.must_stop():
        return []
    sample = min(max(steps // _STEPS_A_SAMPLE, _LEAST_SAMPLE), _MOST_SAMPLE)
    uphill = _uphill_deltas(editor, context, order, draws, sample)
    hottest = float(uphill[int(heat * len(uphill))])
    coldest = float(uphill[len(uphill) // _COLD_PART]) / _COLD_DIVISOR
    stages = max(_LEAST_STAGES, math.ceil(steps / (SLICE // 2)))
    count(WORK.board_step, _STEPS_A_SAMPLED_MOVE * sample)
    return [(temperature, steps // stages + 1) for temperature in np.geomspace(hottest, coldest, stages).tolist()]


def annealed(editor: BoardEditor, context: TaskContext, heat: float, steps: int) -> Plan:
    """The plan that annealing ends on. It may be worse than the first, so splice it."""
    is_quick = time_exactly(editor, context)
    with context.phase("annealing"):
        stages = _cooling(editor, context, heat, steps, chains=True)
    for temperature, work in stages:
        stopping = context.must_stop()
        with context.phase("annealing"), editor.counting(WORK.board_step):
            draws = context.mix.draws(context.tallies)
            anneal(editor.board, editor.sweep(), draws, 0.0 if stopping else temperature, work, context.tallies)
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
        order = editor.sweep()
        draws = context.mix.draws(context.tallies)
        can_move = len(order) > 0 and len(draws) > 0
        with context.phase("descent"):
            for done in range(0, sweep, SLICE):
                if can_move and not context.must_stop():
                    with editor.counting(WORK.board_step):
                        anneal(editor.board, order, draws, 0.0, min(SLICE, sweep - done), context.tallies)
        time_exactly(editor, context)
        if editor.state.cost == cost:
            break
    return editor.plan()


def _starts_and_lanes(jobs: Structs[Node]) -> tuple[Ints, Ints]:
    return jobs["start"].copy(), jobs["lane"].astype(np.int64)


def tabu_searched(editor: BoardEditor, context: TaskContext, heat: float, steps: int) -> Plan:
    """The best plan that tabu search visits, as the largest step uphill that it may take shrinks."""
    time_exactly(editor, context)
    jobs = editor.board.nodes[: len(editor.dock)]
    best = _starts_and_lanes(jobs)
    editor.state.best_cost = editor.state.cost
    candidates = min(len(jobs) // _JOBS_A_CANDIDATE, steps // len(jobs) // _STEPS_A_CANDIDATE, _MOST_CANDIDATES)
    candidates = max(candidates, _LEAST_CANDIDATES)
    with context.phase("tabu search"):
        stages = _cooling(editor, context, heat, steps, chains=False)
    for worst, work in stages:
        if context.must_stop():
            break
        with context.phase("tabu search"), editor.counting(WORK.board_step):
            draws = context.mix.draws(context.tallies, chains=False)
            tabu_search(editor.board, editor.sweep(), draws, candidates, int(worst), work, best, context.tallies)
        time_exactly(editor, context)
        if editor.state.cost < editor.state.best_cost:
            editor.state.best_cost = editor.state.cost
            best = _starts_and_lanes(jobs)
    editor.load(editor.plan_from(*best))
    time_exactly(editor, context)
    return editor.plan()
