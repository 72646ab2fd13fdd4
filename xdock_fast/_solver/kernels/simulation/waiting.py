"""The waiting trucks form a segment tree: a leaf for each place in rank, and the shortest duration in each node.

It finds the first truck that fits before a break without passing over the others. An empty leaf holds NEVER.
"""

from ..arrays import Ints
from ..jit import inline


@inline
def shortest(tree: Ints) -> int:
    return tree[1]


@inline
def set_duration(tree: Ints, place: int, duration: int) -> None:
    node = len(tree) // 2 + place
    while node > 0:
        tree[node] = duration
        duration = min(duration, tree[node ^ 1])
        node >>= 1


@inline
def first_within(tree: Ints, longest: int) -> int:
    """Return the lowest place whose truck takes no longer than this. There must be one."""
    leaves = len(tree) // 2
    node = 1
    while node < leaves:
        node = 2 * node + (0 if tree[2 * node] <= longest else 1)
    return node - leaves
