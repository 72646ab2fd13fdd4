"""This module says what --value says that a table's own words mean."""

from collections.abc import Mapping
from typing import Any

from ...._common.advice import option, typed
from ...._common.text import plain
from .cells import id_text, loose_id

_AS_WRITTEN = object()


def _loosely(text: str) -> str:
    """Words match as headings do. In a number or a time, the punctuation counts."""
    text = typed(text)
    return plain(text) if any(map(str.isalpha, text)) and plain(text) else loose_id(text)


def value_option(field: str, written: object, meaning: object) -> str:
    return option("value", f"{field}:{'' if written is None else id_text(written)}={meaning}")


class Meanings:
    """These are one field's meanings. An empty text stands for an empty cell, and so does an empty meaning."""

    def __init__(self, given: Mapping[Any, Any]) -> None:
        self._exact = {"" if text is None else id_text(text).strip(): meaning for text, meaning in given.items()}
        self._loose = {_loosely(text): meaning for text, meaning in self._exact.items()}
        self._known: dict[object, object] = {}

    def __bool__(self) -> bool:
        return bool(self._exact)

    def of(self, value: object) -> Any:
        if not self._exact:
            return value
        if value not in self._known:
            text = "" if value is None else id_text(value)
            meaning = self._exact.get(text, self._loose.get(_loosely(text), _AS_WRITTEN))
            self._known[value] = meaning.strip() or None if isinstance(meaning, str) else meaning
        return value if self._known[value] is _AS_WRITTEN else self._known[value]
