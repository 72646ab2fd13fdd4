"""The time-indexed relaxation as the price kernels hold it.

Time is cut into cells. For each cell of a job's working window, `started` is how much of the job has started by then.
A side pays a price for each cell of a team's time, and each link pays one where a job is further along than its source.
"""

from typing import NamedTuple

from .state import Array, records

SPAN = records(
    "first last "  # the working window: nothing starts before `first`, and all has started by `last`
    "offset "  # of its cells in the flat arrays
    "lowest highest "  # the widest that the window may be
    "width "  # its duration in cells
    "row "  # of its side's first cell in the team arrays
    "first_arc end_arcs",  # its stretch of `arc_of`
    "ideal early_rate late_rate "  # in cells
    "load "  # how much of a team it takes in each of those cells: 1 unless rounding changed its duration
    "step threshold",
)
ARC = records(
    "source target "
    "lead "  # cells from the source's start to the target's earliest start
    "first count offset"  # the cells of the target in which the link can bind
)
# A job in real time, counted from the grid's origin, for the bound.
EXACT_JOB = records("earliest latest ideal duration early_rate late_rate side")
FRAME = records("cell cells transfer")  # `cell` is a cell's length in real time


class Windows(NamedTuple):
    spans: Array
    arcs: Array
    arc_of: Array
    started: Array
    link_price: Array


class Workspace(NamedTuple):
    slope: Array  # what starting by this cell, rather than by the next, costs
    pull: Array  # link prices, summed for each job's cell
    ahead: Array  # `started`, extrapolated
    point: Array  # one job's scratch
    block_end: Array


class TeamTime(NamedTuple):
    """One entry for each side and cell."""

    price: Array
    room: Array  # teams not taken by the fixed ends of the windows
    use: Array
    step: Array
