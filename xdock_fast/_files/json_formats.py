"""The instance and plan files."""

import json
from collections.abc import Iterable
from decimal import Decimal
from itertools import pairwise
from typing import Any

import numpy as np

from .._model.clock import minutes_between
from .._model.earlier import PlanRecord, Slot
from .._model.hours import Break, Shift
from .._model.instance import Instance, has_fixed_teams, read_origin, side_slices, with_notes
from .._model.jobs import SIDES
from .._model.schedule import MAX_START, Result, shift_counts
from .._model.values import InputError, check_keys, shown, suggestion, whole
from .settings import checked_settings, settings_of

VERSION = 1
_SETTINGS = ("name", "earliness_cost", "tardiness_cost", "team_cost", "inbound_teams", "outbound_teams", "origin")
_SLOT_KEYS = ("start", "end", "rank", "not_before")
_INSTANCE_KEYS = ("format", "version", *_SETTINGS, "transfer_time", "breaks", "shifts", *SIDES)


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    if len(found) < len(pairs):
        keys = sorted(key for key, _ in pairs)
        repeated = next(key for key, after in pairwise(keys) if key == after)
        where = f"job {shown(found['id'])}: " if "id" in found else ""
        raise InputError(f"{where}the key {shown(repeated)} is given twice")
    return found


def _document(data: bytes, kind: str) -> dict[str, Any]:
    try:
        # Decimal, so that a fraction too fine for a float is still seen.
        document = json.loads(data, object_pairs_hook=_without_repeats, parse_float=Decimal)
    except InputError:
        raise
    except json.JSONDecodeError as error:
        raise InputError(f"broken JSON at line {error.lineno}, column {error.colno}: {error.msg}") from None
    except UnicodeDecodeError as error:
        raise InputError(f"byte {error.start} is not valid {error.encoding}; save the file as UTF-8") from None
    except (RecursionError, ValueError, ArithmeticError):
        raise InputError("broken JSON: it is nested too deeply, or a number is far too long") from None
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
        if not isinstance(document.get(key, []), list):
            raise InputError(f"{key!r} must be a list, not {shown(document[key])}")
    for side in SIDES:
        for number, job in enumerate(document[side], 1):
            if isinstance(job, dict) and not isinstance(job.get("id", ""), str):
                raise InputError(f"{side} job number {number}: 'id' must be non-empty text, not {shown(job['id'])}")
    del document["format"], document["version"]
    return with_notes(Instance(**{"name": name, **document, **overrides}), given=frozenset({*document, *overrides}))


def parse_plan(data: bytes, instance: Instance) -> PlanRecord:
    """Other programs add what they like to a plan, so keys that are not needed are passed over."""
    document = _document(data, "xdock-plan")
    check_keys(document, document, (*SIDES, "inbound_teams", "outbound_teams"), "")
    shift, slots = minutes_between(instance.origin, read_origin(document.get("origin"))), {}
    for side in SIDES:
        if not isinstance(document[side], list):
            raise InputError(f"{side!r} must be a list, not {shown(document[side])}")
        for number, row in enumerate(document[side], 1):
            if not isinstance(row, dict) or not isinstance(row.get("id"), str):
                raise InputError(f"{side} job number {number} needs an 'id' that is text")
            where = f"{side} job {shown(row['id'])}"
            check_keys(row, row, ("team", "start"), where)
            if (side, row["id"]) in slots:
                raise InputError(f"{where}: duplicate 'id'")
            given = {
                key: whole(row[key], f"{where}: {key!r}", -MAX_START, MAX_START) for key in _SLOT_KEYS if key in row
            }
            given = {key: value + shift * (key != "rank") for key, value in given.items()}
            slots[side, row["id"]] = Slot(whole(row["team"], f"{where}: 'team'"), **given)
    chosen, cost = document.get("teams_chosen", not has_fixed_teams(instance)), document.get("cost")
    if not isinstance(chosen, bool):
        raise InputError(f"'teams_chosen' must be true or false, not {shown(chosen)}")
    inbound, outbound = (whole(document[f"{side}_teams"], f"'{side}_teams'", 0) for side in SIDES)
    cost = None if cost is None else whole(cost, "'cost'", 0, 2**63)
    listed = document.get("shifts", [])
    if instance.shifts and not isinstance(listed, list):
        raise InputError(f"'shifts' must be a list, not {shown(listed)}")
    settings = checked_settings(document.get("settings"))
    is_ours = isinstance(listed, list) and (instance.shifts or settings)
    shifts = tuple(shift_counts(counts, number) for number, counts in enumerate(listed if is_ours else (), 1))
    return PlanRecord(slots, (inbound, outbound), chosen, cost, shifts, settings)


def _text(head: dict[str, Any], sides: dict[str, Iterable[str]]) -> str:
    """A line for each job, so that files compare and edit well."""
    lines = [f" {json.dumps(key)}: {json.dumps(value)}" for key, value in head.items() if value is not None]
    lines += [f' "{side}": [' + ",".join(f"\n  {row}" for row in rows) + "]" for side, rows in sides.items()]
    return "{\n" + ",\n".join(lines) + "\n}\n"


def _given_fields(entry: Break | Shift) -> dict[str, Any]:
    fields = {key: value for key, value in vars(entry).items() if value not in (None, ())}
    return fields | ({"breaks": list(map(_given_fields, fields["breaks"]))} if "breaks" in fields else {})


def instance_text(instance: Instance) -> str:
    head = {"format": "xdock-instance", "version": VERSION, **{key: getattr(instance, key) for key in _SETTINGS}}
    head["transfer_time"] = instance.transfer_time or None
    head["breaks"] = list(map(_given_fields, instance.breaks)) or None
    head["shifts"] = list(map(_given_fields, instance.shifts)) or None
    ids = list(map(json.dumps, instance.ids))
    sources = [ids[source] for source in instance.link_source.tolist()]
    edges = np.searchsorted(instance.link_target, np.arange(len(ids) + 1)).tolist()
    columns = (instance.release, instance.duration, instance.due, instance.earliness_costs, instance.tardiness_costs)
    rows = []
    for job, (release, duration, due, early, late) in enumerate(
        zip(*(column.tolist() for column in columns), strict=True)
    ):
        row = f'{{"id": {ids[job]}' + (f', "release": {release}' if release else "")
        row += f', "duration": {duration}, "due": {due}'
        row += f', "earliness_cost": {early}' if early != instance.earliness_cost else ""
        row += f', "tardiness_cost": {late}' if late != instance.tardiness_cost else ""
        row += (
            f', "sources": [{", ".join(sources[edges[job] : edges[job + 1]])}]' if job >= instance.inbound_count else ""
        )
        rows.append(row + "}")
    return _text(head, {side: rows[jobs] for side, jobs in side_slices(instance).items()})


def plan_text(result: Result) -> str:
    instance, schedule, verdict = result.instance, result.schedule, result.verdict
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
            "teams": verdict.team_cost,
        },
        "method": result.method,
        "seed": result.seed,
        "seconds": round(result.seconds, 3),
        "stopped_by": result.stopped_by,
        "now": result.now,
        "settings": settings_of(instance),
    }
    columns = (schedule.team.tolist(), schedule.start.tolist(), (schedule.start + instance.duration).tolist())
    rows = [
        f'{{"id": {json.dumps(name)}, "team": {team}, "start": {start}, "end": {end}}}'
        for name, team, start, end in zip(instance.ids, *columns, strict=True)
    ]
    for key in ("rank", "not_before"):
        if (column := getattr(schedule, key)) is not None:
            rows = [f'{row[:-1]}, "{key}": {value}}}' for row, value in zip(rows, column.tolist(), strict=True)]
    return _text(head, {side: rows[jobs] for side, jobs in side_slices(instance).items()})
