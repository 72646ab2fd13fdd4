"""This module holds the problem as the engine sees it, whole or an excerpt."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._model.costs import Curves, late_cost
from ..kernels.arrays import Flags, Floats, Ints, Structs, blank
from ..kernels.board.state import NONE
from ..kernels.duty import Crossing, Duty
from ..kernels.groups import find_links, list_links
from ..kernels.infinity import NEVER
from .crews import Breaks, Crews, crews_with, less_work, overlapping, teams_at
from .crossings import crossings_of
from .indexing import concatenated_ranges, places_of_all
from .staff import Staff, StaffRange, Teams
from .staff_rules import StaffRules, Work

_MANY_TEAM_BREAKS = 50_000  # about 20 MB on a board
_SAME_FOR_ANY_STAFF = "side", "crews", "typical_duration", "best_start", "rest", "plain_bound", "by_source", "_links_in"


class Plan(NamedTuple):
    """It holds starts and pools. Teams in a pool are interchangeable, so they are dealt out only at the end."""

    start: Ints
    pool: Ints
    cost: int  # without wages
    staff: Staff = ()  # with shifts, the one that it is for

    def of(self, jobs: Ints, cost: int = 0) -> "Plan":
        """Return the plan for only these jobs."""
        return Plan(self.start[jobs], self.pool[jobs], cost, self.staff)


class WarmStart(NamedTuple):
    """It says where another plan has each job. It need not fit this dock."""

    start: Ints
    pool: Ints


class LinkLists(NamedTuple):
    """It holds each job's sources or targets, end to end."""

    first: Ints  # each job's first entry, and one past the last
    jobs: Ints
    links: Ints  # the link behind each entry


class Pool(NamedTuple):
    """It holds the teams of one side that have the same breaks."""

    side: int
    teams: Ints  # their numbers, ascending
    breaks: Breaks  # ascending and disjoint


@dataclass(frozen=True, eq=False)
class Dock:
    """Each array has an entry for each job, inbound first, except for the two of the links."""

    inbound_count: int
    duration: Ints
    earliest: Ints  # with `latest`, the window for its start
    latest: Ints
    curves: Curves
    home_pool: Ints  # NONE unless the job is pinned
    position: Ints  # in the instance; NONE for a filler
    source: Ints  # with `target`, the links, ordered by target
    target: Ints
    transfer: int
    pools: tuple[Pool, ...]  # inbound first
    teams: Teams  # teams 1 to this many are hired; with shifts, the lanes
    shifts: Crews | None = None  # then each side is one pool, whose breaks are in these hours
    shift_teams: Staff = ()
    hiring: StaffRules | None = None  # if a plan may have another staff for the shifts, and pays its wages

    def __len__(self) -> int:
        return len(self.duration)

    @cached_property
    def side(self) -> Ints:
        return (np.arange(len(self)) >= self.inbound_count).astype(np.int64)

    @property
    def sides_with_jobs(self) -> list[int]:
        return sorted({int(self.side[0]), int(self.side[-1])})

    def jobs_of(self, side: int) -> slice:
        return slice(self.inbound_count, len(self)) if side else slice(0, self.inbound_count)

    @cached_property
    def pool_sizes(self) -> Ints:
        return self._pool_sizes_of(self.teams)

    def pool_of_side(self) -> Ints:
        """Return each job's pool, where each side that has jobs is one."""
        return self.side * (len(self.pools) - 1)

    def _pool_sizes_of(self, teams: Staff | Ints) -> Ints:
        return np.array([pool.teams.searchsorted(teams[pool.side], "right") for pool in self.pools])

    def crew_sizes_of(self, staff: Staff | Ints) -> Ints:
        return np.array(staff) if self.shifts else self._pool_sizes_of(staff)

    @property
    def staff(self) -> Staff:
        return self.shift_teams if self.shifts else self.teams

    @cached_property
    def crews(self) -> Crews:
        if self.shifts:
            return self.shifts
        pools = crews_with([pool.side for pool in self.pools], [pool.breaks for pool in self.pools])
        return pools._replace(hand_over=False)

    @cached_property
    def crew_sizes(self) -> Ints:
        return self.crew_sizes_of(self.staff)

    @cached_property
    def _duties(self) -> list[Duty]:
        duties = []
        for side, lanes in enumerate(self.teams):
            hired = self.crews.duty(side, self.crew_sizes)
            duties.append(Duty(hired.begins, np.minimum(hired.teams, lanes)))
        return duties

    def duty(self, side: int) -> Duty:
        """Return the teams on duty, up to the side's lanes."""
        return self._duties[side]

    def pool_duty(self, number: int) -> Duty:
        """Return the teams of one pool that are on duty."""
        pool = self.pools[number]
        if self.shifts:
            return self.duty(pool.side)
        return crews_with([pool.side], [pool.breaks]).duty(pool.side, self.pool_sizes[number:])

    def _free_duty(self, side: int) -> Duty:
        pinned = (self.home_pool != NONE) & (self.side == side)
        if not pinned.any():
            return self.duty(side)
        return less_work(self.duty(side), self.earliest[pinned], self.earliest[pinned] + self.duration[pinned])

    @cached_property
    def free_duties(self) -> tuple[Duty, Duty]:
        """Return each side's duty, less the teams that pinned jobs take."""
        return self._free_duty(0), self._free_duty(1)

    def _free_crossings(self, side: int) -> Structs[Crossing]:
        if self.crews.hand_over or np.count_nonzero(self.crews.side == side) < 2:
            return blank(Crossing, 0)  # the duty says it all
        found = crossings_of(self.crews, side, int(self.duration.max())).packed(self.crew_sizes)
        found = found[found["before"] <= found["after"]]
        pinned = (self.home_pool != NONE) & (self.side == side)
        start = self.earliest[pinned, None]
        is_crossing = (start < found["before"]) & (start + self.duration[pinned, None] > found["after"])
        found["teams"] -= is_crossing.sum(axis=0)
        return found

    @cached_property
    def free_crossings(self) -> tuple[Structs[Crossing], Structs[Crossing]]:
        """Return the crossings between the breaks of different teams, less the teams that pinned jobs take."""
        return self._free_crossings(0), self._free_crossings(1)

    @cached_property
    def typical_duration(self) -> int:
        return max(1, int(self.duration.mean()))

    @cached_property
    def best_start(self) -> Ints:
        """Return where each job would start if it were alone."""
        return self.curves.cheapest(self.earliest, self.latest)

    @cached_property
    def rest(self) -> Ints:
        """Return where each job drifts to: its best start, or its earliest if earliness is free."""
        return np.where(self.curves.early_rate > 0, self.best_start, self.earliest)

    @cached_property
    def delay_rate(self) -> Floats:
        """Return about what a unit of delay costs each job, as a scale for heuristics.

        A miss is spread over a duration.
        """
        return self.curves.late_rate + self.curves.miss_cost / self.typical_duration

    @cached_property
    def by_source(self) -> tuple[Ints, Ints]:
        """Return the links in the order of their sources, and those sources."""
        order = np.argsort(self.source, kind="stable")
        return order, self.source[order]

    @cached_property
    def _links_in(self) -> tuple[Ints, Ints]:
        """Return the first link into each job, with one past the last; and how many lead into each."""
        counts = np.bincount(self.target, minlength=len(self))
        return np.concatenate([[0], counts.cumsum()]), counts

    def link_lists(self) -> LinkLists:
        first = np.zeros(len(self) + 1, np.int64)
        jobs, links = np.empty((2, 2 * len(self.source)), np.int64)
        list_links(self.source, self.target, first, jobs, links)
        return LinkLists(first, jobs, links)

    def lag(self, links: Ints | slice = slice(None)) -> Ints:
        """Return, for each link, the least time from its source's start to its target's."""
        return self.duration[self.source[links]] + self.transfer

    def cargo_ready(self, start: NDArray[Any], links: Ints | slice = slice(None)) -> NDArray[Any]:
        """Return, for each link, the first start that its source allows its target."""
        return start[self.source[links]] + self.lag(links)

    def cargo_needed(self, start: Ints, links: Ints | slice = slice(None)) -> Ints:
        """Return, for each link, the last start that its target allows its source."""
        return start[self.target[links]] - self.lag(links)

    def after_sources(self, start: Ints) -> Ints:
        """Return these starts, with each target put off until its cargo is ready."""
        later = start.copy()
        np.maximum.at(later, self.target, self.cargo_ready(start))
        return later

    def before_targets(self, start: Ints) -> Ints:
        """Return these starts, with each source brought forward until none of its targets waits for it."""
        earlier = start.copy()
        np.minimum.at(earlier, self.source, self.cargo_needed(start))
        return earlier

    def links_into(self, jobs: Ints) -> Ints:
        first, counts = self._links_in
        return concatenated_ranges(first[jobs], counts[jobs])

    def links_out_of(self, jobs: Ints) -> Ints:
        order, sources = self.by_source
        return order[places_of_all(sources, jobs)]

    @cached_property
    def plain_bound(self) -> int:
        """Return what the jobs cost at their best starts.

        No plan does better for any job, and it is all in integers.
        """
        return int(self.costs(self.best_start).sum())

    def costs(self, start: Ints, jobs: Ints | slice = slice(None)) -> Ints:
        return self.curves.of(jobs).at(start)

    def cost_of(self, start: Ints, jobs: Ints) -> int:
        """Return what these jobs cost together. `start` has every job's."""
        return int(self.costs(start[jobs], jobs).sum())

    def late_costs(self, start: Ints) -> Ints:
        """Return the part of each job's cost that comes from being late or missing its last call."""
        return late_cost(self.curves, start)

    def plan(self, start: Ints, pool: Ints) -> Plan:
        return Plan(start, pool, int(self.costs(start).sum()), self.shift_teams)

    def work(self, start: Ints, jobs: Ints | Flags | slice = slice(None)) -> Work:
        return Work(self.side[jobs], start[jobs], start[jobs] + self.duration[jobs])

    def total(self, plan: Plan) -> int:
        """Return a plan's cost with its wages, of which it pays none unless it may hire."""
        return plan.cost + (self.hiring.wages(plan.staff) if self.hiring else 0)

    @property
    def staffs(self) -> StaffRange | None:
        return self.hiring.staffs if self.hiring else None

    def trimmed(self, plan: Plan) -> Plan:
        """Return the plan without the teams that it leaves idle, if it may let them go."""
        return plan._replace(staff=self.hiring.trimmed(plan.staff, self.work(plan.start))) if self.hiring else plan

    def staffed(self, staff: Staff) -> "Dock":
        if self.shifts:
            inbound, outbound = (int(self.shifts.duty(side, np.array(staff)).teams.max()) for side in (0, 1))
            useful = [sum(len(pool.teams) for pool in self.pools if pool.side == side) for side in (0, 1)]
            dock = replace(self, teams=(min(inbound, useful[0]), min(outbound, useful[1])), shift_teams=staff)
        else:
            dock = replace(self, teams=(staff[0], staff[1]))
        # On a long day, working these out again would take longer than a task.
        vars(dock).update((name, vars(self)[name]) for name in _SAME_FOR_ANY_STAFF if name in vars(self))
        return dock

    def staffed_near(self, wanted: Floats | Ints | Staff) -> "Dock":
        """Return the dock with counts near these, as far as it may hire them."""
        staff = self.hiring and self.hiring.near(np.asarray(wanted))
        return self.staffed(staff) if staff and staff != self.staff else self

    def fully_staffed(self) -> "Dock":
        """Return the dock with all the teams that a plan may hire. What bounds its cost bounds that of any staff."""
        return self.staffed(tuple(self.hiring.staffs.most.tolist())) if self.hiring else self

    def hiring_among(self, staffs: StaffRange | None) -> "Dock":
        """Return the dock with another range or other wages. One that does not hire has neither."""
        return replace(self, hiring=self.hiring.narrowed(staffs)) if self.hiring and staffs else self

    def subset(self, jobs: Ints) -> "Dock":
        """Return these jobs (ascending) alone, with the links among them."""
        if len(jobs) == len(self):
            return self
        first, counts = self._links_in
        source, target = np.empty((2, counts[jobs].sum()), dtype=np.int64)
        links = find_links(self.source, first, jobs, source, target)
        columns = ("duration", "earliest", "latest", "home_pool", "position")
        return replace(
            self,
            inbound_count=int(np.searchsorted(jobs, self.inbound_count)),
            curves=self.curves.of(jobs),
            source=source[:links],
            target=target[:links],
            **{name: getattr(self, name)[jobs] for name in columns},
        )

    def tightened(self) -> "Dock":
        """Cut each window to what the windows of linked jobs allow."""
        return replace(self, earliest=self.after_sources(self.earliest), latest=self.before_targets(self.latest))

    def closing_at(self, closes: int) -> "Dock":
        """Hold every job to end by then, and drop the later breaks. No job's best start may be cut off."""
        pools = tuple(pool._replace(breaks=overlapping(pool.breaks, -NEVER, closes)) for pool in self.pools)
        return replace(self, pools=pools, latest=np.minimum(self.latest, closes - self.duration)).tightened()

    def unlinked(self) -> "Dock":
        return replace(self, source=self.source[:0], target=self.target[:0])

    def pinned(self, jobs: Ints | Flags, plan: Plan) -> "Dock":
        """Return the dock with these jobs held where the plan has them."""
        earliest = self.earliest.copy()
        latest = self.latest.copy()
        home_pool = self.home_pool.copy()
        earliest[jobs] = latest[jobs] = plan.start[jobs]
        home_pool[jobs] = plan.pool[jobs]
        return replace(self, earliest=earliest, latest=latest, home_pool=home_pool).tightened()

    def narrowed(self, earliest: Ints, latest: Ints) -> "Dock | None":
        """Return the dock with these windows, cut to what the links allow, or None if one is then empty."""
        dock = replace(self, earliest=earliest, latest=latest).tightened()
        return dock if np.all(dock.earliest <= dock.latest) else None

    def is_overbooked(self, earliest: Ints, latest: Ints) -> bool:
        """Tell whether more jobs must overlap, wherever in these windows they start, than teams are on duty.

        A job surely runs from its latest start to its earliest end (its compulsory part).
        """
        first_end = earliest + self.duration
        has_compulsory_part = latest < first_end
        for side, duty in enumerate(self._duties):
            jobs = has_compulsory_part & (self.side == side)
            starts, ends = np.sort(latest[jobs]), np.sort(first_end[jobs])
            times = np.concatenate([starts, duty.begins])
            running = starts.searchsorted(times, "right") - ends.searchsorted(times, "right")
            if (running > teams_at(duty, times)).any():
                return True
        return False

    @property
    def has_own_breaks(self) -> bool:
        """Tell whether some side's teams are not all interchangeable."""
        return len(self.pools) > len({pool.side for pool in self.pools})

    @property
    def has_many_breaks(self) -> bool:
        """Tell whether the breaks would fill a board, on which each lane holds its own."""
        stints = len(self.shifts.crew) if self.shifts else max(len(pool.breaks) for pool in self.pools)
        return sum(self.teams) * stints > _MANY_TEAM_BREAKS

    def affordable_windows(self, slack: int | Ints) -> tuple[Ints, Ints]:
        """Return each job's first and last start that cost at most `slack` more than its best."""
        return self.curves.within(self.costs(self.best_start) + slack, self.earliest, self.latest)


def typical_rate(rates: Floats) -> float:
    """Return the geometric mean of positive rates, so that a few jobs that must not be late do not set the scale."""
    return float(np.exp(np.log(rates).mean()))
