"""The board: a plan as the move kernels hold it.

A lane is one team's doubly linked sequence of nodes. A node is a job, a break, or one of a lane's two ends. Breaks,
ends and started work are nodes whose window is one point. Lanes with the same breaks form a pool, and are
interchangeable. Records keep a node's fields in one place in memory and keep argument lists short.
"""

from typing import Any, NamedTuple

import numpy as np

Array = Any  # a one-dimensional NumPy array
Record = Any  # one element of a record array

NONE = -1  # no node or lane; also ends a list
UNLISTED = -2
FAR = 2**60  # the time of a lane's ends
UNLIMITED = 2**62
# Work is counted in steps: one for each job shifted or place rated, and this many for each move drawn.
STEPS_PER_TRY = 8


def records(whole: str, real: str = "") -> np.dtype:
    """A record type with these int64 fields and these float64 fields."""
    fields = [(name, np.int64) for name in whole.split()] + [(name, np.float64) for name in real.split()]
    return np.dtype((np.record, fields), align=True)


NODE = records(
    "start duration prev next earliest latest lane "
    "ideal "  # the start that ends the job exactly when due
    "early_rate late_rate "
    "rest "  # the start that it drifts to: the ideal one, or the earliest if earliness is free
    "first_source first_target end_links "  # its two stretches of `links`
    "relief "  # what other jobs would gain if it were gone
    "next_waiting next_touched old_start old_prev old_next old_lane "  # the work list and the undo log
    "tabu_until"
)
LANE = records("tail cursor pool free_at")
TRIAL = records(
    "cost delta "  # the plan's cost, and what the open trial adds to it
    "touched waiting "  # heads of the undo log and the work list
    "steps step_limit "  # jobs shifted so far, and the count at which the open trial gives up
    "looks "  # places rated while looking for a slot
    "random transfer typical_duration jobs inbound_jobs inbound_lanes "
    "loose "  # the head of a spare lane: a job outside every lane points at its two ends
    "position iteration best_cost searches"  # where a sliced search goes on
)
TALLY = records("tried accepted improving uphill gain shifted looks")


class Board(NamedTuple):
    nodes: Array  # jobs first, inbound before outbound
    links: Array  # each job's sources or targets
    lanes: Array  # inbound first, pool by pool
    trial: Array  # one record
