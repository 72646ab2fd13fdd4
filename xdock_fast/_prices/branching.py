"""One step of branch and bound on the prices: split a job's window where the relaxation spreads it, and price each
half.
"""

import math
from dataclasses import dataclass, field

import numpy as np

from .._dock.dock import Dock
from .._kernels.arrays import Floats, Ints
from .._moves.worker import Worker
from .relaxation import Relaxation
from .tuning import TREE

_LEAST_SPREAD = 0.02  # cells: less is noise


@dataclass(order=True)
class Node:
    """The plans whose starts lie within these windows. Those that beat the best known cost no less than `bound`."""

    bound: float
    earliest: Ints = field(compare=False)
    latest: Ints = field(compare=False)
    relaxation: Relaxation = field(compare=False)  # to go on from
    is_priced: bool = field(default=True, compare=False)  # if not, the relaxation is an ancestor's


class Gains:
    """What splitting each job has gained so far, for each cell that it had to move (pseudo-costs)."""

    def __init__(self, jobs: int) -> None:
        # Before the task and in it: gains, cells moved and probes; each earlier and later.
        self.known, self.learnt = np.zeros((2, 3, 2, jobs))

    def probes(self, job: int) -> float:
        return self.known[2, 0, job] + self.learnt[2, 0, job]

    def note(self, job: int, gains: list[float], moves: Floats) -> None:
        self.learnt[:, :, job] += np.array([gains, moves, [1, 1]])

    def expected(self, moves: Floats) -> Floats:
        gained, moved, _ = self.known + self.learnt
        usual = (gained.sum() + 1e-9) / (moved.sum() + 1e-9)
        return np.where(moved > 0, gained / np.maximum(moved, 1e-9), usual) * moves


def _score(gains: Floats) -> Floats:
    """Both halves must rise for the bound to."""
    return (gains[0] + 0.03 * gains[1]) * (gains[1] + 0.03 * gains[0])


def room_below(cost: int, bound: float) -> float:
    """The most excess that a cheaper plan can have, with room for rounding."""
    return cost - 1 - bound + 1e-9 * cost + 1e-6


def priced(dock: Dock, parent: Node, earliest: Ints, latest: Ints, cost: int, worker: Worker) -> Node | None:
    """The part of a node within these windows; None if it holds no plan that beats the cost."""
    if not (part := dock.narrowed(earliest, latest)) or dock.is_overbooked(part.earliest, part.latest):
        return None
    relaxation, best, last = parent.relaxation.narrowed(part.earliest, part.latest), None, -math.inf
    for done in range(1, TREE.most_rounds + 1):
        if not (prices := relaxation.price_round(worker)):
            break
        best = prices if best is None or prices.bound > best.bound else best
        if math.ceil(best.bound) >= cost:
            return None
        if done >= TREE.least_rounds and abs(prices.bound - last) < TREE.going_on * (prices.bound - parent.bound):
            break
        last = prices.bound
    if best is None:
        return Node(parent.bound, part.earliest, part.latest, parent.relaxation, is_priced=False)
    windows = best.windows_within(room_below(cost, best.bound))
    return Node(max(parent.bound, best.bound), *windows, relaxation) if np.all(windows[0] <= windows[1]) else None


def _halves(dock: Dock, node: Node, job: int, time: int, cost: int, worker: Worker) -> list[Node | None]:
    """The job starts by this time, or after it. Some best plan is on the lattice, so nothing between is lost."""
    earliest, latest = node.earliest.copy(), node.latest.copy()
    latest[job], earliest[job] = time, time + node.relaxation.grid.unit
    return [
        priced(dock, node, *windows, cost, worker) for windows in ((node.earliest, latest), (earliest, node.latest))
    ]


def branched(dock: Dock, node: Node, cost: int, gains: Gains, worker: Worker) -> list[Node]:
    """Nodes that hold every plan of this one that beats the cost. It must have a window to split."""
    if not node.is_priced:
        own = priced(dock, node, node.earliest, node.latest, cost, worker)
        if not own or not own.is_priced or np.array_equal(own.earliest, own.latest):
            return [own] if own else []
        node = own
    cells, moves = node.relaxation.spreads()
    times = node.relaxation.grid.time_of(cells)
    is_split = (node.earliest <= times) & (times < node.latest) & (moves.min(axis=0) > _LEAST_SPREAD)
    if not is_split.any():  # as when the cells are longer than the time unit: halve the widest window
        job, unit = int((node.latest - node.earliest).argmax()), node.relaxation.grid.unit
        middle = int(node.earliest[job] + (node.latest[job] - node.earliest[job]) // (2 * unit) * unit)
        return list(filter(None, _halves(dock, node, job, middle, cost, worker)))
    promise = np.where(is_split, _score(gains.expected(moves)), -1)
    best: list[Node] = []
    best_score, misses, bound = -1.0, 0, node.bound
    for job in np.argsort(-promise)[: min(TREE.most_probes, int(is_split.sum()))].tolist():
        is_known = gains.probes(job) >= TREE.reliable
        if best and (misses >= TREE.patience or worker.must_stop() or (is_known and promise[job] <= best_score)):
            break
        halves = _halves(dock, node, job, int(times[job]), cost, worker)
        risen = [(half.bound if half else cost) - node.bound for half in halves]
        gains.note(job, risen, moves[:, job])
        if not all(halves):
            return list(filter(None, halves))
        bound, misses = max(bound, node.bound + min(risen)), misses + 1
        if (score := float(_score(np.array(risen)))) > best_score:
            best, best_score, misses = list(filter(None, halves)), score, 0
    for half in best:
        half.bound = max(half.bound, bound)
    return best
