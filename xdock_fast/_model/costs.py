"""This is the one home of a job's cost by its start. Only the checker has a copy, which it keeps apart.

The curve falls to a flat stretch and then rises, and it has one jump. Its functions take one job's curve or all
jobs' columns, and the kernels compile them as they stand.
"""

from typing import Any, NamedTuple

import numpy as np

from .._common.values import UNSTATED, Flags, Ints
from .instance import Instance

NO_LAST_CALL = 2**60  # after every start


def early_cost(curve: Any, start: Any) -> Any:
    return curve.early_rate * (np.maximum(start, curve.ideal_from) - start)


def tardiness_cost(curve: Any, start: Any) -> Any:
    return curve.late_rate * (np.maximum(start, curve.ideal) - curve.ideal)


def late_cost(curve: Any, start: Any) -> Any:
    """Return the part that never falls. It has no branch, since one would often be mispredicted."""
    has_missed = start > curve.last_call
    return tardiness_cost(curve, start) + curve.miss_cost * has_missed


class Curves(NamedTuple):
    """Each column has an entry for each job, and every time is a start."""

    ideal_from: Ints  # the first that is not early
    ideal: Ints  # the last that is not late
    last_call: Ints  # the last that pays no miss cost: NO_LAST_CALL if there is none to pay
    early_rate: Ints
    late_rate: Ints
    miss_cost: Ints

    @classmethod
    def free(cls, start: Ints) -> "Curves":
        """Return the curves of jobs that cost nothing."""
        zeros = np.zeros_like(start)
        return cls(start, start, zeros + NO_LAST_CALL, zeros, zeros, zeros)

    def of(self, jobs: Ints | Flags | slice) -> "Curves":
        return Curves(*(column[jobs] for column in self))

    def later_by(self, time: Ints | int) -> "Curves":
        return self._replace(
            ideal_from=self.ideal_from + time, ideal=self.ideal + time, last_call=self.last_call + time
        )

    def at(self, start: Ints) -> Ints:
        return early_cost(self, start) + late_cost(self, start)

    @property
    def deadline(self) -> Ints:
        """Return the last start that is neither late nor a miss."""
        return np.minimum(self.ideal, self.last_call)

    def cheapest(self, earliest: Ints, latest: Ints) -> Ints:
        """Return the best start within these limits. It is an early one only if that saves a dearer miss."""
        on_time = np.clip(self.ideal_from, earliest, latest)
        in_time = np.clip(self.last_call, earliest, on_time)
        return np.where(self.at(in_time) < self.at(on_time), in_time, on_time)

    def within(self, most: Ints, earliest: Ints, latest: Ints) -> tuple[Ints, Ints]:
        """Return the limits, cut to a range that has every start that costs at most so much.

        Starts are whole numbers, so rounding the distances down loses none.
        """

        def last_for(tardiness: Ints) -> Ints:
            return np.where(self.late_rate > 0, self.ideal + tardiness // np.maximum(self.late_rate, 1), latest)

        first = np.where(self.early_rate > 0, self.ideal_from - most // np.maximum(self.early_rate, 1), earliest)
        in_time = np.minimum(last_for(most), self.last_call)
        last = np.where(most >= self.miss_cost, np.maximum(in_time, last_for(most - self.miss_cost)), in_time)
        return np.maximum(earliest, first), np.minimum(latest, last)


def curves_of(instance: Instance) -> Curves:
    miss_cost = np.where(instance._last_call == UNSTATED, 0, instance.miss_costs)
    return Curves(
        ideal_from=instance.due_from - instance.duration,
        ideal=instance.due - instance.duration,
        last_call=np.where(miss_cost > 0, instance._last_call - instance.duration, NO_LAST_CALL),
        early_rate=np.array(instance.earliness_costs),
        late_rate=np.array(instance.tardiness_costs),
        miss_cost=miss_cost,
    )


def costs_by_end(instance: Instance, end: Ints) -> Ints:
    """Return each job's cost. One that has begun may have taken more or less than its duration."""
    return curves_of(instance).at(end - instance.duration)


def missed_last_call(instance: Instance, end: Ints) -> Flags:
    """Tell for each job whether it ends after its last call, even if that costs nothing."""
    return (instance._last_call != UNSTATED) & (end > instance._last_call)
