"""A day at the dock."""

import copy
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from datetime import datetime
from typing import Any

import numpy as np

from .jobs import SIDES, Jobs, SideColumns
from .values import MAX_JOBS, InputError, Ints, check_keys, frozen, one_of, shown, whole

MAX_COST = 2**61  # leaves int64 room for the difference of two plans' costs
MAX_HORIZON = 2**53


@dataclass(frozen=True)
class Break:
    """A stretch that no job may overlap. `side` and `teams` (numbered from 1) default to all."""

    start: int
    end: int
    side: str | None = None
    teams: tuple[int, ...] | None = None


def read_break(given: Any, number: int) -> Break:
    where = f"break {number}"
    if isinstance(given, Break):
        given = vars(given)
    if not isinstance(given, Mapping):
        raise InputError(f"{where} must be an object with 'start' and 'end', not {shown(given)}")
    check_keys(given, ("start", "end", "side", "teams"), ("start", "end"), where)
    start = whole(given["start"], f"{where}: 'start'")
    end = whole(given["end"], f"{where}: 'end'", start + 1)
    side, teams = given.get("side"), given.get("teams")
    if side is not None:
        one_of(side, SIDES, f"{where}: 'side'")
    if teams is not None:
        if not isinstance(teams, list | tuple) or not teams:
            raise InputError(f"{where}: 'teams' must list at least one team number, not {shown(teams)}")
        teams = tuple(whole(team, f"{where}: a number in 'teams'", 1, MAX_JOBS) for team in teams)
    return Break(start, end, side, teams)


def read_origin(origin: Any) -> str | None:
    if isinstance(origin, datetime):
        return origin.isoformat()
    if origin is not None:
        try:
            datetime.fromisoformat(origin)
        except (TypeError, ValueError):
            raise InputError(f"'origin' must be an ISO 8601 date and time, not {shown(origin)}") from None
    return origin


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Instance:
    """An immutable, validated problem.

    Each side is a list of job dicts, as in the instance file, or a dict of columns with the same keys. With columns,
    ids are optional and a source may be an inbound job's position. Every array has one entry a job, inbound first.
    """

    name: str
    ids: tuple[str, ...]
    inbound_count: int
    release: Ints
    duration: Ints
    due: Ints
    earliness_costs: Ints
    tardiness_costs: Ints
    link_source: Ints
    link_target: Ints
    earliness_cost: int
    tardiness_cost: int
    team_cost: int
    inbound_teams: int | None
    outbound_teams: int | None
    transfer_time: int
    breaks: tuple[Break, ...]
    origin: str | None

    def __init__(
        self,
        inbound: Jobs = (),
        outbound: Jobs = (),
        *,
        name: str = "instance",
        earliness_cost: int = 1,
        tardiness_cost: int = 100,
        team_cost: int = 1000,
        inbound_teams: int | None = None,
        outbound_teams: int | None = None,
        transfer_time: int = 0,
        breaks: Sequence[Break | Mapping[str, Any]] = (),
        origin: str | datetime | None = None,
    ) -> None:
        if not isinstance(name, str):
            raise InputError(f"'name' must be text, not {shown(name)}")
        if not isinstance(breaks, list | tuple):
            raise InputError(f"'breaks' must be a list, not {shown(breaks)}")
        rates = {
            "earliness_cost": whole(earliness_cost, "'earliness_cost'", 0),
            "tardiness_cost": whole(tardiness_cost, "'tardiness_cost'", 0),
        }
        arriving = SideColumns("inbound", inbound, {"release": 0, **rates})
        leaving = SideColumns("outbound", outbound, {"release": 0, **rates})
        numbers = {key: frozen(np.concatenate([own, leaving.numbers[key]])) for key, own in arriving.numbers.items()}
        source, target = leaving.links(arriving.ids)
        vars(self).update(
            rates,
            name=name,
            ids=arriving.ids + leaving.ids,
            inbound_count=len(arriving.ids),
            release=numbers["release"],
            duration=numbers["duration"],
            due=numbers["due"],
            earliness_costs=numbers["earliness_cost"],
            tardiness_costs=numbers["tardiness_cost"],
            link_source=frozen(source),
            link_target=frozen(target + len(arriving.ids)),
            team_cost=whole(team_cost, "'team_cost'", 0),
            transfer_time=whole(transfer_time, "'transfer_time'", 0),
            breaks=tuple(read_break(pause, number) for number, pause in enumerate(breaks, 1)),
            origin=read_origin(origin),
        )
        if len(self) > MAX_JOBS:
            raise InputError(f"{len(self):,} jobs are past the limit of {MAX_JOBS:,} jobs")
        _set_teams(self, inbound_teams, outbound_teams)
        check_overflow(self)

    @property
    def outbound_count(self) -> int:
        return len(self.ids) - self.inbound_count

    def __len__(self) -> int:
        return len(self.ids)

    def __repr__(self) -> str:
        return f"<Instance {self.name!r}: {self.inbound_count} inbound and {self.outbound_count} outbound jobs>"

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Instance):
            return NotImplemented
        pairs = ((getattr(self, field.name), getattr(other, field.name)) for field in fields(self))
        return all(np.array_equal(a, b) if isinstance(a, np.ndarray) else a == b for a, b in pairs)

    def __hash__(self) -> int:
        return hash((self.name, self.ids))


def _set_teams(instance: Instance, inbound: object, outbound: object) -> None:
    for side, count, jobs in zip(SIDES, (inbound, outbound), side_counts(instance), strict=True):
        key = f"{side}_teams"
        if inbound is None and outbound is None:
            vars(instance)[key] = None
        elif count is None and jobs:
            raise InputError(f"{key!r} is missing: give both team counts, or neither to have them chosen")
        else:
            vars(instance)[key] = whole(0 if count is None else count, repr(key), min(jobs, 1))


def with_teams(instance: Instance, teams: tuple[int, int] | None) -> Instance:
    """The same day with other team counts; None leaves them to be chosen."""
    changed = copy.copy(instance)
    _set_teams(changed, *(teams or (None, None)))
    return changed


def side_counts(instance: Instance) -> tuple[int, int]:
    return instance.inbound_count, instance.outbound_count


def side_slices(instance: Instance) -> dict[str, slice]:
    return {"inbound": slice(0, instance.inbound_count), "outbound": slice(instance.inbound_count, len(instance))}


def side_of(instance: Instance, job: int) -> str:
    return SIDES[int(job >= instance.inbound_count)]


def job_name(instance: Instance, job: int) -> str:
    return f"{side_of(instance, job)} job {shown(instance.ids[job])}"


def sources_of(instance: Instance, job: int) -> list[int]:
    first, last = np.searchsorted(instance.link_target, [job, job + 1])
    return instance.link_source[first:last].tolist()


def horizon(instance: Instance, now: int = 0) -> int:
    """A time by which some best plan has ended: after the last fixed event, idling gains nothing."""
    events = [now, int(instance.release.max(initial=0)), int(instance.due.max(initial=0))]
    events += [pause.end for pause in instance.breaks]
    return max(events) + sum(instance.duration.tolist()) + instance.transfer_time


def check_overflow(instance: Instance, now: int = 0) -> None:
    last = horizon(instance, now)
    if last > MAX_HORIZON:
        longest = job_name(instance, int(instance.duration.argmax()))
        raise InputError(f"{longest}: 'duration' takes the day past the time limit of {MAX_HORIZON:,}")
    early = instance.earliness_costs * np.maximum(instance.due, 0).astype(float)
    late = instance.tardiness_costs * (last - instance.due).astype(float)
    dearest = np.maximum(np.maximum(early, late), instance.earliness_costs + instance.tardiness_costs)
    most_teams = len(instance) + 2 * max((max(pause.teams or [0]) for pause in instance.breaks), default=0)
    hiring = instance.team_cost * most_teams
    if dearest.sum() + hiring > MAX_COST:
        job = int(dearest.argmax())
        key = "earliness_cost" if early[job] > late[job] else "tardiness_cost"
        culprit = "'team_cost'" if hiring > dearest.sum() else f"{job_name(instance, job)}: {key!r}"
        raise InputError(
            f"{culprit} could overflow a 64-bit total over times up to {last:,}; scale costs or times down"
        )
