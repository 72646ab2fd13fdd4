"""Splits a long day into sections that are priced one by one.

Each section is priced as if it had the dock to itself, which can only cost less, so their bounds add up to a true one.
Neighbours are later priced again as one section, which wins back what the cuts between them lost.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from .._dock.dock import Dock
from .._dock.linear_bound import LinearBound
from .._kernels.arrays import Ints
from .ladder import Ladder
from .tuning import SECTIONS


@dataclass(eq=False)
class Section:
    jobs: Ints
    linear_bound: LinearBound  # the best so far
    spell: int  # sections with a long idle gap between them are in different spells, and are never joined
    ladder: Ladder | None = None
    work: float = 0.0  # spent on its prices
    is_at_top: bool = False
    slot: tuple[int, int] | None = None  # where its linear bound is kept for other staffs
    proven: int = 0  # in other ways, for this staff only


def _spells(dock: Dock, opens: Ints, closes: Ints) -> list[int]:
    """Where the long idle gaps are, as places in start order, between 0 and the count of jobs."""
    gaps = np.minimum.accumulate(opens[::-1])[::-1][1:] - np.maximum.accumulate(closes)[:-1]
    long = np.flatnonzero(gaps > SECTIONS.long_gap * dock.typical_duration)
    return [0, *sorted((long[np.argsort(-gaps[long])[: SECTIONS.most_gaps]] + 1).tolist()), len(dock)]


def _quiet_places(busy: Ints, first: int, last: int, size: int, most_busy: float) -> list[int]:
    cuts = []
    while last - first > size:
        low, high = first + size // 2, min(first + 3 * size // 2, last - size // 2 + 1)
        first = low + int(busy[low:high].argmin())
        if busy[first] <= most_busy:
            cuts.append(first)
    return cuts


def _unpriced(dock: Dock, jobs: Ints, spell: int) -> Section:
    alone = dock.costs(dock.best_start[jobs], jobs).astype(float)
    return Section(jobs, LinearBound.safely(alone, np.zeros(len(dock.crew_sizes))), spell)


def usual_size(dock: Dock, threads: int) -> int:
    return max(min(len(dock) // threads, SECTIONS.usual_jobs), SECTIONS.least_jobs, len(dock) // SECTIONS.most_first)


def split(dock: Dock, start: Ints, size: int) -> list[Section]:
    """Cuts at long idle gaps, and otherwise where the fewest jobs are waiting or running, but not in a backlog."""
    order = np.argsort(start)
    times, best_start = start[order], dock.best_start[order]
    opens, closes = np.minimum(times, dock.rest[order]), np.maximum(times, best_start) + dock.duration[order]
    busy = np.searchsorted(np.sort(opens), times + dock.typical_duration) - np.searchsorted(np.sort(closes), times)
    size = max(size, SECTIONS.least_jobs_a_team * sum(dock.teams))
    sections = []
    for spell, (first, last) in enumerate(pairwise(_spells(dock, np.minimum(times, best_start), closes))):
        cuts = _quiet_places(busy, first, last, size, SECTIONS.most_busy * sum(dock.teams))
        sections += [_unpriced(dock, np.sort(order[low:high]), spell) for low, high in pairwise([first, *cuts, last])]
    return sections


def regrouped(dock: Dock, sections: list[Section], groups: list[Ints]) -> list[Section]:
    """A new section for each of these groups, which follow each other in time; or one for each spell that it spans."""
    spell_of = np.empty(len(dock), dtype=np.int64)
    for section in sections:
        spell_of[section.jobs] = section.spell
    return [
        _unpriced(dock, jobs[spell_of[jobs] == spell], spell)
        for jobs in groups
        for spell in np.unique(spell_of[jobs]).tolist()
    ]


def joined(sections: list[Section]) -> list[Section]:
    """Runs of neighbours, each as one new section."""
    runs: list[list[Section]] = []
    for section in sections:
        run = runs[-1] if runs else []
        fits = len(section.jobs) + sum(len(one.jobs) for one in run) <= SECTIONS.most_jobs
        if run and fits and len(run) < SECTIONS.most_joined and run[0].spell == section.spell:
            run.append(section)
        else:
            runs.append([section])
    return [
        Section(
            np.sort(np.concatenate([part.jobs for part in run])),
            LinearBound.total([part.linear_bound for part in run]),
            run[0].spell,
            work=sum(part.work for part in run),
            proven=sum(part.proven for part in run),
        )
        if len(run) > 1
        else run[0]
        for run in runs
    ]
