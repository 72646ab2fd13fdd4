"""Open time is the clock with most of each long closure skipped, so that a grid need not cover nights and weekends."""

import numpy as np

from ..dock.dock import Dock
from ..kernels.arrays import Ints, Structs, blank
from ..kernels.infinity import NEVER
from ..kernels.prices.state import Skip


def _closures(dock: Dock) -> tuple[Ints, Ints]:
    """Return the starts and ends of the stretches in which no crew of a side with jobs is on duty."""
    crews = dock.crews
    with_jobs = crews._replace(side=np.isin(crews.side, dock.sides_with_jobs).astype(np.int64))
    duty = with_jobs.duty(1, np.ones(len(crews.side), dtype=np.int64))
    closes, opens = duty.begins[:-1], duty.begins[1:]
    is_closure = (duty.teams[:-1] == 0) & (closes > -NEVER) & (opens < NEVER)
    return closes[is_closure], opens[is_closure]


class OpenTime:
    """A closure keeps its first part, which is long enough for freight to cross the dock. Skips are whole units."""

    def __init__(self, dock: Dock, unit: int) -> None:
        closes, opens = _closures(dock) if len(dock.crews.edges()) else (dock.source[:0], dock.source[:0])
        kept = max(dock.transfer, dock.typical_duration)
        lengths = (opens - closes - kept) // unit * unit
        is_long = lengths >= dock.typical_duration
        self._lengths = lengths[is_long]
        self._real_ends = opens[is_long]
        self._skipped = np.append(0, np.cumsum(self._lengths))  # before each skip, and after the last
        self._ends = self._real_ends - self._skipped[1:]

    def of(self, real: Ints) -> Ints:
        """Return these real times as open ones. A time that is skipped becomes the last before the skip."""
        if not len(self._ends):
            return real
        passed = np.searchsorted(self._real_ends, real, "right")
        return np.minimum(real - self._skipped[passed], np.append(self._ends - 1, 2 * NEVER)[passed])

    def real(self, time: Ints) -> Ints:
        if not len(self._ends):
            return time
        return time + self._skipped[np.searchsorted(self._ends, time, "right")]

    def skips(self, origin: int) -> Structs[Skip]:
        """Return them for the kernels, which count from this open time."""
        skips = blank(Skip, len(self._ends))
        skips["before"] = self._ends - origin
        skips["length"] = self._lengths
        skips["total"] = self._skipped[1:]
        return skips
