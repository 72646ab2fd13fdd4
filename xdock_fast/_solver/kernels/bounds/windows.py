"""Narrows the jobs' windows to what their links and their teams allow (energetic reasoning)."""

from typing import NamedTuple

from ..arrays import Ints
from ..infinity import NEVER
from ..jit import inline, kernel

_MOST_SOURCES = 64  # of one target: the work grows with their square


class Linked(NamedTuple):
    """The links, ordered by target, and what they need."""

    source: Ints
    target: Ints
    duration: Ints
    transfer: int


@inline
def _all_done(jobs: Ints, first: int, last: int, opens: Ints, duration: Ints, teams: int) -> int:
    """No sooner can these jobs all end: those that open from any time on must share the teams from then.

    The division rounds up, since every end is a whole number.
    """
    done = -NEVER
    for entry in range(first, last):
        since = opens[jobs[entry]]
        work = 0
        for other in range(first, last):
            if opens[jobs[other]] >= since:
                work += duration[jobs[other]]
        shared_time = (work + teams - 1) // teams
        done = max(done, since + duration[jobs[entry]], since + shared_time)
    return done


@kernel
def wait_for_teams(links: Linked, teams: int, earliest: Ints) -> None:
    """A target cannot start before so many teams could have finished all its sources."""
    first = 0
    for last in range(1, len(links.target) + 1):
        if last == len(links.target) or links.target[last] != links.target[first]:
            target = links.target[first]
            end = min(last, first + _MOST_SOURCES)  # leaving sources out only weakens it
            unloaded = _all_done(links.source, first, end, earliest, links.duration, teams)
            earliest[target] = max(earliest[target], unloaded + links.transfer)
            first = last
