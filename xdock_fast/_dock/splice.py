"""Merging two plans for one dock."""

import numpy as np

from .._kernels.groups import find_groups
from .._model.values import Ints
from .dock import Dock, Plan


def _sharing_time(dock: Dock, old: Plan, new: Plan) -> tuple[Ints, Ints]:
    """Pairs that connect the jobs that take or give up a team at the same moment."""
    first, second = np.minimum(old.start, new.start), np.maximum(old.start, new.start)
    shift = np.where(old.pool == new.pool, np.minimum(second - first, dock.duration), dock.duration)
    opens = np.concatenate([first, second + dock.duration - shift])
    closes, owner = opens + np.tile(shift, 2), np.tile(np.arange(len(dock)), 2)
    apart = np.tile(dock.side, 2) * (closes.max() - opens.min() + 1)
    order = np.argsort(opens + apart)
    opens, closes, owner = (opens + apart)[order], (closes + apart)[order], owner[order]
    overlaps = opens[1:] < np.maximum.accumulate(closes)[:-1]
    return owner[:-1][overlaps], owner[1:][overlaps]


def splice(dock: Dock, old: Plan, new: Plan) -> Plan:
    """The better of two plans in each group of jobs that can switch by itself; the new one on a tie."""
    jobs = np.flatnonzero((old.start != new.start) | (old.pool != new.pool))
    if not len(jobs):
        return old
    part = dock.subset(jobs)
    before, after = (Plan(plan.start[jobs], plan.pool[jobs], 0) for plan in (old, new))
    firsts, seconds = _sharing_time(part, before, after)
    ready = np.maximum(before.start, after.start)[part.source] + part.duration[part.source] + part.transfer
    clash = np.minimum(before.start, after.start)[part.target] < ready
    group = np.arange(len(jobs))
    find_groups(group, np.concatenate([firsts, part.source[clash]]), np.concatenate([seconds, part.target[clash]]))
    change = np.zeros(len(jobs), dtype=np.int64)
    np.add.at(change, group, part.costs(after.start) - part.costs(before.start))
    taken = jobs[change[group] <= 0]
    start, pool = old.start.copy(), old.pool.copy()
    start[taken], pool[taken] = new.start[taken], new.pool[taken]
    return Plan(start, pool, old.cost + int(np.minimum(change, 0).sum()))
