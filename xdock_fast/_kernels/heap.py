"""A binary heap in the first `count` entries of an array, least first."""

from numpy import uint64

from .arrays import Ints
from .jit import inline


@inline
def push(heap: Ints, count: int, value: int) -> None:
    while count > 0 and heap[uint64((count - 1) >> 1)] > value:
        heap[uint64(count)] = heap[uint64((count - 1) >> 1)]
        count = (count - 1) >> 1
    heap[uint64(count)] = value


@inline
def replace_least(heap: Ints, count: int, value: int) -> None:
    parent, child = 0, 1
    while child < count:
        child += heap[uint64(min(child + 1, count - 1))] < heap[uint64(child)]
        if heap[uint64(child)] >= value:
            break
        heap[uint64(parent)] = heap[uint64(child)]
        parent, child = child, 2 * child + 1
    heap[uint64(parent)] = value


@inline
def pop(heap: Ints, count: int) -> int:
    least = heap[0]
    replace_least(heap, count - 1, heap[uint64(count - 1)])
    return least
