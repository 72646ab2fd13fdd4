"""This module holds a dock and a day, as the simulation holds them."""

from typing import NamedTuple

from ..arrays import Floats, Ints, Structs, struct
from ..cost import Curve
from ..duty import Duty
from .sorting import Sortable


@struct
class PlannedJob(Curve):
    """A job is as booked, or as it stands in a re-plan. Its curve is by its end, since its duration varies."""

    release: int
    duration: int
    earliest: int  # however early it arrives
    first_source: int
    end_sources: int
    has_begun: int  # then it holds a team from `earliest` on, whatever else happens
    is_done: int  # and then `duration` is the real one
    worked: int  # so far
    first_stretch: int  # of the quantiles that let it last so long


@struct
class PlayedJob:
    """It is one job on one day."""

    release: int
    duration: int
    ready: int
    start: int
    end: int
    pool: int


class Side(NamedTuple):
    first: int  # of its trucks
    end: int
    pool_lanes: Ints  # each pool's first lane, and the end
    pool_steps: Ints  # each pool's first entry in `duty`, and the end
    duty: Duty
    is_plain: bool  # the same teams at all times, and no begun work


class Timetable(NamedTuple):
    """It says what is the same on every day."""

    planned: Structs[PlannedJob]
    sources: Ints
    sides: tuple[Side, Side]
    transfer: int


class Policy(NamedTuple):
    """It says what a plan tells the dock: a dispatching policy."""

    by_rank: Ints  # the trucks, each side in order of rank
    not_before: Ints
    pool: Ints  # of each truck's own team, as its side counts those that have teams; -1 if it has none


class Day(NamedTuple):
    played: Structs[PlayedJob]
    arrivals: Sortable  # places in `by_rank`, each side by when its trucks were last ready
    waiting: Ints  # scratch: a heap of places
    waiting_tree: Ints  # scratch: all NEVER between two sides
    free: Ints  # scratch: when each lane is free


class Quantiles(NamedTuple):
    """It holds equally likely values to draw from. Their count is a power of two."""

    delays: Ints
    stretches: Floats


class Lateness(NamedTuple):
    """These are a truck's sums over the days."""

    late_days: Ints  # for each cause
    late_cost: Floats
