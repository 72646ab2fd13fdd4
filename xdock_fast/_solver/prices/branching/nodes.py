"""One step of branch and bound: split a job's window where its start is fractional, and price each half."""

import math
from dataclasses import dataclass, field

import numpy as np

from ...dock.dock import Dock
from ...kernels.arrays import Ints
from ...running.task import TaskContext
from ..multigrid import Multigrid
from ..relaxation import Relaxation
from ..tuning import TREE
from .pseudo_costs import PseudoCosts, score

_LEAST_DISTANCE = 0.02  # cells that a job must move in each half: less is noise


@dataclass(order=True)
class WindowNode:
    """The plans whose starts lie within these windows. Those that beat the best known cost no less than `bound`."""

    bound: float
    earliest: Ints = field(compare=False)
    latest: Ints = field(compare=False)
    relaxation: Relaxation = field(compare=False)  # to go on from
    is_priced: bool = field(default=True, compare=False)  # if not, the relaxation is an ancestor's

    @property
    def is_one_plan(self) -> bool:
        return np.array_equal(self.earliest, self.latest)


def _priced(
    dock: Dock, parent: WindowNode, earliest: Ints, latest: Ints, cost: int, context: TaskContext
) -> WindowNode | None:
    """The part of a node within these windows; None if it holds no plan that beats the cost.

    Its plans are among its parent's, so the larger of the two bounds holds.
    """
    part = dock.narrowed(earliest, latest)
    if not part or dock.is_overbooked(part.earliest, part.latest):
        return None
    multigrid = Multigrid(parent.relaxation.narrowed(part.earliest, part.latest), TREE.node, parent.bound)
    multigrid.converge(context, cost)
    prices = multigrid.prices
    if prices is None:
        return WindowNode(parent.bound, part.earliest, part.latest, parent.relaxation, is_priced=False)
    if math.ceil(prices.bound) >= cost:
        return None
    earliest, latest = prices.windows_below(cost)
    if np.any(earliest > latest):
        return None
    return WindowNode(max(parent.bound, prices.bound), earliest, latest, multigrid.relaxation)


def _halves(
    dock: Dock, node: WindowNode, job: int, time: int, cost: int, context: TaskContext
) -> list[WindowNode | None]:
    """The job starts by this time, or after it. Some best plan is on the lattice, so nothing between is lost."""
    earliest, latest = node.earliest.copy(), node.latest.copy()
    latest[job] = time
    earliest[job] = time + node.relaxation.grid.unit
    earlier = _priced(dock, node, node.earliest, latest, cost, context)
    later = _priced(dock, node, earliest, node.latest, cost, context)
    return [earlier, later]


def _widest_halved(dock: Dock, node: WindowNode, cost: int, context: TaskContext) -> list[WindowNode]:
    """For when no start is fractional, as when the cells are longer than the time unit."""
    unit = node.relaxation.grid.unit
    widths = node.latest - node.earliest
    job = int(widths.argmax())
    middle = int(node.earliest[job] + widths[job] // (2 * unit) * unit)
    return list(filter(None, _halves(dock, node, job, middle, cost, context)))


def _best_halves(
    dock: Dock, node: WindowNode, cost: int, pseudo_costs: PseudoCosts, context: TaskContext
) -> list[WindowNode]:
    """Reliability branching: price the halves of the most promising jobs, until their pseudo-costs can stand in."""
    cells, distances = node.relaxation.branching_distances()
    times = node.relaxation.grid.time_of(cells)
    is_fractional = (node.earliest <= times) & (times < node.latest) & (distances.min(axis=0) > _LEAST_DISTANCE)
    if not is_fractional.any():
        return _widest_halved(dock, node, cost, context)
    promise = np.where(is_fractional, score(pseudo_costs.expected_gains(distances)), -1)
    probes = min(TREE.most_probes, int(is_fractional.sum()))
    best: list[WindowNode] = []
    best_score = -1.0
    misses = 0
    bound = node.bound
    for job in np.argsort(-promise)[:probes].tolist():
        is_known_worse = pseudo_costs.is_reliable(job) and promise[job] <= best_score
        if best and (misses >= TREE.most_misses or context.must_stop() or is_known_worse):
            break
        halves = _halves(dock, node, job, int(times[job]), cost, context)
        gains = np.array([(half.bound if half else cost) - node.bound for half in halves], dtype=float)
        pseudo_costs.note(job, gains, distances[:, job])
        if not all(halves):
            return list(filter(None, halves))
        bound = max(bound, node.bound + float(gains.min()))  # every plan is in one of any job's halves
        misses += 1
        if score(gains) > best_score:
            best = list(filter(None, halves))
            best_score = float(score(gains))
            misses = 0
    for half in best:
        half.bound = max(half.bound, bound)
    return best


def branched(
    dock: Dock, node: WindowNode, cost: int, pseudo_costs: PseudoCosts, context: TaskContext
) -> list[WindowNode]:
    """Nodes that hold every plan of this one that beats the cost. It must have a window to split."""
    if not node.is_priced:
        own = _priced(dock, node, node.earliest, node.latest, cost, context)
        if own is None:
            return []
        if not own.is_priced or own.is_one_plan:
            return [own]
        node = own
    return _best_halves(dock, node, cost, pseudo_costs, context)
