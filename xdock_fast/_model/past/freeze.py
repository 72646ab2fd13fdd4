"""This module holds the jobs that a freeze holds to an earlier plan."""

from typing import NamedTuple

import numpy as np

from ..._common.notices import tell_of
from ..._common.values import UNSTATED, Ints
from ..hours import SPARE_TEAMS, Counts
from ..instance import Instance
from .begun import Past
from .earlier import WrittenPlan


class Frozen(NamedTuple):
    """Each array has an entry for each job, which is 0 for one that is not frozen."""

    start: Ints
    team: Ints

    @classmethod
    def none(cls, jobs: int) -> "Frozen":
        return cls(*np.zeros((2, jobs), dtype=np.int64))

    @property
    def jobs(self) -> Ints:
        return np.flatnonzero(self.team)


def frozen_in(instance: Instance, earlier: WrittenPlan, past: Past, freeze: int, teams: Counts) -> Frozen:
    """Return the jobs that have not begun, and that the plan starts before the freeze is over, as it has them."""
    slots = earlier.columns_for(instance)
    is_soon = (slots["start"] != UNSTATED) & (slots["start"] < past.now + freeze) & ~past.timing.has_begun
    highest = np.where(np.arange(len(instance)) < instance.inbound_count, *teams).clip(0, len(instance) + SPARE_TEAMS)
    has_team = (slots["team"] >= 1) & (slots["team"] <= highest)
    orphans = np.flatnonzero(is_soon & ~has_team).tolist()
    tell_of("Not frozen, since their teams have gone", orphans, instance.ids.__getitem__)
    return Frozen(*(np.where(is_soon & has_team, slots[key], 0) for key in Frozen._fields))
