"""A wave is trailers that queue for the inbound teams together, and the trucks that wait for them."""

import numpy as np

from ..dock.dock import Dock
from ..kernels.arrays import Flags, Ints
from ..work import WORK, count
from .unloading import Unloading

_LULL = 0.5  # typical durations: a shorter rest of all inbound teams is only a wave's ragged start
_LONG_PAUSE = 3  # typical durations without an arrival: a shorter one often falls within a backlog
_LEAST_JOBS = 40  # fewer are not worth a task
_MOST_WAVES = 400  # on a long day, so that choosing among them stays quick


def _is_unstraddled(dock: Dock, rank: Ints) -> Flags:
    """Tell for each trailer but the first, by rank, whether no truck has sources both before it and from it on."""
    first_rank = np.full(len(dock), len(rank))
    np.minimum.at(first_rank, dock.target, rank[dock.source])
    reaches_back = np.arange(len(rank))
    np.minimum.at(reaches_back, rank[dock.source], first_rank[dock.target])
    any_reaches_back = np.minimum.accumulate(reaches_back[::-1])[::-1]  # of each trailer and all after it
    return (any_reaches_back == np.arange(len(rank)))[1:]


def _follows_a_pause(dock: Dock, trailers: Ints, durations: float) -> Flags:
    """Tell for each trailer but the first whether it ends so long a pause in arrivals, which no cargo spans."""
    is_late = np.diff(dock.earliest[trailers]) >= durations * dock.typical_duration
    if not len(dock.source) or not is_late.any():
        return np.zeros_like(is_late)
    return is_late & _is_unstraddled(dock, np.argsort(trailers))


def _grouped(dock: Dock, trailers: Ints, is_first: Flags) -> list[Ints]:
    """Return the jobs of the waves that these trailers begin. A small wave goes with those that follow it.

    A truck goes with its last source, or else with its own time.
    """
    if not is_first.any():
        return [np.arange(len(dock))]
    wave = np.zeros(len(dock), dtype=np.int64)
    wave[dock.inbound_count :] = np.searchsorted(
        dock.earliest[trailers[1:][is_first]], dock.best_start[dock.inbound_count :] - dock.typical_duration
    )
    wave[trailers[1:]] = np.cumsum(is_first)
    wave[dock.target] = 0
    np.maximum.at(wave, dock.target, wave[dock.source])
    least = max(_LEAST_JOBS, len(dock) // _MOST_WAVES)
    cuts = [0]
    for end in np.cumsum(np.bincount(wave)).tolist():
        if end - cuts[-1] >= least and len(dock) - end >= least:
            cuts.append(end)
    return [np.sort(jobs) for jobs in np.split(np.argsort(wave, kind="stable"), cuts[1:])]


def _by_arrival(dock: Dock) -> Ints:
    return np.argsort(dock.earliest[: dock.inbound_count], kind="stable")


def waves(dock: Dock) -> list[Ints]:
    """Return the jobs of each wave. One begins where the inbound teams run out of work, or after a pause."""
    if not dock.inbound_count:
        return [np.arange(len(dock))]
    count(WORK.job, len(dock))
    trailers = _by_arrival(dock)
    idle = Unloading(dock, trailers, dock.duty(0)).idle_by(dock.earliest[trailers])
    follows_a_lull = np.diff(idle) >= _LULL * dock.typical_duration * max(1, dock.teams[0])
    return _grouped(dock, trailers, follows_a_lull | _follows_a_pause(dock, trailers, 1))


def separate_waves(dock: Dock) -> list[Ints]:
    """Return the jobs of the waves that share no freight, and have long pauses between them."""
    trailers = _by_arrival(dock)
    return _grouped(dock, trailers, _follows_a_pause(dock, trailers, _LONG_PAUSE))
