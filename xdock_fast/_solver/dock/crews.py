"""A crew is teams that keep the same hours: a pool, or one side of a shift."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from itertools import chain
from operator import itemgetter
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..._common.values import InputError
from ..kernels.arrays import Flags, Ints
from ..kernels.duty import Duty
from ..kernels.infinity import NEVER

Breaks = tuple[tuple[int, int], ...]
MAX_TEAM_BREAKS = 3_000_000  # each is a node on a board, and these take about 1 GB


class Crews(NamedTuple):
    """`side` has an entry for each crew, and the other arrays one for each of their stints of unbroken work."""

    side: Ints
    crew: Ints
    opens: Ints
    closes: Ints
    hand_over: bool = True  # whether a job may pass from one crew to the next, as between shifts

    def only(self, stints: Flags) -> "Crews":
        return self._replace(crew=self.crew[stints], opens=self.opens[stints], closes=self.closes[stints])

    def within(self, opens: int, closes: int) -> "Crews":
        kept = (self.opens < closes) & (self.closes > opens)
        return self.only(kept)

    def edges(self) -> Ints:
        times = np.concatenate([self.opens, self.closes])
        return times[np.abs(times) < NEVER]

    def spans(self) -> tuple[Ints, Ints]:
        """Return when each crew first opens and last closes. Both are 0 for one whose breaks fill its hours."""
        opens, closes = np.zeros((2, len(self.side)), dtype=np.int64)
        working, first, stints = np.unique(self.crew, return_index=True, return_counts=True)
        opens[working] = self.opens[first]
        closes[working] = self.closes[first + stints - 1]
        return opens, closes

    def duty(self, side: int, sizes: Ints) -> Duty:
        own = self.side[self.crew] == side
        teams = sizes[self.crew[own]]
        return _steps([[-NEVER, NEVER, 2 * NEVER], self.opens[own], self.closes[own]], [[0, 0, 0], teams, -teams])


def _steps(times: Sequence[ArrayLike], changes: Sequence[ArrayLike]) -> Duty:
    """Build a duty from the times at which the count of teams changes, and by how much."""
    begins, step = np.unique(np.concatenate(times), return_inverse=True)
    change = np.bincount(step, np.concatenate(changes)).astype(np.int64)
    return Duty(begins, np.cumsum(change))


def running(starts: Ints, ends: Ints) -> Duty:
    """Return the teams that jobs at these times take."""
    return _steps([[-NEVER, NEVER], starts, ends], [[0, 0], np.ones_like(starts), -np.ones_like(ends)])


def less_work(duty: Duty, starts: Ints, ends: Ints) -> Duty:
    """Return the teams that jobs at these times leave free; negative where there are too few."""
    changes = [np.diff(duty.teams, prepend=0), -np.ones_like(starts), np.ones_like(ends)]
    return _steps([duty.begins, starts, ends], changes)


def teams_at(duty: Duty, times: Ints) -> Ints:
    return duty.teams[duty.begins.searchsorted(times, "right") - 1]


def merged(stretches: Iterable[tuple[int, int]]) -> Breaks:
    found: list[tuple[int, int]] = []
    for start, end in sorted(stretches):
        if found and start <= found[-1][1]:
            found[-1] = (found[-1][0], max(end, found[-1][1]))
        else:
            found.append((start, end))
    return tuple(found)


def overlapping(breaks: Breaks, opens: int, closes: int) -> Breaks:
    """Return the breaks that overlap this time. They must be ascending and disjoint."""
    return breaks[bisect_right(breaks, opens, key=itemgetter(1)) : bisect_left(breaks, closes, key=itemgetter(0))]


def refuse_too_many(team_breaks: int) -> None:
    if team_breaks > MAX_TEAM_BREAKS:
        raise InputError(
            f"the teams have {team_breaks:,} breaks or shift ends between them, past the limit of "
            f"{MAX_TEAM_BREAKS:,}; plan a shorter stretch of time, or fewer teams"
        )


def crews_with(sides: Sequence[int], breaks: Sequence[Breaks]) -> Crews:
    """Return crews that work at all times but in their breaks, which are ascending and disjoint."""
    stints = [np.array([-NEVER, *chain.from_iterable(own), NEVER]).reshape(-1, 2) for own in breaks]
    opens, closes = np.concatenate(stints).T
    crew = np.repeat(np.arange(len(stints)), list(map(len, stints)))
    kept = opens < closes
    return Crews(np.array(sides), crew[kept], opens[kept], closes[kept])


def hours_off(duty: Duty, lanes: int, opens: int, closes: int) -> Ints:
    """Return stretches of this period as rows of start and end. As many overlap as lanes have no team on duty."""
    first = np.searchsorted(duty.begins, opens, "right") - 1
    end = np.searchsorted(duty.begins, closes)
    times = np.append(np.maximum(duty.begins[first:end], opens), closes)
    empty_lanes = np.maximum(lanes - duty.teams[first:end], 0)
    changes = np.diff(empty_lanes, prepend=0, append=0)
    leaving = np.maximum(changes, 0)
    returning = np.maximum(-changes, 0)
    refuse_too_many(int(leaving.sum()))
    return np.stack([np.repeat(times, leaving), np.repeat(times, returning)], axis=1)
