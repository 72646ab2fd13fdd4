"""Annealing on one queue of jobs a side, for docks where earliness is free.

There, some best plan has each job in turn go to the first free team as early as it can. A change to the queue then
re-deals all later jobs to the teams, which would take the lane moves many steps.
"""

from typing import NamedTuple

from ..arrays import Ints
from ..board.chance import below, exponential
from ..board.state import Board
from ..board.trial import job_cost
from ..jit import helper, inline, kernel


class Queue(NamedTuple):
    order: Ints  # inbound jobs first
    free_before: Ints  # for each place, when each team is free, soonest first
    cost_before: Ints  # for each place and the end, the cost of the jobs before it
    free: Ints  # scratch, one entry for each team of the larger side
    start: Ints  # as last served


@inline
def _open_side(board: Board, free: Ints, inbound: bool) -> int:
    for team in range(len(free)):
        free[team] = 0
    return board.trial[0].inbound_lanes if inbound else len(board.lanes) - board.trial[0].inbound_lanes


@helper
def _serve(board: Board, queue: Queue, first: int, most: int, record: bool) -> int:
    """The cost of the whole queue, served afresh from one place on. Gives up once it is past `most`."""
    trial, free, cost = board.trial[0], queue.free, queue.cost_before[first]
    teams, width = _open_side(board, free, first < trial.inbound_jobs), len(free)
    for team in range(teams):
        free[team] = queue.free_before[first * width + team]
    for place in range(first, len(queue.order)):
        if place == trial.inbound_jobs and place > first:
            teams = _open_side(board, free, False)
        if record:
            for team in range(teams):
                queue.free_before[place * width + team] = free[team]
        node = board.nodes[queue.order[place]]
        start = max(free[0], node.earliest)
        for link in range(node.first_source, node.first_target):
            source = board.links[link]
            start = max(start, queue.start[source] + board.nodes[source].duration + trial.transfer)
        queue.start[queue.order[place]], end = start, start + node.duration
        for team in range(1, teams):  # sorts the end in, without a branch
            free[team - 1], end = min(free[team], end), max(free[team], end)
        free[teams - 1] = end
        cost += job_cost(node, start)
        if record:
            queue.cost_before[place + 1] = cost
        elif cost > most:
            break
    trial.steps += len(queue.order) - first
    return cost


@inline
def _rearrange(order: Ints, here: int, there: int, exchanging: bool) -> None:
    job, step = order[here], 1 if there > here else -1
    if exchanging:
        order[here] = order[there]
    else:
        for place in range(here, there, step):
            order[place] = order[place + step]
    order[there] = job


@kernel
def anneal_queue(board: Board, queue: Queue, temperature: float, work: int) -> None:
    """Move and exchange jobs in the queue, mostly near each other. `queue.start` ends as the last plan's starts."""
    trial, count = board.trial[0], len(queue.order)
    stop, cost = trial.steps + work, _serve(board, queue, 0, 0, True)
    while trial.steps < stop:
        trial.steps += 4
        here = below(trial, count)
        there = here + (1 + below(trial, 2 << below(trial, 6))) * (2 * below(trial, 2) - 1)
        if not 0 <= there < count or (here < trial.inbound_jobs) != (there < trial.inbound_jobs):
            continue
        exchanging, first = below(trial, 2) == 0, min(here, there)
        most = cost + int(min(temperature * exponential(trial), 2.0**59))
        _rearrange(queue.order, here, there, exchanging)
        if _serve(board, queue, first, most, False) <= most:
            cost = _serve(board, queue, first, 0, True)
        else:
            _rearrange(queue.order, there, here, exchanging)
            if first < trial.inbound_jobs and len(board.links):
                _serve(board, queue, first, 0, True)  # outbound jobs read their sources' starts
    _serve(board, queue, 0, 0, True)
