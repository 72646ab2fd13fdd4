"""Groups of jobs: those that are connected, and those that run in a period."""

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


@kernel
def find_running(start: Ints, duration: Ints, opens: int, closes: int, jobs: Ints) -> int:
    """List the jobs that run at some time in a period. Returns their count."""
    count = 0
    for job in range(len(start)):
        if start[job] < closes and start[job] + duration[job] > opens:
            jobs[count] = job
            count += 1
    return count
