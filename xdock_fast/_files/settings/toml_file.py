"""A settings file and an experiment file have options under their own names, in TOML."""

import re
import tomllib
from collections.abc import Collection
from typing import Any

from ..._common.values import InputError, check_keys, printable, shown
from ..disk import PathLike, naming, read_bytes

_ONE_LINE = re.compile(r"([\w-]+)\s*=\s*([^\s\[{'].*|\[.*\".*\])")
_PATHS = "links", "from", "moves", "output", "report", "sheets", "log", "experiment", "best-known", "traces"
_KEYWORDS = {"parameter": "parameters", "from": "from_plan"}  # where Python's name is not the option's


def _text(key: str, value: object) -> str:
    if isinstance(value, bool | list | dict):
        raise InputError(f"{key!r} must be text or a number, or a list of those; not {shown(value)}")
    if key in _PATHS and re.search(r"[\x00-\x1f]", str(value)):
        cause = "in double quotes, a backslash begins a control character; put the path in single quotes"
        raise InputError(f"{key!r}: {cause}, as in {key} = '{printable(value)}'")
    return str(value)


def _decoded(data: bytes) -> str:
    """Windows editors may add a byte-order mark, or save UTF-16."""
    try:
        return data.decode("utf-16" if data.startswith((b"\xff\xfe", b"\xfe\xff")) else "utf-8-sig")
    except UnicodeDecodeError as error:
        raise InputError(f"byte {error.start} is not valid {error.encoding}; save the file as UTF-8") from None


def _is_broken(line: str) -> bool:
    try:
        tomllib.loads(line)
    except (ValueError, RecursionError):
        return True
    return False


def _in_single_quotes(line: str) -> str | None:
    """Return a line of a key and a text as it should be written, if quoting is what it lacks."""
    found = _ONE_LINE.fullmatch(line.strip())
    if not found or not _is_broken(line):
        return None
    key, value = found.groups()
    quoted = value.replace('"', "'") if '"' in value else f"'{value.partition(' #')[0].strip()}'"
    return None if _is_broken(f"{key} = {quoted}") else f"{key} = {quoted}"


def _table(path: PathLike) -> dict[str, Any]:
    text = _decoded(read_bytes(path, may_be_empty=True))
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        mended = next(filter(None, map(_in_single_quotes, text.splitlines())), None)
        cure = f"; put the text in single quotes, as in {printable(mended)}" if mended else ""
        raise InputError(f"broken TOML: {error}{cure}") from None


def _keywords(label: str, table: object) -> dict[str, Any]:
    if not isinstance(table, dict):
        raise InputError(f"{shown(label)} stands outside any label: put it in a table, under a line such as [mine]")
    keywords = {_KEYWORDS.get(key, key.replace("-", "_")): value for key, value in table.items()}
    if len(keywords) < len(table):
        raise InputError(f"the label {shown(label)} gives an option twice, in two spellings")
    return keywords


def read_experiment_file(path: PathLike) -> dict[str, dict[str, Any]]:
    """Return each label's options, as keywords of `solve`."""
    with naming(path):
        labels = {label: _keywords(label, table) for label, table in _table(path).items()}
        if not labels:
            raise InputError("it has no label: give a table of options for each, under a line such as [mine]")
    return labels


def read_settings_file(path: PathLike, known: Collection[str]) -> dict[str, list[str]]:
    """Return each key's values, as they would be typed on the command line."""
    with naming(path):
        table = _table(path)
        check_keys(table, known, (), "")
        lists = {key: value if isinstance(value, list) else [value] for key, value in table.items()}
        return {key: [_text(key, value) for value in values] for key, values in lists.items()}
