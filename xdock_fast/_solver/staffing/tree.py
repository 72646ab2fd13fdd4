"""This module holds best-first branch and bound on ranges of team counts."""

from collections.abc import Container, Iterator
from dataclasses import dataclass, field

import numpy as np

from ..dock.staff import Staff, StaffRange
from ..prices.branching.frontier import Frontier
from .bounds import StaffBounds, middle


@dataclass(order=True)
class StaffNode:
    bound: int
    tie_break: tuple[int, int] = (0, 0)
    staffs: StaffRange = field(compare=False, kw_only=True)
    bounded_by: StaffBounds | None = field(compare=False, default=None)

    @property
    def staff(self) -> Staff:
        """Return the node's least staff."""
        return tuple(self.staffs.least.tolist())

    def tighten(self, bounds: StaffBounds) -> bool:
        """Tell whether its bound rises."""
        if self.bounded_by is bounds:
            return False
        before = self.bound
        self.bound = max(before, bounds.within(self.staffs))
        self.bounded_by = bounds
        return self.bound > before


def halves(staffs: StaffRange) -> list[StaffRange]:
    """Split the staffs at their widest range."""
    count = int(((staffs.most + 1) / (staffs.least + 1)).argmax())
    return staffs.halved(count, int(middle(staffs)[count]))


class StaffTree:
    """Every staff that could beat the best is in a node of its `frontier`, or is one of the `searched`.

    On a tie, small ranges near `centre` go first.
    """

    def __init__(self, staffs: StaffRange, bound: int) -> None:
        self.frontier = Frontier(StaffNode(bound, staffs=staffs))
        self.searched: list[StaffNode] = []

    def bound(self) -> float:
        """Bound every staff that could beat the best. So the smaller of this and the best cost bounds them all."""
        return min([self.frontier.bound(), *(node.bound for node in self.searched)])

    def nodes(self, cost: int) -> Iterator[StaffNode]:
        """Yield the nodes that could beat this cost."""
        return (node for node in (*self.frontier, *self.searched) if node.bound < cost)

    def tighten_searched(self, bounds: StaffBounds, cost: int) -> None:
        for node in self.searched:
            node.tighten(bounds)
        self.searched = [node for node in self.searched if node.bound < cost]

    def lowest(self, bounds: StaffBounds, cost: int, centre: Staff, searched: Container[Staff]) -> StaffNode | None:
        """Return the unsearched staff with the lowest bound, or None if it cannot beat the cost."""
        frontier = self.frontier
        while frontier.waiting_bound() < cost:
            node = frontier.lowest
            if node.tighten(bounds):
                frontier.reorder_lowest()
            elif not node.staffs.is_fixed:
                self._halve(frontier.pop(), centre)
            elif node.staff in searched:
                self.searched.append(frontier.pop())
            else:
                return node
        return None

    def _halve(self, node: StaffNode, centre: Staff) -> None:
        for staffs in halves(node.staffs):
            distance = np.maximum(staffs.least - centre, centre - staffs.most).max(initial=0)
            width = (staffs.most - staffs.least).sum()
            self.frontier.push(StaffNode(node.bound, (int(distance), int(width)), staffs=staffs))
