"""The time-indexed relaxation as the price kernels hold it.

Time is cut into cells. For each cell of a job's band, `started` is how much of the job has started by then.
A side pays a price for each cell of a team's time, and each link pays one where a job is further along than its source.
"""

from typing import NamedTuple

from ..arrays import Ints, Records, Singles, record


@record
class Band:
    """One job on the grid. Its times and rates are in cells."""

    first: int  # nothing starts before this cell
    last: int  # and all has started by this one
    offset: int  # of its cells in the flat arrays
    lowest: int  # the widest that the band may be
    highest: int
    width: int  # its duration
    row: int  # of its side's first cell in the team arrays
    first_arc: int  # its entries in `arc_of`
    end_arcs: int
    ideal: float
    early_rate: float
    late_rate: float
    load: float  # how much of a team it takes in each of its cells: 1 unless rounding changed its duration
    step: float
    threshold: float


@record
class Arc:
    """One link on the grid."""

    source: int
    target: int
    lead: int  # cells from the source's start to the target's earliest start
    first: int  # the cells of the target in which the link can bind
    count: int
    offset: int


@record
class ExactJob:
    """A job in real time, counted from the grid's origin, for the bound."""

    earliest: int
    latest: int
    ideal: int
    duration: int
    early_rate: int
    late_rate: int
    side: int


@record
class Frame:
    cell: int  # a cell's length in real time
    cells: int
    transfer: int


class Bands(NamedTuple):
    spans: Records[Band]
    arcs: Records[Arc]
    arc_of: Ints
    started: Singles
    link_price: Singles


class Workspace(NamedTuple):
    slope: Singles  # what starting by this cell, rather than by the next, costs
    pull: Singles  # link prices, summed for each job's cell
    ahead: Singles  # `started`, extrapolated
    point: Singles  # one job's scratch
    block_end: Ints


class TeamTime(NamedTuple):
    """One entry for each side and cell."""

    price: Singles
    room: Singles  # teams not taken by the fixed ends of the bands
    use: Singles
    step: Singles
