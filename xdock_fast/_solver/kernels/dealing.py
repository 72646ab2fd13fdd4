"""It gives each job of one pool a place among its teams. The jobs are in start order, and the teams are enough."""

from .arrays import Ints, Structs, struct
from .heap import pop, push
from .infinity import NEVER
from .jit import inline, kernel

NO_WISH = -1


@kernel
def deal_lowest_first(start: Ints, end: Ints, by_end: Ints, free: Ints, place: Ints) -> None:
    """Taking the lowest free place uses as few teams as the starts allow. `free` is scratch."""
    ended = 0
    used = 0
    free_count = 0
    for job in range(len(start)):
        while end[by_end[ended]] <= start[job]:
            push(free, free_count, place[by_end[ended]])
            free_count += 1
            ended += 1
        if free_count:
            place[job] = pop(free, free_count)
            free_count -= 1
        else:
            place[job] = used
            used += 1


@struct
class Claim:
    """It is a job that is to be dealt."""

    start: int
    end: int
    wish: int  # a place, or NO_WISH
    is_fixed: int  # whether it must have its wish
    on_duty: int  # the places below this one have a team when it starts
    next_wanted: int  # when its wished place is next wanted after it
    next_fixed: int  # and when by a fixed job


@struct
class Place:
    free_at: int
    wanted_at: int
    fixed_at: int


@inline
def _is_free(place: Place, job: Claim) -> bool:
    return place.free_at <= job.start and job.end <= place.fixed_at


@inline
def _least_in_the_way(places: Structs[Place], job: Claim) -> int:
    """Return the free team that is wanted soonest after this job, or the latest if all are wanted during it.

    Only if none that is on duty is free, it is the lowest of the others.
    """
    best = NO_WISH
    least_loss = 4 * NEVER
    for team in range(len(places)):
        if team >= job.on_duty and best != NO_WISH:
            break
        slack = places[team].wanted_at - job.end
        loss = slack if slack >= 0 else 2 * NEVER - slack  # any clash is worse than any slack
        if _is_free(places[team], job) and loss < least_loss:
            best = team
            least_loss = loss
    return best


@inline
def _note_wishes(jobs: Structs[Claim], places: Structs[Place]) -> None:
    for team in range(len(places)):
        places[team].wanted_at = places[team].fixed_at = NEVER
    for number in range(len(jobs) - 1, -1, -1):
        job = jobs[number]
        if job.wish != NO_WISH:
            wished = places[job.wish]
            job.next_wanted = wished.wanted_at
            job.next_fixed = wished.fixed_at
            wished.wanted_at = job.start
            if job.is_fixed:
                wished.fixed_at = job.start


@kernel
def deal_as_wished(jobs: Structs[Claim], places: Structs[Place], place: Ints) -> None:
    """A job gets its wished place if that is free. `places` is all 0."""
    _note_wishes(jobs, places)
    for number in range(len(jobs)):
        job = jobs[number]
        team = job.wish
        if team != NO_WISH:
            places[team].wanted_at = job.next_wanted
            places[team].fixed_at = job.next_fixed
        if team == NO_WISH or not _is_free(places[team], job):
            team = _least_in_the_way(places, job)
        places[team].free_at = job.end
        place[number] = team
