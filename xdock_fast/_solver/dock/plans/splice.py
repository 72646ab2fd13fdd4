"""Merging two plans for one dock (partition crossover)."""

import numpy as np

from ...kernels.arrays import Ints
from ...kernels.groups import find_groups
from ...work import WORK, count
from ..dock import Dock, Plan


def _sharing_time(dock: Dock, old: Plan, new: Plan) -> tuple[Ints, Ints]:
    """Pairs that connect the jobs that take or give up a team at the same moment.

    A job that moves does so in two stretches: at the front of its earlier place, and at the back of its later one.
    """
    earlier = np.minimum(old.start, new.start)
    later = np.maximum(old.start, new.start)
    length = np.where(old.pool == new.pool, np.minimum(later - earlier, dock.duration), dock.duration)
    opens = np.concatenate([earlier, later + dock.duration - length])
    closes = opens + np.tile(length, 2)
    owner = np.tile(np.arange(len(dock)), 2)
    # The outbound side is put after all the inbound side's times, so that the two never overlap.
    offset = dock.side[owner] * (closes.max() - opens.min() + 1)
    opens += offset
    closes += offset
    order = np.argsort(opens)
    overlaps_last = opens[order[1:]] < np.maximum.accumulate(closes[order])[:-1]
    return owner[order[:-1]][overlaps_last], owner[order[1:]][overlaps_last]


def splice(dock: Dock, old: Plan, new: Plan) -> Plan:
    """The better of two plans in each group of jobs that can switch by itself; the new one on a tie."""
    jobs = np.flatnonzero((old.start != new.start) | (old.pool != new.pool))
    if not len(jobs):
        return old
    count(WORK.job, len(jobs))
    part = dock.subset(jobs)
    before, after = (Plan(plan.start[jobs], plan.pool[jobs], 0) for plan in (old, new))
    firsts, seconds = _sharing_time(part, before, after)
    ready = part.cargo_ready(np.maximum(before.start, after.start))
    clash = np.minimum(before.start, after.start)[part.target] < ready  # links that some mix of the two would break
    group = np.arange(len(jobs))
    find_groups(group, np.concatenate([firsts, part.source[clash]]), np.concatenate([seconds, part.target[clash]]))
    change = np.zeros(len(jobs), dtype=np.int64)
    np.add.at(change, group, part.costs(after.start) - part.costs(before.start))
    taken = jobs[change[group] <= 0]
    start = old.start.copy()
    pool = old.pool.copy()
    start[taken] = new.start[taken]
    pool[taken] = new.pool[taken]
    return Plan(start, pool, old.cost + int(np.minimum(change, 0).sum()))
