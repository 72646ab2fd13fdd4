"""Annealing on one queue of jobs a side, for docks where earliness is free.

There, some best plan has each job in turn start as early as it can. A change to the queue then re-deals all later jobs
to the teams, which would take the lane moves many steps.
"""

from typing import NamedTuple

from numpy import uint64

from ..arrays import Ints
from ..board.chance import below, exponential
from ..board.state import UNLIMITED, Board, Node
from ..board.trial import job_cost
from ..duty import Duty, first_fit, occupy, varies
from ..jit import helper, inline, kernel

_REACHES = 9  # a move spans up to 2, 4, ... or 2 to this power places, each as often
_STEPS_PER_MOVE = 4


class Queue(NamedTuple):
    order: Ints  # the jobs that are not pinned, inbound first
    inbound: int  # how many of those are inbound
    duties: tuple[Duty, Duty]
    free_before: Ints  # for each place, when each lane is free, soonest first
    cost_before: Ints  # for each place and the end, the cost of the jobs before it
    free: Ints  # scratch, one entry for each lane of the larger side
    start: Ints  # as last served


@inline
def _ready(board: Board, queue: Queue, node: Node) -> int:
    ready = node.earliest
    for link in range(node.first_source, node.first_target):
        source = uint64(board.links[uint64(link)])
        ready = max(ready, queue.start[source] + board.nodes[source].duration + board.trial[0].transfer)
    return ready


@inline
def _is_as_before(queue: Queue, place: int, lanes: int) -> bool:
    lane = 0
    while lane < lanes and queue.free[uint64(lane)] == queue.free_before[uint64(place * len(queue.free) + lane)]:
        lane += 1
    return lane == lanes


@helper
def _serve_side(board: Board, queue: Queue, first: int, last: int, cost: int, most: int, record: bool) -> int:
    """Serve a side's queue from `first` on. Past `last`, stop once the lanes are as they were."""
    trial, free, is_inbound = board.trial[0], queue.free, first < queue.inbound
    duty, end = (queue.duties[0], queue.inbound) if is_inbound else (queue.duties[1], len(queue.order))
    lanes = trial.inbound_lanes if is_inbound else len(board.lanes) - trial.inbound_lanes
    for lane in range(lanes):
        free[uint64(lane)] = queue.free_before[uint64(first * len(free) + lane)]
    for place in range(first, end):
        if place > last and _is_as_before(queue, place, lanes):
            return cost + queue.cost_before[end] - queue.cost_before[place]
        job = uint64(queue.order[uint64(place)])
        node = board.nodes[job]
        start = max(free[0], _ready(board, queue, node))
        if varies(duty):
            start = first_fit(duty, free, lanes, start, node.duration)
        if start > node.latest:
            return UNLIMITED
        queue.start[job], cost = start, cost + job_cost(node, start)
        if record:
            for lane in range(lanes):
                queue.free_before[uint64(place * len(free) + lane)] = free[uint64(lane)]
            queue.cost_before[uint64(place + 1)] = cost
        elif cost > most:
            break
        occupy(free, lanes, start + node.duration)
        trial.steps += 1
    return cost


@inline
def _serve(board: Board, queue: Queue, first: int, last: int, most: int, record: bool) -> int:
    """The cost of the whole queue after a change from `first` to `last`. It may give up once that is past `most`."""
    inbound, count = queue.inbound, len(queue.order)
    rest = queue.cost_before[count] - queue.cost_before[inbound] if first < inbound else 0
    is_felt = first < inbound < count and (record or len(board.links) > 0)  # by the outbound side
    cost = _serve_side(board, queue, first, last, queue.cost_before[first], most, record)
    if is_felt and cost < UNLIMITED and (record or cost <= most):
        return _serve_side(board, queue, inbound, count, cost, most, record)
    return cost + rest


@inline
def _rearrange(order: Ints, here: int, there: int, exchanging: bool) -> None:
    job, step = order[here], 1 if there > here else -1
    if exchanging:
        order[here] = order[there]
    else:
        for place in range(here, there, step):
            order[uint64(place)] = order[uint64(place + step)]
    order[there] = job


@kernel
def anneal_queue(board: Board, queue: Queue, temperature: float, work: int) -> bool:
    """Move and exchange jobs, and leave the last plan in `queue.start`. False if the first order does not fit."""
    trial, count = board.trial[0], len(queue.order)
    stop, cost = trial.steps + work, _serve(board, queue, 0, count, 0, True)
    while trial.steps < stop and cost < UNLIMITED:
        trial.steps += _STEPS_PER_MOVE
        here = below(trial, count)
        there = here + (1 + below(trial, 2 << below(trial, _REACHES))) * (2 * below(trial, 2) - 1)
        if not 0 <= there < count or (here < queue.inbound) != (there < queue.inbound):
            continue
        exchanging, first, last = below(trial, 2) == 0, min(here, there), max(here, there)
        most = cost + int(min(temperature * exponential(trial), 2.0**59))
        _rearrange(queue.order, here, there, exchanging)
        is_kept = _serve(board, queue, first, last, most, False) <= most
        if not is_kept:
            _rearrange(queue.order, there, here, exchanging)
        if is_kept or (first < queue.inbound and len(board.links)):  # outbound jobs read their sources' starts
            cost = _serve(board, queue, first, count, 0, True)
    return _serve(board, queue, 0, count, 0, True) < UNLIMITED
