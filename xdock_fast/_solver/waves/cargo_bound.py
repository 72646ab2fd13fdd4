"""Whole cargoes give a bound for a wave in which the prices unload a tenth of every trailer and prove nothing.

In any plan, the trucks that are ready by some time have all their sources unloaded, and the inbound teams need time
for that much work. So the cheapest order of completing cargoes bounds the tardiness. It stays true when trucks, links
or the outbound teams are left out, and it is worked out in integers.
"""

from typing import NamedTuple

import numpy as np

from ..._model.costs import Curves, late_cost
from ..dock.dock import Dock
from ..kernels.arrays import Ints, blank
from ..kernels.board.state import NONE
from ..kernels.bounds.cargo_order import (
    MOST_TRUCKS,
    RESIDUES,
    AStar,
    Cargoes,
    Fill,
    Remainder,
    Truck,
    fill_table,
    search_orders,
)
from ..kernels.cost import set_curves
from ..kernels.duty import Duty
from ..kernels.infinity import UNLIMITED
from ..running.task import TaskContext
from ..work import WORK, count
from .unloading import Unloading

_LOOKS_A_SOURCE = 40  # in one expansion, with its hashing
_MOST_TIMES = 20_000  # in the table of when each amount of work is ready, which then stays in the cache
_SLICE = 2_000_000  # looks at a truck or a source between two looks at the clock


class CargoBound(NamedTuple):
    extra_cost: int  # beyond what each job costs alone
    is_final: bool  # more effort would prove no more


def _beyond_best(wave: Dock) -> Curves:
    """Return curves whose late cost is at most what a start adds to the job's best cost.

    They begin to rise where the real ones can only rise, and leave out a miss that has happened by then.
    """
    curves = wave.curves
    ideal = np.maximum(curves.ideal, wave.earliest)
    return curves._replace(ideal=ideal, miss_cost=np.where(curves.last_call >= ideal, curves.miss_cost, 0))


def _most_at_risk(wave: Dock, duty: Duty) -> Ints:
    """List the trucks that cargo could make late, those first that have most to lose and much to wait for."""
    unloading = Unloading(wave, np.unique(wave.source), duty)
    all_ready = unloading.whole_time_for(np.array([unloading.work])) + wave.transfer
    at_stake = late_cost(_beyond_best(wave), all_ready.astype(float))
    risk = at_stake * np.sqrt(np.bincount(wave.target, wave.duration[wave.source], len(wave)))
    return np.argsort(-risk, kind="stable")[: min(np.count_nonzero(risk), MOST_TRUCKS)]


def _cargoes(wave: Dock, chosen: Ints, duty: Duty) -> Cargoes:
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
    trucks = blank(Truck, len(chosen))
    set_curves(trucks, _beyond_best(wave).of(chosen))
    return Cargoes(trucks, sets, work, ready_by, work_step)


def _least_costs(cargoes: Cargoes, trucks: int, context: TaskContext) -> Ints | None:
    """Return the least cost of each set of the first so many trucks, or None if the run stops first."""
    only_theirs = np.zeros(1 << trucks, dtype=np.int64)  # the work that none of the first but a set's own trucks need
    np.add.at(only_theirs, cargoes.needed_by & ((1 << trucks) - 1), cargoes.work)
    for truck in range(trucks):  # each set gains what its subsets have
        halves = only_theirs.reshape(-1, 2, 1 << truck)
        halves[:, 1] += halves[:, 0]
    table = only_theirs[-1] - only_theirs[::-1]  # a set needs all the work but what only the others need
    sets_at_once = _SLICE // trucks
    for first in range(0, len(table), sets_at_once):
        if context.must_stop():
            return None
        end = min(first + sets_at_once, len(table))
        fill_table(cargoes, table, first, end)
        count(WORK.cargo_entry, trucks * (end - first))
    return table


def _searched(cargoes: Cargoes, table: Ints, slots: int, context: TaskContext) -> CargoBound:
    """Search by A* with room for so many nodes.

    Its lowest open node bounds every order, and so does the table's last set.
    """
    dearest = int(late_cost(cargoes.trucks.view(np.recarray), cargoes.ready_by[-1]).sum())
    cost_step = dearest * slots // UNLIMITED + 1  # so that a heap entry fits an integer
    heap = np.empty(slots * 3 // 4, dtype=np.int64)  # also caps the hash table's load
    search = AStar(table, blank(Remainder, slots), heap, cost_step, np.zeros(RESIDUES, np.int64), blank(Fill))
    expansions = _SLICE // _LOOKS_A_SOURCE // len(cargoes.work) + 1
    while search_orders(cargoes, search, expansions) and not context.must_stop():
        pass
    count(WORK.cargo_set, int(search.fill[0].stored))
    lowest, slot = divmod(int(heap[0]), slots)
    is_solved = bool(~search.remainders[slot].trucks < len(table))
    return CargoBound(max(lowest * cost_step, int(table[-1])), is_solved)


def cargo_bound(dock: Dock, jobs: Ints, effort: int, context: TaskContext) -> CargoBound:
    """Bound these jobs as if they had the dock to themselves. Time and memory grow as two to the power of `effort`.

    It counts only what is added past each truck's best start, so it adds to the plain bound. It needs no margin but
    that of `whole_time_for`, since all else is in integers and rounds down.
    """
    wave = dock.subset(jobs[dock.home_pool[jobs] == NONE])
    if not len(wave.source):
        return CargoBound(0, is_final=True)
    duty = dock.free_duties[0]
    chosen = _most_at_risk(wave, duty)
    if not len(chosen):
        return CargoBound(0, is_final=True)
    cargoes = _cargoes(wave, chosen, duty)
    tabled = min(len(chosen), effort - 1)
    table = _least_costs(cargoes, tabled, context)
    if table is None:
        return CargoBound(0, is_final=False)
    if tabled == len(chosen):
        return CargoBound(int(table[-1]), is_final=True)
    return _searched(cargoes, table, 1 << effort, context)
