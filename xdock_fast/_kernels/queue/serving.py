"""The cost of a queue: each job in turn takes the team that is free soonest."""

import math

from numpy import uint64

from ..arrays import Single, Singles
from ..duty import first_fit
from ..jit import inline
from ..simd import WIDTH, Vector, each, first_of, greater, lesser, load, moved_down, store
from .cargo import felt_outbound, gather_cargo, is_fluid
from .state import INBOUND, OUTBOUND, Change, Job, Queue, Search

_TEAMS_A_STEP = 64  # so many more double the work of serving a job


@inline
def _job_cost(search: Search, job: Job, start: float) -> float:
    """A start past the window is only dear, so that a search can find its way back from one."""
    late = max(start - job.ideal, Single(0))
    overrun = max(start - job.latest, Single(0))
    return job.late_rate * late + search.overrun_rate * overrun


@inline
def _copy_row(origin: Singles, first: int, copy: Singles, first_copied: int, width: int) -> None:
    team = 0
    while team < width:
        store(copy, first_copied + team, load(origin, first + team))
        team += WIDTH


@inline
def _occupied(free: Singles, teams: int, soonest: Vector, end: float) -> tuple[Vector, float]:
    """Give the first free team work until then, and sort it in without a branch. Also says when the next is free.

    The row's first vector is passed in and out, which keeps it in a register.
    """
    ends = each(end)
    beyond = load(free, WIDTH)
    others = moved_down(soonest, beyond)
    team = WIDTH
    while team < teams:
        vector = beyond
        beyond = load(free, team + WIDTH)
        store(free, team, lesser(moved_down(vector, beyond), greater(vector, ends)))
        team += WIDTH
    return lesser(others, greater(soonest, ends)), min(first_of(others), end)


@inline
def _cargo_ready(queue: Queue, cargo: float, truck: int) -> tuple[float, float]:
    """The cargo of the trucks so far and this one, and when it is ready."""
    if not is_fluid(queue):
        ready = max(cargo, queue.cargo[truck])
        return ready, ready
    work = cargo + queue.cargo[truck]
    entry = min(uint64(int(work * queue.search[0].entries_a_work)), uint64(len(queue.unloaded_by) - 1))
    return work, queue.unloaded_by[entry]


@inline
def _serve_side(queue: Queue, change: Change, most: float, keeping: bool) -> float:
    """A side's cost after a change, which `keeping` writes into its marks. Infinite if it looks like over `most`.

    Past the change, it gives up once the teams are in sum no earlier than before, and the rest at its old cost would
    be too dear. With one team that is exact; with more, the rest could have been lucky.
    """
    search, free, side = queue.search[0], queue.free, change.side
    teams = search.outbound_teams if side == OUTBOUND else search.inbound_teams
    end_place = len(queue.order) if side == OUTBOUND else search.inbound_jobs
    duty, width = queue.duties[side], len(free) - WIDTH
    _copy_row(queue.free_before, (change.first + side) * width, free, 0, width)
    soonest = load(free, 0)
    next_free = first_of(soonest)
    mark = queue.marks[change.first + side]
    cost, team_time, cargo = mark.cost, mark.team_time, mark.cargo
    room = most - queue.marks[end_place + side].cost
    steps_a_job = 1 + teams // _TEAMS_A_STEP
    calm_from, calm_until = Single(queue.calm[side][0]), Single(queue.calm[side][1])
    for place in range(change.first, end_place):
        number = queue.order[place]
        job = queue.jobs[number]
        ready = job.earliest
        if side == OUTBOUND:
            cargo, unloaded = _cargo_ready(queue, cargo, number)
            ready = max(ready, unloaded)
        start = max(ready, next_free)
        if start < calm_from or start + job.duration > calm_until:
            store(free, 0, soonest)
            start = Single(first_fit(duty, free, teams, start, job.duration))
        end = start + job.duration
        cost += _job_cost(search, job, start)
        team_time += end - next_free
        soonest, next_free = _occupied(free, teams, soonest, end)
        if side == INBOUND:
            queue.cargo[number] = cargo = end + search.transfer
        mark = queue.marks[place + side + 1]
        if keeping:
            mark.cost, mark.team_time, mark.cargo = cost, team_time, cargo
            store(free, 0, soonest)
            _copy_row(free, 0, queue.free_before, (place + side + 1) * width, width)
        elif cost > most or (place >= change.last and team_time >= mark.team_time and cost - mark.cost > room):
            search.steps += (place - change.first) * steps_a_job
            return math.inf
    search.steps += (end_place - change.first) * steps_a_job
    return cost


@inline
def side_cost(queue: Queue, side: int) -> float:
    """As last kept."""
    return queue.marks[len(queue.marks) - 1 if side == OUTBOUND else queue.search[0].inbound_jobs].cost


@inline
def serve(queue: Queue, change: Change, most: float, keeping: bool) -> bool:
    """Whether both sides together cost at most this much after a change.

    The loop serves the changed side and then the trucks that feel it, since a second call would be compiled anew.
    """
    is_linked = len(queue.links) > 0
    other_cost = side_cost(queue, 1 - change.side)
    while True:
        is_felt = is_linked and change.side == INBOUND
        if is_linked and change.side == OUTBOUND and not is_fluid(queue):
            gather_cargo(queue)
        served = change
        if is_felt:  # the trucks need every end, and may win back all that the inbound side loses
            served = Change(INBOUND, change.first, len(queue.order))
            other_cost = 0.0
        cost = _serve_side(queue, served, most - other_cost, keeping)
        if not is_felt or cost > most:
            return cost <= most - other_cost
        change = felt_outbound(queue, change)
        other_cost = cost
