"""Splits a long day into sections that are priced one by one (a decomposition in time).

Each section is priced as if it had the dock to itself, which can only cost less, so their bounds add up to a true one.
Neighbours are later priced again as one section, which wins back what the cuts between them lost.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ..dock.dock import Dock
from ..dock.linear_bound import LinearBound
from ..kernels.arrays import Ints
from .multigrid import Multigrid
from .tuning import SECTIONS


@dataclass(eq=False)
class Section:
    jobs: Ints
    linear_bound: LinearBound  # the best so far
    idle_gaps: int  # long ones before it: sections with one between them are never joined
    multigrid: Multigrid | None = None
    work: float = 0.0  # spent on its prices
    is_converged: bool = False
    slot: tuple[int, int] | None = None  # where its linear bound is kept for other staffs
    proven: int = 0  # in other ways, for this staff only


def _long_gaps(dock: Dock, opens: Ints, closes: Ints) -> list[int]:
    """Where the long idle gaps are, as places in start order, between 0 and the count of jobs."""
    next_opening = np.minimum.accumulate(opens[::-1])[::-1]
    last_closing = np.maximum.accumulate(closes)
    gaps = next_opening[1:] - last_closing[:-1]
    long = np.flatnonzero(gaps > SECTIONS.long_gap * dock.typical_duration)
    longest = long[np.argsort(-gaps[long])[: SECTIONS.most_gaps]]
    return [0, *sorted((longest + 1).tolist()), len(dock)]


def _quiet_places(busy: Ints, first: int, last: int, size: int, most_busy: float) -> list[int]:
    cuts = []
    while last - first > size:
        low, high = first + size // 2, min(first + 3 * size // 2, last - size // 2 + 1)
        first = low + int(busy[low:high].argmin())
        if busy[first] <= most_busy:
            cuts.append(first)
    return cuts


def _unpriced(dock: Dock, jobs: Ints, idle_gaps: int) -> Section:
    alone = dock.costs(dock.best_start[jobs], jobs).astype(float)
    return Section(jobs, LinearBound.safely(alone, np.zeros(len(dock.crew_sizes))), idle_gaps)


def usual_size(dock: Dock, threads: int) -> int:
    return max(min(len(dock) // threads, SECTIONS.usual_jobs), SECTIONS.least_jobs, len(dock) // SECTIONS.most_first)


def split(dock: Dock, start: Ints, size: int) -> list[Section]:
    """Cuts at long idle gaps, and otherwise where the fewest jobs are waiting or running, but not in a backlog."""
    order = np.argsort(start)
    times = start[order]
    best_start = dock.best_start[order]
    opens = np.minimum(times, dock.rest[order])
    closes = np.maximum(times, best_start) + dock.duration[order]
    busy = np.searchsorted(np.sort(opens), times + dock.typical_duration) - np.searchsorted(np.sort(closes), times)
    size = max(size, SECTIONS.least_jobs_a_team * sum(dock.teams))
    sections = []
    for idle_gaps, (first, last) in enumerate(pairwise(_long_gaps(dock, np.minimum(times, best_start), closes))):
        cuts = _quiet_places(busy, first, last, size, SECTIONS.most_busy * sum(dock.teams))
        sections += [
            _unpriced(dock, np.sort(order[low:high]), idle_gaps) for low, high in pairwise([first, *cuts, last])
        ]
    return sections


def regrouped(dock: Dock, sections: list[Section], groups: list[Ints]) -> list[Section]:
    """A new section for each of these groups, which follow each other in time, cut at long idle gaps."""
    idle_gaps_of = np.empty(len(dock), dtype=np.int64)
    for section in sections:
        idle_gaps_of[section.jobs] = section.idle_gaps
    return [
        _unpriced(dock, jobs[idle_gaps_of[jobs] == idle_gaps], idle_gaps)
        for jobs in groups
        for idle_gaps in np.unique(idle_gaps_of[jobs]).tolist()
    ]


def _as_one(parts: list[Section]) -> Section:
    if len(parts) == 1:
        return parts[0]
    return Section(
        np.sort(np.concatenate([part.jobs for part in parts])),
        LinearBound.total([part.linear_bound for part in parts]),
        parts[0].idle_gaps,
        work=sum(part.work for part in parts),
        proven=sum(part.proven for part in parts),
    )


def joined(sections: list[Section]) -> list[Section]:
    """A few neighbours at a time, as one new section."""
    groups: list[list[Section]] = []
    for section in sections:
        group = groups[-1] if groups else []
        fits = len(section.jobs) + sum(len(one.jobs) for one in group) <= SECTIONS.most_jobs
        if group and fits and len(group) < SECTIONS.most_joined and group[0].idle_gaps == section.idle_gaps:
            group.append(section)
        else:
            groups.append([section])
    return list(map(_as_one, groups))
