"""Branch and bound on ranges of team counts."""

import heapq
import math
from collections.abc import Callable, Container, Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from .._dock.dock import Staff
from .._kernels.arrays import Floats, Ints
from .._prices.ladder import Ladder
from .._prices.supply import Choice
from .bounds import StaffBounds, middle
from .tuning import BRANCHING


@dataclass(order=True)
class Node:
    """A range of staffs. Its ladder is its parent's, until it is priced itself."""

    bound: int
    tie_break: tuple[int, int] = (0, 0)
    choice: Choice = field(compare=False, kw_only=True)
    ladder: Ladder | None = field(compare=False, default=None)
    is_priced: bool = field(compare=False, default=False)
    bounded_by: StaffBounds | None = field(compare=False, default=None)

    @property
    def staff(self) -> Staff:
        """Its least."""
        return tuple(self.choice.least.tolist())


def _halved(choice: Choice, count: int, below: int) -> list[Choice]:
    most, least = choice.most.copy(), choice.least.copy()
    most[count], least[count] = below, below + 1
    return [choice._replace(most=most), choice._replace(least=least)]


def halves_at(choice: Choice, teams: Floats, counts: Ints) -> list[Choice]:
    """At the one of these counts that the relaxation leaves furthest from whole, by wage. Empty if all are fixed."""
    counts = counts[choice.least[counts] < choice.most[counts]]
    if not len(counts):
        return []
    fraction = np.maximum(np.abs(teams - np.rint(teams)), BRANCHING.whole * (choice.least < teams.round()))
    count = int(counts[(fraction * (choice.wage + 1))[counts].argmax()])
    below = np.clip(teams[count] - BRANCHING.whole, choice.least[count], choice.most[count] - 1)
    return _halved(choice, count, int(below))


def halves(choice: Choice) -> list[Choice]:
    """Of its widest range."""
    count = int(((choice.most + 1) / (choice.least + 1)).argmax())
    return _halved(choice, count, int(middle(choice)[count]))


class StaffTree:
    """Every staff that could beat the best is in a node that is `open` or `taken`, or is one of the `searched`.

    A tree that is not priced is halved here. On a tie, small ranges near `centre` go first.
    """

    def __init__(self, choice: Choice, bound: int, *, is_priced: bool) -> None:
        self.open = [Node(bound, choice=choice)]  # a heap
        self.taken: list[Node] = []  # by tasks
        self.searched: list[Node] = []
        self.is_priced = is_priced

    def bound(self) -> float:
        return min((node.bound for node in (*self.open[:1], *self.taken, *self.searched)), default=math.inf)

    def nodes(self, cost: int) -> Iterator[Node]:
        """Those that could beat this cost."""
        return (node for node in (*self.open, *self.taken, *self.searched) if node.bound < cost)

    def lift_searched(self, bounds: StaffBounds, cost: int) -> None:
        for node in self.searched:
            _lift(node, bounds)
        self.searched = [node for node in self.searched if node.bound < cost]

    def lowest(
        self, bounds: StaffBounds, cost: int, centre: Staff, searched: Container[Staff], allows: Callable[[Ints], bool]
    ) -> Node | None:
        """The unsearched staff with the lowest bound. None if it cannot beat the cost, or is yet to be priced."""
        while self.open and self.open[0].bound < cost:
            node = self.open[0]
            if _lift(node, bounds):
                heapq.heapreplace(self.open, node)
            elif not node.choice.is_fixed:
                if self.is_priced:
                    return None
                self._halve(heapq.heappop(self.open), centre)
            elif node.staff in searched:
                self.searched.append(replace(heapq.heappop(self.open), ladder=None))
            elif not allows(node.choice.least):
                heapq.heappop(self.open)
            else:
                return node if node.is_priced or not self.is_priced else None
        return None

    def _halve(self, node: Node, centre: Staff) -> None:
        for choice in halves(node.choice):
            distance = np.maximum(choice.least - centre, centre - choice.most).max(initial=0)
            width = (choice.most - choice.least).sum()
            heapq.heappush(self.open, Node(node.bound, (int(distance), int(width)), choice=choice))


def _lift(node: Node, bounds: StaffBounds) -> bool:
    """Whether its bound rises."""
    if node.bounded_by is bounds:
        return False
    before = node.bound
    node.bound = max(before, bounds.within(node.choice))
    node.bounded_by = bounds
    return node.bound > before
