"""This module gives a clear message where an optional extra is not installed."""

from collections.abc import Iterator
from contextlib import contextmanager

from .values import InputError


@contextmanager
def needing(extra: str, feature: str) -> Iterator[None]:
    try:
        yield
    except ImportError as error:
        raise InputError(
            f"{feature} needs {error.name}, which comes with the extra '{extra}': "
            f'in a clone of xdock-fast, run pip install ".[{extra}]"'
        ) from None
