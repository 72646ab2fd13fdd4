"""What no dock would mean is planned as it stands, but it is probably a misreading, so it gets a notice."""

from collections.abc import Callable
from functools import partial

import numpy as np

from ...._common.notices import tell_of
from ...._model.clock import DAY, clock_text
from ...._model.instance import Instance, sources_of

_ODD_STAY = 4  # times the usual one


def _tell_of(place: str, jobs: np.ndarray, text: str, describe: Callable[[int], str]) -> None:
    tell_of(f"{place}: {text}", jobs.tolist(), describe)


def _odd_times(place: str, instance: Instance) -> None:
    def stay(arrival: np.ndarray) -> Callable[[int], str]:
        clock = partial(clock_text, instance)
        return lambda job: f"{instance.ids[job]} (arrives {clock(arrival[job])}, due {clock(instance.due[job])})"

    there = np.array(instance.release)
    release = instance.release
    due = instance.due
    np.maximum.at(there, instance.link_target, release[instance.link_source])
    _tell_of(place, np.flatnonzero(due < release), "due before the truck arrives", stay(release))
    _tell_of(place, np.flatnonzero((due < there) & (due >= release)), "due before its cargo arrives", stay(there))
    stays = np.where(there > 0, due - there, 0)
    if instance.origin and (stays > 0).any():
        known = np.sort(stays[stays > 0])
        usual = known[(len(known) - 1) // 2]
        is_odd = stays >= min(max(DAY, _ODD_STAY * usual), 28 * DAY)
        _tell_of(place, np.flatnonzero(is_odd), "a stay of days, so a date may be wrong", stay(there))
        _tell_of(place, np.flatnonzero(instance.duration >= DAY), "work of a day or more", instance.ids.__getitem__)


def _trucks_on_both_sides(place: str, instance: Instance) -> None:
    inbound = {name: job for job, name in enumerate(instance.ids[: instance.inbound_count])}
    twins = [
        job
        for job in range(instance.inbound_count, len(instance))
        if (twin := inbound.get(instance.ids[job])) is not None and twin not in sources_of(instance, job)
    ]
    text = (
        "these ids are on both sides, and are planned as two trucks each. To load one only after it is unloaded, "
        "link the two: put its id in a sources column on its outbound row"
    )
    _tell_of(place, np.array(twins), text, instance.ids.__getitem__)


def tell_doubts(place: str, instance: Instance) -> None:
    _odd_times(place, instance)
    _trucks_on_both_sides(place, instance)
