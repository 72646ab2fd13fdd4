"""Notices go to the log, and are gathered for the report."""

import logging
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar

from .values import printable

_log = logging.getLogger("xdock_fast")
_MOST_NAMED = 50  # in one line: the rest are counted
_TOLD: ContextVar[list[str] | None] = ContextVar("told", default=None)


def tell(text: str) -> None:
    _log.warning("%s", printable(text))
    if (told := _TOLD.get()) is not None:
        told.append(printable(text))


def tell_of(text: str, jobs: Sequence[int], describe: Callable[[int], str], ending: str = "") -> None:
    """Give a notice, if there are any such jobs. Only the first few are described."""
    if len(jobs):
        more = f" and {len(jobs) - _MOST_NAMED} more" if len(jobs) > _MOST_NAMED else ""
        tell(f"{text}: {', '.join(map(describe, jobs[:_MOST_NAMED]))}{more}.{ending}")


@contextmanager
def noting() -> Iterator[list[str]]:
    """Gather what is told meanwhile."""
    told: list[str] = []
    before = _TOLD.set(told)
    try:
        yield told
    finally:
        _TOLD.reset(before)
