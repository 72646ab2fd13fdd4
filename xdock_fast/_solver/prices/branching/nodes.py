"""A step of branch and bound splits a fractional count's range, or else a job's window, and prices each half."""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from ...dock.dock import Dock
from ...dock.staff import StaffRange
from ...kernels.arrays import Ints
from ...running.task import TaskContext
from ..multigrid import Multigrid
from ..relaxation import Relaxation
from ..tuning import TREE, Convergence
from .pseudo_costs import PseudoCosts, score

_LEAST_DISTANCE = 0.02  # cells that a job must move in each half: less is noise


@dataclass(order=True)
class WindowNode:
    """It holds the plans within these windows and counts. Those that beat the best known cost no less than `bound`."""

    bound: float
    earliest: Ints = field(compare=False)
    latest: Ints = field(compare=False)
    staffs: StaffRange | None = field(compare=False)  # if the dock may hire
    relaxation: Relaxation = field(compare=False)  # to go on from
    is_priced: bool = field(default=True, compare=False)  # if not, the relaxation is an ancestor's

    @property
    def has_one_timing(self) -> bool:
        return np.array_equal(self.earliest, self.latest)

    @property
    def is_one_plan(self) -> bool:
        """Counts that cost nothing are left open."""
        return self.has_one_timing and not len(_open_counts(self))


def _open_counts(node: WindowNode) -> Ints:
    staffs = node.staffs
    return staffs.free_counts[staffs.wage[staffs.free_counts] > 0] if staffs else np.zeros(0, dtype=np.int64)


def narrowed_to(dock: Dock, node: WindowNode) -> Dock | None:
    """Return the dock with the node's windows and its most teams, or None if that shows that it holds no plan."""
    if dock.hiring and node.staffs:
        if not dock.hiring.may_allow(node.staffs):
            return None
        dock = dock.staffed(tuple(node.staffs.most.tolist()))
    part = dock.narrowed(node.earliest, node.latest)
    return part if part and not dock.is_overbooked(part.earliest, part.latest) else None


def _priced(
    dock: Dock, node: WindowNode, cost: int, context: TaskContext, rule: Convergence = TREE.node
) -> WindowNode | None:
    """Price a node that has an ancestor's relaxation and bound; None if it holds no plan that beats the cost.

    Its plans are among its ancestor's, so the larger of the two bounds holds.
    """
    part = narrowed_to(dock, node)
    if not part:
        return None
    multigrid = Multigrid(node.relaxation.narrowed(part.earliest, part.latest, node.staffs), rule, node.bound)
    multigrid.converge(context, cost)
    prices = multigrid.prices
    if prices is None:
        return replace(node, earliest=part.earliest, latest=part.latest, is_priced=False)
    if math.ceil(prices.bound) >= cost:
        return None
    earliest, latest = prices.windows_below(cost)
    if np.any(earliest > latest):
        return None
    return WindowNode(max(node.bound, prices.bound), earliest, latest, node.staffs, multigrid.relaxation)


def _halves(
    dock: Dock, node: WindowNode, job: int, time: int, cost: int, context: TaskContext
) -> list[WindowNode | None]:
    """The job starts by this time, or after it. Some best plan is on the lattice, so nothing between is lost."""
    earliest, latest = node.earliest.copy(), node.latest.copy()
    latest[job] = time
    earliest[job] = time + node.relaxation.grid.unit
    earlier = _priced(dock, replace(node, latest=latest), cost, context)
    later = _priced(dock, replace(node, earliest=earliest), cost, context)
    return [earlier, later]


def _halved_staffs(dock: Dock, node: WindowNode) -> list[StaffRange]:
    """Split the count that is furthest from whole, by wage. Return nothing if a window had better be split.

    That is once the relaxation has every count at its least, since prices prove more where counts cannot fall.
    """
    counts = _open_counts(node)
    if not node.staffs or not dock.hiring or not len(counts):
        return []
    least, most, wage = node.staffs
    teams = node.relaxation.capacity.teams
    is_raised = teams > least
    if not is_raised[counts].any() and not node.has_one_timing and dock.hiring.allows(least):
        return []
    fraction = np.abs(teams - np.rint(teams)) + np.where(is_raised, TREE.whole, 0)
    count = int(counts[(fraction * wage)[counts].argmax()])
    return node.staffs.halved(count, int(np.clip(teams[count] - TREE.whole, least[count], most[count] - 1)))


def _widest_halved(dock: Dock, node: WindowNode, cost: int, context: TaskContext) -> list[WindowNode]:
    """Halve the widest window when no start is fractional, as when the cells are longer than the time unit."""
    unit = node.relaxation.grid.unit
    widths = node.latest - node.earliest
    job = int(widths.argmax())
    middle = int(node.earliest[job] + widths[job] // (2 * unit) * unit)
    return list(filter(None, _halves(dock, node, job, middle, cost, context)))


def _best_halves(
    dock: Dock, node: WindowNode, cost: int, pseudo_costs: PseudoCosts, context: TaskContext
) -> list[WindowNode]:
    """Price the halves of the job with the best pseudo-costs, and of the next if that promises more than they gain."""
    times, distances = node.relaxation.branching_distances()
    is_fractional = (node.earliest <= times) & (times < node.latest) & (distances.min(axis=0) > _LEAST_DISTANCE)
    if not is_fractional.any():
        return _widest_halved(dock, node, cost, context)
    promise = np.where(is_fractional, score(pseudo_costs.expected_gains(distances)), -1)
    probes = min(TREE.probes, int(is_fractional.sum()))
    best: list[WindowNode] = []
    best_score = -1.0
    bound = node.bound
    for job in np.argsort(-promise)[:probes].tolist():
        if best and (promise[job] <= best_score or context.must_stop()):
            break
        halves = _halves(dock, node, job, int(times[job]), cost, context)
        gains = np.array([(half.bound if half else cost) - node.bound for half in halves], dtype=float)
        pseudo_costs.note(job, gains, distances[:, job])
        if not all(halves):
            return list(filter(None, halves))
        bound = max(bound, node.bound + float(gains.min()))  # every plan is in one of any job's halves
        if score(gains) > best_score:
            best = list(filter(None, halves))
            best_score = float(score(gains))
    for half in best:
        half.bound = max(half.bound, bound)
    return best


def branched(
    dock: Dock, node: WindowNode, cost: int, pseudo_costs: PseudoCosts, context: TaskContext
) -> list[WindowNode]:
    """Return nodes that hold every plan of this one that beats the cost. It must have more than one."""
    if not node.is_priced:
        own = _priced(dock, node, cost, context)
        if own is None:
            return []
        if not own.is_priced or own.is_one_plan:
            return [own]
        node = own
    if ranges := _halved_staffs(dock, node):
        halves = (_priced(dock, replace(node, staffs=staffs), cost, context, TREE.staff_node) for staffs in ranges)
        return list(filter(None, halves))
    return _best_halves(dock, node, cost, pseudo_costs, context)
