"""The queue is a plan as one order of jobs for each side, in which each job starts as early as it can.

Only tardiness and misses count, and some order has the least. A change to the order deals all later jobs to the teams
afresh, which would take the board's moves many steps. Times are float32 and count from the dock's opening: only the
order leaves here, so rounding can cost quality but never feasibility.

A truck waits for the cargo of all trucks before it too, which loses no plan, since the trucks can be in start order.
So a source matters only to its first truck, and serving the queue walks no links.
"""

from typing import NamedTuple

from ..arrays import Index, Ints, Single, Singles, Structs, struct
from ..duty import Crossing, Duty

INBOUND = 0
OUTBOUND = 1
STEPS_PER_MOVE = 40  # drawing, making and undoing a move take about as long as serving this many jobs
FORWARD, BACK, EXCHANGE, PUT_OFF = range(4)

Stretch = tuple[float, float]  # of time: its start and its end


@struct
class QueuedJob:
    """It has those fields of a cost curve that its late cost needs."""

    earliest: Single
    latest: Single
    duration: Single
    ideal: Single
    last_call: Single
    late_rate: Single
    miss_cost: Single
    safe_until: Single  # the last start with no miss and no overrun: one test for both saves 4% of the time
    first_link: Index  # its sources, or its targets, in the queue's `links`
    end_link: Index


@struct
class Checkpoint:
    """It says how a side stands before its first place, and after each. The one before a place is at `place + side`."""

    cost: float
    team_time: float  # the sum of the times at which the teams are free
    cargo: Single  # as in the queue's `cargo`: of this inbound job, or of all trucks so far


@struct
class QueueState:
    """It holds whatever a queue has one of."""

    random: int
    steps: int  # of work so far: one for each job served
    inbound_jobs: int
    inbound_teams: int
    outbound_teams: int
    handed: int  # entries in the undo log
    least_cost: float  # no order costs less
    transfer: Single
    overrun_rate: Single  # for each unit of time past a job's window
    entries_a_work: Single  # of `unloaded_by`


class Queue(NamedTuple):
    """Pinned jobs are not in it: they are taken out of the duties. One job past the last stands for no truck."""

    order: Ints  # inbound first
    kept_order: Ints  # as it was before the open move
    place: Ints  # of each job in `order`
    jobs: Structs[QueuedJob]
    links: Ints  # the inbound jobs' targets, and then the trucks' sources
    first_truck: Ints  # for each inbound job
    cargo: Singles  # when an inbound job's is ready; for a truck, the last of those that it is first for, or their work
    handed: Ints  # the undo log: pairs of a source and its first truck before the open move
    checkpoints: Structs[Checkpoint]
    free_before: Singles  # for each checkpoint, a row of when each team is free: soonest first, padded with infinity
    free: Singles  # scratch: one such row, and a vector of padding
    duties: tuple[Duty, Duty]
    crossings: tuple[Structs[Crossing], Structs[Crossing]]
    full_duty: tuple[Stretch, Stretch]  # for each side, one in which all teams are on duty
    unloaded_by: Singles  # if the inbound side is a fluid, when each amount of work is ready; otherwise empty
    state: Structs[QueueState]  # one struct


class Move(NamedTuple):
    """The job in the last place goes forward to the first, or the first one back, or both; or a source is put off."""

    kind: int
    side: int
    first: int
    last: int
    source: int


class ChangedPlaces(NamedTuple):
    """It holds the places of one side between which a move has changed something."""

    side: int
    first: int
    last: int
