"""This module reads and writes the instance and plan files."""

import json
from collections.abc import Iterable
from dataclasses import replace
from decimal import Decimal
from itertools import pairwise
from typing import Any

import numpy as np

from .._common.values import (
    MAX_VALUE,
    UNSTATED,
    InputError,
    Ints,
    check_keys,
    column_of,
    optional_values,
    shown,
    suggestion,
    whole,
)
from .._model.clock import minutes_between
from .._model.hours import Break, Shift
from .._model.instance import (
    Instance,
    has_fixed_teams,
    has_own_rate,
    has_records,
    notes_of,
    read_origin,
    records_of,
    side_slices,
    with_notes,
)
from .._model.jobs import COSTS, SIDES, RowColumns, are_distinct
from .._model.options import read_grace
from .._model.past.earlier import Slot, Slots, WrittenPlan
from .._model.past.known import timing_of
from .._model.result import Result
from .._model.schedule import MAX_START, shift_counts
from .._model.settings import NO_GRACE, SPREADS
from .disk import without_garbage_collection
from .json_columns import regular_parts, side_pieces
from .settings.saved import Saved, are_ours, entries_of, parse_entries

VERSION = 1
_SETTINGS = ("name", "earliness_cost", "tardiness_cost", "team_cost", "inbound_teams", "outbound_teams", "origin")
_SLOT_LIMITS = {**dict.fromkeys(("start", "end", "rank", "not_before"), MAX_START), "team": MAX_VALUE}
_AMONG_A_PLANS_KEYS = "teams", "kept_teams", "now"  # so its settings need not repeat them
_RARE_KEYS = "miss_cost", "includes_grace", "transfer_time", "breaks", "shifts"
_INSTANCE_KEYS = ("format", "version", *_SETTINGS, *_RARE_KEYS, *SIDES)


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    if len(found) < len(pairs):
        keys = sorted(key for key, _ in pairs)
        repeated = next(key for key, after in pairwise(keys) if key == after)
        where = f"job {shown(found['id'])}: " if "id" in found else ""
        raise InputError(f"{where}the key {shown(repeated)} is given twice")
    return found


def _parsed(data: bytes) -> Any:
    try:
        # Decimal, so that a fraction too fine for a float is still seen.
        return json.loads(data, object_pairs_hook=_without_repeats, parse_float=Decimal)
    except InputError:
        raise
    except json.JSONDecodeError as error:
        raise InputError(f"broken JSON at line {error.lineno}, column {error.colno}: {error.msg}") from None
    except UnicodeDecodeError as error:
        raise InputError(f"byte {error.start} is not valid {error.encoding}; save the file as UTF-8") from None
    except (RecursionError, ValueError, ArithmeticError):
        raise InputError("broken JSON: it is nested too deeply, or a number is far too long") from None


def _document(data: bytes, kind: str) -> dict[str, Any]:
    """The sides of a regular file come as `RowColumns`."""
    parts = regular_parts(data, kind)
    document = _parsed(parts.rest) | parts.sides if parts else _parsed(data)
    if not isinstance(document, dict):
        raise InputError(f'expected a JSON object with "format": "{kind}"')
    for key in ("format", "version"):
        if key not in document:
            misspelt = [other for other in document if suggestion(other, [key])]
            check_keys(misspelt, [key], [key], "")
    if document["format"] != kind:
        raise InputError(f"'format' must be {kind!r}, not {shown(document['format'])}")
    if whole(document["version"], "'version'", 1) > VERSION:
        raise InputError(
            f"'version' {document['version']} is newer than this release reads ({VERSION}); upgrade xdock-fast"
        )
    return document


def parse_instance(data: bytes, name: str, overrides: dict[str, Any]) -> Instance:
    document = _document(data, "xdock-instance")
    check_keys(document, _INSTANCE_KEYS, SIDES, "")
    for key in (*SIDES, "breaks", "shifts"):
        if not isinstance(document.get(key, []), list | RowColumns):
            raise InputError(f"{key!r} must be a list, not {shown(document[key])}")
    for side in SIDES:
        for number, job in enumerate(document[side] if isinstance(document[side], list) else (), 1):
            if isinstance(job, dict) and not isinstance(job.get("id", ""), str):
                raise InputError(f"{side} job number {number}: 'id' must be non-empty text, not {shown(job['id'])}")
    del document["format"], document["version"]
    grace = read_grace(document.pop("includes_grace", None))
    given = frozenset({*document, *overrides, *(["grace"] if grace else [])})
    return with_notes(Instance(**{"name": name, **document, **overrides}), given=given, grace=grace or NO_GRACE)


def _slots_by_row(document: dict[str, Any]) -> Slots:
    slots = {}
    for side in SIDES:
        rows = document[side].rows() if isinstance(document[side], RowColumns) else document[side]
        if not isinstance(rows, list):
            raise InputError(f"{side!r} must be a list, not {shown(rows)}")
        for number, row in enumerate(rows, 1):
            if not isinstance(row, dict) or not isinstance(row.get("id"), str):
                raise InputError(f"{side} job number {number} needs an 'id' that is text")
            where = f"{side} job {shown(row['id'])}"
            check_keys(row, row, ("team", "start"), where)
            if (side, row["id"]) in slots:
                raise InputError(f"{where}: duplicate 'id'")
            given = {
                key: whole(row[key], f"{where}: {key!r}", -most, most)
                for key, most in _SLOT_LIMITS.items()
                if key in row
            }
            slots[side, row["id"]] = Slot(**given)
    return Slots.from_rows(slots)


def _slots_by_column(inbound: RowColumns, outbound: RowColumns) -> Slots | None:
    """Return the slots, or None if a row is wrong."""
    if not (are_distinct(inbound.values["id"]) and are_distinct(outbound.values["id"])):
        return None
    ids = tuple(inbound.values["id"] + outbound.values["id"])
    columns = {}
    for key, most in _SLOT_LIMITS.items():
        absent = inbound.absent[key] + outbound.absent[key]
        if absent == len(ids):
            columns[key] = np.full(len(ids), UNSTATED)
            continue
        sides = inbound.values[key], outbound.values[key]
        try:
            columns[key] = np.concatenate([column_of(one) if isinstance(one, list) else one for one in sides])
        except OverflowError:
            return None
        if np.count_nonzero((columns[key] < -most) | (columns[key] > most)) > absent:
            return None
    return Slots(ids, len(inbound.values["id"]), columns)


def _saved(document: dict[str, Any], instance: Instance) -> Saved:
    """A plan whose settings have no spreads has them among its own keys."""
    entries = document.get("settings")
    if not isinstance(entries, dict) or not are_ours(entries):
        return Saved()
    return parse_entries({key: document[key] for key in SPREADS if document.get(key) is not None} | entries, instance)


def _now(document: dict[str, Any]) -> int | None:
    """A plan that xdock-fast wrote before it read actual times took no heed of them, and keeps every rule as booked.

    Its settings have no spreads. It is read as if it had no `now`, so that it keeps its cost.
    """
    entries = document.get("settings")
    is_as_booked = "stopped_by" in document and (entries is None or (are_ours(entries) and SPREADS[0] not in entries))
    if document.get("now") is None or is_as_booked:
        return None
    return whole(document["now"], "'now'")


def parse_plan(data: bytes, instance: Instance) -> WrittenPlan:
    """Other programs add what they like to a plan, so keys that are not needed are passed over."""
    document = _document(data, "xdock-plan")
    check_keys(document, document, (*SIDES, "inbound_teams", "outbound_teams"), "")
    inbound_rows, outbound_rows = (document[side] for side in SIDES)
    slots = _slots_by_column(inbound_rows, outbound_rows) if isinstance(inbound_rows, RowColumns) else None
    chosen = document.get("teams_chosen", not has_fixed_teams(instance))
    cost = document.get("cost")
    if not isinstance(chosen, bool):
        raise InputError(f"'teams_chosen' must be true or false, not {shown(chosen)}")
    inbound, outbound = (whole(document[f"{side}_teams"], f"'{side}_teams'", 0) for side in SIDES)
    cost = None if cost is None else whole(cost, "'cost'", 0, 2**63)
    listed = document.get("shifts", [])
    if instance.shifts and not isinstance(listed, list):
        raise InputError(f"'shifts' must be a list, not {shown(listed)}")
    saved = _saved(document, instance)
    is_ours = isinstance(listed, list) and (instance.shifts or saved.settings)
    shifts = tuple(shift_counts(counts, number) for number, counts in enumerate(listed if is_ours else (), 1))
    written = WrittenPlan(
        slots or _slots_by_row(document), (inbound, outbound), chosen, cost, shifts, now=_now(document)
    )
    origin = read_origin(document.get("origin"))
    written = written.later_by(minutes_between(instance.origin, origin) + saved.slip)
    spans = saved.shift_spans if len(saved.shift_spans) == len(shifts) else ()
    return replace(written, settings=saved.settings, shift_spans=spans, misfits=saved.misfits)


def _file(head: dict[str, Any], sides: dict[str, dict[str, Iterable[Any]]]) -> bytes:
    lines = (f" {json.dumps(key)}: {json.dumps(value)}" for key, value in head.items() if value is not None)
    pieces = [b"{\n", ",\n".join(lines).encode()]
    with without_garbage_collection():
        for side, columns in sides.items():
            pieces += [f',\n "{side}": '.encode(), *side_pieces(head["format"], side, columns)]
    return b"".join([*pieces, b"\n}\n"])


def _optional_columns(instance: Instance) -> dict[str, Ints]:
    """Return the numbers that a job may leave out, with UNSTATED where it does."""
    columns = {
        "release": np.where(instance.release > 0, instance.release, UNSTATED),
        "due_from": np.where(instance.due_from < instance.due, instance.due_from, UNSTATED),
        "last_call": instance._last_call,
        **{key: np.where(has_own_rate(instance, key), getattr(instance, f"{key}s"), UNSTATED) for key in COSTS},
    }
    return {key: column for key, column in columns.items() if np.any(column != UNSTATED)}


def _sources_by_id(instance: Instance) -> Iterable[list[str]]:
    sources = np.array(instance.ids, dtype=object)[instance.link_source].tolist()
    edges = np.searchsorted(instance.link_target, np.arange(instance.inbound_count, len(instance) + 1)).tolist()
    return (sources[first:end] for first, end in pairwise(edges))


def _given_fields(entry: Break | Shift) -> dict[str, Any]:
    fields = {key: value for key, value in vars(entry).items() if value not in (None, ())}
    return fields | ({"breaks": list(map(_given_fields, fields["breaks"]))} if "breaks" in fields else {})


def instance_bytes(instance: Instance) -> bytes:
    head = {"format": "xdock-instance", "version": VERSION, **{key: getattr(instance, key) for key in _SETTINGS}}
    head["miss_cost"] = instance.miss_cost or None
    grace = notes_of(instance).grace
    head["includes_grace"] = list(grace) if any(grace) else None  # so that a plan's own is not added again
    head["transfer_time"] = instance.transfer_time or None
    head["breaks"] = list(map(_given_fields, instance.breaks)) or None
    head["shifts"] = list(map(_given_fields, instance.shifts)) or None
    optional = _optional_columns(instance)
    sides: dict[str, dict[str, Iterable[Any]]] = {
        side: {
            "id": instance.ids[jobs],
            "duration": instance.duration[jobs].tolist(),
            "due": instance.due[jobs].tolist(),
            **{key: optional_values(column[jobs]) for key, column in optional.items()},
        }
        for side, jobs in side_slices(instance).items()
    }
    sides["outbound"]["sources"] = _sources_by_id(instance)
    if has_records(instance):
        records = records_of(instance).as_given()
        for side, jobs in side_slices(instance).items():
            sides[side] |= {key: column[jobs] for key, column in records.items()}
    return _file(head, sides)


def plan_bytes(result: Result) -> bytes:
    instance = result.instance
    schedule = result.schedule
    verdict = result.verdict
    head = {
        "format": "xdock-plan",
        "version": VERSION,
        "instance": instance.name,
        "origin": instance.origin,
        "cost": result.cost,
        "lower_bound": result.lower_bound,
        "status": result.status,
        **{key: getattr(result.simulation, key, None) for key in ("mean_cost", "arrival_spread", "duration_spread")},
        "teams_chosen": schedule.teams_chosen,
        "inbound_teams": schedule.inbound_teams,
        "outbound_teams": schedule.outbound_teams,
        "shifts": [{"inbound_teams": one, "outbound_teams": other} for one, other in schedule.shifts] or None,
        "cost_parts": {
            "earliness": verdict.earliness_cost,
            "tardiness": verdict.tardiness_cost,
            "misses": verdict.miss_cost,
            "teams": verdict.team_cost,
        },
        "method": result.method,
        "seed": result.seed,
        "seconds": round(result.seconds, 3),
        "stopped_by": result.stopped_by,
        "now": result.now,
        "settings": {key: value for key, value in entries_of(result).items() if key not in _AMONG_A_PLANS_KEYS},
    }
    columns = {"team": schedule.team, "start": schedule.start, "end": timing_of(instance, schedule).end}
    columns |= {key: column for key in ("rank", "not_before") if (column := getattr(schedule, key)) is not None}
    sides: dict[str, dict[str, Iterable[Any]]] = {
        side: {"id": instance.ids[jobs], **{key: column[jobs].tolist() for key, column in columns.items()}}
        for side, jobs in side_slices(instance).items()
    }
    return _file(head, sides)
