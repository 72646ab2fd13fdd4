"""This module looks things up in sorted arrays, many at a time."""

import numpy as np

from ..kernels.arrays import Ints
from ..kernels.board.state import NONE


def concatenated_ranges(first: Ints, counts: Ints) -> Ints:
    """Return the ranges [first, first + count), end to end."""
    offsets = np.cumsum(counts) - counts
    return np.arange(counts.sum()) + np.repeat(first - offsets, counts)


def places_of_all(ascending: Ints, values: Ints) -> Ints:
    """Return the places of all entries that have these values, value by value."""
    first = np.searchsorted(ascending, values)
    return concatenated_ranges(first, np.searchsorted(ascending, values, "right") - first)


def places_in(jobs: Ints, wanted: Ints) -> Ints:
    """Return where each wanted job is among these (ascending); NONE if it is not."""
    place = np.minimum(np.searchsorted(jobs, wanted), len(jobs) - 1)
    return np.where(jobs[place] == wanted, place, NONE)
