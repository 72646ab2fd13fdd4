"""Connected groups of jobs, by union-find."""

from .arrays import Ints
from .jit import inline, kernel


@inline
def _leader(leaders: Ints, job: int) -> int:
    while leaders[job] != job:
        leaders[job] = leaders[leaders[job]]
        job = leaders[job]
    return job


@kernel
def find_groups(leaders: Ints, firsts: Ints, seconds: Ints) -> None:
    """Given each job as its own leader, give all jobs that the pairs connect one leader."""
    for pair in range(len(firsts)):
        leaders[_leader(leaders, firsts[pair])] = _leader(leaders, seconds[pair])
    for job in range(len(leaders)):
        leaders[job] = _leader(leaders, job)
