"""Parts of a day that each hire as if they had the dock to themselves, for their share of the wages.

The shares of a wage add up to all of it, so the parts' bounds add up to a true one. Shares that follow the prices lose
next to nothing, and each part's tree then has only a few counts.
"""

from dataclasses import dataclass, field

import numpy as np

from .._dock.dock import Dock
from .._kernels.arrays import Floats, Ints
from .._kernels.duty import NEVER
from .._prices.ladder import Ladder
from .._prices.prices import Prices
from .._prices.sections import split
from .._prices.supply import Choice
from .tree import StaffTree
from .tuning import PARTS


@dataclass(eq=False)
class Part:
    """`teams` and `start` are its best so far, and cost `cost`; at first they are only what the prices suggest."""

    jobs: Ints
    choice: Choice
    hours: Floats  # for each count, the share of its hours that lies in this part
    teams: Floats | Ints
    start: Ints
    tree: StaffTree
    cost: int = NEVER
    root: Ladder | None = None
    parts: list["Part"] = field(default_factory=list)  # then those have the trees
    work: float = 0.0
    tasks: int = 0
    rounded: list[tuple[int, ...]] = field(default_factory=list)

    def bound(self) -> int:
        return int(max(min(self.tree.bound(), self.cost), sum(part.bound() for part in self.parts)))

    def smallest(self) -> list["Part"]:
        return [one for part in self.parts for one in part.smallest()] or [self]


def _groups(dock: Dock, start: Ints, size: int) -> list[Ints]:
    """Sections, joined until each outlasts a shift."""
    crews, last = dock.crews, start.max()
    opens, closes = np.full(len(crews.side), last), np.full(len(crews.side), start.min())
    np.minimum.at(opens, crews.crew, np.maximum(crews.opens, start.min()))
    np.maximum.at(closes, crews.crew, np.minimum(crews.closes, last))
    lengths = (closes - opens)[closes > opens]
    least = PARTS.least_shifts * np.median(lengths) if len(lengths) else np.inf
    groups: list[Ints] = []
    for section in split(dock, start, size):
        first = start[section.jobs].min()
        if groups and min(first - start[groups[-1]].min(), last - first) < least:
            groups[-1] = np.union1d(groups[-1], section.jobs)
        else:
            groups.append(section.jobs)
    return groups


def _shares(dock: Dock, seams: Ints, prices: Prices | None) -> Floats:
    """For each stretch between these times, and each crew, the length of its turns there, or their price."""
    crews = dock.crews
    opens, closes = (np.clip(times, seams[:-1, None], seams[1:, None]) for times in (crews.opens, crews.closes))
    side = crews.side[crews.crew]
    worth = prices.before(side, closes) - prices.before(side, opens) if prices else closes - opens
    shares = np.array([np.bincount(crews.crew, row, len(crews.side)) for row in worth])
    return shares / np.maximum(shares.sum(axis=0), 1e-300)


def divided(whole: Part, dock: Dock, size: int, prices: Prices | None) -> list[Part]:
    """`dock` has the jobs of `whole`. Empty if it cannot be divided."""
    groups = _groups(dock, whole.start, size)
    if len(groups) == 1:
        return []
    # The jobs that start before a seam work on past it.
    seams = np.array([whole.start[jobs].min() + dock.typical_duration // 2 for jobs in groups[1:]])
    ends = whole.start.min(), max(seams[-1], (whole.start + dock.duration).max())
    seams = np.concatenate([ends[:1], seams, ends[1:]])
    hours = _shares(dock, seams, None)
    idle = hours.sum(axis=0) == 0
    nearest = np.searchsorted(seams[1:-1], dock.crews.opens)
    hours[nearest[idle[dock.crews.crew]], dock.crews.crew[idle[dock.crews.crew]]] = 1
    hours[0, hours.sum(axis=0) == 0] = 1  # a shift whose breaks fill it
    shares = np.cumsum(PARTS.hourly_share * hours + (_shares(dock, seams, prices) if prices else 0), axis=0)
    wages = np.diff(np.floor(shares / shares[-1] * whole.choice.wage).astype(np.int64), axis=0, prepend=0)
    parts = []
    for jobs, wage, own_hours in zip(groups, wages, hours, strict=True):
        choice = whole.choice._replace(wage=wage)
        bound = int(dock.costs(dock.best_start[jobs], jobs).sum() + wage @ choice.least)
        tree = StaffTree(choice, bound, is_priced=True)
        parts.append(Part(whole.jobs[jobs], choice, own_hours * whole.hours, whole.teams, whole.start[jobs], tree))
    return parts
