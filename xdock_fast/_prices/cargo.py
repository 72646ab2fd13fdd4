"""A bound from whole cargoes, for a wave in which the prices unload a tenth of every trailer and prove nothing.

In any plan, the trucks that are ready by some time have all their sources unloaded, and the inbound teams need time
for that much work. So the cheapest order of completing cargoes bounds the tardiness. It stays true when trucks, links
or the outbound teams are left out, and it is worked out in integers.
"""

from typing import NamedTuple

import numpy as np

from .._dock.dock import Dock
from .._dock.unloading import Unloading
from .._kernels.arrays import Ints, blank
from .._kernels.board.state import NONE
from .._kernels.cargo_order import (
    MOST_TRUCKS,
    RESIDUES,
    Frontier,
    Progress,
    Remainder,
    Trucks,
    fill_table,
    search_orders,
)
from .._kernels.duty import Duty
from .._moves.worker import Worker

NANOSECONDS_A_SLOT = 200
_MOST_TIMES = 20_000  # in the table of when each amount of work is ready
_SLICE = 2_000_000  # looks at a truck or a source between two looks at the clock


class CargoBound(NamedTuple):
    extra_cost: int  # beyond what each job costs alone
    is_final: bool  # more effort would prove no more


def _most_at_risk(wave: Dock, duty: Duty) -> Ints:
    """The trucks that could wait for cargo past their time, those first that have most to lose and much to wait for."""
    unloading = Unloading(wave, np.unique(wave.source), duty)
    all_ready = unloading.whole_time_for(np.array([unloading.work])) + wave.transfer
    at_stake = wave.late_rate * np.maximum(all_ready - np.maximum(wave.ideal, wave.earliest), 0).astype(float)
    risk = at_stake * np.sqrt(np.bincount(wave.target, wave.duration[wave.source], len(wave)))
    return np.argsort(-risk, kind="stable")[: min(np.count_nonzero(risk), MOST_TRUCKS)]


def _trucks(wave: Dock, chosen: Ints, duty: Duty) -> Trucks:
    bit = np.zeros(len(wave), dtype=np.int64)
    bit[chosen] = 1 << np.arange(len(chosen))
    needed_by = np.zeros(len(wave), dtype=np.int64)
    np.bitwise_or.at(needed_by, wave.source, bit[wave.target])
    sources = np.flatnonzero(needed_by)
    unloading = Unloading(wave, sources, duty)
    work_step = unloading.work // _MOST_TIMES + 1
    ready_by = unloading.whole_time_for(np.arange(0, unloading.work + 1, work_step)) + wave.transfer
    # Sources that the same trucks need count as one.
    sets, kind = np.unique(needed_by[sources], return_inverse=True)
    work = np.zeros(len(sets), dtype=np.int64)
    np.add.at(work, kind, wave.duration[sources])
    due = np.maximum(wave.ideal, wave.earliest)[chosen]
    return Trucks(due, wave.late_rate[chosen], sets, work, ready_by, work_step)


def _least_costs(trucks: Trucks, count: int, worker: Worker) -> Ints | None:
    """For each set of the first so many trucks. None if the run stops first."""
    only_theirs = np.zeros(1 << count, dtype=np.int64)  # the work that none of the first but a set's own trucks need
    np.add.at(only_theirs, trucks.needed_by & ((1 << count) - 1), trucks.work)
    for truck in range(count):
        halves = only_theirs.reshape(-1, 2, 1 << truck)
        halves[:, 1] += halves[:, 0]
    table = only_theirs[-1] - only_theirs[::-1]
    sets_at_once = _SLICE // count
    for first in range(0, len(table), sets_at_once):
        if worker.must_stop():
            return None
        fill_table(trucks, table, first, min(first + sets_at_once, len(table)))
    return table


def cargo_bound(dock: Dock, jobs: Ints, effort: int, worker: Worker) -> CargoBound:
    """For these jobs, as if they had the dock to themselves. Time and memory grow as two to the power of `effort`."""
    wave, duty = dock.subset(jobs[dock.home_pool[jobs] == NONE]), dock.free_duties[0]
    if not len(wave.source) or not len(chosen := _most_at_risk(wave, duty)):
        return CargoBound(0, is_final=True)
    trucks, tabled = _trucks(wave, chosen, duty), min(len(chosen), effort - 1)
    table = _least_costs(trucks, tabled, worker)
    worker.work += NANOSECONDS_A_SLOT * len(chosen) * 2**tabled / MOST_TRUCKS
    if table is None or tabled == len(chosen):
        return CargoBound(0 if table is None else int(table[-1]), is_final=table is not None)
    slots = 1 << effort
    dearest = int(trucks.late_rate @ np.maximum(trucks.ready_by[-1] - trucks.due, 0))
    cost_step = dearest * slots // 2**62 + 1  # so that a heap entry fits an integer
    heap = np.empty(slots * 3 // 4, dtype=np.int64)  # also caps the hash table's load
    frontier = Frontier(table, blank(Remainder, slots), heap, cost_step, np.zeros(RESIDUES, np.int64), blank(Progress))
    while search_orders(trucks, frontier, _SLICE // 40 // len(trucks.work) + 1) and not worker.must_stop():
        pass
    worker.work += NANOSECONDS_A_SLOT * int(frontier.progress[0].stored)
    lowest, slot = divmod(int(heap[0]), slots)
    is_solved = bool(~frontier.remainders[slot].trucks < len(table))
    return CargoBound(max(lowest * cost_step, int(table[-1])), is_solved)
