"""No record has the team numbers of begun work, so they come from the plan wherever it has any."""

from collections import defaultdict

import numpy as np

from ..._common.values import UNSTATED, Flags, Ints
from ..hours import most_at_once

_NEVER = np.iinfo(np.int64).max


def numbered(start: Ints, end: Ints, planned: Ints, may_change: Flags, teams: int, now: int) -> Ints:
    """Return each job's team. `planned` is 0 for a job that had none.

    One that `may_change` leaves its planned team if that was plainly busy: for half of the job, or up to now.
    It then takes the lowest of so many `teams` that was free, if any was.
    """
    team = planned.copy()
    if not may_change.any():
        return team
    highest = int(planned.max())
    lanes = max(1, min(teams, highest + most_at_once(start, end)))
    order = np.argsort(start, kind="stable").tolist()
    free_at = np.full(1 + max(lanes, highest), UNSTATED)
    wanted_at = np.full(len(free_at), _NEVER)  # by the next job that was planned on the team
    later_starts: dict[int, list[int]] = defaultdict(lambda: [_NEVER])
    for job in reversed(order):
        later_starts[int(planned[job])].append(int(start[job]))
        wanted_at[planned[job]] = start[job]
    for job in order:
        own = int(planned[job])
        later_starts[own].pop()
        wanted_at[own] = later_starts[own][-1]
        was_busy = free_at[own] > min(now, (start[job] + end[job]) // 2)
        if not own or (may_change[job] and was_busy):
            is_free = (free_at[1 : lanes + 1] <= start[job]) & (wanted_at[1 : lanes + 1] >= end[job])
            if is_free.any():
                team[job] = 1 + is_free.argmax()
            elif not own:
                team[job] = 1 + free_at[1 : lanes + 1].argmin()
        free_at[team[job]] = max(free_at[team[job]], end[job])
    return team
