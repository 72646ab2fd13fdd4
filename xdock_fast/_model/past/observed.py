"""This module holds the spreads that a day's actual times show."""

from statistics import NormalDist
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._common.values import UNSTATED
from ..instance import Instance, has_records, records_of

_ENOUGH = 10  # with fewer, the estimate is often a third off
_BULK = 0.75  # the share of the values, nearest to their median, that says what is ordinary
_WILD = 4  # standard deviations of the bulk: a normal draw is that far out once in 16,000 times


class Scatter(NamedTuple):
    median: float
    deviation: float  # the standard one, without the wild values
    values: int
    wild: int


def _scatter(values: NDArray[np.float64]) -> Scatter | None:
    if len(values) < _ENOUGH:
        return None
    median = float(np.median(values))
    distance = np.abs(values - median)
    bulk_deviation = np.quantile(distance, _BULK) / NormalDist().inv_cdf((1 + _BULK) / 2)
    ordinary = values[distance <= _WILD * bulk_deviation]
    return Scatter(median, float(ordinary.std(ddof=1)), len(values), len(values) - len(ordinary))


def observed_spreads(instance: Instance, now: int | None) -> tuple[Scatter | None, Scatter | None]:
    """Return the spreads of arrivals, and of durations in percent of the planned. Each is None if too few are known."""
    if not has_records(instance):
        return None, None
    records = records_of(instance)
    has_arrived, has_started, has_ended = (
        (times != UNSTATED) & (now is None or times <= now)
        for times in (records.arrived, records.started, records.ended)
    )
    came = has_arrived & (instance.release > 0)
    delays = (records.arrived[came] - instance.release[came]).astype(float)
    worked = has_started & has_ended
    overruns = 100 * ((records.ended[worked] - records.started[worked]) / instance.duration[worked] - 1)
    return _scatter(delays) if delays.any() else None, _scatter(overruns)
