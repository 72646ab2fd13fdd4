"""Pseudo-costs say what splitting each job has gained so far, for each cell that it had to move."""

import numpy as np

from ...kernels.arrays import Floats
from ..tuning import TREE

_GAINED, _MOVED = range(2)
_TINY = 1e-9  # to divide by


def score(gains: Floats) -> Floats:
    """Apply the product rule to the gains of the earlier and the later half: both must rise for the bound to."""
    earlier, later = gains
    return (earlier + TREE.other_half * later) * (later + TREE.other_half * earlier)


class PseudoCosts:
    """Its sums have a row for the earlier halves and one for the later, and a column for each job."""

    def __init__(self, jobs: int) -> None:
        self._inherited = np.zeros((2, 2, jobs))
        self._own = np.zeros((2, 2, jobs))

    def fork(self) -> "PseudoCosts":
        """Return a copy for one task, which knows all of these and keeps what it learns apart."""
        twin = PseudoCosts(self._own.shape[-1])
        twin._inherited = self._own.copy()
        return twin

    def merge(self, fork: "PseudoCosts") -> None:
        self._own += fork._own

    def note(self, job: int, gains: Floats, distances: Floats) -> None:
        self._own[_GAINED, :, job] += gains
        self._own[_MOVED, :, job] += distances

    def expected_gains(self, distances: Floats) -> Floats:
        """A job that has not been split is taken to be like the others."""
        gained, moved = self._inherited + self._own
        usual = (gained.sum() + _TINY) / (moved.sum() + _TINY)
        return np.where(moved > 0, gained / np.maximum(moved, _TINY), usual) * distances
