"""The board is a plan as the move kernels hold it.

A lane is one team's doubly linked sequence of nodes. A node is a job, a break, or one of a lane's two ends. Breaks,
ends and pinned jobs are nodes whose window is one point. Lanes with the same breaks form a pool, and are
interchangeable.
"""

from typing import NamedTuple

from ..arrays import Index, Ints, Structs, struct
from ..cost import Curve

NONE = -1  # no node or lane; also ends a list
UNLISTED = -2  # on no list
# Work is counted in steps: one for each job shifted or place rated, and this many for each move drawn.
STEPS_PER_TRY = 8


@struct
class Node(Curve):
    """It is a job, a break or a lane's end. What a look at a neighbour needs comes first."""

    duration: int
    start: int
    earliest: int
    latest: int
    cost: int  # at its start, which halves the work of rating another
    prev: Index
    next: Index

    lane: Index
    next_touched: Index  # the undo log, with the five fields below
    old_start: int
    old_cost: int
    old_prev: Index
    old_next: Index
    old_lane: Index
    next_waiting: Index  # the work list
    rest: int  # the start that it drifts to: its best one, or the earliest if earliness is free
    relief: int  # what other jobs would gain if it were gone
    first_source: Index  # its sources, and then its targets, in the board's `links`
    first_target: Index
    end_links: Index
    tabu_until: Index


@struct
class Lane:
    tail: int
    cursor: int  # the node last looked at
    pool: int
    free_at: int


@struct
class BoardState:
    """It holds whatever a board has one of, such as its cost and its open trial."""

    cost: int  # of the plan
    delta: int  # what the open trial adds to it
    touched: int  # head of the undo log
    waiting: int  # head of the work list
    steps: int  # jobs shifted so far
    step_limit: int  # the count at which the open trial gives up
    looks: int  # places rated while looking for a slot
    random: int
    transfer: int
    typical_duration: int
    jobs: int
    inbound_jobs: int
    inbound_lanes: int
    loose: int  # the head of a spare lane: a job outside every lane points at its two ends
    position: int  # this and the rest: where a sliced search goes on
    iteration: int
    best_cost: int  # the lowest that these jobs are known to have had
    searches: int


@struct
class Tally:
    """It says what one variant of a move has cost and earned."""

    tried: int
    accepted: int
    improving: int
    uphill: int
    gain: int
    loss: int
    new_bests: int
    rejected: int  # own moves that made no sense
    shifted: int
    looks: int


Tallies = Structs[Tally]


class Board(NamedTuple):
    nodes: Structs[Node]  # jobs first, inbound before outbound
    links: Ints  # each job's sources or targets
    lanes: Structs[Lane]  # inbound first, pool by pool
    state: Structs[BoardState]  # one struct
