"""The problem as the engine sees it, whole or an excerpt."""

from collections import defaultdict
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .._kernels.board.state import NONE
from .._model.instance import Instance, horizon, side_counts
from .._model.jobs import SIDES
from .._model.values import Ints

Teams = tuple[int, int]
Breaks = tuple[tuple[int, int], ...]


class Plan(NamedTuple):
    """Starts and pools. Teams in a pool are interchangeable, so they are dealt out only at the end."""

    start: Ints
    pool: Ints
    cost: int


class Pool(NamedTuple):
    """The teams of one side that have the same breaks."""

    side: int
    teams: Ints  # their numbers, ascending
    breaks: Breaks  # ascending and disjoint


@dataclass(frozen=True, eq=False)
class Dock:
    inbound_count: int
    duration: Ints
    earliest: Ints
    latest: Ints
    ideal: Ints  # the start that ends a job exactly when due
    early_rate: Ints
    late_rate: Ints
    home_pool: Ints  # NONE unless the job is pinned
    source: Ints  # with `target`, the links, ordered by target
    target: Ints
    transfer: int
    pools: tuple[Pool, ...]  # inbound first
    teams: Teams  # teams 1 to this many are hired

    def __len__(self) -> int:
        return len(self.duration)

    @cached_property
    def side(self) -> Ints:
        return (np.arange(len(self)) >= self.inbound_count).astype(np.int64)

    @cached_property
    def pool_sizes(self) -> Ints:
        return np.array([np.searchsorted(pool.teams, self.teams[pool.side], "right") for pool in self.pools])

    @cached_property
    def typical_duration(self) -> int:
        return max(1, int(self.duration.mean()))

    @cached_property
    def best_start(self) -> Ints:
        """Where each job would start if it were alone."""
        return np.clip(self.ideal, self.earliest, self.latest)

    @cached_property
    def rest(self) -> Ints:
        """Where each job drifts to: its best start, or its earliest if earliness is free."""
        return np.where(self.early_rate > 0, self.best_start, self.earliest)

    @cached_property
    def by_source(self) -> tuple[Ints, Ints]:
        """The links in the order of their sources, and those sources."""
        order = np.argsort(self.source, kind="stable")
        return order, self.source[order]

    def links_into(self, jobs: Ints) -> Ints:
        return _entries(self.target, jobs)

    def links_out_of(self, jobs: Ints) -> Ints:
        return self.by_source[0][_entries(self.by_source[1], jobs)]

    @cached_property
    def plain_bound(self) -> int:
        return int(self.costs(self.best_start).sum())

    def costs(self, start: Ints, jobs: Ints | slice = slice(None)) -> Ints:
        lateness = start - self.ideal[jobs]
        return np.where(lateness > 0, self.late_rate[jobs], -self.early_rate[jobs]) * lateness

    def plan(self, start: Ints, pool: Ints) -> Plan:
        return Plan(start, pool, int(self.costs(start).sum()))

    def staffed(self, teams: Teams) -> "Dock":
        return replace(self, teams=teams)

    def subset(self, jobs: Ints) -> "Dock":
        """These jobs (ascending) alone, with the links among them."""
        if len(jobs) == len(self):
            return self
        links = self.links_into(jobs)
        source = places_in(jobs, self.source[links])
        columns = ("duration", "earliest", "latest", "ideal", "early_rate", "late_rate", "home_pool")
        return replace(
            self,
            inbound_count=int(np.searchsorted(jobs, self.inbound_count)),
            source=source[source != NONE],
            target=np.searchsorted(jobs, self.target[links[source != NONE]]),
            **{name: getattr(self, name)[jobs] for name in columns},
        )

    def tightened(self) -> "Dock":
        """With each window cut to what the windows of linked jobs allow."""
        earliest, latest, lead = self.earliest.copy(), self.latest.copy(), self.duration[self.source] + self.transfer
        np.maximum.at(earliest, self.target, earliest[self.source] + lead)
        np.minimum.at(latest, self.source, latest[self.target] - lead)
        return replace(self, earliest=earliest, latest=latest)


def spread(first: Ints, counts: Ints) -> Ints:
    """The ranges [first, first + count), end to end."""
    return np.arange(counts.sum()) + np.repeat(first - (np.cumsum(counts) - counts), counts)


def _entries(ascending: Ints, values: Ints) -> Ints:
    first = np.searchsorted(ascending, values)
    return spread(first, np.searchsorted(ascending, values, "right") - first)


def places_in(jobs: Ints, wanted: Ints) -> Ints:
    """Where each wanted job is among these (ascending); NONE if it is not."""
    place = np.minimum(np.searchsorted(jobs, wanted), len(jobs) - 1)
    return np.where(jobs[place] == wanted, place, NONE)


def _merged(stretches: list[tuple[int, int]]) -> Breaks:
    merged: list[tuple[int, int]] = []
    for start, end in sorted(stretches):
        if merged and start <= merged[-1][1]:
            merged[-1] = (merged[-1][0], max(end, merged[-1][1]))
        else:
            merged.append((start, end))
    return tuple(merged)


def _side_pools(instance: Instance, side: int, count: int) -> list[Pool]:
    common, own = [], defaultdict(list)
    for pause in instance.breaks:
        if pause.side in (None, SIDES[side]):
            if pause.teams is None:
                common.append((pause.start, pause.end))
            for team in pause.teams or ():
                if team <= count:
                    own[team].append((pause.start, pause.end))
    alike: dict[Breaks, list[int]] = defaultdict(list)
    alike[_merged(common)] = [team for team in range(1, count + 1) if team not in own]
    for team, stretches in own.items():
        alike[_merged(common + stretches)].append(team)
    return [Pool(side, np.array(sorted(teams)), breaks) for breaks, teams in alike.items() if teams]


def useful_teams(instance: Instance) -> Teams:
    """The most teams that can help: one for each job, beyond those that have breaks of their own."""
    counts = []
    for side, jobs in zip(SIDES, side_counts(instance), strict=True):
        own = {team for pause in instance.breaks if pause.side in (None, side) for team in pause.teams or ()}
        counts.append(jobs + len(own) if jobs else 0)
    return counts[0], counts[1]


def whole_dock(instance: Instance, teams: Teams, now: int = 0, started: tuple[Ints, Ints] | None = None) -> Dock:
    """The instance for up to this many teams. `started` has each job's start and team; team 0 if it has not started."""
    pools = (*_side_pools(instance, 0, teams[0]), *_side_pools(instance, 1, teams[1]))
    ideal = instance.due - instance.duration
    # Before the first due time or break, idling gains nothing, so a distant release does not widen the day.
    first_event = min([int(ideal.min()), *(pause.start for pause in instance.breaks)])
    opens = max(now, first_event - int(instance.duration.sum()) - instance.transfer_time)
    earliest = np.maximum(instance.release, opens)
    closes = horizon(instance, now) + (int(instance.duration.max()) if started else 0)
    latest, home_pool = closes - instance.duration, np.full(len(instance), NONE)
    if started:
        start, team = started
        earliest, latest = np.where(team > 0, start, earliest), np.where(team > 0, start, latest)
        home_pool = pools_of(pools, instance.inbound_count, team)
    return Dock(
        inbound_count=instance.inbound_count,
        duration=np.array(instance.duration),
        earliest=earliest,
        latest=latest,
        ideal=ideal,
        early_rate=np.array(instance.earliness_costs),
        late_rate=np.array(instance.tardiness_costs),
        home_pool=home_pool,
        source=np.array(instance.link_source),
        target=np.array(instance.link_target),
        transfer=instance.transfer_time,
        pools=pools,
        teams=teams,
    ).tightened()


def pools_of(pools: tuple[Pool, ...], inbound_count: int, team: Ints) -> Ints:
    """The pool of each job's team; NONE for a team that is in no pool."""
    found, side = np.full(len(team), NONE), np.arange(len(team)) >= inbound_count
    for index, pool in enumerate(pools):
        found[(side == pool.side) & np.isin(team, pool.teams)] = index
    return found


def highest_teams(inbound_count: int, team: Ints) -> Teams:
    return int(team[:inbound_count].max(initial=0)), int(team[inbound_count:].max(initial=0))


def larger(one: Teams, other: Teams) -> Teams:
    return max(one[0], other[0]), max(one[1], other[1])
