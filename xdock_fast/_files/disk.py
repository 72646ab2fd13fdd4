"""Files are read within a size limit, and written whole or not at all."""

import gc
import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from .._common.advice import prefixed
from .._common.values import InputError, error_about, printable, subjects_of

PathLike = str | os.PathLike[str]

MAX_BYTES = 512 * 2**20


class FileError(InputError):
    """It is an InputError that already names its file."""


@contextmanager
def naming(path: PathLike) -> Iterator[None]:
    """Put the file's name on input errors, and turn the system's errors into input errors."""
    try:
        yield
    except FileError:
        raise
    except InputError as error:
        raise error_about(prefixed(f"{printable(path)}: ", error), *subjects_of(error), kind=FileError) from None
    except OSError as error:
        raise FileError(f"{printable(path)}: {error.strerror or error}") from None


@contextmanager
def without_garbage_collection() -> Iterator[None]:
    """A large file makes millions of objects and no cycles. Searching them for cycles would double the time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def read_bytes(path: PathLike, *, may_be_empty: bool = False) -> bytes:
    too_large = InputError(f"the file is past the size limit of {MAX_BYTES // 2**20} MB")
    size = os.stat(path).st_size
    if size > MAX_BYTES:
        raise too_large
    with open(path, "rb") as file:
        data = file.read() if size else file.read(MAX_BYTES + 1)  # a pipe has no size to ask for
    if len(data) > MAX_BYTES:
        raise too_large
    if (not data or data.isspace()) and not may_be_empty:
        raise InputError("the file is empty")
    return data


def _beside(target: Path) -> Path:
    return target.with_name(f".xdock-{secrets.token_hex(6)}.tmp")


def check_writable(path: PathLike) -> None:
    with naming(path):
        target = Path(path).resolve()
        if target.exists() and not (target.is_file() and os.access(target, os.W_OK)):
            raise InputError("cannot be written: it is read-only, or not a regular file")
        try:
            probe = _beside(target)
            probe.touch()
            probe.unlink()
        except OSError as error:
            raise InputError(f"cannot be written: {error.strerror}") from None


def write_bytes(path: PathLike, data: bytes) -> None:
    check_writable(path)
    with naming(path):
        target = Path(path).resolve()
        draft = _beside(target)
        try:
            with open(draft, "wb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            os.replace(draft, target)
        finally:
            draft.unlink(missing_ok=True)
