"""A xorshift generator whose state lives in the board, so that a search can pause and go on."""

import math

from ..jit import inline
from .state import Trial

_RANGE = 2**31


@inline
def _bits(trial: Trial) -> int:
    state = trial.random
    state ^= state << 13
    state ^= (state >> 7) & (2**57 - 1)
    state ^= state << 17
    trial.random = state
    return (state >> 32) & (_RANGE - 1)


@inline
def below(trial: Trial, count: int) -> int:
    return (_bits(trial) * count) >> 31


@inline
def jitter(trial: Trial, reach: int) -> int:
    """A whole number between -reach and reach, however large that is."""
    return int((_bits(trial) * (2.0 / _RANGE) - 1.0) * (reach + 1))


@inline
def exponential(trial: Trial) -> float:
    return -math.log((_bits(trial) + 1) * (1.0 / _RANGE))
