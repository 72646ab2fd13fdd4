"""This module costs a queue: each job in turn takes the team that is free soonest."""

import math

from numpy import uint64

from ..arrays import Single, Singles
from ..cost import late_cost, tardiness_cost
from ..duty import first_fit_across, spare_sooner_lanes
from ..jit import inline
from ..simd import WIDTH, Vector, each, first_of, greater, lesser, load, moved_down, store
from .cargo import felt_outbound, gather_cargo, is_fluid
from .state import INBOUND, OUTBOUND, ChangedPlaces, Checkpoint, Queue, QueuedJob, QueueState

_STEPS_A_FIT = 1  # more, for a job that has to ask which teams are on duty
_TEAMS_A_STEP = 64  # so many more double the work of serving a job


@inline
def _job_cost(state: QueueState, job: QueuedJob, start: float) -> float:
    """A start past the window is only dear, so that a search can find its way back from one."""
    if start <= job.safe_until:
        return tardiness_cost(job, start)
    overrun = max(start - job.latest, Single(0))
    return late_cost(job, start) + state.overrun_rate * overrun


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
    """Return the cargo of the trucks so far and this one, and when it is ready."""
    if not is_fluid(queue):
        ready = max(cargo, queue.cargo[truck])
        return ready, ready
    work = cargo + queue.cargo[truck]
    entry = min(uint64(int(work * queue.state[0].entries_a_work)), uint64(len(queue.unloaded_by) - 1))
    return work, queue.unloaded_by[entry]


@inline
def _is_behind(old: Checkpoint, team_time: float, cost: float, room: float) -> bool:
    """Tell whether the teams are in sum no earlier than before, and have already lost more than there is room for."""
    return team_time >= old.team_time and cost - old.cost > room


@inline
def _replay_side(queue: Queue, change: ChangedPlaces, most: float, keeping: bool) -> float:
    """Return a side's cost after a change, which `keeping` writes into its checkpoints.

    It is infinite if it looks like over `most`. Past the change, it gives up once it is behind. With one team that is
    exact; with more, the rest could be lucky.
    """
    state = queue.state[0]
    free = queue.free
    side = change.side
    teams = state.outbound_teams if side == OUTBOUND else state.inbound_teams
    end_place = len(queue.order) if side == OUTBOUND else state.inbound_jobs
    duty = queue.duties[side]
    width = len(free) - WIDTH
    _copy_row(queue.free_before, (change.first + side) * width, free, 0, width)
    soonest = load(free, 0)
    next_free = first_of(soonest)
    checkpoint = queue.checkpoints[change.first + side]
    cost = checkpoint.cost
    team_time = checkpoint.team_time
    cargo = checkpoint.cargo
    room = most - queue.checkpoints[end_place + side].cost
    steps_a_job = 1 + teams // _TEAMS_A_STEP
    full_from = Single(queue.full_duty[side][0])
    full_until = Single(queue.full_duty[side][1])
    for place in range(change.first, end_place):
        number = queue.order[place]
        job = queue.jobs[number]
        ready = job.earliest
        if side == OUTBOUND:
            cargo, unloaded = _cargo_ready(queue, cargo, number)
            ready = max(ready, unloaded)
        start = max(ready, next_free)
        if start < full_from or start + job.duration > full_until:
            store(free, 0, soonest)
            state.steps += _STEPS_A_FIT
            ready = start
            start = Single(first_fit_across(duty, queue.crossings[side], free, teams, ready, job.duration))
            if start > ready:
                next_free = spare_sooner_lanes(free, teams, start)
                soonest = load(free, 0)
        end = start + job.duration
        cost += _job_cost(state, job, start)
        team_time += end - next_free
        soonest, next_free = _occupied(free, teams, soonest, end)
        if side == INBOUND:
            cargo = end + state.transfer
            queue.cargo[number] = cargo
        checkpoint = queue.checkpoints[place + side + 1]
        if keeping:
            checkpoint.cost = cost
            checkpoint.team_time = team_time
            checkpoint.cargo = cargo
            store(free, 0, soonest)
            _copy_row(free, 0, queue.free_before, (place + side + 1) * width, width)
        elif cost > most or (place >= change.last and _is_behind(checkpoint, team_time, cost, room)):
            state.steps += (place - change.first) * steps_a_job
            return math.inf
    state.steps += (end_place - change.first) * steps_a_job
    return cost


@inline
def side_cost(queue: Queue, side: int) -> float:
    """Return a side's cost as it was last kept."""
    last = len(queue.checkpoints) - 1 if side == OUTBOUND else queue.state[0].inbound_jobs
    return queue.checkpoints[last].cost


@inline
def replay(queue: Queue, change: ChangedPlaces, most: float, keeping: bool) -> bool:
    """Tell whether both sides together cost at most this much after a change.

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
            served = ChangedPlaces(INBOUND, change.first, len(queue.order))
            other_cost = 0.0
        cost = _replay_side(queue, served, most - other_cost, keeping)
        if not is_felt or cost > most:
            return cost <= most - other_cost
        change = felt_outbound(queue, change)
        other_cost = cost
