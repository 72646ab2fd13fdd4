"""Narrows the jobs' windows to what their links and their teams allow."""

from typing import NamedTuple

from .arrays import Ints
from .jit import inline, kernel

_MOST_SOURCES = 64  # of one target: the work grows with their square


class Linked(NamedTuple):
    """The links, ordered by target, and what they need."""

    source: Ints
    target: Ints
    duration: Ints
    transfer: int


@inline
def _all_done(jobs: Ints, first: int, last: int, opens: Ints, duration: Ints, teams: int) -> int:
    """No sooner can these jobs all end: those that open from any time on must share the teams from then."""
    done = -(2**62)
    for entry in range(first, last):
        since, work = opens[jobs[entry]], 0
        for other in range(first, last):
            work += duration[jobs[other]] * (opens[jobs[other]] >= since)
        done = max(done, since + duration[jobs[entry]], since - (-work // teams))
    return done


@kernel
def wait_for_teams(links: Linked, teams: int, earliest: Ints) -> None:
    """A target cannot start before so many teams could have finished all its sources."""
    first = 0
    for last in range(1, len(links.target) + 1):
        if last == len(links.target) or links.target[last] != links.target[first]:
            ready = _all_done(links.source, first, min(last, first + _MOST_SOURCES), earliest, links.duration, teams)
            earliest[links.target[first]] = max(earliest[links.target[first]], ready + links.transfer)
            first = last
