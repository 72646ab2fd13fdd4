"""A variant is a kind of move, how far it reaches and which way it leans, packed in the bits of one number.

These are plain functions, which Python calls on whole arrays and the kernels compile.
"""

from ..arrays import Count

INSERT_LEFT, INSERT_RIGHT, INSERT_OTHER, EXCHANGE_SAME, EXCHANGE_OTHER, TAIL_EXCHANGE, EJECTION_CHAIN = range(7)
FIRST_OWN = EJECTION_CHAIN + 1  # each of a user's own moves is one more kind
NEAR, MIDDLE, FAR = range(3)  # a far move is scouted, and a far chain is the deepest

_FIELD_BITS = 2  # for the lean, and above it for the reach: each has three values
_FIELD_MASK = (1 << _FIELD_BITS) - 1
_KIND_SHIFT = 2 * _FIELD_BITS
VARIANTS_PER_KIND = 1 << _KIND_SHIFT


def kind_of(variant: Count) -> Count:
    return variant >> _KIND_SHIFT


def reach_of(variant: Count) -> Count:
    return (variant >> _FIELD_BITS) & _FIELD_MASK


def lean_of(variant: Count) -> Count:
    return variant & _FIELD_MASK
