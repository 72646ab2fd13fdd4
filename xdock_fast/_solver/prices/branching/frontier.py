"""This module holds the open nodes of a best-first branch and bound."""

import heapq
import math
from collections.abc import Iterator
from typing import Any, Generic, Protocol, TypeVar


class _Bounded(Protocol):
    @property
    def bound(self) -> float: ...

    def __lt__(self, other: Any) -> bool: ...


OpenNode = TypeVar("OpenNode", bound=_Bounded)


class Frontier(Generic[OpenNode]):
    """It holds the nodes that wait, with the lowest bound first, and those that tasks have taken."""

    def __init__(self, *nodes: OpenNode) -> None:
        self.waiting = list(nodes)  # a heap
        self._taken: list[OpenNode] = []

    def __iter__(self) -> Iterator[OpenNode]:
        return iter([*self.waiting, *self._taken])

    @property
    def lowest(self) -> OpenNode:
        return self.waiting[0]

    @property
    def is_busy(self) -> bool:
        return bool(self._taken)

    def waiting_bound(self) -> float:
        return self.lowest.bound if self.waiting else math.inf

    def bound(self) -> float:
        """Return a bound on all that its nodes hold.

        A taken node counts until its task is back, since nothing else covers it.
        """
        return min([self.waiting_bound(), *(node.bound for node in self._taken)])

    def push(self, *nodes: OpenNode) -> None:
        for node in nodes:
            heapq.heappush(self.waiting, node)

    def pop(self) -> OpenNode:
        return heapq.heappop(self.waiting)

    def reorder_lowest(self) -> None:
        """Put the lowest node in its new place, since its bound has risen."""
        heapq.heapreplace(self.waiting, self.lowest)

    def take(self) -> OpenNode:
        """Take the lowest node, for a task."""
        self._taken.append(self.pop())
        return self._taken[-1]

    def release(self, taken: OpenNode) -> None:
        self._taken = [node for node in self._taken if node is not taken]
