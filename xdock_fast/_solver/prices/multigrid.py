"""Solves the relaxation from coarse cells to fine ones (cascadic multigrid).

Long cells move jobs far at little cost, and hand their state to shorter ones.
"""

import copy
import math
import time

import numpy as np

from ..dock.dock import Dock
from ..dock.staff import StaffRange
from ..kernels.arrays import Ints
from ..running.context import TaskContext
from .grid import Grid
from .prices import Prices
from .relaxation import Relaxation
from .tuning import MULTIGRID


def _first_cell(dock: Dock, start: Ints) -> float:
    """By how far the jobs may have to go."""
    distance = np.abs(start - dock.best_start) / dock.typical_duration
    if np.mean(distance**2) < MULTIGRID.near**2:
        return dock.typical_duration / MULTIGRID.near_cells
    reach = MULTIGRID.first_reach * float(distance.mean())
    return dock.typical_duration * max(1 / MULTIGRID.first_cells, reach)


class Multigrid:
    """A relaxation on its way to fine cells, and the best prices that it has had."""

    def __init__(self, dock: Dock, start: Ints, staffs: StaffRange | None = None) -> None:
        self.relaxation = Relaxation(Grid(dock, start, _first_cell(dock, start)), start, staffs)
        self.prices: Prices | None = None
        self.work = 0.0
        self._last_bound = -math.inf
        self._is_moving = True

    @property
    def is_fine(self) -> bool:
        """Whether finer cells would give no better plans, or cannot be had."""
        return self.relaxation.grid.is_fine or not self.relaxation.can_refine()

    @property
    def is_converged(self) -> bool:
        return self.is_fine and self._rests_after(MULTIGRID.fine_rounds)

    def _rests_after(self, least_rounds: int) -> bool:
        """On this grid. What a coarse grid leaves undone, the fine ones would take very long to mend."""
        rounds = MULTIGRID.most_rounds if self._is_moving else least_rounds
        return self.relaxation.rounds >= rounds

    def proves(self, cost: float) -> bool:
        """Whether no plan costs less."""
        return self.prices is not None and math.ceil(self.prices.bound) >= cost

    def fork(self, staffs: StaffRange | None = None) -> "Multigrid":
        """A copy that can go on by itself; for a narrower range of staffs, it has no prices yet."""
        twin = copy.copy(self)
        twin.relaxation = self.relaxation.fork(staffs)
        if staffs:
            twin.prices = None
        return twin

    def refine(self) -> None:
        self.relaxation = self.relaxation.refined()

    def _note(self, prices: Prices) -> None:
        if self.prices is None or prices.bound > self.prices.bound:
            self.prices = prices
        rise = prices.bound - self._last_bound
        setback = MULTIGRID.setback * (self.prices.bound - prices.bound)
        self._is_moving = max(rise, setback) > MULTIGRID.unrest * abs(prices.bound)
        self._last_bound = prices.bound

    def price(self, context: TaskContext, rounds: int, cost: float) -> bool:
        """False if there is no point in going on: the run stops, or the bound has met this cost."""
        for _ in range(rounds):
            work_before = context.work
            prices = self.relaxation.price_round(context)
            self.work += context.work - work_before
            if not prices:
                return False
            self._note(prices)
            if math.ceil(prices.bound) >= cost:
                return False
        return True

    def converge(self, context: TaskContext, cost: float, work: float = math.inf, deadline: float = math.inf) -> None:
        """Grid by grid, until it has converged or done this much work, or a round ends past the deadline."""
        most_work = context.work + work
        while not self.is_converged and context.work < most_work:
            if not self.is_fine and self._rests_after(MULTIGRID.least_rounds):
                self.refine()
            if not self.price(context, 1, cost) or time.perf_counter() >= deadline:
                return

    def go_on(self, context: TaskContext, cost: float) -> None:
        """Once it has converged: more rounds, and in time still finer cells."""
        if self.relaxation.rounds >= MULTIGRID.rounds_to_refine and self.relaxation.can_refine():
            self.refine()
        self.price(context, MULTIGRID.later_rounds, cost)
