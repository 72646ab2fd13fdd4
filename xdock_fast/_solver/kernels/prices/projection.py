"""An isotonic projection finds the nearest shares that rise from 0 to 1, for a batch of jobs at once.

The answer is the slope of the lower convex hull of the shares' running sums. A chord between two corners of the hull is
split at the point furthest below it, until none is. One queue holds the chords of all jobs, so that the processor can
overlap them, and nothing in it branches on the data. `rises` gets each final chord's slope, at its first cell.
"""

from numpy import float32

from ..jit import inline
from ..simd import WIDTH, beside_least, each, if_less, lesser, load, places
from .state import Workspace

_FLAT = 1e-5  # a point this little below a chord is on it


@inline
def _add_chord(work: Workspace, low: int, high: int, queued: int, is_new: bool) -> int:
    """Note its slope, and queue it if it is new and could be split. Returns the queue's length."""
    rise = work.sums[high] - work.sums[low]
    work.rises[low] = rise / float32(max(high - low, 1))
    work.chords[queued] = low
    work.chords[queued + 1] = high
    can_split = is_new & (high - low > 1)
    return queued + (2 if can_split else 0)


@inline
def _furthest_below(work: Workspace, low: int, high: int) -> int:
    """Return the cell furthest below a chord, or `low` if none is below."""
    slope = each(work.rises[low])
    base = each(work.sums[low])
    length = each(high - low)
    deepest = each(-_FLAT)
    where = each(0)
    place = places() + each(1)
    for cell in range(low + 1, high, WIDTH):
        depth = if_less(place, length, load(work.sums, cell) - base - slope * place, each(0))
        where = if_less(depth, deepest, place, where)
        deepest = lesser(depth, deepest)
        place = place + each(WIDTH)
    return low + int(beside_least(deepest, where))


@inline
def project(work: Workspace, count: int) -> int:
    """`corners` begins with each job's two: where its projection leaves 0, and where it reaches 1.

    Returns how many chords it has split or tried to.
    """
    done = 0
    queued = 0
    for entry in range(0, count, 2):
        queued = _add_chord(work, work.corners[entry], work.corners[entry + 1], queued, True)
        work.rises[work.corners[entry + 1]] = 1
    while done < queued:
        # All corners first: a store to an address that is not known yet would hold up the next chord's loads.
        first = done
        done = queued
        for entry in range(first, done, 2):
            work.corners[entry] = _furthest_below(work, work.chords[entry], work.chords[entry + 1])
        for entry in range(first, done, 2):
            low = work.chords[entry]
            corner = work.corners[entry]
            high = work.chords[entry + 1]
            queued = _add_chord(work, low, corner, queued, True)
            queued = _add_chord(work, corner, high, queued, corner > low)
    return done // 2
