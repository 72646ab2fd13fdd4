"""This module lets groups of jobs each hire as if they had the dock to themselves, for a share of the wages.

It is a Lagrangian decomposition: each group has its own copy of the counts. The shares of a wage are whole numbers that
add up to all of it, so the groups' bounds add up to a true one. Shares that follow the prices lose next to nothing.
"""

import numpy as np

from ..dock.dock import Dock
from ..dock.staff import StaffRange
from ..dock.staff_rules import StaffRules, Work
from ..kernels.arrays import Floats, Ints
from .prices import Prices

_UNPRICED_TIME = 1e-6  # the worth of a unit of time beside its price, which may be 0 throughout a shift


def _worth(rules: StaffRules, work: Work, prices: Prices | None) -> Floats:
    """Return, for each count, the team time that this work takes in its hours, or the price of that."""

    def clock(side: int, times: Ints) -> Floats:
        elapsed = work.elapsed(side, times)
        return prices.before(side, times) + _UNPRICED_TIME * elapsed if prices else elapsed

    return rules.team_time(work.duties(), clock).clip(0)


def shared_staffs(dock: Dock, start: Ints, groups: list[Ints], prices: Prices | None = None) -> list[StaffRange | None]:
    """Return each group's wages, by its part of each shift's work. A shift that has none goes to the nearest group."""
    rules = dock.hiring
    if not rules:
        return [None] * len(groups)
    work = np.array([_worth(rules, dock.work(start, jobs), prices) for jobs in groups])
    distance = [np.maximum(start[jobs].min() - rules.closes, rules.opens - start[jobs].max()) for jobs in groups]
    idle = np.flatnonzero(work.sum(axis=0) == 0)
    work[np.argmin(distance, axis=0)[idle], idle] = 1
    # It is the running totals that are rounded, so the last is the whole wage.
    so_far = work.cumsum(axis=0)
    paid_so_far = np.rint(so_far / so_far[-1] * rules.staffs.wage).astype(np.int64)
    return [rules.staffs._replace(wage=wage) for wage in np.diff(paid_so_far, axis=0, prepend=0)]


def together(shares: list[StaffRange | None]) -> StaffRange | None:
    """Return the share of some groups that are joined."""
    return shares[0] and shares[0]._replace(wage=np.sum([staffs.wage for staffs in shares if staffs], axis=0))
