"""This module holds a staffed dock, made ready to be played through days that vary."""

import math
from functools import cache, cached_property
from statistics import NormalDist

import numpy as np

from ..._model.instance import Instance
from ..._model.past.begun import Past
from ..._model.spread import Spread
from ..dock.dock import Dock, Plan
from ..dock.live.holds import Holds, holds_of
from ..dock.whole import pools_of
from ..kernels.arrays import Flags, Floats, Ints, Structs, blank
from ..kernels.board.state import NONE
from ..kernels.cost import set_curves
from ..kernels.duty import STEADY_STEPS, Duty
from ..kernels.infinity import NEVER
from ..kernels.simulation.simulating import CAUSES, simulate_days
from ..kernels.simulation.sorting import Sortable
from ..kernels.simulation.state import Day, Lateness, PlannedJob, PlayedJob, Policy, Quantiles, Side, Timetable
from ..work import WORK, count

_QUANTILES = 2**13  # they reach 3.8 standard deviations, and fit the processor's cache


@cache
def _normal_quantiles() -> Floats:
    return np.array([NormalDist().inv_cdf((index + 0.5) / _QUANTILES) for index in range(_QUANTILES)])


def quantiles_for(spread: Spread) -> Quantiles:
    """Delays are normal, and stretches lognormal with a mean of 1."""
    normal = _normal_quantiles()
    log_deviation = math.sqrt(math.log(1 + (spread.duration / 100) ** 2))
    stretches = np.exp(log_deviation * normal)
    return Quantiles(np.rint(spread.arrival * normal).astype(np.int64), stretches / stretches.mean())


def sortable(entries: Ints) -> Sortable:
    keys, spare_keys, spare_entries = np.empty((3, len(entries)), dtype=np.int64)
    return Sortable(keys, entries, spare_keys, spare_entries)


def _side(dock: Dock, side: int, pools: Ints, has_begun: Flags) -> Side:
    duties = list(map(dock.pool_duty, pools)) or [dock.duty(side)]
    duty = Duty(*map(np.concatenate, zip(*duties, strict=True)))
    pool_lanes = np.append(0, np.cumsum(dock.pool_sizes[pools]))
    pool_steps = np.cumsum([0, *(len(one.begins) for one in duties)])
    jobs = dock.jobs_of(side)
    is_plain = len(duty.begins) <= STEADY_STEPS and not has_begun[jobs].any()
    return Side(jobs.start, jobs.stop, pool_lanes, pool_steps, duty, is_plain)


def _planned_jobs(day: Dock, past: Past, quantiles: Quantiles) -> Structs[PlannedJob]:
    timing = past.timing
    planned = blank(PlannedJob, len(day))
    planned["release"] = np.where((timing.arrival > past.now) & ~timing.has_begun, timing.arrival, 0)
    planned["earliest"] = np.where(timing.has_begun, past.start, max(0, past.now))
    planned["duration"] = np.where(timing.is_done, timing.end - past.start, day.duration)
    set_curves(planned, day.curves.later_by(day.duration))
    planned["first_source"] = np.searchsorted(day.target, np.arange(len(day)), "left")
    planned["end_sources"] = np.searchsorted(day.target, np.arange(len(day)), "right")
    planned["has_begun"] = timing.has_begun
    planned["is_done"] = timing.is_done
    worked = np.where(timing.is_running, past.now - past.start, 0)
    planned["worked"] = worked
    planned["first_stretch"] = np.searchsorted(quantiles.stretches[:-1], worked / day.duration)
    return planned


class Simulator:
    """`dock` is the whole day, staffed. Its `past` is the same on every day, but for when the running jobs end."""

    def __init__(self, dock: Dock, past: Past, holds: Holds, spread: Spread) -> None:
        self.dock = dock
        self.spread = spread
        self.quantiles = quantiles_for(spread)
        self._has_begun = past.timing.has_begun
        lane = np.ones(len(dock), dtype=np.int64)
        lane[holds.job] = holds.team
        self._begun_pool = np.where(self._has_begun, pools_of(dock.pools, dock.inbound_count, lane), NONE)
        pool_sides = np.array([pool.side for pool in dock.pools])
        self._hired = [np.flatnonzero((pool_sides == side) & (dock.pool_sizes > 0)) for side in (0, 1)]
        inbound, outbound = (_side(dock, side, self._hired[side], self._has_begun) for side in (0, 1))
        self.timetable = Timetable(
            _planned_jobs(dock, past, self.quantiles), dock.source, (inbound, outbound), dock.transfer
        )

    @classmethod
    def before_the_day(cls, instance: Instance, dock: Dock, spread: Spread) -> "Simulator":
        past = Past.none(instance)
        return cls(dock, past, holds_of(past, dock.inbound_count, dock.teams), spread)

    def policy(self, rank: Ints | Floats, not_before: Ints, pool: Ints | None = None) -> Policy:
        """`pool` is that of each job's own team."""
        pool = self._begun_pool if pool is None else np.where(self._has_begun, self._begun_pool, pool)
        as_counted = np.full(len(self.dock.pools) + 1, NONE)  # the last entry is for NONE
        for hired in self._hired:
            as_counted[hired] = np.arange(len(hired))
        return Policy(self._by_side(rank), np.array(not_before, dtype=np.int64), as_counted[pool])

    def _by_side(self, keys: Ints | Floats) -> Ints:
        inbound = self.dock.inbound_count
        return np.append(np.argsort(keys[:inbound], kind="stable"), inbound + np.argsort(keys[inbound:], kind="stable"))

    @cached_property
    def no_plan(self) -> Policy:
        return self.policy(self.timetable.planned["ideal"], np.zeros(len(self.dock), dtype=np.int64))

    def day(self) -> Day:
        """Return a day for one thread's own use."""
        jobs = len(self.dock)
        waiting_tree = np.full(2 << (jobs - 1).bit_length(), NEVER)
        free = np.zeros(max(self.dock.teams) + 1, np.int64)
        return Day(blank(PlayedJob, jobs), sortable(np.arange(jobs)), np.zeros(jobs, np.int64), waiting_tree, free)

    def lateness(self) -> Lateness:
        return Lateness(np.zeros(CAUSES * len(self.dock), dtype=np.int64), np.zeros(len(self.dock)))

    def count_days(self, days: int) -> None:
        """Count the work of playing so many days."""
        count(WORK.played_job, days * len(self.dock))
        if len(self.dock.crews.edges()):
            count(WORK.played_hours, days * len(self.dock))
        count(WORK.played_link, days * len(self.dock.source))

    def costs(self, policy: Policy, seed: int, days: int) -> Floats:
        self.count_days(days)
        costs = np.empty(days)
        simulate_days(self.timetable, policy, self.quantiles, self.day(), seed, 0, costs, self.lateness())
        return costs

    def nominal_day(self, policy: Policy) -> Plan:
        """Return what happens when nothing varies. Work that has begun is in no pool."""
        day = self.day()
        simulate_days(self.timetable, policy, quantiles_for(Spread(0, 0)), day, 0, 0, np.empty(1), self.lateness())
        first_pool = np.where(self.dock.side == 0, 0, len(self._hired[0]))
        pool = np.concatenate(self._hired)[first_pool + day.played["pool"]]
        return self.dock.plan(day.played["start"].copy(), np.where(self._has_begun, NONE, pool))
