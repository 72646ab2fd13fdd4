"""Notices go to the log, and are gathered for the report."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from .values import printable

_log = logging.getLogger("xdock_fast")
_TOLD: ContextVar[list[str] | None] = ContextVar("told", default=None)


def tell(text: str) -> None:
    _log.warning("%s", printable(text))
    if (told := _TOLD.get()) is not None:
        told.append(printable(text))


@contextmanager
def noting() -> Iterator[list[str]]:
    """Gathers what is told meanwhile."""
    told: list[str] = []
    before = _TOLD.set(told)
    try:
        yield told
    finally:
        _TOLD.reset(before)
