"""This module holds a xorshift generator whose state lives in a struct, so that a search can pause and go on."""

import math
from typing import Protocol

from .jit import inline

_RANGE = 2**31


class Seeded(Protocol):
    random: int


@inline
def _bits(seeded: Seeded) -> int:
    state = seeded.random
    state ^= state << 13
    state ^= (state >> 7) & (2**57 - 1)
    state ^= state << 17
    seeded.random = state
    return (state >> 32) & (_RANGE - 1)


@inline
def below(seeded: Seeded, count: int) -> int:
    return (_bits(seeded) * count) >> 31


@inline
def fraction(seeded: Seeded) -> float:
    """Draw a number from 0 up to, but not including, 1."""
    return _bits(seeded) * (1.0 / _RANGE)


@inline
def jitter(seeded: Seeded, reach: int) -> int:
    """Return a whole number between -reach and reach, however large that is."""
    share = 2.0 * fraction(seeded) - 1.0
    return int(share * (reach + 1))


@inline
def exponential(seeded: Seeded) -> float:
    return -math.log((_bits(seeded) + 1) * (1.0 / _RANGE))
