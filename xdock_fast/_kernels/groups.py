"""Groups of jobs: those that are connected, those that run in a period, and the links within one."""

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


@inline
def _first_from(ascending: Ints, first: int, value: int) -> int:
    """The first place, from this one on, that holds at least the value. Near ones are found soonest."""
    stride = 1
    while first + stride <= len(ascending) and ascending[first + stride - 1] < value:
        first += stride
        stride *= 2
    while stride > 1:
        stride //= 2
        if first + stride <= len(ascending) and ascending[first + stride - 1] < value:
            first += stride
    return first


@kernel
def find_links(source: Ints, target: Ints, jobs: Ints, own_source: Ints, own_target: Ints) -> int:
    """List the links among these jobs (ascending), by their places. Returns their count."""
    count, link = 0, 0
    for place in range(len(jobs)):
        link = _first_from(target, link, jobs[place])
        feeding = 0
        while link < len(target) and target[link] == jobs[place]:
            if feeding == len(jobs) or jobs[feeding] > source[link]:
                feeding = 0
            feeding = _first_from(jobs, feeding, source[link])
            if feeding < len(jobs) and jobs[feeding] == source[link]:
                own_source[count], own_target[count] = feeding, place
                count += 1
            link += 1
    return count
