"""The staffs near a staff, and a way downhill among them on a quick cost."""

from collections.abc import Callable, Iterator

import numpy as np

from ..dock.staff import Staff, one_more
from ..dock.staff_rules import StaffRules
from ..kernels.arrays import Ints
from .tuning import DESCENT


def _steps(counts: int) -> Iterator[Ints]:
    """One team fewer or more, one moved to the next count, and one fewer or more in every count."""
    for way in (-1, 1):
        for count in range(counts):
            yield way * one_more(count, counts)
    for count in range(1, counts):
        handover = one_more(count - 1, counts) - one_more(count, counts)
        yield from (handover, -handover)
    yield from (np.full(counts, -1), np.full(counts, 1))


def neighbours(rules: StaffRules, staff: Staff) -> Iterator[Staff]:
    """The allowed staffs one step away."""
    for step in _steps(len(staff)):
        counts = np.clip(staff + step, rules.staffs.least, rules.staffs.most)
        if np.any(counts != staff) and rules.allows(counts):
            yield tuple(counts.tolist())


def _directions(staff: Staff) -> Iterator[Ints]:
    """All counts at once, and then one by one."""
    together = np.sign(staff)
    yield from (together, -together)
    for count in range(len(staff)):
        alone = one_more(count, len(staff))
        yield from (alone, -alone)


def downhill(
    allowed: Callable[[Ints], Staff], staff: Staff, cost: Callable[[Staff], float], must_stop: Callable[[], bool]
) -> Staff:
    """A pattern search, in ever shorter strides. One that gains is followed by one twice as long."""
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
