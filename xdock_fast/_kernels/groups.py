"""Connected groups of jobs, by union-find."""

from .jit import inline, kernel
from .state import Array


@inline
def _leader(leaders: Array, job: int) -> int:
    while leaders[job] != job:
        leaders[job] = leaders[leaders[job]]
        job = leaders[job]
    return job


@kernel
def find_groups(leaders: Array, firsts: Array, seconds: Array) -> None:
    """Given each job as its own leader, give all jobs that the pairs connect one leader."""
    for pair in range(len(firsts)):
        leaders[_leader(leaders, firsts[pair])] = _leader(leaders, seconds[pair])
    for job in range(len(leaders)):
        leaders[job] = _leader(leaders, job)
