"""With --settings FILE.toml, a file's values stand in for any command's defaults."""

import functools
import inspect
from dataclasses import fields
from pathlib import Path
from typing import Annotated, Any

import typer

from .._common.advice import options_in
from .._common.notices import tell
from .._common.text import plain
from .._common.values import InputError, printable, subjects_of
from .._files.disk import naming
from .._files.settings.inheriting import option_name
from .._files.settings.toml_file import read_settings_file
from .._files.tables.reading import Reading
from .._model.settings import SPREADS
from .commands.generate import is_one_file
from .options import Command, Given

# The command line replaces only the entries of these that it names.
_MAPPINGS = ("columns", "minutes_per", "where", "parameters", "values")


def _keys(parameter: Any) -> list[str]:
    return [name[2:] for name in parameter.opts if name.startswith("--") and name != "--settings"]


def _fits(context: typer.Context, key: str, texts: list[str]) -> bool:
    """To `generate`, --teams is one number. A dock's own teams are not for it."""
    return (context.info_name, key) != ("generate", "teams") or ",".join(texts).isdecimal()


def _load(context: typer.Context, path: Path | None) -> Path | None:
    if path is None:
        return None
    commands: Any = context.find_root().command
    known = {key for command in commands.commands.values() for option in command.params for key in _keys(option)}
    given = read_settings_file(path, sorted(known))
    defaults = {}
    parameters: list[Any] = context.command.params
    for parameter in parameters:
        key = next((key for key in _keys(parameter) if given.get(key) and _fits(context, key, given[key])), None)
        if key is not None:
            value = given[key] if parameter.multiple else ",".join(given[key])
            with naming(path):
                try:
                    parameter.process_value(context, value)
                except typer.BadParameter as error:
                    raise InputError(f"{key!r}: {error.message}") from None
            defaults[str(parameter.name)] = value
    context.default_map = defaults
    return path


def _is_fixed(teams: object) -> bool:
    return isinstance(teams, str) and teams not in ("auto", "keep")


def _of_no_use(context: typer.Context, given: Given) -> set[str]:
    """Return the options that mean nothing for these inputs or this output."""
    if context.info_name == "generate":
        return {"seeds" if is_one_file(given["output"]) else "seed"}
    inputs = given.get("files") or [given.get("file")]
    are_instances = all(Path(str(path)).suffix.lower() == ".json" for path in inputs)
    return {field.name for field in fields(Reading)} if are_instances else set()


def _overruled(context: typer.Context, given: Given, typed: set[str]) -> dict[str, str]:
    """Return the options that cannot stand beside the command or beside what was typed, each with the reason."""
    reasons: dict[str, str] = {}
    if context.info_name == "batch":
        reasons |= dict.fromkeys(SPREADS, "a batch takes no spread.")
    elif "method" in typed and given["method"] == "exact":
        reasons |= dict.fromkeys(SPREADS, "the method exact takes no spread.")
    if not given.get("from_plan") or given.get("now") is None:
        reasons["freeze"] = "it needs --from and --now."
    if given.get("teams") == "keep" and not (given.get("from_plan") or given.get("plan")):
        reasons["teams"] = "keep needs --from."
    if _is_fixed(given.get("teams")) and given.get("shifts") and given["shifts"] != ["none"]:
        if "shifts" in typed:
            reasons["teams"] = "each --shift has its own."
        elif "teams" in typed:
            counts = "To keep the shifts and their breaks, give each its own counts, as in --shift 06:00-14:00,3,2"
            reasons["shifts"] = f"--teams IN,OUT is for the whole day. {counts}"
    return reasons


def _left_side(entry: str) -> str:
    return entry.partition("=")[0].strip().lower()


def _from_file(context: typer.Context, path: Path, given: Given) -> Given:
    """Settle `given` between the file and the command line, and return what is left of the file's."""
    in_file = dict(context.default_map or {})
    typed = {name for name in given if getattr(context.get_parameter_source(name), "name", "") == "COMMANDLINE"}
    overruled = _overruled(context, given, typed)
    for name in sorted((_of_no_use(context, given) | overruled.keys()) & in_file.keys() - typed):
        if name in overruled:
            tell(f"{path}: the key {option_name(name)} is passed over, since {overruled[name]}")
        given[name] = None
        del in_file[name]
    for name in typed & in_file.keys():
        if name in _MAPPINGS:
            named = set(map(_left_side, given[name]))
            given[name] = [*(entry for entry in in_file[name] if _left_side(entry) not in named), *given[name]]
        else:
            del in_file[name]
    return in_file


def _blamed(context: typer.Context, in_file: Given, error: InputError) -> list[str]:
    """Return the file's keys that an error is about."""
    subjects = set(map(plain, subjects_of(error)))
    keys = (_keys(parameter) for parameter in context.command.params if parameter.name in in_file)
    return [names[0] for names in keys if subjects & set(map(plain, names))]


SettingsFile = Annotated[
    Path | None,
    typer.Option(
        metavar="FILE.toml", is_eager=True, callback=_load, help="The dock's usual options. The command line wins."
    ),
]


def with_settings_file(command: Command) -> Command:
    @functools.wraps(command)
    def run(context: typer.Context, settings: Path | None, **given: Any) -> None:
        in_file = _from_file(context, settings, given) if settings else {}
        try:
            command(**given)
        except InputError as error:
            if keys := _blamed(context, in_file, error):
                source = f"{printable(settings)} gives {', '.join(keys)}"
                raise InputError(f"({source}) {error}" if options_in(error) else f"{error} ({source})") from None
            raise

    keyword = inspect.Parameter.KEYWORD_ONLY
    parameters = [
        inspect.Parameter("context", keyword, annotation=typer.Context),
        *(parameter.replace(kind=keyword) for parameter in inspect.signature(command).parameters.values()),
        inspect.Parameter("settings", keyword, default=None, annotation=SettingsFile),
    ]
    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return run
