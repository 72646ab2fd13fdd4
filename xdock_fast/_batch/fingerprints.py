"""This module holds digests that tell whether a saved row is still of this instance, this method and this solver."""

import hashlib
import os
from collections.abc import Iterable
from functools import cache
from importlib import import_module
from pathlib import Path

from .._files.disk import MAX_BYTES
from .._files.json_formats import instance_bytes
from .._model.instance import Instance
from .._model.result import Result
from .._model.schedule import Schedule
from .labels import Label
from .own_code import described

_PACKAGE = Path(__file__).parent.parent
_LENGTH = 12  # hexadecimal digits, with which no two versions of a file will ever be mixed up


def digest(parts: Iterable[bytes | str]) -> str:
    """Return a digest that begins with a letter, so that no spreadsheet takes it for a number."""
    hashed = hashlib.sha256()
    for part in parts:
        hashed.update(part if isinstance(part, bytes) else part.encode(errors="backslashreplace"))
        hashed.update(b"\0")
    return "x" + hashed.hexdigest()[:_LENGTH]


@cache
def _sources_digest() -> str:
    paths = sorted(_PACKAGE.rglob("*.py"), key=Path.as_posix)
    return digest(path.read_bytes().replace(b"\r\n", b"\n") for path in paths)


def solver_version() -> str:
    """Return the release, with a digest of the sources, since those change more often than its number."""
    return f"{import_module('xdock_fast').__version__}+{_sources_digest()}"


def digest_of_input(given: object) -> str:
    """Return the digest of a file, an instance or a plan. It is empty for what cannot be read, or only once."""
    if isinstance(given, Instance):
        return digest([instance_bytes(given)])
    if isinstance(given, Result):
        return digest_of_input(given.schedule)
    if isinstance(given, Schedule):
        return digest([given.start.tobytes(), given.team.tobytes()])
    if isinstance(given, str | os.PathLike) and os.path.isfile(given) and os.access(given, os.R_OK):
        return digest([Path(given).read_bytes()]) if os.path.getsize(given) <= MAX_BYTES else ""
    return ""


def digest_of_label(label: Label) -> str:
    return digest([digest_of_input(label.options.from_plan), *described(label.functions)])
