"""This module merges two plans for one dock (partition crossover)."""

from typing import NamedTuple

import numpy as np

from ...kernels.arrays import Flags, Ints
from ...kernels.groups import find_groups
from ...work import WORK, count
from ..dock import Dock, Plan


class _Stretches(NamedTuple):
    """It holds times in which a team of a side is taken or given up, and by which job or count."""

    owner: Ints
    side: Ints
    opens: Ints
    closes: Ints


def _moved(dock: Dock, old: Plan, new: Plan) -> _Stretches:
    """Return two for each job: at the front of its earlier place, and at the back of its later one."""
    earlier = np.minimum(old.start, new.start)
    later = np.maximum(old.start, new.start)
    length = np.where(old.pool == new.pool, np.minimum(later - earlier, dock.duration), dock.duration)
    opens = np.concatenate([earlier, later + dock.duration - length])
    owner = np.tile(np.arange(len(dock)), 2)
    return _Stretches(owner, dock.side[owner], opens, opens + np.tile(length, 2))


def _sharing_time(stretches: _Stretches) -> tuple[Ints, Ints]:
    """Return pairs that connect the owners of stretches that overlap."""
    owner, side, opens, closes = stretches
    # The outbound side is put after all the inbound side's times, so that the two never overlap.
    offset = side * (closes.max() - opens.min() + 1)
    opens = opens + offset
    closes = closes + offset
    order = np.argsort(opens)
    overlaps_last = opens[order[1:]] < np.maximum.accumulate(closes[order])[:-1]
    return owner[order[:-1]][overlaps_last], owner[order[1:]][overlaps_last]


def _is_taken(dock: Dock, old: Plan, new: Plan, stretches: _Stretches, changes: Ints) -> Flags:
    """Tell for each owner whether its group's changes in cost add up to no loss. The dock's jobs are the first."""
    firsts, seconds = _sharing_time(stretches)
    ready = dock.cargo_ready(np.maximum(old.start, new.start))
    clash = np.minimum(old.start, new.start)[dock.target] < ready  # links that some mix of the two would break
    group = np.arange(len(changes))
    find_groups(group, np.concatenate([firsts, dock.source[clash]]), np.concatenate([seconds, dock.target[clash]]))
    group_change = np.zeros_like(changes)
    np.add.at(group_change, group, changes)
    return group_change[group] <= 0


def splice(dock: Dock, old: Plan, new: Plan) -> Plan:
    """Return the better of two plans in each group of jobs that can switch by itself; the new one on a tie.

    A count in which they differ is like a job that takes all its shift's hours, and costs its wages.
    """
    jobs = np.flatnonzero((old.start != new.start) | (old.pool != new.pool))
    rules = dock.hiring if old.staff != new.staff else None
    if not len(jobs) and not rules:
        return old
    count(WORK.job, len(jobs))
    part = dock.subset(jobs)
    before, after = old.of(jobs), new.of(jobs)
    stretches = _moved(part, before, after)
    changes = part.costs(after.start) - part.costs(before.start)
    staff = old.staff
    if rules:
        hired = np.subtract(new.staff, old.staff)
        counts = np.flatnonzero(hired)
        owners = len(jobs) + np.arange(len(counts))
        hours = _Stretches(owners, rules.crews.side[counts], rules.opens[counts], rules.closes[counts])
        stretches = _Stretches(*map(np.append, stretches, hours))
        is_taken = _is_taken(part, before, after, stretches, np.append(changes, (hired * rules.staffs.wage)[counts]))
        hired[counts[~is_taken[owners]]] = 0
        staff = tuple((hired + staff).tolist())
        is_taken = is_taken[: len(jobs)]
    else:
        is_taken = _is_taken(part, before, after, stretches, changes)
    taken = jobs[is_taken]
    start = old.start.copy()
    pool = old.pool.copy()
    start[taken] = new.start[taken]
    pool[taken] = new.pool[taken]
    return Plan(start, pool, old.cost + int(changes[is_taken].sum()), staff)
