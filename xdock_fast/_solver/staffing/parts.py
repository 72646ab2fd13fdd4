"""Parts of a day that each hire as if they had the dock to themselves, for their share of the wages.

It is a Lagrangian decomposition: each part has its own copy of the counts. The shares of a wage are whole numbers that
add up to all of it, so the parts' bounds add up to a true one. Shares that follow the prices lose next to nothing, and
each part's tree then has only a few counts.
"""

from dataclasses import dataclass, field

import numpy as np

from ..dock.dock import Dock
from ..dock.staff import StaffRange
from ..kernels.arrays import Floats, Ints
from ..kernels.infinity import NEVER
from ..prices.multigrid import Multigrid
from ..prices.prices import Prices
from ..prices.sections import split
from .tree import StaffTree
from .tuning import PARTS


@dataclass(eq=False)
class Part:
    """`teams` and `start` are its best so far, and cost `cost`; at first they are only what the prices suggest."""

    jobs: Ints
    staffs: StaffRange
    hours: Floats  # for each count, the share of its hours that lies in this part
    teams: Floats | Ints
    start: Ints
    tree: StaffTree
    cost: int = NEVER
    root: Multigrid | None = None
    parts: list["Part"] = field(default_factory=list)  # then those have the trees
    spent: float = 0.0
    tasks: int = 0
    rounded: list[tuple[int, ...]] = field(default_factory=list)

    def bound(self) -> int:
        """Its tree drops only what cannot beat its cost. The sum over its own parts is true as well."""
        own = min(self.tree.bound(), self.cost)
        return int(max(own, sum(part.bound() for part in self.parts)))

    def smallest(self) -> list["Part"]:
        return [one for part in self.parts for one in part.smallest()] or [self]


def _groups(dock: Dock, start: Ints, size: int) -> list[Ints]:
    """Sections, joined until each outlasts a shift."""
    crews = dock.crews
    last = start.max()
    opens = np.full(len(crews.side), last)
    closes = np.full(len(crews.side), start.min())
    np.minimum.at(opens, crews.crew, np.maximum(crews.opens, start.min()))
    np.maximum.at(closes, crews.crew, np.minimum(crews.closes, last))
    lengths = (closes - opens)[closes > opens]
    least = PARTS.least_shifts * np.median(lengths) if len(lengths) else np.inf
    groups: list[Ints] = []
    for section in split(dock, start, size):
        first = start[section.jobs].min()
        since_last_seam = first - start[groups[-1]].min() if groups else 0
        if groups and min(since_last_seam, last - first) < least:
            groups[-1] = np.union1d(groups[-1], section.jobs)
        else:
            groups.append(section.jobs)
    return groups


def _shares(dock: Dock, seams: Ints, prices: Prices | None) -> Floats:
    """For each stretch between these times, and each crew, the share of its stints' length there, or of their price."""
    crews = dock.crews
    opens, closes = (np.clip(times, seams[:-1, None], seams[1:, None]) for times in (crews.opens, crews.closes))
    side = crews.side[crews.crew]
    worth = prices.before(side, closes) - prices.before(side, opens) if prices else closes - opens
    shares = np.array([np.bincount(crews.crew, row, len(crews.side)) for row in worth])
    return shares / np.maximum(shares.sum(axis=0), 1e-300)


def _seams(dock: Dock, start: Ints, groups: list[Ints]) -> Ints:
    """The times before, between and after the groups. The jobs that start before a seam work on past it."""
    between = [start[jobs].min() + dock.typical_duration // 2 for jobs in groups[1:]]
    return np.array([start.min(), *between, max(between[-1], (start + dock.duration).max())])


def _hour_shares(dock: Dock, seams: Ints) -> Floats:
    """For each part and crew. A crew with no hours between the seams goes to the nearest part."""
    crews = dock.crews
    hours = _shares(dock, seams, None)
    is_outside = (hours.sum(axis=0) == 0)[crews.crew]
    nearest = np.searchsorted(seams[1:-1], crews.opens[is_outside])
    hours[nearest, crews.crew[is_outside]] = 1
    hours[0, hours.sum(axis=0) == 0] = 1  # a shift whose breaks fill it
    return hours


def _wage_shares(wage: Ints, shares: Floats) -> Ints:
    """For each part and crew. It is the running totals that are rounded, so the last is the whole wage."""
    so_far = np.cumsum(shares, axis=0)
    paid_so_far = np.floor(so_far / so_far[-1] * wage).astype(np.int64)
    return np.diff(paid_so_far, axis=0, prepend=0)


def divided(whole: Part, dock: Dock, size: int, prices: Prices | None) -> list[Part]:
    """`dock` has the jobs of `whole`. Empty if it cannot be divided."""
    groups = _groups(dock, whole.start, size)
    if len(groups) == 1:
        return []
    seams = _seams(dock, whole.start, groups)
    hours = _hour_shares(dock, seams)
    shares = PARTS.hourly_share * hours
    if prices:
        shares += _shares(dock, seams, prices)
    parts = []
    for jobs, wage, own_hours in zip(groups, _wage_shares(whole.staffs.wage, shares), hours, strict=True):
        staffs = whole.staffs._replace(wage=wage)
        tree = StaffTree(staffs, dock.cost_of(dock.best_start, jobs) + staffs.least_wages, is_priced=True)
        parts.append(Part(whole.jobs[jobs], staffs, own_hours * whole.hours, whole.teams, whole.start[jobs], tree))
    return parts
