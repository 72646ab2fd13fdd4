"""This module turns an instance into a dock."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from ..._model.costs import curves_of
from ..._model.hours import Break, Shift, most_at_once
from ..._model.instance import Instance, horizon, side_counts
from ..._model.jobs import SIDES
from ..kernels.arrays import Ints
from ..kernels.board.state import NONE
from ..kernels.infinity import NEVER
from .crews import Breaks, Crews, crews_with, merged, overlapping
from .dock import Dock, Pool
from .plans.priority_rules import fitted
from .staff import StaffRange, Teams
from .staff_rules import StaffRules

_MOST_DOORS = 2**40  # as good as no limit, and exact as a float in a model
_WHOLE_DAY = crews_with([0, 1], [(), ()])


def _side_pools(breaks: Sequence[Break], side: int, count: int) -> list[Pool]:
    common = []
    own = defaultdict(list)
    for pause in breaks:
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
    return [Pool(side, np.array(sorted(teams)), stretches) for stretches, teams in alike.items() if teams]


def shift_crews(shifts: Sequence[Shift], breaks: Sequence[Break]) -> Crews:
    """`breaks` are those of the whole dock, or of a whole side."""
    last = max(shift.end for shift in shifts)

    @cache
    def times_away(common: Breaks) -> list[Breaks]:
        found = []
        for shift in shifts:
            end = NEVER if shift.end == last else shift.end
            own = ((pause.start, pause.end) for pause in shift.breaks)
            found.append(merged([(-NEVER, shift.start), (end, NEVER), *overlapping(common, shift.start, end), *own]))
        return found

    away = []
    for side in SIDES:
        common = merged((pause.start, pause.end) for pause in breaks if pause.side in (None, side))
        away += times_away(common)
    return crews_with([0] * len(shifts) + [1] * len(shifts), away)


def useful_teams(instance: Instance) -> Teams:
    """Return the most teams that can help: one for each job, beyond those that have breaks of their own."""
    counts = []
    for side, jobs in zip(SIDES, side_counts(instance), strict=True):
        own = {team for pause in instance.breaks if pause.side in (None, side) for team in pause.teams or ()}
        counts.append(jobs + len(own) if jobs else 0)
    return counts[0], counts[1]


def pools_for(instance: Instance, teams: Teams, more_breaks: Sequence[Break] = ()) -> tuple[Pool, ...]:
    """With shifts, each side is one pool of so many lanes."""
    if instance.shifts:
        return tuple(Pool(side, np.arange(1, count + 1), ()) for side, count in enumerate(teams) if count)
    breaks = (*instance.breaks, *more_breaks)
    return (*_side_pools(breaks, 0, teams[0]), *_side_pools(breaks, 1, teams[1]))


def opening_time(instance: Instance) -> int:
    """Before the first due time, last call or break, idling gains nothing, so a distant release is cut off."""
    curves = curves_of(instance)
    events = [int(curves.ideal_from.min()), int(curves.last_call.min())]
    events += [pause.start for pause in instance.breaks]
    events += [shift.start for shift in instance.shifts]
    return max(0, min(events) - int(instance.duration.sum()) - instance.transfer_time)


def whole_dock(instance: Instance, teams: Teams) -> Dock:
    """Return the instance as booked, for up to this many teams."""
    return Dock(
        inbound_count=instance.inbound_count,
        duration=np.array(instance.duration),
        earliest=np.maximum(instance.release, opening_time(instance)),
        latest=horizon(instance) - instance.duration,
        curves=curves_of(instance),
        home_pool=np.full(len(instance), NONE),
        position=np.arange(len(instance)),
        source=np.array(instance.link_source),
        target=np.array(instance.link_target),
        transfer=instance.transfer_time,
        pools=pools_for(instance, teams),
        teams=teams,
        shifts=shift_crews(instance.shifts, instance.breaks) if instance.shifts else None,
    ).tightened()


def staff_rules(
    dock: Dock, staffs: StaffRange, doors: Teams = (NEVER, NEVER), hired_hours: Crews | None = None
) -> StaffRules:
    """Return the rules for these staffs. A side's only last shift needs a team."""
    crews = dock.shifts or _WHOLE_DAY
    hired_hours = hired_hours or crews
    doors = min(doors[0], _MOST_DOORS), min(doors[1], _MOST_DOORS)
    pinned = dock.work(dock.earliest, dock.home_pool != NONE)
    rules = StaffRules(staffs, crews, doors, hired_hours, *hired_hours.spans(), dock.sides_with_jobs, pinned)
    stays_alone = rules.stays & (np.bincount(crews.side, rules.stays, 2)[crews.side] == 1)
    needs_a_team = stays_alone & (staffs.most > 0)
    return rules.narrowed(staffs._replace(least=np.where(needs_a_team, np.maximum(staffs.least, 1), staffs.least)))


def pools_of(pools: tuple[Pool, ...], inbound_count: int, team: Ints) -> Ints:
    """Return the pool of each job's team; NONE for a team that is in no pool."""
    found = np.full(len(team), NONE)
    for side, jobs in enumerate((slice(0, inbound_count), slice(inbound_count, None))):
        own = [(index, pool.teams) for index, pool in enumerate(pools) if pool.side == side]
        highest = max((teams[-1] for _, teams in own), default=0)
        pool_of_team = np.full(highest + 2, NONE)  # the last entry is for all higher teams
        for index, teams in own:
            pool_of_team[teams] = index
        found[jobs] = pool_of_team[team[jobs].clip(0, len(pool_of_team) - 1)]
    return found


def within_reach(dock: Dock, least: Teams) -> Dock:
    """Drop the teams, beyond these, that no best plan can use, if each would bring many breaks onto a board.

    A quick plan's cost limits how far any job of a best plan is from its best start, and so how many overlap.
    """
    if dock.has_own_breaks or dock.shifts or not dock.has_many_breaks:
        return dock
    by_start = np.argsort(dock.best_start, kind="stable")
    start = fitted(dock, dock.best_start, by_start[dock.home_pool[by_start] == NONE])
    if start is None:
        return dock
    slack = int(dock.costs(start).sum()) - dock.plain_bound
    first, last = dock.affordable_windows(slack)
    teams = []
    for side in (0, 1):
        at_once = most_at_once(first[dock.side == side], (last + dock.duration)[dock.side == side])
        teams.append(min(dock.teams[side], max(least[side], at_once)))
    return replace(dock, teams=(teams[0], teams[1]))
