"""Prices from coarse to fine. Long cells move jobs far at little cost, and hand their state to shorter ones."""

import copy
import math
import time

import numpy as np

from .._dock.dock import Dock
from .._kernels.arrays import Ints
from .._moves.worker import Worker
from .grid import Grid
from .prices import Prices
from .relaxation import Relaxation
from .supply import Choice
from .tuning import LADDER


def _first_cell(dock: Dock, start: Ints) -> float:
    """By how far the jobs may have to go."""
    distance = np.abs(start - dock.best_start) / dock.typical_duration
    if np.mean(distance**2) < LADDER.near**2:
        return dock.typical_duration / LADDER.near_cells
    return dock.typical_duration * max(1 / LADDER.first_cells, LADDER.first_reach * float(distance.mean()))


class Ladder:
    """A relaxation on its way up, and the best prices that it has passed."""

    def __init__(self, dock: Dock, start: Ints, choice: Choice | None = None) -> None:
        self.relaxation = Relaxation(Grid(dock, start, _first_cell(dock, start)), start, choice)
        self.prices: Prices | None = None
        self.work, self._last_bound, self._is_moving = 0.0, -math.inf, True

    @property
    def is_fine(self) -> bool:
        """Whether finer cells would give no better plans, or cannot be had."""
        return self.relaxation.grid.is_fine or not self.relaxation.can_refine()

    @property
    def is_at_top(self) -> bool:
        return self.is_fine and self._has_converged(LADDER.fine_rounds)

    def _has_converged(self, least_rounds: int) -> bool:
        """On this grid. What a coarse grid leaves undone, the fine ones would take very long to mend."""
        return self.relaxation.rounds >= (LADDER.most_rounds if self._is_moving else least_rounds)

    def fork(self, choice: Choice | None = None) -> "Ladder":
        """A copy that can go on by itself; with a narrower choice of staff, it has no prices yet."""
        twin = copy.copy(self)
        twin.relaxation, twin.prices = self.relaxation.fork(choice), None if choice else self.prices
        return twin

    def price(self, worker: Worker, rounds: int, cost: float) -> bool:
        """False if there is no point in going on: the run stops, or the bound has met this cost."""
        for _ in range(rounds):
            began, prices = worker.work, self.relaxation.price_round(worker)
            self.work += worker.work - began
            if not prices:
                return False
            if self.prices is None or prices.bound > self.prices.bound:
                self.prices = prices
            unrest = max(prices.bound - self._last_bound, LADDER.setback * (self.prices.bound - prices.bound))
            self._last_bound, self._is_moving = prices.bound, unrest > LADDER.unrest * abs(prices.bound)
            if math.ceil(prices.bound) >= cost:
                return False
        return True

    def climb(self, worker: Worker, cost: float, work: float = math.inf, deadline: float = math.inf) -> None:
        """Grid by grid, until the top, this much work, or the first round that ends past the deadline."""
        work += worker.work
        while not self.is_at_top and worker.work < work:
            if not self.is_fine and self._has_converged(LADDER.least_rounds):
                self.relaxation = self.relaxation.refined()
            if not self.price(worker, 1, cost) or time.perf_counter() >= deadline:
                return

    def go_on(self, worker: Worker, cost: float) -> None:
        """At the top: more rounds, and in time still finer cells."""
        if self.relaxation.rounds >= LADDER.rounds_to_refine and self.relaxation.can_refine():
            self.relaxation = self.relaxation.refined()
        self.price(worker, LADDER.later_rounds, cost)
