"""This module groups jobs: those that are connected (union-find), that run in a period, and that links join."""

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
def _place_of(jobs: Ints, job: int) -> int:
    """Return the last of these jobs (ascending) that is not past the job, or else the first."""
    place = 0
    count = len(jobs)
    while count > 1:
        half = count >> 1
        place = place + half if jobs[place + half] <= job else place
        count -= half
    return place


@kernel
def find_links(source: Ints, first_link: Ints, jobs: Ints, own_source: Ints, own_target: Ints) -> int:
    """List the links among these jobs (ascending), by their places. Returns their count."""
    count = 0
    for place in range(len(jobs)):
        for link in range(first_link[jobs[place]], first_link[jobs[place] + 1]):
            feeding = _place_of(jobs, source[link])
            if jobs[feeding] == source[link]:
                own_source[count], own_target[count] = feeding, place
                count += 1
    return count


@kernel
def list_links(source: Ints, target: Ints, first_link: Ints, links: Ints, number: Ints) -> None:
    """List each job's linked jobs, in their order, and each entry's link. `first_link` is all 0."""
    for link in range(len(source)):
        first_link[source[link]] += 1
        first_link[target[link]] += 1
    for job in range(1, len(first_link)):
        first_link[job] += first_link[job - 1]
    for link in range(len(source) - 1, -1, -1):
        for job, other in ((source[link], target[link]), (target[link], source[link])):
            first_link[job] -= 1
            links[first_link[job]] = other
            number[first_link[job]] = link
