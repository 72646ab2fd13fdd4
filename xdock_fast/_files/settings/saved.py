"""The settings that a plan was made with. They travel in its file, and stand in for those that nothing else gives."""

from collections.abc import Mapping
from typing import Any

from ..._model.instance import Instance, notes_of, side_counts, with_notes, with_teams
from ..._model.past.earlier import PlanRecord
from ..._model.values import InputError, listed, shown, whole
from ..tables.reading import noting, tell
from .breaks import break_texts, with_breaks
from .shifts import shift_texts, with_shifts

_NUMBERS = ("earliness_cost", "tardiness_cost", "team_cost", "transfer_time")
_LISTS = ("breaks", "shifts", "hires")  # a work list has the teams hired for each shift here


def settings_of(instance: Instance) -> dict[str, Any]:
    """Its team counts are in every plan already."""
    shifts = {"shifts": shift_texts(instance)} if instance.shifts else {}
    return {**{key: getattr(instance, key) for key in _NUMBERS}, "breaks": break_texts(instance), **shifts}


def checked_settings(given: object) -> dict[str, Any] | None:
    """None if they are not ours: other programs may use the key for their own."""
    if not isinstance(given, dict) or not all(key in given for key in (*_NUMBERS, "breaks")):
        return None
    settings: dict[str, Any] = {key: whole(given[key], f"the settings' {key!r}", 0) for key in _NUMBERS}
    for key in _LISTS:
        settings[key] = given.get(key, [])
        if not isinstance(settings[key], list) or not all(isinstance(text, str) for text in settings[key]):
            raise InputError(f"the settings' {key!r} must be a list of texts, not {shown(settings[key])}")
    return settings


def settings_text(settings: Mapping[str, Any]) -> str:
    """For one cell of a work list. Its parts are not separated as any CSV file's cells are."""
    parts = [f"{key}={settings[key]}" for key in _NUMBERS]
    return " & ".join(parts + [f"{key[:-1]}={text}" for key in _LISTS for text in settings.get(key, ())])


def parse_settings(text: str) -> dict[str, Any] | None:
    found: dict[str, Any] = {key: [] for key in _LISTS}
    for key, _, value in (part.strip().partition("=") for part in text.split("&")):
        if f"{key}s" in _LISTS:
            found[f"{key}s"].append(value)
        else:
            found[key] = int(value) if value.isdecimal() and len(value) < 20 else value
    return checked_settings(found)


def _option(key: str, value: object) -> str:
    return f"--{key.replace('_', '-')} {value}"


def _with_saved(instance: Instance, saved: Mapping[str, Any], taken: list[str], teams: object) -> Instance:
    given = notes_of(instance).given
    numbers = {key: saved[key] for key in _NUMBERS if key not in given and saved[key] != getattr(instance, key)}
    instance = instance.replace(**numbers)
    taken += [_option(key, value) for key, value in numbers.items()]
    if "shifts" not in given and instance.inbound_teams is None and (shifts := saved.get("shifts")):
        instance = with_shifts(instance, shifts, is_saved=True)
        instance = instance if teams is None else with_teams(instance, None)
        taken += [_option("shift", text) for text in shift_texts(instance)]
    if "breaks" not in given:
        taken += [_option("break", text) for text in saved["breaks"]]
        return with_breaks(instance, saved["breaks"], is_saved=True)
    if dropped := sorted(set(saved["breaks"]) - set(break_texts(instance))):
        tell(f"The plan was made with breaks that are not given now, and so do not hold: {listed(dropped)}.")
    return instance


def with_plan_settings(instance: Instance, plan: PlanRecord, *, teams: object) -> Instance:
    """The instance with what only the plan gives, which a notice lists. `teams` is that option."""
    taken = []
    with noting() as told:
        has_teams = all(teams or not jobs for teams, jobs in zip(plan.teams, side_counts(instance), strict=True))
        is_open = teams is None and instance.inbound_teams is None and not instance.shifts
        if is_open and has_teams and not plan.teams_chosen and not plan.shifts:
            instance = with_teams(instance, plan.teams)
            taken.append(_option("teams", f"{plan.teams[0]},{plan.teams[1]}"))
        if plan.settings is not None:
            try:
                instance = _with_saved(instance, plan.settings, taken, teams)
            except InputError as error:
                raise InputError(f"the plan's settings do not fit this day: {error}") from None
        elif notes_of(instance).table.columns and "breaks" not in notes_of(instance).given:
            tell("The plan does not carry its breaks, transfer time and costs, so only the options hold.")
        if taken:
            tell(f"Taken from the plan, since nothing else gives them: {listed(taken, 20)}.")
    return with_notes(instance, notices=(*notes_of(instance).notices, *told))
