"""Reduced-cost fixing leaves the staffs and starts that a plan below some cost could use. Models are built on those."""

from collections import deque
from typing import NamedTuple

import numpy as np

from ..dock.dock import Dock
from ..dock.indexing import concatenated_ranges
from ..dock.staff import StaffRange
from ..dock.staff_rules import StaffRules
from ..kernels.arrays import Ints
from ..prices.grid import time_unit
from ..prices.prices import Prices, most_reduced_cost
from ..search.search import Planner
from ..staffing.bounds import proven_by
from ..staffing.staffing import Staffing
from ..staffing.tree import halves
from .disjunctive import Disjunctive
from .limits import time_indexed_entries
from .time_indexed import TimeIndexed

_MOST_STARTS = 8_000_000  # listing more would take seconds, for a model that is too large anyway
_MOST_HALVINGS = 500  # narrower ranges of counts leave fewer starts


class _Limit(NamedTuple):
    prices: Prices
    reduced_cost: float  # the most that a start may have under them


def _affordable(staffs: StaffRange, spare: int) -> StaffRange:
    """Drop the counts whose wages are more than this above the least."""
    most = np.where(staffs.wage > 0, staffs.least + spare // np.maximum(staffs.wage, 1), staffs.most)
    return staffs._replace(most=np.minimum(staffs.most, most))


def _ranges(staffing: Staffing, cost: int) -> list[StaffRange]:
    """Return ranges that hold every staff that could beat this cost. There must be one."""
    bounds = staffing.bounds
    ranges = deque(node.staffs for node in staffing.tree.nodes(cost))
    for _ in range(_MOST_HALVINGS):
        staffs = ranges.popleft()
        ranges += [staffs] if staffs.is_fixed else [half for half in halves(staffs) if bounds.within(half) < cost]
    most_wages = cost - 1 - staffing.dock.plain_bound
    return [_affordable(staffs, most_wages - staffs.least_wages) for staffs in ranges]


def _limits(dock: Dock, prices: list[Prices], ranges: list[StaffRange], cost: int) -> list[_Limit]:
    """A better plan is within at least one: its staff is in some range, which is held to its own best prices."""
    if not prices:
        return []
    base = np.array([one.linear_bound.base for one in prices])
    rent = np.array([one.linear_bound.rent for one in prices])
    proven = np.array([proven_by(dock, staffs, base, rent) + staffs.least_wages for staffs in ranges])
    best_prices = proven.argmax(axis=1)
    limits = []
    for index in np.unique(best_prices).tolist():
        lowest_bound = proven[best_prices == index, index].min()
        limits.append(_Limit(prices[index], most_reduced_cost(cost, lowest_bound)))
    return limits


class Candidates(NamedTuple):
    """Every plan that costs less than `cost` is among them. They are a snapshot, so another thread can use them."""

    dock: Dock
    rules: StaffRules
    cost: int
    staffs: StaffRange
    slack: int  # the most that such a plan spends above the plain bound
    limits: list[_Limit]

    @classmethod
    def better_than(cls, dock: Dock, rules: StaffRules, planner: Planner) -> "Candidates":
        """Narrow them by all that the search has proven."""
        cost = planner.cost()
        ranges = [_affordable(rules.staffs, cost - 1 - dock.plain_bound - rules.staffs.least_wages)]
        prices = [planner.best_search().prices()]
        if isinstance(planner, Staffing):
            ranges = _ranges(planner, cost)
            prices = [search.prices() for search in planner.searches.values()]
        least, most, wage = (np.array(column) for column in zip(*ranges, strict=True))
        hull = StaffRange(least.min(axis=0), most.max(axis=0), wage[0])
        slack = cost - 1 - min(staffs.least_wages for staffs in ranges) - dock.plain_bound
        return cls(dock, rules, cost, hull, slack, _limits(dock, list(filter(None, prices)), ranges, cost))

    @classmethod
    def as_good_as(cls, dock: Dock, rules: StaffRules, cost: int) -> "Candidates":
        """Narrow the candidates by a plan's cost alone, with no prices."""
        slack = cost - rules.staffs.least_wages - dock.plain_bound
        return cls(dock, rules, cost + 1, _affordable(rules.staffs, slack), slack, [])

    def disjunctive(self, formulation: str) -> Disjunctive:
        chosen = not self.rules.staffs.is_fixed
        is_reduced = formulation == "disjunctive"
        staffs = self.staffs if is_reduced else self.rules.staffs
        first, last = self.dock.affordable_windows(self.slack)
        return Disjunctive(self.dock, staffs, first, last, chosen=chosen, break_symmetry=is_reduced and chosen)

    def time_indexed(self, most_entries: float) -> TimeIndexed | None:
        """Build the model, or return None if it would have more entries than that."""
        dock = self.dock
        listed = self._starts()
        if listed is None:
            return None
        jobs, starts = listed
        pools_a_side = max(1, len(dock.pools) / 2)
        if time_indexed_entries(dock, len(starts) / len(dock)) * pools_a_side > most_entries:
            return None
        return TimeIndexed(dock, self.rules.narrowed(self.staffs), jobs, starts)

    def _starts(self) -> tuple[Ints, Ints] | None:
        """Return jobs (ascending) and their starts (ascending), or None if there are too many to list."""
        dock = self.dock
        unit = time_unit(dock)
        slack = np.full(len(dock), self.slack)
        if self.limits:
            most_costs = [prices.most_own_cost(reduced_cost) for prices, reduced_cost in self.limits]
            slack = np.minimum(slack, np.max(most_costs, axis=0))
        first, last = dock.affordable_windows(slack)
        first += (dock.earliest - first) % unit
        counts = np.maximum((last - first) // unit + 1, 0)
        if counts.sum(dtype=float) > _MOST_STARTS:
            return None
        jobs = np.repeat(np.arange(len(dock)), counts)
        starts = first[jobs] + unit * concatenated_ranges(np.zeros_like(counts), counts)
        if not self.limits:
            return jobs, starts
        is_within = [prices.reduced_costs(jobs, starts) <= reduced_cost for prices, reduced_cost in self.limits]
        kept = np.any(is_within, axis=0)
        return jobs[kept], starts[kept]
