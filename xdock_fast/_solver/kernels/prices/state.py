"""This module holds the time-indexed LP relaxation as the price kernels hold it.

Time is cut into cells. For each cell of a job's band, `started` is how much of the job has started by then. A side pays
a price for each cell of a team's time, and each link pays one where a job is further along than its source.
These prices are the dual variables.
"""

from typing import NamedTuple

from ..arrays import Floats, Ints, Singles, Structs, struct
from ..cost import Curve


@struct
class Band:
    """It is one job on the grid. Its times and rates are in cells."""

    first: int  # nothing starts before this cell
    last: int  # and all has started by this one
    offset: int  # of its cells in the flat arrays
    length: int  # those cells, in whole vectors; none if it has only one start
    width: int  # its duration
    row: int  # of its side's first cell in the team arrays
    load: float  # how much of a team it takes in each of its cells: 1 unless rounding changed its duration
    step: float  # its primal step size
    threshold: float  # in a dive, shares above this are pushed up, and those below down
    begins: int  # the cells between which more than a trace of it starts
    ends: int
    lowest: int  # the widest that the band may be
    highest: int
    ideal_from: float  # this and the next five are its cost curve
    ideal: float
    last_call: int
    early_rate: float
    late_rate: float
    miss_cost: float
    real_ideal_from: int  # this and the next as in its `RealJob`
    real_ideal: int
    first_crossing: int  # those that it may make
    end_crossings: int
    is_barred: int  # whether closed ones bar some of its starts


@struct
class GridCrossing:
    """It is a crossing on the grid. Its ends are places in the team arrays."""

    before: int
    after: int
    least_after: int
    teams: int
    is_closed: int
    use: float
    price: float
    mean_price: float  # over the round so far
    step: float  # of its price, beside that of the cell in which it lies


@struct
class Skip:
    """It holds closed hours that the grid leaves out. The starts before them are those before `before`."""

    before: int
    length: int
    total: int  # with the lengths of all earlier ones


@struct
class GridLink:
    """It is one link on the grid."""

    source: int
    target: int
    lag: int  # cells from the source's start to the target's earliest start
    first: int  # the cells of the target in which the link can bind
    count: int
    offset: int


@struct
class RealJob(Curve):
    """This job's times count from the grid's origin. All but its curve's are in open time, which has no skips."""

    earliest: int
    latest: int
    open_ideal_from: int  # each of the curve's corners, or the last start before it
    open_ideal: int
    open_last_call: int
    duration: int
    side: int
    first_link: int  # its entries in `link_of`
    end_links: int


@struct
class Frame:
    cell: int  # a cell's length in real time
    cells: int  # for each side
    transfer: int
    closes: int  # the last start on the grid
    jobs_per_cell: float  # where a cell holds several jobs, team time is counted in these, so that loads stay near 1
    highest_rate: float  # a dearer job is priced as if it had this rate, which float32 can bear


class Bands(NamedTuple):
    jobs: Structs[Band]
    links: Structs[GridLink]
    started: Singles
    link_price: Singles
    crossings: Structs[GridCrossing]


class Workspace(NamedTuple):
    slope: Singles  # what starting by this cell, rather than by the next, costs
    pull: Singles  # link prices, summed for each job's cell
    ahead: Singles  # `started`, extrapolated
    barred: Singles  # 0 where a job may start, and else INFINITE, which keeps it off the hull; only set if `is_barred`
    sums: Singles  # this and the next three: the projection's scratch for one batch of jobs
    rises: Singles
    chords: Ints
    corners: Ints
    binding: Ints  # the links that can bind


class TeamTime(NamedTuple):
    """It holds one entry for each side and cell."""

    price: Singles
    room: Singles  # teams not taken by the fixed ends of the bands
    use: Singles  # teams taken by the rest
    step: Singles  # the dual step size
    correction: Singles  # this and the next: see preconditioner.py
    compliance: Floats


class TeamSetup(NamedTuple):
    """It holds what each round starts from."""

    on_duty: Singles
    least_crowd: Singles  # undecided jobs to allow for
    walls: Ints  # the cells in which the sides open
    skips: Structs[Skip]
    cell: int  # its length


class Snapshot(NamedTuple):
    """It holds the variables at a round's start, or their mean over it: the steps circle round the optimum."""

    started: Singles
    link_price: Singles
    team_price: Singles


@struct
class CrewSize:
    """It is a crew whose size is a variable."""

    first: int  # its first cell in the team arrays
    length: int  # its cells, in whole vectors
    offset: int  # of those in `share`
    teams: float
    least: float
    most: float
    wage: float
    step: float


class CrewSizes(NamedTuple):
    crews: Structs[CrewSize]
    share: Singles  # what one team of a crew supplies in each of its cells
