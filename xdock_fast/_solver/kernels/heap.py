"""This module holds a binary heap in the first `count` entries of an array, least first."""

from .arrays import Ints
from .jit import inline


@inline
def push(heap: Ints, count: int, value: int) -> None:
    while count > 0 and heap[(count - 1) >> 1] > value:
        heap[count] = heap[(count - 1) >> 1]
        count = (count - 1) >> 1
    heap[count] = value


@inline
def replace_least(heap: Ints, count: int, value: int) -> None:
    parent = 0
    child = 1
    while child < count:
        sibling = min(child + 1, count - 1)
        child += 1 if heap[sibling] < heap[child] else 0
        if heap[child] >= value:
            break
        heap[parent] = heap[child]
        parent = child
        child = 2 * child + 1
    heap[parent] = value


@inline
def pop(heap: Ints, count: int) -> int:
    least = heap[0]
    replace_least(heap, count - 1, heap[count - 1])
    return least
