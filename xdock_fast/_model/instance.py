"""This module holds a day at the dock."""

import copy
import dataclasses
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, fields
from datetime import datetime
from functools import cached_property, partial
from typing import Any

import numpy as np

from .._common.values import (
    MAX_JOBS,
    MAX_VALUE,
    UNSTATED,
    Flags,
    InputError,
    Ints,
    check_keys,
    error_about,
    exact_sum,
    frozen,
    optional_values,
    refrozen,
    shown,
    whole,
)
from .hours import Break, Shift, check_shifts, given_counts, read_break, read_shift
from .jobs import COSTS, SIDES, Jobs, SideColumns
from .notes import Notes, TableNotes
from .past.records import ACTUAL_TIMES, Records, no_records
from .settings import Grace

MAX_COST = 2**61  # leaves int64 room for the difference of two plans' costs
MAX_HORIZON = 2**53


def read_origin(origin: Any) -> str | None:
    if isinstance(origin, datetime):
        return origin.isoformat()
    if origin is not None:
        try:
            datetime.fromisoformat(origin)
        except (TypeError, ValueError):
            raise InputError(f"'origin' must be an ISO 8601 date and time, not {shown(origin)}") from None
    return origin


def _read_name(name: Any) -> str:
    if not isinstance(name, str):
        raise InputError(f"'name' must be text, not {shown(name)}")
    return name


def _read_list(key: str, read: Callable[[Any, int], Any], given: Any) -> tuple[Any, ...]:
    if not isinstance(given, list | tuple):
        raise InputError(f"{key!r} must be a list, not {shown(given)}")
    return tuple(read(entry, number) for number, entry in enumerate(given, 1))


_READERS: dict[str, Callable[[Any], Any]] = {
    "name": _read_name,
    **{key: partial(whole, what=repr(key), least=0) for key in (*COSTS, "team_cost", "transfer_time")},
    "breaks": partial(_read_list, "breaks", read_break),
    "shifts": partial(_read_list, "shifts", read_shift),
    "origin": read_origin,
}


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Instance:
    """It is a day at the dock: an immutable, checked problem. Times and costs are whole numbers.

    Each side is a list of job dicts, as in the instance file, or a dict of columns or a DataFrame with the same keys.
    With columns, ids are optional and a source may be an inbound job's position.

    Args:
        inbound: jobs with `id`, `duration` and `due`, and optionally `release`, `due_from`, `last_call`,
            `earliness_cost`, `tardiness_cost`, `miss_cost`, and the records `arrived`, `started`, `ended` and `status`.
        outbound: the same, and optionally `sources`: the inbound jobs that must end first.
        name: for reports.
        earliness_cost: for each unit of time that a job ends early, unless it has its own.
        tardiness_cost: the same for late.
        miss_cost: paid once by a job that ends after its `last_call`, unless it has its own.
        team_cost: for each chosen team.
        inbound_teams: their count. Give both counts, or neither to have them chosen.
        outbound_teams: the same.
        transfer_time: from a source's end to the start of what it feeds.
        breaks: each a `Break`, or a dict with its keys.
        origin: the clock time of 0, in ISO 8601. Times are then minutes.
        shifts: each a `Shift`, or a dict with its keys. They stand in place of the team counts.

    Attributes:
        ids: each job's, inbound first. Every array for the jobs is in this order, and read-only.
        inbound_count: how many of the jobs are inbound.
        release: each job's earliest start.
        duration: each job's.
        due: when each job should end.
        due_from: an end from then to `due` costs nothing.
        earliness_costs: each job's rate.
        tardiness_costs: the same.
        miss_costs: what each job pays if it has a last call, and misses it.
        link_source: each link's inbound job, as a position in `ids`.
        link_target: each link's outbound job, ascending.

    Raises:
        InputError: for a value that is missing or wrong, or a day past the limits on its size and cost.
    """

    name: str
    ids: tuple[str, ...]
    inbound_count: int
    release: Ints
    duration: Ints
    due: Ints
    due_from: Ints
    earliness_costs: Ints
    tardiness_costs: Ints
    miss_costs: Ints
    link_source: Ints
    link_target: Ints
    earliness_cost: int
    tardiness_cost: int
    miss_cost: int
    team_cost: int
    inbound_teams: int | None
    outbound_teams: int | None
    transfer_time: int
    breaks: tuple[Break, ...]
    origin: str | None
    shifts: tuple[Shift, ...]
    _last_call: Ints  # UNSTATED for a job that has none
    _records: Ints  # a row for each field of `Records`; empty if nothing is recorded

    def __init__(
        self,
        inbound: Jobs = (),
        outbound: Jobs = (),
        *,
        name: str = "instance",
        earliness_cost: int = 1,
        tardiness_cost: int = 100,
        miss_cost: int = 0,
        team_cost: int = 1000,
        inbound_teams: int | None = None,
        outbound_teams: int | None = None,
        transfer_time: int = 0,
        breaks: Sequence[Break | Mapping[str, Any]] = (),
        origin: str | datetime | None = None,
        shifts: Sequence[Shift | Mapping[str, Any]] = (),
    ) -> None:
        vars(self)["_notes"] = Notes()
        rates = {"earliness_cost": earliness_cost, "tardiness_cost": tardiness_cost, "miss_cost": miss_cost}
        self._set_jobs(inbound, outbound, {key: whole(rate, repr(key), 0) for key, rate in rates.items()})
        settings = {
            "name": name,
            "team_cost": team_cost,
            "transfer_time": transfer_time,
            "breaks": breaks,
            "shifts": shifts,
            "origin": origin,
            "inbound_teams": inbound_teams,
            "outbound_teams": outbound_teams,
        }
        self._set(rates | settings)

    def _set_jobs(self, inbound: Jobs, outbound: Jobs, rates: Mapping[str, int]) -> None:
        arriving = SideColumns("inbound", inbound, {"release": 0, **rates})
        leaving = SideColumns("outbound", outbound, {"release": 0, **rates})
        numbers = {key: frozen(np.concatenate([own, leaving.numbers[key]])) for key, own in arriving.numbers.items()}
        source, target = leaving.links(arriving)
        for cached in ("last_call", *ACTUAL_TIMES):
            vars(self).pop(cached, None)
        vars(self).update(
            {f"{key}s" if key in COSTS else key: column for key, column in numbers.items()},
            ids=arriving.ids + leaving.ids,
            inbound_count=len(arriving.ids),
            link_source=frozen(source),
            link_target=frozen(target + len(arriving.ids)),
            _records=_joined_records(arriving, leaving),
            _has_own={key: np.concatenate([arriving.has_own[key], leaving.has_own[key]]) for key in COSTS},
        )
        if len(self) > MAX_JOBS:
            raise InputError(f"{len(self):,} jobs are past the limit of {MAX_JOBS:,} jobs")

    def _set(self, settings: Mapping[str, Any]) -> None:
        """Set anything but the jobs. The whole is checked afterwards."""
        own = vars(self)
        own.update({key: _READERS[key](value) for key, value in settings.items() if key in _READERS})
        for key in COSTS:
            if key in settings:
                own[f"{key}s"] = frozen(np.where(own["_has_own"][key], own[f"{key}s"], own[key]))
        _set_teams(self, *(settings.get(f"{side}_teams", own.get(f"{side}_teams")) for side in SIDES))
        if self.shifts:
            _check_beside_shifts(self)
        check_overflow(self)

    def replace(self, **changes: Any) -> "Instance":
        """Make a changed copy. A new rate holds for the jobs that have none of their own.

        Args:
            **changes: any arguments of `Instance`.

        Returns:
            The copy, checked.

        Raises:
            InputError: for an unknown argument, or as `Instance` does.
        """
        check_keys(changes, (*SIDES, *_READERS, "inbound_teams", "outbound_teams"), (), "replace")
        changed = copy.copy(self)
        notes = notes_of(self)
        if changes.keys() & SIDES:
            inbound, outbound = (changes[side] if side in changes else _rows(self, side) for side in SIDES)
            changed._set_jobs(inbound, outbound, {key: getattr(self, key) for key in COSTS})
            notes = dataclasses.replace(notes, table=TableNotes(), notices=())
        if "breaks" in changes:
            notes = dataclasses.replace(notes, breaks=None)
        if "shifts" in changes:
            notes = dataclasses.replace(notes, shifts=None)
        if "origin" in changes:
            notes = dataclasses.replace(notes, breaks=None, shifts=None, zone=None)
        vars(changed)["_notes"] = dataclasses.replace(notes, given=notes.given | changes.keys())
        changed._set(changes)
        return changed

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(refrozen(state))

    @property
    def outbound_count(self) -> int:
        """Return how many of the jobs are outbound."""
        return len(self.ids) - self.inbound_count

    @cached_property
    def last_call(self) -> tuple[int | None, ...]:
        """Return each job's last end that pays no miss cost, or None."""
        return tuple(optional_values(self._last_call))

    @cached_property
    def arrived(self) -> tuple[int | None, ...]:
        """Return each job's actual arrival, or None."""
        return tuple(optional_values(records_of(self).arrived))

    @cached_property
    def started(self) -> tuple[int | None, ...]:
        """Return each job's actual start, or None."""
        return tuple(optional_values(records_of(self).started))

    @cached_property
    def ended(self) -> tuple[int | None, ...]:
        """Return each job's actual end, or None."""
        return tuple(optional_values(records_of(self).ended))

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


def _joined_records(*sides: SideColumns) -> Ints:
    if all(side.records is None for side in sides):
        return frozen([])
    records = [side.records or no_records(len(side.ids)) for side in sides]
    return frozen(np.concatenate(records, axis=1))


def has_own_rate(instance: Instance, key: str) -> Flags:
    """Tell for each job whether it gives this rate itself, even if the instance's is the same."""
    return vars(instance)["_has_own"][key]


def has_records(instance: Instance) -> bool:
    return bool(instance._records.size)


def records_of(instance: Instance) -> Records:
    return Records(*instance._records) if has_records(instance) else no_records(len(instance))


def with_records(instance: Instance, records: Records) -> Instance:
    """Return the instance with these records, which must not contradict each other."""
    changed = copy.copy(instance)
    vars(changed)["_records"] = frozen(records if np.any(np.array(records) != UNSTATED) else [])
    return changed


def with_grace(instance: Instance, grace: Grace) -> Instance:
    """Return the instance with its windows widened by this grace, in place of the one that they have had."""
    had = notes_of(instance).grace
    if grace == had:
        return instance
    changed = with_notes(instance, grace=grace)
    due = instance.due - had.after
    due_from = np.minimum(instance.due_from + had.before, due)
    vars(changed).update(due_from=frozen(due_from - grace.before), due=frozen(due + grace.after))
    if changed.due.max(initial=0) > MAX_VALUE or changed.due_from.min(initial=0) < -MAX_VALUE:
        raise error_about(f"the grace takes a due time past the limit of {MAX_VALUE:,}", "grace")
    check_overflow(changed)
    return changed


def _set_teams(instance: Instance, inbound: object, outbound: object) -> None:
    for side, count, jobs in zip(SIDES, (inbound, outbound), side_counts(instance), strict=True):
        key = f"{side}_teams"
        if inbound is None and outbound is None:
            vars(instance)[key] = None
        elif count is None and jobs:
            raise InputError(f"{key!r} is missing: give both team counts, or neither to have them chosen")
        else:
            vars(instance)[key] = whole(0 if count is None else count, repr(key), min(jobs, 1))


def _check_beside_shifts(instance: Instance) -> None:
    if instance.inbound_teams is not None:
        raise InputError(
            "team counts for the whole day (or --teams IN,OUT) cannot stand beside shifts: give each shift its own"
        )
    if number := next((number for number, pause in enumerate(instance.breaks, 1) if pause.teams), None):
        raise InputError(
            f"break {number} names team numbers, which shifts do not have: make it one of a shift's breaks"
        )
    check_shifts(instance.shifts, side_counts(instance))


def has_fixed_teams(instance: Instance) -> bool:
    return instance.inbound_teams is not None or given_counts(instance.shifts) is not None


def wages_of(instance: Instance) -> list[int]:
    """Return the wage of one team in each shift."""
    return [instance.team_cost if shift.team_cost is None else shift.team_cost for shift in instance.shifts]


def notes_of(instance: Instance) -> Notes:
    return vars(instance)["_notes"]


def with_notes(instance: Instance, **changes: Any) -> Instance:
    changed = copy.copy(instance)
    vars(changed)["_notes"] = dataclasses.replace(notes_of(instance), **changes)
    return changed


def _rows(instance: Instance, side: str) -> list[dict[str, Any]]:
    """Return one side, as it could have been given."""
    rows = []
    records = records_of(instance).as_given() if has_records(instance) else {}
    for job in range(len(instance))[side_slices(instance)[side]]:
        row = {key: getattr(instance, key)[job] for key in ("release", "duration", "due", "due_from", "last_call")}
        row["id"] = instance.ids[job]
        row |= {key: getattr(instance, f"{key}s")[job] for key in COSTS if has_own_rate(instance, key)[job]}
        row |= {key: column[job] for key, column in records.items()}
        if side == "outbound":
            row["sources"] = [instance.ids[source] for source in sources_of(instance, job)]
        rows.append(row)
    return rows


def side_counts(instance: Instance) -> tuple[int, int]:
    return instance.inbound_count, instance.outbound_count


def side_slices(instance: Instance) -> dict[str, slice]:
    return {"inbound": slice(0, instance.inbound_count), "outbound": slice(instance.inbound_count, len(instance))}


def side_of(instance: Instance, job: int) -> str:
    return "inbound" if job < instance.inbound_count else "outbound"


def job_name(instance: Instance, job: int) -> str:
    return f"{side_of(instance, job)} job {shown(instance.ids[job])}"


def sources_of(instance: Instance, job: int) -> list[int]:
    first, last = np.searchsorted(instance.link_target, [job, job + 1])
    return instance.link_source[first:last].tolist()


def horizon(instance: Instance, now: int = 0) -> int:
    """Return a time by which some best plan has ended: after the last fixed event, idling gains nothing."""
    events = [now, int(instance.release.max(initial=0)), int(instance.due.max(initial=0))]
    events += [pause.end for pause in instance.breaks]
    last = max((shift.end for shift in instance.shifts), default=0)
    for shift in instance.shifts:
        events += [shift.start if shift.end == last else shift.end, *(pause.end for pause in shift.breaks)]
    return max(events) + exact_sum(instance.duration) + instance.transfer_time


def check_overflow(instance: Instance, now: int = 0) -> None:
    last = horizon(instance, now)
    if last > MAX_HORIZON:
        longest = job_name(instance, int(instance.duration.argmax()))
        raise InputError(f"{longest}: 'duration' takes the day past the time limit of {MAX_HORIZON:,}")
    early = instance.earliness_costs * np.maximum(instance.due, 0).astype(float)
    late = instance.tardiness_costs * (last - instance.due).astype(float)
    missed = np.where(instance._last_call == UNSTATED, 0, instance.miss_costs)
    dearest = np.maximum(np.maximum(early, late), instance.earliness_costs + instance.tardiness_costs) + missed
    highest_named = max((team for pause in instance.breaks for team in pause.teams or ()), default=0)
    most_teams = len(instance) + 2 * highest_named
    hiring = (sum(wages_of(instance)) if instance.shifts else instance.team_cost) * most_teams
    if dearest.sum() + hiring > MAX_COST:
        job = int(dearest.argmax())
        key = COSTS[np.argmax([early[job], late[job], missed[job]])]
        culprit = "'team_cost'" if hiring > dearest.sum() else f"{job_name(instance, job)}: {key!r}"
        raise InputError(
            f"{culprit} could overflow a 64-bit total over times up to {last:,}; scale costs or times down"
        )
