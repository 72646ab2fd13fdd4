"""A plan's settings stand in for those that nothing else gives. None is taken or dropped in silence."""

from dataclasses import replace
from operator import gt

from ..._common.notices import tell
from ..._common.values import InputError, listed
from ..._model.calendar.daily_shifts import laid_out_shifts
from ..._model.calendar.layout import given_settings, settings_of, without_counts
from ..._model.hours import Shift, given_counts, most_on_duty, spans_of
from ..._model.instance import Instance, has_fixed_teams, notes_of, side_counts
from ..._model.past.earlier import WrittenPlan
from ..._model.settings import Settings, ShiftRule
from .saved import setting_entries

_UNUSED = Settings(max_teams="none", arrival_spread=0, duration_spread=0)
_MOST_NAMED = 20  # in one line: the rest are counted


def option_name(key: str) -> str:
    return key.replace("_", "-").removesuffix("s") if key in ("shifts", "breaks", "hires") else key.replace("_", "-")


def _options(instance: Instance, settings: Settings) -> list[str]:
    entries = setting_entries(instance, settings)
    values = {key: value if isinstance(value, list) else [value] for key, value in entries.items()}
    return [f"--{option_name(key)} {value}" for key in values for value in values[key]]


def _different(settings: Settings, usual: Settings) -> Settings:
    return replace(settings, **{key: None for key, value in settings.given().items() if value == getattr(usual, key)})


def _saved(plan: WrittenPlan) -> Settings:
    is_fixed = not plan.teams_chosen and not plan.shifts
    return replace(plan.settings or Settings(), teams=plan.teams if is_fixed else None)


def _compatible(instance: Instance, saved: Settings, given: Settings) -> Settings:
    """Leave out what cannot stand beside the given settings, or cannot staff this day."""
    if isinstance(saved.teams, tuple):
        sides = zip(side_counts(instance), saved.teams, strict=True)
        if any(jobs and not teams for jobs, teams in sides):
            saved = replace(saved, teams=None)
    fixed = None
    if given.shifts:
        saved = replace(saved, teams=None)
        counts = given_counts(instance.shifts) if given.teams is None else None
        fixed = counts and most_on_duty(instance.shifts, counts)
    if isinstance(given.teams, tuple):
        saved = replace(saved, shifts=None)
        fixed = given.teams
    if fixed and isinstance(saved.max_teams, tuple) and any(map(gt, fixed, saved.max_teams)):
        saved = replace(saved, max_teams=None)
    return saved


def _dropped_shifts(instance: Instance, saved: tuple[ShiftRule, ...], settings: Settings) -> tuple[ShiftRule, ...]:
    """A dated one still holds if a daily rule gives it."""
    rules = settings.shifts or ()
    dated = [rule for rule in saved if isinstance(rule, Shift)]
    holding = {*rules, *(laid_out_shifts(instance, rules, kept=spans_of(dated)) if dated else ())}
    return tuple(rule for rule in saved if rule not in holding)


def _tell_dropped(instance: Instance, saved: Settings, settings: Settings) -> None:
    dropped = {
        "breaks": tuple(set(saved.breaks or ()) - set(settings.breaks or ())),
        "shifts": _dropped_shifts(instance, saved.shifts or (), settings),
    }
    for key, rules in dropped.items():
        if texts := sorted(setting_entries(instance, Settings(**{key: rules}))[key]):  # type: ignore[arg-type]
            tell(f"The plan was made with {key} that are not given now, and so do not hold: {listed(texts)}.")
    others = _different(_different(replace(saved, breaks=None, shifts=None), settings), _UNUSED)
    if options := _options(instance, others):
        tell(f"The plan was made with other settings, which no longer hold: {listed(options)}.")


def inherited(instance: Instance, asked: Settings, plan: WrittenPlan, *, follows_plan: bool) -> Settings:
    """Take the settings `asked`, then the instance's given ones, then the plan's.

    A plan that is followed keeps its teams.
    """
    given = asked.over(given_settings(instance))
    for key, cause in plan.misfits.items():
        if getattr(given, key) is None:
            raise InputError(f"{cause}; give others, or --{option_name(key)} none")
    saved = _saved(plan)
    settings = given.over(_compatible(instance, saved, given))
    if plan.settings is None and notes_of(instance).table.columns and given.breaks is None:
        tell("The plan does not carry its breaks, transfer time and costs, so only the options hold.")
    if follows_plan:
        saved = replace(saved, teams=None)
    elif plan.teams_chosen and asked.teams is None and has_fixed_teams(instance):
        saved = replace(saved, teams="auto")
    _tell_dropped(instance, saved, settings)
    taken = _different(_different(settings, given), settings_of(instance).over(_UNUSED))
    if taken.shifts and isinstance(given.teams, str):
        taken = replace(taken, shifts=tuple(map(without_counts, taken.shifts)))
    if options := _options(instance, taken):
        tell(f"Taken from the plan, since nothing else gives them: {listed(options, _MOST_NAMED)}.")
    return settings
