"""This module cuts one period out of a plan, as a smaller dock."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...kernels.arrays import Ints
from ...kernels.board.state import NONE
from ...kernels.groups import find_running
from ...kernels.infinity import NEVER
from ...work import WORK, count
from ..crews import overlapping
from ..dock import Dock, Plan
from ..indexing import places_in
from ..staff_rules import StaffRules

Period = tuple[int, int]
ALL_TIME: Period = (-NEVER // 2, NEVER // 2)


class Excerpt(NamedTuple):
    """It is a smaller dock, any plan for which fits back into the plan that it was cut from."""

    dock: Dock
    plan: Plan
    jobs: Ints

    def pasted(self, whole: Plan, part: Plan) -> Plan:
        start = whole.start.copy()
        pool = whole.pool.copy()
        start[self.jobs] = part.start
        pool[self.jobs] = part.pool
        return Plan(start, pool, whole.cost - self.plan.cost + part.cost, part.staff)


def _hold_by_links(dock: Dock, plan: Plan, jobs: Ints, earliest: Ints, latest: Ints) -> None:
    """Cut these jobs' windows to what their links with all other jobs allow."""
    entering = dock.links_into(jobs)
    entering = entering[places_in(jobs, dock.source[entering]) == NONE]
    np.maximum.at(earliest, np.searchsorted(jobs, dock.target[entering]), dock.cargo_ready(plan.start, entering))
    leaving = dock.links_out_of(jobs)
    leaving = leaving[places_in(jobs, dock.target[leaving]) == NONE]
    np.minimum.at(latest, np.searchsorted(jobs, dock.source[leaving]), dock.cargo_needed(plan.start, leaving))


def _hiring_within(dock: Dock, plan: Plan, opens: int, closes: int) -> StaffRules | None:
    """Return the rules for a period's counts. Hours before or after all the plan's work count as within it."""
    if not dock.hiring:
        return None
    if opens <= plan.start.min():
        opens = -NEVER
    if closes >= (plan.start + dock.duration).max():
        closes = NEVER
    return dock.hiring.within(opens, closes, plan.staff)


def cut(dock: Dock, plan: Plan, opens: int, closes: int) -> Excerpt:
    """Jobs that lie within the period may move within it; those that cross its ends are pinned."""
    found = np.empty(len(dock), dtype=np.int64)
    running = find_running(plan.start, dock.duration, opens, closes, found)
    jobs = found[:running].copy()
    count(WORK.glance, len(dock))
    count(WORK.job, len(jobs))
    part = dock.subset(jobs)
    start = plan.start[jobs]
    end = start + part.duration
    pool = plan.pool[jobs]
    earliest = np.maximum(part.earliest, opens)
    latest = np.minimum(part.latest, closes - part.duration)
    if dock.transfer:  # only a transfer time lets a job outside the period reach into it
        _hold_by_links(dock, plan, jobs, earliest, latest)
    is_crossing = (start < opens) | (end > closes)
    part = replace(
        part,
        earliest=np.where(is_crossing, start, earliest),
        latest=np.where(is_crossing, start, latest),
        pools=tuple(whole._replace(breaks=overlapping(whole.breaks, opens, closes)) for whole in dock.pools),
        shifts=dock.shifts.within(start.min(initial=opens), end.max(initial=closes)) if dock.shifts else None,
        hiring=_hiring_within(dock, plan, opens, closes),
    ).tightened()
    part = replace(part, home_pool=np.where(part.earliest == part.latest, pool, part.home_pool))
    return Excerpt(part, plan.of(jobs, int(part.costs(start).sum())), jobs)
