"""Lower bounds for every pair of team counts, from the linear bounds found so far."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np

from .._dock.dock import Dock, Staff, Teams
from .._dock.linear_bound import LinearBound
from .._model.values import Ints

_NEAR = 32  # counts this near the best are bounded one by one; those beyond, in ever larger blocks


class Hiring(NamedTuple):
    """The team counts to choose among. With fixed teams both are the same, and the cost is 0."""

    least: Teams
    most: Teams
    team_cost: int

    def allowed(self, inbound: int, outbound: int) -> Teams:
        least, most = self.least, self.most
        return min(max(inbound, least[0]), most[0]), min(max(outbound, least[1]), most[1])


class Axis(NamedTuple):
    """One side's counts, in blocks from `low` to `high`."""

    low: Ints
    high: Ints


def _axis(least: int, most: int, centre: int) -> Axis:
    reach = np.concatenate([np.arange(_NEAR), np.geomspace(_NEAR, _NEAR + most, 24).astype(np.int64)])
    low = np.unique(np.clip(np.concatenate([centre - reach, centre + reach, [least]]), least, most))
    return Axis(low, np.append(low[1:] - 1, most))


class PairBounds:
    """`table[i, o]` bounds the whole cost, teams included, of every pair in one inbound and one outbound block."""

    def __init__(
        self,
        dock: Dock,
        hiring: Hiring,
        centre: Teams,
        linear_bounds: Iterable[LinearBound],
        proven: Mapping[Staff, int],
    ) -> None:
        self._dock = dock
        self.axes = [_axis(hiring.least[side], hiring.most[side], centre[side]) for side in (0, 1)]
        self.wages = hiring.team_cost * np.add.outer(self.axes[0].low, self.axes[1].low)
        self.table = self.wages + dock.plain_bound
        for linear_bound in linear_bounds:
            self.table = np.maximum(self.table, self.wages + np.ceil(self.under(linear_bound)).astype(np.int64))
        for teams, bound in proven.items():  # fewer teams never do better
            holds = np.outer(self.axes[0].high <= teams[0], self.axes[1].high <= teams[1])
            self.table = np.maximum(self.table, holds * (self.wages + bound))

    def under(self, linear_bound: LinearBound) -> np.ndarray:
        """What one linear bound proves of earliness and tardiness. A block's largest counts pay the most rent."""
        rents = [linear_bound.side_rent(self._dock, side, axis.high) for side, axis in enumerate(self.axes)]
        return np.maximum(linear_bound.base - np.add.outer(*rents), -(2.0**61))

    def at(self, teams: Staff) -> int:
        inbound, outbound = (np.searchsorted(axis.high, count) for axis, count in zip(self.axes, teams, strict=True))
        return int(self.table[inbound, outbound])

    def below(self, cost: int) -> list[tuple[int, Teams]]:
        """The bound and first pair of each block that could beat this cost, lowest first."""
        rows, columns = np.nonzero(self.table < cost)
        pairs = zip(self.axes[0].low[rows].tolist(), self.axes[1].low[columns].tolist(), strict=True)
        return sorted(zip(self.table[rows, columns].tolist(), pairs, strict=True))

    def hull(self, cost: int) -> tuple[Teams, Teams]:
        """The narrowest ranges that hold every pair that could beat this cost. There must be one."""
        rows, columns = np.nonzero(self.table < cost)
        inbound, outbound = self.axes
        least = int(inbound.low[rows.min()]), int(outbound.low[columns.min()])
        return least, (int(inbound.high[rows.max()]), int(outbound.high[columns.max()]))
