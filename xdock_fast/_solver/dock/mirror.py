"""On the day played backwards, the trucks come first, their sources wait for them, and to be early is to be late."""

import numpy as np

from ..._model.costs import Curves
from ..kernels.arrays import Ints
from ..kernels.infinity import NEVER
from .dock import Dock


class Mirror:
    """`dock` has the jobs in reverse order, and its crews as shifts. It has no pools, so it fits no board."""

    def __init__(self, dock: Dock) -> None:
        self._duration = dock.duration
        self._closes = int((dock.latest + dock.duration).max())
        last = len(dock) - 1
        crews = dock.crews
        by_source = dock.by_source[0][::-1]
        self.dock = Dock(
            inbound_count=len(dock) - dock.inbound_count,
            duration=dock.duration[::-1].copy(),
            earliest=self.backwards(dock.latest),
            latest=self.backwards(dock.earliest),
            curves=self._mirrored(dock.curves),
            home_pool=dock.home_pool[::-1].copy(),
            position=dock.position[::-1],
            source=last - dock.target[by_source],
            target=last - dock.source[by_source],
            transfer=dock.transfer,
            pools=(),
            teams=(dock.teams[1], dock.teams[0]),
            shifts=crews._replace(
                side=1 - crews.side, opens=self._reflected(crews.closes), closes=self._reflected(crews.opens)
            ),
            shift_teams=tuple(dock.crew_sizes.tolist()),
        )

    def _mirrored(self, curves: Curves) -> Curves:
        """Return the curves without their misses, whose last calls then count as due times."""
        return Curves.free(self.backwards(curves.deadline))._replace(
            ideal=self.backwards(np.minimum(curves.ideal_from, curves.deadline)),
            early_rate=curves.late_rate[::-1].copy(),
            late_rate=curves.early_rate[::-1].copy(),
        )

    def _reflected(self, times: Ints) -> Ints:
        return np.where(np.abs(times) < NEVER, self._closes - times, -times)

    def backwards(self, start: Ints) -> Ints:
        """Return the mirrored day's starts, from the real day's."""
        return (self._closes - start - self._duration)[::-1].copy()

    def forwards(self, start: Ints) -> Ints:
        """Return the real day's starts, from the mirrored day's."""
        return self._closes - start[::-1] - self._duration
