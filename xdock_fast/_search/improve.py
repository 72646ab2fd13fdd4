"""Local search on one dock's board: annealing and tabu search, each finished by exact timing."""

import numpy as np

from .._kernels.anneal import anneal
from .._kernels.moves import sample_moves
from .._kernels.placing import HOPELESS
from .._kernels.queueing import Queue, anneal_queue
from .._kernels.state import Array
from .._kernels.tabu import tabu_search
from .._model.values import Ints
from .dock import Dock, Plan
from .layout import SLICE, Layout
from .run import Worker

NANOSECONDS_PER_STEP = 12
_SAMPLE = 2000
_MOST_QUEUE_TEAMS, _LONGEST_QUEUE = 16, 400
_LEAST_CANDIDATES, _MOST_CANDIDATES = 48, 112  # moves compared in a tabu iteration


def time_exactly(layout: Layout, worker: Worker) -> None:
    with worker.phase("exact timing"):
        layout.time_exactly(worker.must_stop, most_slices=10)


def _uphill_deltas(layout: Layout, worker: Worker, order: Ints, draws: Ints) -> Array:
    """What moves from the present plan would add: the scale for temperatures, whatever the costs' unit."""
    deltas = np.empty(_SAMPLE, dtype=np.int64)
    sample_moves(
        layout.board, order[:: 1 + len(order) * 16 // _SAMPLE].copy(), draws, HOPELESS // 2, deltas, worker.tallies
    )
    uphill = np.sort(deltas[(deltas > 0) & (deltas < HOPELESS)])
    return uphill if len(uphill) else np.ones(1)


def _cooling(layout: Layout, worker: Worker, heat: float, steps: int, chains: bool) -> list[tuple[float, int]]:
    """Temperatures and their work, falling from the `heat` quantile of the uphill moves. Empty if nothing can move."""
    order, draws = layout.sweep(), worker.menu.draws(worker.tallies, chains=chains)
    if not len(order) or not len(draws) or worker.must_stop():
        return []
    uphill = _uphill_deltas(layout, worker, order, draws)
    hottest, coldest = float(uphill[int(heat * len(uphill))]), float(uphill[len(uphill) // 100]) / 4
    stages = max(6, -(-steps // (SLICE // 2)))
    worker.work += NANOSECONDS_PER_STEP * (steps + 40 * _SAMPLE)
    return [(temperature, steps // stages + 1) for temperature in np.geomspace(hottest, coldest, stages).tolist()]


def annealed(layout: Layout, worker: Worker, heat: float, steps: int) -> Plan:
    """The plan that annealing ends on. It may be worse than the first, so splice it."""
    time_exactly(layout, worker)
    with worker.phase("annealing"):
        stages = _cooling(layout, worker, heat, steps, chains=True)
    for temperature, work in stages:
        stopping = worker.must_stop()
        with worker.phase("annealing"):
            draws = worker.menu.draws(worker.tallies)
            anneal(layout.board, layout.sweep(), draws, 0.0 if stopping else temperature, work, worker.tallies)
        time_exactly(layout, worker)
        if stopping:
            break
    return layout.plan()


def suits_a_queue(dock: Dock) -> bool:
    """Whether one queue a side can express a best plan, and is short enough to serve afresh for every move."""
    is_regular = (
        not dock.early_rate.any() and not any(pool.breaks for pool in dock.pools) and np.all(dock.home_pool < 0)
    )
    return bool(is_regular) and 1 < max(dock.teams) <= _MOST_QUEUE_TEAMS and len(dock) <= _LONGEST_QUEUE


def queue_annealed(layout: Layout, worker: Worker, heat: float, steps: int) -> Plan:
    """Like `annealed`, on a dock that suits a queue."""
    dock, plan, width = layout.dock, layout.plan(), max(layout.dock.teams)
    sizes = (len(dock) * width, len(dock) + 1, width, len(dock))
    queue = Queue(np.lexsort((plan.start, dock.side)), *(np.zeros(size, dtype=np.int64) for size in sizes))
    with worker.phase("annealing"):
        for temperature, work in _cooling(layout, worker, heat, steps, chains=False):
            anneal_queue(layout.board, queue, temperature, work)
            if worker.must_stop():
                break
    return layout.plan() if layout.dispatch(queue.start, plan.pool) else plan


def tabu_searched(layout: Layout, worker: Worker, heat: float, steps: int) -> Plan:
    """The best plan that tabu search visits, as the largest step uphill that it may take shrinks."""
    time_exactly(layout, worker)
    jobs = layout.board.nodes[: len(layout.dock)]
    best = (jobs["start"].copy(), jobs["lane"].copy())
    layout.trial.best_cost = layout.trial.cost
    candidates = min(max(len(jobs) // 6, _LEAST_CANDIDATES), _MOST_CANDIDATES)
    with worker.phase("tabu search"):
        stages = _cooling(layout, worker, heat, steps, chains=False)
    for worst, work in stages:
        if worker.must_stop():
            break
        with worker.phase("tabu search"):
            draws = worker.menu.draws(worker.tallies, chains=False)
            tabu_search(layout.board, layout.sweep(), draws, candidates, int(worst), work, best, worker.tallies)
        time_exactly(layout, worker)
        if layout.trial.cost < layout.trial.best_cost:
            layout.trial.best_cost, best = layout.trial.cost, (jobs["start"].copy(), jobs["lane"].copy())
    time_exactly(layout.load(layout.plan_from(*best)), worker)
    return layout.plan()
