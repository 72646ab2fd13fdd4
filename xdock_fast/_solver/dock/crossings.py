"""Crossings are the stretches that few teams, or none, can work right through. Adding the teams up hides them.

A job makes a crossing if it starts before `before` and ends after `after`. Where one crew's break ends as another's
begins, only the crews that have neither can do so. And no job at all can touch the hours in which its side is closed.
"""

from typing import NamedTuple

import numpy as np

from ..kernels.arrays import Flags, Ints, Structs, blank
from ..kernels.duty import Crossing
from .crews import Crews
from .indexing import concatenated_ranges

_LATER_BREAKS = 4  # that are paired with one break's end: few jobs run into more
_MOST_PAIRS = 1_000_000  # of a crossing and a crew; with more, a side's teams are only added up


class Crossings(NamedTuple):
    """These are one side's, in the order of `before`. `can_cross` has a row for each that is not `is_closed`."""

    before: Ints
    after: Ints
    is_closed: Flags
    can_cross: Flags  # with a column for each crew

    @property
    def least_after(self) -> Ints:
        """Return the least `after` from each crossing on, so that a kernel knows when to stop looking."""
        return np.minimum.accumulate(self.after[::-1])[::-1]

    def within(self, opens: int, closes: int) -> "Crossings":
        kept = (self.before > opens) & (self.after < closes)
        can_cross = self.can_cross[kept[~self.is_closed]]
        return Crossings(self.before[kept], self.after[kept], self.is_closed[kept], can_cross)

    def packed(self, crew_sizes: Ints) -> Structs[Crossing]:
        """Return them for the kernels, with crews of these sizes."""
        found = blank(Crossing, len(self.before))
        found["before"] = self.before
        found["after"] = self.after
        found["least_after"] = self.least_after
        found["is_closed"] = self.is_closed
        found["teams"][~self.is_closed] = self.can_cross @ crew_sizes
        return found


def _closed_hours(crews: Crews, side: int) -> tuple[Ints, Ints]:
    """Return the ends and the starts of the stretches in which no crew is on duty."""
    duty = crews.duty(side, np.ones(len(crews.side), dtype=np.int64))
    steps = np.flatnonzero(duty.teams[:-2] == 0)
    return duty.begins[steps + 1], duty.begins[steps]


def _between_breaks(crews: Crews, side: int, longest_job: int) -> tuple[Ints, Ints]:
    """Pair the end of each break with the starts of the next ones, where one job could touch both."""
    own = crews.side[crews.crew] == side
    returns = np.unique(crews.opens[own])
    leaves = np.unique(crews.closes[own])
    first = np.searchsorted(leaves, returns)
    counts = np.minimum(np.searchsorted(leaves, returns + longest_job - 1) - first, _LATER_BREAKS).clip(0)
    if counts.sum() * len(crews.side) > _MOST_PAIRS:
        counts[:] = 0
    return np.repeat(returns, counts), leaves[concatenated_ranges(first, counts)]


def _can_cross(crews: Crews, side: int, before: Ints, after: Ints) -> Flags:
    """Tell, for each crossing and crew, whether one of the crew's stints reaches past it at both ends."""
    can_cross = np.zeros((len(before), len(crews.side)), dtype=bool)
    first = np.searchsorted(before, crews.opens, "right")
    counts = np.where(crews.side[crews.crew] == side, np.searchsorted(before, crews.closes) - first, 0).clip(0)
    crossing = concatenated_ranges(first, counts)
    stint = np.repeat(np.arange(len(counts)), counts)
    is_inside = after[crossing] < crews.closes[stint]
    can_cross[crossing[is_inside], crews.crew[stint[is_inside]]] = True
    return can_cross


def crossings_of(crews: Crews, side: int, longest_job: int) -> Crossings:
    """Return a side's crossings. Crews that hand jobs over have none but their closed hours."""
    if not len(crews.edges()):
        return Crossings(crews.opens[:0], crews.closes[:0], np.zeros(0, bool), np.zeros((0, len(crews.side)), bool))
    opens, closes = _closed_hours(crews, side)
    before = after = opens[:0]
    if not crews.hand_over and np.count_nonzero(crews.side == side) > 1:
        before, after = _between_breaks(crews, side, longest_job)
    can_cross = _can_cross(crews, side, before, after)
    is_open = can_cross.any(axis=1)
    is_closed = np.append(~is_open, np.ones(len(opens), dtype=bool))
    before = np.append(before, opens)
    order = np.argsort(before, kind="stable")
    return Crossings(before[order], np.append(after, closes)[order], is_closed[order], can_cross[is_open])
