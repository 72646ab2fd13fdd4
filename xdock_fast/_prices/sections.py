"""Splits a long day into sections that are priced one by one.

Each section is priced as if it had the dock to itself, which can only cost less, so their bounds add up to a true one.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from .._dock.dock import Dock, Plan
from .._dock.linear_bound import LinearBound
from .._model.values import Ints
from .relaxation import Prices, Relaxation

SECTION_JOBS = 6000
_LONG_GAP = 100  # in typical durations: an idle gap that a grid should not have to cover
_MOST_GAPS = 200
_MOST_BUSY = 3  # jobs for each team, waiting or running: a cut through more would lose too much of the bound


@dataclass
class Section:
    jobs: Ints
    linear_bound: LinearBound  # the best so far
    prices: Prices | None = None  # behind that bound
    relaxation: Relaxation | None = None


def split(dock: Dock, plan: Plan) -> list[Section]:
    """Cuts at long idle gaps, and otherwise where the fewest jobs are waiting or running, but not in a backlog."""
    opens, closes = np.minimum(plan.start, dock.best_start), np.maximum(plan.start, dock.best_start) + dock.duration
    order = np.argsort(plan.start, kind="stable")
    gaps = np.minimum.accumulate(opens[order][::-1])[::-1][1:] - np.maximum.accumulate(closes[order])[:-1]
    widest = np.argsort(-gaps)[:_MOST_GAPS]
    edges = [0, *sorted((widest[gaps[widest] > _LONG_GAP * dock.typical_duration] + 1).tolist()), len(dock)]
    times = plan.start[order]
    busy = np.searchsorted(np.sort(opens), times + dock.typical_duration) - np.searchsorted(np.sort(closes), times)
    cuts: list[int] = []
    for first, last in pairwise(edges):
        while last - first > SECTION_JOBS:
            first += SECTION_JOBS // 2 + int(busy[first + SECTION_JOBS // 2 : first + SECTION_JOBS].argmin())
            if busy[first] <= _MOST_BUSY * sum(dock.teams):
                cuts.append(first)
        cuts.append(last)
    alone, no_rent = dock.costs(dock.best_start).astype(float), np.zeros(len(dock.pools))
    return [Section(np.sort(jobs), LinearBound.safely(alone[jobs], no_rent)) for jobs in np.split(order, cuts[:-1])]
