"""Gives each job of one pool a place among its teams. The jobs are in start order, and the teams are enough."""

from .arrays import Ints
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


@inline
def _least_in_the_way(start: int, end: int, free_at: Ints, wanted_at: Ints) -> int:
    """Of the free teams, the one that is wanted soonest after this job; if all are wanted during it, the latest."""
    best = 0
    least_loss = 4 * NEVER
    for team in range(len(free_at)):
        slack = wanted_at[team] - end
        loss = slack if slack >= 0 else 2 * NEVER - slack  # any clash is worse than any slack
        if free_at[team] <= start and loss < least_loss:
            best = team
            least_loss = loss
    return best


@kernel
def deal_as_wished(start: Ints, end: Ints, wish: Ints, free_at: Ints, wanted_at: Ints, place: Ints) -> None:
    """A job gets its wished place if that is free. `free_at` is all 0 and `wanted_at` all NEVER, one for each team."""
    for job in range(len(start) - 1, -1, -1):
        if wish[job] != NO_WISH:
            place[job] = wanted_at[wish[job]]  # until the job is dealt: when its team is next wanted after it
            wanted_at[wish[job]] = start[job]
    for job in range(len(start)):
        team = wish[job]
        if team != NO_WISH:
            wanted_at[team] = place[job]
        if team == NO_WISH or free_at[team] > start[job]:
            team = _least_in_the_way(start[job], end[job], free_at, wanted_at)
        free_at[team] = end[job]
        place[job] = team
