"""This module holds the staffs near a staff, and a way downhill among them on a quick cost."""

from collections.abc import Callable, Iterator
from itertools import product

import numpy as np

from ..dock.staff import Staff, StaffRange, one_more
from ..kernels.arrays import Ints
from .tuning import DESCENT


def neighbours(staffs: StaffRange, pair: Staff) -> list[Staff]:
    """Return the pairs of counts in this range that are at most one team from this one on each side."""
    least, most, _ = staffs.around(pair, 1)
    near = product(range(least[0], most[0] + 1), range(least[1], most[1] + 1))
    return [other for other in near if other != pair]


def _directions(staff: Staff) -> Iterator[Ints]:
    """Move all counts at once, and then one by one."""
    together = np.sign(staff)
    yield from (together, -together)
    for count in range(len(staff)):
        alone = one_more(count, len(staff))
        yield from (alone, -alone)


def downhill(
    allowed: Callable[[Ints], Staff], staff: Staff, cost: Callable[[Staff], float], must_stop: Callable[[], bool]
) -> Staff:
    """Run a pattern search, in ever shorter strides. One that gains is followed by one twice as long."""
    if must_stop():
        return staff
    costs = {staff: cost(staff)}
    stride = max(1, int(DESCENT.first_stride * max(staff)))
    while stride:
        before = staff
        for direction in _directions(staff):
            step = stride * direction
            while True:
                if must_stop() or len(costs) >= DESCENT.most_trials:
                    return staff
                other = allowed(staff + step)
                if other not in costs:
                    costs[other] = cost(other)
                if costs[other] >= costs[staff]:
                    break
                staff = other
                step = 2 * step
        if staff == before:
            stride //= 2
    return staff
