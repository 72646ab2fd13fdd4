"""This module splits a long day into sections that are priced one by one (a decomposition in time).

Each section is priced as if it had the dock to itself, which can only cost less, so their bounds add up to a true one.
Neighbours are later priced again as one section, which wins back what the cuts between them lost.
"""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ..dock.dock import Dock
from ..dock.linear_bound import LinearBound
from ..dock.plans.lulls import busy_jobs, quiet_places, times_taken
from ..dock.staff import StaffRange
from ..kernels.arrays import Ints
from .multigrid import Multigrid
from .tuning import SECTIONS
from .wage_shares import together


@dataclass(eq=False)
class Section:
    jobs: Ints
    linear_bound: LinearBound  # the best so far
    multigrid: Multigrid | None = None
    work: float = 0.0  # spent on its prices
    lost_work: float = 0.0  # on a relaxation that was not kept: the next task must do it again before it gains
    is_converged: bool = False
    slot: tuple[int, int] | None = None  # where its linear bound is kept for other staffs
    proven: int = 0  # by the prices or in any other way, for this staff only
    gap: int = 0  # its cost less that, as last measured
    staffs: StaffRange | None = None  # if the dock may hire, with its share of the wages, which its bounds include

    def priced_bound(self, dock: Dock) -> float:
        return self.linear_bound.at(dock, self.staffs)

    def alone(self, dock: Dock) -> Dock:
        return dock.subset(self.jobs).hiring_among(self.staffs)

    def cost(self, dock: Dock, start: Ints) -> int:
        """Return what its jobs cost at these starts, with its share of the dock's wages."""
        wages = int(self.staffs.wage @ dock.crew_sizes) if self.staffs else 0
        return dock.cost_of(start, self.jobs) + wages


def _long_gaps(dock: Dock, opens: Ints, closes: Ints) -> list[int]:
    """Return where the long idle gaps are, as places in start order, between 0 and the count of jobs."""
    next_opening = np.minimum.accumulate(opens[::-1])[::-1]
    last_closing = np.maximum.accumulate(closes)
    gaps = next_opening[1:] - last_closing[:-1]
    long = np.flatnonzero(gaps > SECTIONS.long_gap * dock.typical_duration)
    longest = long[np.argsort(-gaps[long])[: SECTIONS.most_gaps]]
    return [0, *sorted((longest + 1).tolist()), len(opens)]


def _unpriced(dock: Dock, jobs: Ints) -> Section:
    alone = dock.costs(dock.best_start[jobs], jobs).astype(float)
    return Section(jobs, LinearBound.safely(alone, np.zeros(len(dock.crew_sizes))))


def usual_size(dock: Dock, threads: int) -> int:
    least, usual = SECTIONS.hiring_jobs if dock.hiring else (SECTIONS.least_jobs, SECTIONS.usual_jobs)
    return max(min(len(dock) // threads, usual), least, len(dock) // SECTIONS.most_first)


def split(dock: Dock, start: Ints, size: int, jobs: Ints | None = None) -> list[Section]:
    """Cut at long idle gaps, and otherwise where the fewest jobs are waiting or running, but not in a backlog."""
    order = np.argsort(start) if jobs is None else jobs[np.argsort(start[jobs])]
    times = start[order]
    _, closes = times_taken(dock, start, order)
    busy = busy_jobs(dock, start, order)
    most_busy = SECTIONS.most_busy * sum(dock.teams)
    size = max(size, SECTIONS.least_jobs_a_team * sum(dock.teams))
    sections = []
    for first, last in pairwise(_long_gaps(dock, np.minimum(times, dock.best_start[order]), closes)):
        cuts = [place for place in quiet_places(busy, first, last, size, size) if busy[place] <= most_busy]
        sections += [_unpriced(dock, np.sort(order[low:high])) for low, high in pairwise([first, *cuts, last])]
    return sections


def _as_one(parts: list[Section]) -> Section:
    if len(parts) == 1:
        return parts[0]
    return Section(
        np.sort(np.concatenate([part.jobs for part in parts])),
        LinearBound.total([part.linear_bound for part in parts]),
        work=sum(part.work for part in parts),
        proven=sum(part.proven for part in parts),
        staffs=together([part.staffs for part in parts]),
    )


def joined(dock: Dock, start: Ints, sections: list[Section]) -> list[Section]:
    """Return a few neighbours at a time as one new section, unless the dock is idle between them."""
    groups: list[list[Section]] = []
    idle_from = -math.inf
    # A section that may hire finds the teams of its neighbours' shifts free, however idle the dock is between them.
    reach = dock.typical_duration * (SECTIONS.long_gap if dock.hiring else 1) + dock.transfer
    for section in sections:
        opens, closes = times_taken(dock, start, section.jobs)
        group = groups[-1] if opens.min() < idle_from + reach else []
        fits = len(section.jobs) + sum(len(one.jobs) for one in group) <= SECTIONS.most_jobs
        if group and fits and len(group) < SECTIONS.most_joined:
            group.append(section)
        else:
            groups.append([section])
        idle_from = max(idle_from, closes.max())
    return list(map(_as_one, groups))
