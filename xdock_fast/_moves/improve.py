"""Local search on one dock's board: annealing and tabu search, each finished by exact timing."""

import numpy as np

from .._dock.dock import Plan
from .._kernels.arrays import Records
from .._kernels.board.placing import HOPELESS
from .._kernels.board.state import Node
from .._kernels.moves.anneal import anneal
from .._kernels.moves.neighbourhood import sample_moves
from .._kernels.moves.tabu import tabu_search
from .._model.values import Ints
from .editor import SLICE, BoardEditor
from .worker import Worker

NANOSECONDS_PER_STEP = 12
_TIMING_STEPS = 800  # for each job: only a long backlog needs more, and gains little from it
_LONG_TIMING = 4_000_000  # steps, past which a job only gets
_LATER_TIMING_STEPS = 30
_LEAST_SAMPLE, _MOST_SAMPLE = 500, 2000  # moves that set the temperatures
_STEPS_A_SAMPLE = 500  # a sampled move takes about 40, which a short run would feel
_DESCENT_STEPS = 2000  # for each job, between two exact timings
_LEAST_CANDIDATES, _MOST_CANDIDATES = 48, 112  # moves compared in a tabu iteration
_STEPS_A_CANDIDATE = 300  # for each job: a short search does better with more, quicker iterations


def time_exactly(editor: BoardEditor, worker: Worker) -> bool:
    jobs = len(editor.dock) + 100
    steps = min(_TIMING_STEPS * jobs, _LONG_TIMING + _LATER_TIMING_STEPS * jobs)
    with worker.phase("exact timing"):
        return editor.time_exactly(worker.must_stop, steps)


def _uphill_deltas(editor: BoardEditor, worker: Worker, order: Ints, draws: Ints, sample: int) -> Ints:
    """What moves from the present plan would add: the scale for temperatures, whatever the costs' unit."""
    deltas = np.empty(sample, dtype=np.int64)
    sample_moves(
        editor.board, order[:: 1 + len(order) * 16 // sample].copy(), draws, HOPELESS // 2, deltas, worker.tallies
    )
    uphill = np.sort(deltas[(deltas > 0) & (deltas < HOPELESS)])
    return uphill if len(uphill) else np.ones(1, dtype=np.int64)


def _cooling(editor: BoardEditor, worker: Worker, heat: float, steps: int, chains: bool) -> list[tuple[float, int]]:
    """Temperatures and their work, falling from the `heat` quantile of the uphill moves. Empty if nothing can move."""
    order, draws = editor.sweep(), worker.mix.draws(worker.tallies, chains=chains)
    if not len(order) or not len(draws) or worker.must_stop():
        return []
    sample = min(max(steps // _STEPS_A_SAMPLE, _LEAST_SAMPLE), _MOST_SAMPLE)
    uphill = _uphill_deltas(editor, worker, order, draws, sample)
    hottest, coldest = float(uphill[int(heat * len(uphill))]), float(uphill[len(uphill) // 100]) / 4
    stages = max(6, -(-steps // (SLICE // 2)))
    worker.work += NANOSECONDS_PER_STEP * (steps + 40 * sample)
    return [(temperature, steps // stages + 1) for temperature in np.geomspace(hottest, coldest, stages).tolist()]


def annealed(editor: BoardEditor, worker: Worker, heat: float, steps: int) -> Plan:
    """The plan that annealing ends on. It may be worse than the first, so splice it."""
    is_quick = time_exactly(editor, worker)
    with worker.phase("annealing"):
        stages = _cooling(editor, worker, heat, steps, chains=True)
    for temperature, work in stages:
        stopping = worker.must_stop()
        with worker.phase("annealing"):
            draws = worker.mix.draws(worker.tallies)
            anneal(editor.board, editor.sweep(), draws, 0.0 if stopping else temperature, work, worker.tallies)
        is_quick = is_quick and time_exactly(editor, worker)
        if stopping:
            break
    if not is_quick:  # in a long backlog, timing after each stage would take longer than the annealing
        time_exactly(editor, worker)
    return editor.plan()


def descended(editor: BoardEditor, worker: Worker, steps: int) -> Plan:
    """Make moves that cost nothing or gain, sweep after sweep, until one gains nothing or the work is done."""
    time_exactly(editor, worker)
    sweep = min(_DESCENT_STEPS * len(editor.dock), steps)
    for _ in range(steps // sweep):
        cost, order, draws = editor.trial.cost, editor.sweep(), worker.mix.draws(worker.tallies)
        with worker.phase("descent"):
            for done in range(0, sweep if len(order) and len(draws) else 0, SLICE):
                if not worker.must_stop():
                    anneal(editor.board, order, draws, 0.0, min(SLICE, sweep - done), worker.tallies)
        time_exactly(editor, worker)
        if editor.trial.cost == cost:
            break
    return editor.plan()


def _starts_and_lanes(jobs: Records[Node]) -> tuple[Ints, Ints]:
    return jobs["start"].copy(), jobs["lane"].astype(np.int64)


def tabu_searched(editor: BoardEditor, worker: Worker, heat: float, steps: int) -> Plan:
    """The best plan that tabu search visits, as the largest step uphill that it may take shrinks."""
    time_exactly(editor, worker)
    jobs = editor.board.nodes[: len(editor.dock)]
    best = _starts_and_lanes(jobs)
    editor.trial.best_cost = editor.trial.cost
    candidates = min(len(jobs) // 6, steps // len(jobs) // _STEPS_A_CANDIDATE, _MOST_CANDIDATES)
    candidates = max(candidates, _LEAST_CANDIDATES)
    with worker.phase("tabu search"):
        stages = _cooling(editor, worker, heat, steps, chains=False)
    for worst, work in stages:
        if worker.must_stop():
            break
        with worker.phase("tabu search"):
            draws = worker.mix.draws(worker.tallies, chains=False)
            tabu_search(editor.board, editor.sweep(), draws, candidates, int(worst), work, best, worker.tallies)
        time_exactly(editor, worker)
        if editor.trial.cost < editor.trial.best_cost:
            editor.trial.best_cost, best = editor.trial.cost, _starts_and_lanes(jobs)
    time_exactly(editor.load(editor.plan_from(*best)), worker)
    return editor.plan()
