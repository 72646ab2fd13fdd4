"""Local search on one dock's board: annealing and tabu search, each finished by exact timing."""

import numpy as np

from .._dock.dock import Dock, Plan
from .._kernels.board.placing import HOPELESS
from .._kernels.moves.anneal import anneal
from .._kernels.moves.neighbourhood import sample_moves
from .._kernels.moves.queueing import Queue, anneal_queue
from .._kernels.moves.tabu import tabu_search
from .._model.values import Ints
from .editor import SLICE, BoardEditor
from .worker import Worker

NANOSECONDS_PER_STEP = 12
_SAMPLE = 2000
_MOST_QUEUE_TEAMS, _LONGEST_QUEUE = 16, 400
_LEAST_CANDIDATES, _MOST_CANDIDATES = 48, 112  # moves compared in a tabu iteration


def time_exactly(editor: BoardEditor, worker: Worker) -> None:
    with worker.phase("exact timing"):
        editor.time_exactly(worker.must_stop, most_slices=10)


def _uphill_deltas(editor: BoardEditor, worker: Worker, order: Ints, draws: Ints) -> Ints:
    """What moves from the present plan would add: the scale for temperatures, whatever the costs' unit."""
    deltas = np.empty(_SAMPLE, dtype=np.int64)
    sample_moves(
        editor.board, order[:: 1 + len(order) * 16 // _SAMPLE].copy(), draws, HOPELESS // 2, deltas, worker.tallies
    )
    uphill = np.sort(deltas[(deltas > 0) & (deltas < HOPELESS)])
    return uphill if len(uphill) else np.ones(1, dtype=np.int64)


def _cooling(editor: BoardEditor, worker: Worker, heat: float, steps: int, chains: bool) -> list[tuple[float, int]]:
    """Temperatures and their work, falling from the `heat` quantile of the uphill moves. Empty if nothing can move."""
    order, draws = editor.sweep(), worker.mix.draws(worker.tallies, chains=chains)
    if not len(order) or not len(draws) or worker.must_stop():
        return []
    uphill = _uphill_deltas(editor, worker, order, draws)
    hottest, coldest = float(uphill[int(heat * len(uphill))]), float(uphill[len(uphill) // 100]) / 4
    stages = max(6, -(-steps // (SLICE // 2)))
    worker.work += NANOSECONDS_PER_STEP * (steps + 40 * _SAMPLE)
    return [(temperature, steps // stages + 1) for temperature in np.geomspace(hottest, coldest, stages).tolist()]


def annealed(editor: BoardEditor, worker: Worker, heat: float, steps: int) -> Plan:
    """The plan that annealing ends on. It may be worse than the first, so splice it."""
    time_exactly(editor, worker)
    with worker.phase("annealing"):
        stages = _cooling(editor, worker, heat, steps, chains=True)
    for temperature, work in stages:
        stopping = worker.must_stop()
        with worker.phase("annealing"):
            draws = worker.mix.draws(worker.tallies)
            anneal(editor.board, editor.sweep(), draws, 0.0 if stopping else temperature, work, worker.tallies)
        time_exactly(editor, worker)
        if stopping:
            break
    return editor.plan()


def suits_a_queue(dock: Dock) -> bool:
    """Whether one queue a side can express a best plan, and is short enough to serve afresh for every move."""
    is_regular = (
        not dock.early_rate.any() and not any(pool.breaks for pool in dock.pools) and np.all(dock.home_pool < 0)
    )
    return bool(is_regular) and 1 < max(dock.teams) <= _MOST_QUEUE_TEAMS and len(dock) <= _LONGEST_QUEUE


def queue_annealed(editor: BoardEditor, worker: Worker, heat: float, steps: int) -> Plan:
    """Like `annealed`, on a dock that suits a queue."""
    dock, plan, width = editor.dock, editor.plan(), max(editor.dock.teams)
    sizes = (len(dock) * width, len(dock) + 1, width, len(dock))
    queue = Queue(np.lexsort((plan.start, dock.side)), *(np.zeros(size, dtype=np.int64) for size in sizes))
    with worker.phase("annealing"):
        for temperature, work in _cooling(editor, worker, heat, steps, chains=False):
            anneal_queue(editor.board, queue, temperature, work)
            if worker.must_stop():
                break
    return editor.plan() if editor.dispatch(queue.start, plan.pool) else plan


def tabu_searched(editor: BoardEditor, worker: Worker, heat: float, steps: int) -> Plan:
    """The best plan that tabu search visits, as the largest step uphill that it may take shrinks."""
    time_exactly(editor, worker)
    jobs = editor.board.nodes[: len(editor.dock)]
    best = (jobs["start"].copy(), jobs["lane"].copy())
    editor.trial.best_cost = editor.trial.cost
    candidates = min(max(len(jobs) // 6, _LEAST_CANDIDATES), _MOST_CANDIDATES)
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
            editor.trial.best_cost, best = editor.trial.cost, (jobs["start"].copy(), jobs["lane"].copy())
    time_exactly(editor.load(editor.plan_from(*best)), worker)
    return editor.plan()
