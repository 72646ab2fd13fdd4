"""Cutting one period out of a plan, as a smaller dock."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .._kernels.board.state import NONE
from .._kernels.groups import find_running
from .._model.values import Ints
from .crews import overlapping
from .dock import Dock, Plan, places_in

Period = tuple[int, int]
ALL_TIME: Period = (-(2**59), 2**59)


class Excerpt(NamedTuple):
    """A smaller dock, any plan for which fits back into the plan that it was cut from."""

    dock: Dock
    plan: Plan
    jobs: Ints

    def pasted(self, whole: Plan, part: Plan) -> Plan:
        start, pool = whole.start.copy(), whole.pool.copy()
        start[self.jobs], pool[self.jobs] = part.start, part.pool
        return Plan(start, pool, whole.cost - self.plan.cost + part.cost)


def cut(dock: Dock, plan: Plan, opens: int, closes: int) -> Excerpt:
    """Jobs that lie within the period may move within it; those that cross its ends are pinned."""
    jobs = np.empty(len(dock), dtype=np.int64)
    jobs = jobs[: find_running(plan.start, dock.duration, opens, closes, jobs)].copy()
    part, start, pool = dock.subset(jobs), plan.start[jobs], plan.pool[jobs]
    earliest, latest = np.maximum(part.earliest, opens), np.minimum(part.latest, closes - part.duration)
    if dock.transfer:  # only a transfer time lets a job outside the period reach into it
        entering, leaving = dock.links_into(jobs), dock.links_out_of(jobs)
        entering = entering[places_in(jobs, dock.source[entering]) == NONE]
        leaving = leaving[places_in(jobs, dock.target[leaving]) == NONE]
        ready = plan.start[dock.source[entering]] + dock.duration[dock.source[entering]] + dock.transfer
        needed = plan.start[dock.target[leaving]] - dock.duration[dock.source[leaving]] - dock.transfer
        np.maximum.at(earliest, np.searchsorted(jobs, dock.target[entering]), ready)
        np.minimum.at(latest, np.searchsorted(jobs, dock.source[leaving]), needed)
    crossing = (start < opens) | (start + part.duration > closes)
    part = replace(
        part,
        earliest=np.where(crossing, start, earliest),
        latest=np.where(crossing, start, latest),
        pools=tuple(whole._replace(breaks=overlapping(whole.breaks, opens, closes)) for whole in dock.pools),
        shifts=dock.shifts
        and dock.shifts.within(start.min(initial=opens), (start + part.duration).max(initial=closes)),
    ).tightened()
    part = replace(part, home_pool=np.where(part.earliest == part.latest, pool, part.home_pool))
    return Excerpt(part, part.plan(start, pool), jobs)
