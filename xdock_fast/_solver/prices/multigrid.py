"""This module prices a relaxation until its bound rests, from coarse cells to fine ones (cascadic multigrid).

Long cells move jobs far at little cost, and hand their state to shorter ones.
"""

import copy
import math
from collections.abc import Callable

from ..dock.dock import Dock
from ..kernels.arrays import Ints
from ..running.task import TaskContext
from .grid import Grid
from .prices import Prices
from .relaxation import Relaxation
from .tuning import SECTION_RULE, Convergence


class Multigrid:
    """It is a relaxation on its way to fine cells, with its best prices so far. It rises from the bound `base`."""

    def __init__(self, relaxation: Relaxation, rule: Convergence, base: float = 0.0) -> None:
        self.relaxation = relaxation
        self.prices: Prices | None = None
        self.work = 0.0
        self._rule = rule
        self._base = base
        self._rounds = 0  # on this grid
        self._last_bound = -math.inf
        self._is_moving = True

    @classmethod
    def around(cls, dock: Dock, start: Ints, rule: Convergence = SECTION_RULE) -> "Multigrid":
        """Begin at a plan's starts, with no prices."""
        return cls(Relaxation(Grid(dock, start), start), rule)

    @property
    def is_fine(self) -> bool:
        """Tell whether finer cells would give no better plans, or cannot be had."""
        return self.relaxation.grid.is_fine or not self.relaxation.can_refine()

    def _is_on_last_grid(self) -> bool:
        relaxation = self.relaxation
        if not self._rule.refines or not relaxation.can_refine():
            return True
        return relaxation.grid.is_fine and relaxation.size >= self._rule.least_cells

    def _rests(self) -> bool:
        """What a coarse grid leaves undone, the fine ones would take very long to mend."""
        rule = self._rule
        if self._is_moving:
            return self._rounds >= rule.most_rounds
        return self._rounds >= (rule.fine_rounds if self.is_fine else rule.least_rounds)

    @property
    def is_converged(self) -> bool:
        return self._is_on_last_grid() and self._rests()

    def proves(self, cost: float) -> bool:
        """Tell whether no plan costs less."""
        return self.prices is not None and math.ceil(self.prices.bound) >= cost

    def fork(self) -> "Multigrid":
        """Return a copy that can go on by itself."""
        twin = copy.copy(self)
        twin.relaxation = self.relaxation.fork()
        return twin

    def _refine(self) -> None:
        self.relaxation = self.relaxation.refined()
        self._rounds = 0

    def _note(self, prices: Prices) -> None:
        if self.prices is None or prices.bound > self.prices.bound:
            self.prices = prices
        self._is_moving = abs(prices.bound - self._last_bound) > self._rule.unrest * abs(prices.bound - self._base)
        self._last_bound = prices.bound
        self._rounds += 1

    def _price(self, context: TaskContext, cost: float) -> bool:
        """Price a round.

        Return False if there is no point in going on: the run stops, or the bound has met this cost.
        """
        work_before = context.work
        prices = self.relaxation.price_round(context)
        self.work += context.work - work_before
        if not prices:
            return False
        self._note(prices)
        return not self.proves(cost)

    def converge(
        self, context: TaskContext, cost: float, work: float = math.inf, must_end: Callable[[], bool] = lambda: False
    ) -> None:
        """Go on grid by grid until it has converged or done this much work, or `must_end` says so after a round."""
        most_work = context.work + work
        while not self.is_converged:
            if self._rests():
                self._refine()
            if not self._price(context, cost) or context.work >= most_work or must_end():
                return
