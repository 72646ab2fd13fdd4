"""This module holds a stable sort that is linear on entries that are nearly in order, and n log n at worst."""

from typing import NamedTuple

from ..arrays import Ints
from ..jit import helper, inline

_BLOCK = 64  # entries that are sorted by insertion: on an ordinary day, few move further than this


class Sortable(NamedTuple):
    """It holds entries and their keys, and room for as many again."""

    keys: Ints
    entries: Ints
    spare_keys: Ints
    spare_entries: Ints


@inline
def _insertion_sort(keys: Ints, entries: Ints, first: int, end: int) -> None:
    for place in range(first + 1, end):
        key = keys[place]
        entry = entries[place]
        at = place
        while at > first and keys[at - 1] > key:
            keys[at] = keys[at - 1]
            entries[at] = entries[at - 1]
            at -= 1
        keys[at] = key
        entries[at] = entry


@inline
def _merge(pairs: Sortable, first: int, middle: int, end: int) -> None:
    """Merge two sorted blocks. Only the entries that overlap move."""
    keys, entries, spare_keys, spare_entries = pairs
    left = middle
    while left > first and keys[left - 1] > keys[middle]:
        left -= 1
        spare_keys[left] = keys[left]
        spare_entries[left] = entries[left]
    at = left
    right = middle
    while left < middle:
        if right < end and keys[right] < spare_keys[left]:
            keys[at] = keys[right]
            entries[at] = entries[right]
            right += 1
        else:
            keys[at] = spare_keys[left]
            entries[at] = spare_entries[left]
            left += 1
        at += 1


@helper
def sort_by_key(pairs: Sortable, first: int, end: int) -> None:
    for low in range(first, end, _BLOCK):
        _insertion_sort(pairs.keys, pairs.entries, low, min(low + _BLOCK, end))
    width = _BLOCK
    while width < end - first:
        for low in range(first, end - width, 2 * width):
            _merge(pairs, low, low + width, min(low + 2 * width, end))
        width *= 2
