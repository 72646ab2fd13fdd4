"""Cutting a stretch of time out of a plan, and putting plans together again."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .._kernels.groups import find_groups
from .._model.values import Ints
from .dock import Dock, Plan


class Stretch(NamedTuple):
    """A smaller dock, any plan for which fits back into the plan that it was cut from."""

    dock: Dock
    plan: Plan
    jobs: Ints

    def pasted(self, whole: Plan, part: Plan) -> Plan:
        start, pool = whole.start.copy(), whole.pool.copy()
        start[self.jobs], pool[self.jobs] = part.start, part.pool
        return Plan(start, pool, whole.cost - self.plan.cost + part.cost)


def cut(dock: Dock, plan: Plan, opens: int, closes: int) -> Stretch:
    """Jobs that lie within the stretch may move within it; those that cross its ends are pinned."""
    jobs = np.flatnonzero((plan.start < closes) & (plan.start + dock.duration > opens))
    part, start, pool = dock.subset(jobs), plan.start[jobs], plan.pool[jobs]
    earliest, latest = np.maximum(part.earliest, opens), np.minimum(part.latest, closes - part.duration)
    if dock.transfer:  # only a transfer time lets a job outside the stretch reach into it
        outside = np.ones(len(dock), dtype=bool)
        outside[jobs] = False
        lead = dock.duration[dock.source] + dock.transfer
        entering = outside[dock.source] & ~outside[dock.target]
        leaving = ~outside[dock.source] & outside[dock.target]
        ready, needed = plan.start[dock.source] + lead, plan.start[dock.target] - lead
        np.maximum.at(earliest, np.searchsorted(jobs, dock.target[entering]), ready[entering])
        np.minimum.at(latest, np.searchsorted(jobs, dock.source[leaving]), needed[leaving])
    crossing = (start < opens) | (start + part.duration > closes)
    part = replace(
        part,
        earliest=np.where(crossing, start, earliest),
        latest=np.where(crossing, start, latest),
        pools=tuple(
            whole._replace(breaks=tuple(pause for pause in whole.breaks if pause[0] < closes and pause[1] > opens))
            for whole in dock.pools
        ),
    ).tightened()
    part = replace(part, home_pool=np.where(part.earliest == part.latest, pool, part.home_pool))
    return Stretch(part, part.plan(start, pool), jobs)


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
