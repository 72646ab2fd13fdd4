"""This module holds a board that turns orders and sequences of jobs into timed plans."""

from dataclasses import replace

import numpy as np

from ..dock.crews import merged
from ..dock.dock import Dock, Pool
from ..dock.whole import pools_of
from ..kernels.arrays import Ints
from ..kernels.board.state import NONE
from ..kernels.evaluation.decoding import Dealing, decode
from ..kernels.infinity import NEVER
from .editor import BoardEditor


def _pools_by_level(dock: Dock, side: int) -> list[Pool]:
    """Return pools in which team k is on duty whenever k teams or more are, and has a break at all other times."""
    duty = dock.duty(side)
    times = duty.begins.clip(dock.earliest.min(), (dock.latest + dock.duration).max())
    stretches = np.stack([times[:-1], times[1:]], axis=1)
    is_within = times[:-1] < times[1:]
    pools = []
    lowest = 1
    for level in np.unique(duty.teams[duty.teams > 0]).tolist():
        away = stretches[is_within & (duty.teams[:-1] < level)]
        pools.append(Pool(side, np.arange(lowest, level + 1), merged(map(tuple, away.tolist()))))
        lowest = level + 1
    return pools


def without_shifts(dock: Dock) -> Dock:
    """Return the dock with its shifts as the teams' own breaks. Any plan for that is one for the shifts."""
    if not dock.shifts:
        return dock
    pools = (*_pools_by_level(dock, 0), *_pools_by_level(dock, 1))
    return replace(dock, pools=pools, shifts=None, shift_teams=())


def _after_past_breaks(dock: Dock) -> Ints:
    """Return each job's first start after the breaks that are over when it should start. No timing takes it across."""
    start = dock.earliest.copy()
    for side in dock.sides_with_jobs:
        ends = np.unique([-NEVER, *(end for pool in dock.pools if pool.side == side for _, end in pool.breaks)])
        jobs = dock.jobs_of(side)
        start[jobs] = np.maximum(start[jobs], ends[ends.searchsorted(dock.rest[jobs], "right") - 1])
    return start


class Decoder(BoardEditor):
    """The dock has no shifts. An order has each job once, inbound first."""

    def __init__(self, dock: Dock) -> None:
        super().__init__(dock, np.random.default_rng(0), all_breaks=True)
        self._forces = self._no_forces()
        heap = np.arange(len(self.board.lanes))
        is_held = np.zeros(len(dock), dtype=bool)
        self._dealing = Dealing(_after_past_breaks(dock), dock.home_pool, is_held, self._layout.pool_lanes, heap)

    def costs(self, orders: Ints, dealing: Dealing | None = None) -> Ints:
        """Return the cost of each row. The last one's plan stays on the board."""
        costs = np.empty(len(orders), dtype=np.int64)
        decode(self.board, self._layout, dealing or self._dealing, self._forces, orders.ravel(), costs)
        return costs

    def misfit(self, order: Ints, team: Ints) -> int | None:
        """Put each job on its team, in this order. Return the first for which that team has no hours left, if any."""
        dock = self.dock
        pool = pools_of(dock.pools, dock.inbound_count, team)
        # A pool may have more teams than lanes, so those that have work take its lanes in turn.
        past_teams = team.max() + 1
        at_work, place = np.unique(pool * past_teams + team, return_inverse=True)
        lane = self._layout.pool_lanes[pool] + place - at_work.searchsorted(pool * past_teams)
        one_lane_each = np.arange(len(self.board.lanes) + 1)
        dealing = self._dealing._replace(wished_pool=lane, is_held=np.ones(len(dock), bool), pool_lanes=one_lane_each)
        if self.costs(order[None], dealing)[0] != NONE:
            return None
        return int(order[self.board.nodes["lane"][order] == NONE][0])
