"""Waves: trailers that queue for the inbound teams together, and the trucks that wait for them."""

import numpy as np

from ..dock.dock import Dock
from ..kernels.arrays import Flags, Ints
from .unloading import Unloading

_LULL = 0.5  # typical durations: a shorter rest of all inbound teams is only a wave's ragged start
_LEAST_JOBS = 40  # fewer are not worth a task


def _is_unstraddled(dock: Dock, rank: Ints) -> Flags:
    """For each trailer but the first, by rank: whether no truck has sources both before it and from it on."""
    first_rank = np.full(len(dock), len(rank))
    np.minimum.at(first_rank, dock.target, rank[dock.source])
    reaches_back = np.arange(len(rank))
    np.minimum.at(reaches_back, rank[dock.source], first_rank[dock.target])
    any_reaches_back = np.minimum.accumulate(reaches_back[::-1])[::-1]  # of each trailer and all after it
    return (any_reaches_back == np.arange(len(rank)))[1:]


def _wave_numbers(dock: Dock) -> Ints:
    """For each job, from 0 in order of time. A truck goes with its last source, or else with its own time.

    A wave begins where the inbound teams run out of work, or after a pause in arrivals that no truck's cargo spans.
    """
    wave = np.zeros(len(dock), dtype=np.int64)
    if not dock.inbound_count:
        return wave
    trailers = np.argsort(dock.earliest[: dock.inbound_count], kind="stable")
    arrival = dock.earliest[trailers]
    idle = Unloading(dock, trailers, dock.duty(0)).idle_by(arrival)
    is_first = np.diff(idle) >= _LULL * dock.typical_duration * max(1, dock.teams[0])
    if len(dock.source):
        is_first |= (np.diff(arrival) >= dock.typical_duration) & _is_unstraddled(dock, np.argsort(trailers))
    wave[trailers[1:]] = np.cumsum(is_first)
    np.maximum.at(wave, dock.target, wave[dock.source])
    unfed = np.setdiff1d(np.arange(dock.inbound_count, len(dock)), dock.target)
    wave[unfed] = np.searchsorted(arrival[1:][is_first], dock.best_start[unfed] - dock.typical_duration)
    return wave


def waves(dock: Dock) -> list[Ints]:
    """The jobs of each. A small one goes with those that follow it."""
    wave = _wave_numbers(dock)
    cuts = [0]
    for end in np.cumsum(np.bincount(wave)).tolist():
        if end - cuts[-1] >= _LEAST_JOBS and len(dock) - end >= _LEAST_JOBS:
            cuts.append(end)
    return [np.sort(jobs) for jobs in np.split(np.argsort(wave, kind="stable"), cuts[1:])]
