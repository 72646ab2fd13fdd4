"""Best-first branch and bound on ranges of team counts."""

from collections.abc import Callable, Container, Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from ..dock.staff import Staff, StaffRange
from ..kernels.arrays import Floats, Ints
from ..prices.branching.frontier import Frontier
from ..prices.multigrid import Multigrid
from .bounds import StaffBounds, middle
from .tuning import STAFF_TREE


@dataclass(order=True)
class StaffNode:
    """A range of staffs. Its multigrid is its parent's, until it is priced itself."""

    bound: int
    tie_break: tuple[int, int] = (0, 0)
    staffs: StaffRange = field(compare=False, kw_only=True)
    multigrid: Multigrid | None = field(compare=False, default=None)
    is_priced: bool = field(compare=False, default=False)
    bounded_by: StaffBounds | None = field(compare=False, default=None)

    @property
    def staff(self) -> Staff:
        """Its least."""
        return tuple(self.staffs.least.tolist())

    def tighten(self, bounds: StaffBounds) -> bool:
        """Whether its bound rises."""
        if self.bounded_by is bounds:
            return False
        before = self.bound
        self.bound = max(before, bounds.within(self.staffs))
        self.bounded_by = bounds
        return self.bound > before


def _halved(staffs: StaffRange, count: int, below: int) -> list[StaffRange]:
    least, most = staffs.least.copy(), staffs.most.copy()
    most[count] = below
    least[count] = below + 1
    return [staffs._replace(most=most), staffs._replace(least=least)]


def halves_at(staffs: StaffRange, teams: Floats, counts: Ints) -> list[StaffRange]:
    """At the one of these counts that the relaxation leaves furthest from whole, by wage. Empty if all are fixed."""
    counts = counts[staffs.least[counts] < staffs.most[counts]]
    if not len(counts):
        return []
    whole = np.rint(teams)
    least_fraction = np.where(staffs.least < whole, STAFF_TREE.whole, 0)  # a count above its least goes first
    fraction = np.maximum(np.abs(teams - whole), least_fraction)
    promise = fraction * (staffs.wage + 1)
    count = int(counts[promise[counts].argmax()])
    below = np.clip(teams[count] - STAFF_TREE.whole, staffs.least[count], staffs.most[count] - 1)
    return _halved(staffs, count, int(below))


def halves(staffs: StaffRange) -> list[StaffRange]:
    """Of its widest range."""
    count = int(((staffs.most + 1) / (staffs.least + 1)).argmax())
    return _halved(staffs, count, int(middle(staffs)[count]))


class StaffTree:
    """Every staff that could beat the best is in a node of its `frontier`, or is one of the `searched`.

    A tree that is not priced is halved here. On a tie, small ranges near `centre` go first.
    """

    def __init__(self, staffs: StaffRange, bound: int, *, is_priced: bool) -> None:
        self.frontier = Frontier(StaffNode(bound, staffs=staffs))
        self.searched: list[StaffNode] = []
        self.is_priced = is_priced

    def bound(self) -> float:
        """On every staff that could beat the best. So the smaller of this and the best cost bounds them all."""
        return min([self.frontier.bound(), *(node.bound for node in self.searched)])

    def nodes(self, cost: int) -> Iterator[StaffNode]:
        """Those that could beat this cost."""
        return (node for node in (*self.frontier, *self.searched) if node.bound < cost)

    def tighten_searched(self, bounds: StaffBounds, cost: int) -> None:
        for node in self.searched:
            node.tighten(bounds)
        self.searched = [node for node in self.searched if node.bound < cost]

    def lowest(
        self, bounds: StaffBounds, cost: int, centre: Staff, searched: Container[Staff], allows: Callable[[Ints], bool]
    ) -> StaffNode | None:
        """The unsearched staff with the lowest bound. None if it cannot beat the cost, or is yet to be priced."""
        frontier = self.frontier
        while frontier.waiting_bound() < cost:
            node = frontier.lowest
            if node.tighten(bounds):
                frontier.reorder_lowest()
            elif not node.staffs.is_fixed:
                if self.is_priced:
                    return None
                self._halve(frontier.pop(), centre)
            elif node.staff in searched:
                self.searched.append(replace(frontier.pop(), multigrid=None))
            elif not allows(node.staffs.least):
                frontier.pop()
            else:
                return node if node.is_priced or not self.is_priced else None
        return None

    def _halve(self, node: StaffNode, centre: Staff) -> None:
        for staffs in halves(node.staffs):
            distance = np.maximum(staffs.least - centre, centre - staffs.most).max(initial=0)
            width = (staffs.most - staffs.least).sum()
            self.frontier.push(StaffNode(node.bound, (int(distance), int(width)), staffs=staffs))
