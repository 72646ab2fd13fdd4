"""An instance as a dock."""

from bisect import bisect_right
from collections import defaultdict
from dataclasses import replace

import numpy as np

from .._kernels.arrays import Ints
from .._kernels.board.state import NONE
from .._kernels.duty import NEVER
from .._model.instance import Instance, horizon, side_counts
from .._model.jobs import SIDES
from .crews import Breaks, Crews, crews_with, merged
from .dock import Dock, Pool, Teams
from .rules import fitted

_MANY_BREAK_NODES = 50_000  # about 20 MB on a board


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
    alike[merged(common)] = [team for team in range(1, count + 1) if team not in own]
    for team, stretches in own.items():
        alike[merged(common + stretches)].append(team)
    return [Pool(side, np.array(sorted(teams)), breaks) for breaks, teams in alike.items() if teams]


def _shift_crews(instance: Instance) -> Crews:
    last, hours = max(shift.end for shift in instance.shifts), []
    for side in SIDES:
        common = merged((pause.start, pause.end) for pause in instance.breaks if pause.side in (None, side))
        ends = [end for _, end in common]
        for shift in instance.shifts:
            end = NEVER if shift.end == last else shift.end
            near = common[bisect_right(ends, shift.start) : bisect_right(ends, end) + 1]
            away = [(-NEVER, shift.start), (end, NEVER), *near, *((pause.start, pause.end) for pause in shift.breaks)]
            hours.append(merged(away))
    return crews_with([side for side in (0, 1) for _ in instance.shifts], hours)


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
    shifts = _shift_crews(instance) if instance.shifts else None
    if shifts:
        lanes = [np.arange(1, count + 1) for count in teams]
        pools = tuple(Pool(side, numbers, ()) for side, numbers in enumerate(lanes) if len(numbers))
    ideal = instance.due - instance.duration
    # Before the first due time or break, idling gains nothing, so a distant release does not widen the day.
    first_event = min(
        [int(ideal.min()), *(pause.start for pause in instance.breaks), *(shift.start for shift in instance.shifts)]
    )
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
        shifts=shifts,
    ).tightened()


def pools_of(pools: tuple[Pool, ...], inbound_count: int, team: Ints) -> Ints:
    """The pool of each job's team; NONE for a team that is in no pool."""
    found, side = np.full(len(team), NONE), np.arange(len(team)) >= inbound_count
    for index, pool in enumerate(pools):
        found[(side == pool.side) & np.isin(team, pool.teams)] = index
    return found


def within_reach(dock: Dock) -> Dock:
    """Without the teams and breaks that no best plan can use. Each lane of a board holds every break of its pool."""
    if dock.has_own_breaks or sum(dock.teams) * max(len(pool.breaks) for pool in dock.pools) < _MANY_BREAK_NODES:
        return dock
    start = fitted(dock, dock.best_start, np.argsort(dock.best_start, kind="stable"))
    if start is None:
        return dock
    first, last = dock.affordable_windows(int(dock.costs(start).sum()) - dock.plain_bound)
    teams = []
    for side in (0, 1):
        opens, closes = np.sort(first[dock.side == side]), np.sort((last + dock.duration)[dock.side == side])
        at_once = np.arange(1, len(opens) + 1) - np.searchsorted(closes, opens, "right")
        teams.append(min(dock.teams[side], int(at_once.max(initial=0))))
    end = int((last + dock.duration).max())
    pools = tuple(pool._replace(breaks=tuple(one for one in pool.breaks if one[0] < end)) for pool in dock.pools)
    latest = np.minimum(dock.latest, end - dock.duration)
    return replace(dock, teams=(teams[0], teams[1]), pools=pools, latest=latest).tightened()
