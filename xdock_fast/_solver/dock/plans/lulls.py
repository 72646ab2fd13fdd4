"""A day is cut in time where its plan is quiet, since few jobs then reach across the cut."""

import numpy as np

from ...kernels.arrays import Ints
from ..dock import Dock


def times_taken(dock: Dock, start: Ints, jobs: Ints) -> tuple[Ints, Ints]:
    """Return the stretch in which each of these jobs runs, waits, or would rather run."""
    own = start[jobs]
    return np.minimum(own, dock.rest[jobs]), np.maximum(own, dock.rest[jobs]) + dock.duration[jobs]


def busy_jobs(dock: Dock, start: Ints, order: Ints) -> Ints:
    """Count, at the start of each of these jobs in order of time, those that take up the next typical duration."""
    times = start[order]
    opens, closes = times_taken(dock, start, order)
    return np.searchsorted(np.sort(opens), times + dock.typical_duration) - np.searchsorted(np.sort(closes), times)


def quiet_places(busy: Ints, first: int, last: int, size: int, leeway: int) -> list[int]:
    """Return places between these two, each the least busy of the `leeway` that lie about `size` past the last."""
    places = []
    while last - first > size:
        low = first + size - leeway // 2
        high = min(first + size + leeway // 2, last - leeway // 2 + 1)
        first = low + int(busy[low:high].argmin())
        places.append(first)
    return places
