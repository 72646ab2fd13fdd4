"""--settings FILE.toml, for every command. The file's values stand in for the options' defaults."""

import functools
import inspect
from dataclasses import fields
from pathlib import Path
from typing import Annotated, Any

import typer

from .._common.values import InputError, printable
from .._files.disk import naming
from .._files.settings.toml_file import read_settings_file
from .._files.tables.reading import Reading
from .._model.settings import SPREADS
from .commands.generate import is_one_file
from .options import Command, Given

# The command line replaces only the entries of these that it names.
_MAPPINGS = ("columns", "minutes_per", "where", "parameters")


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
    return isinstance(teams, str) and teams != "auto"


def _overruled(context: typer.Context, given: Given, typed: set[str]) -> set[str]:
    """The options that cannot stand beside the command, or beside what was typed."""
    names = set()
    inputs = given.get("files") or [given.get("file")]
    if all(Path(str(path)).suffix.lower() == ".json" for path in inputs):
        names |= {field.name for field in fields(Reading)}
    if context.info_name == "batch" or ("method" in typed and given["method"] == "exact"):
        names |= set(SPREADS)
    if context.info_name == "generate":
        names.add("seeds" if is_one_file(given["output"]) else "seed")
    if _is_fixed(given.get("teams")) and given.get("shifts") and given["shifts"] != ["none"]:
        if "shifts" in typed:
            names.add("teams")
        elif "teams" in typed:
            names.add("shifts")
    return names - typed


def _left_side(entry: str) -> str:
    return entry.partition("=")[0].strip().lower()


def _from_file(context: typer.Context, given: Given) -> Given:
    """Settles `given` between the file and the command line, and returns what is left of the file's."""
    in_file = dict(context.default_map or {})
    typed = {name for name in given if getattr(context.get_parameter_source(name), "name", "") == "COMMANDLINE"}
    for name in _overruled(context, given, typed) & in_file.keys():
        given[name] = None
        del in_file[name]
    for name in typed & in_file.keys():
        if name in _MAPPINGS:
            named = set(map(_left_side, given[name]))
            given[name] = [*(entry for entry in in_file[name] if _left_side(entry) not in named), *given[name]]
        else:
            del in_file[name]
    return in_file


def _blamed(context: typer.Context, in_file: Given, message: str) -> list[str]:
    """The file's keys that an error seems to be about."""
    keys = []
    for parameter in context.command.params:
        if (value := in_file.get(str(parameter.name))) is not None:
            key = _keys(parameter)[0]
            mentions = [f"--{key} ", *(repr(text) for text in (value if isinstance(value, list) else [value]))]
            if any(mention in message for mention in mentions) or key.replace("-", " ") in message.replace("_", " "):
                keys.append(key)
    return keys


SettingsFile = Annotated[
    Path | None,
    typer.Option(
        metavar="FILE.toml", is_eager=True, callback=_load, help="The dock's usual options. The command line wins."
    ),
]


def with_settings_file(command: Command) -> Command:
    @functools.wraps(command)
    def run(context: typer.Context, settings: Path | None, **given: Any) -> None:
        in_file = _from_file(context, given) if settings else {}
        try:
            command(**given)
        except InputError as error:
            if keys := _blamed(context, in_file, str(error)):
                raise InputError(f"{error} ({printable(settings)} gives {', '.join(keys)})") from None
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
