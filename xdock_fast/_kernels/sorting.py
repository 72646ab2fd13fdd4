"""A stable sort that is linear on entries that are nearly in order, and n log n at worst."""

from typing import NamedTuple

from numpy import uint64

from .arrays import Ints
from .jit import helper, inline

_RUN = 64  # entries that are sorted by insertion: on an ordinary day, few move further than this


class Sortable(NamedTuple):
    """Entries and their keys, and room for as many again."""

    keys: Ints
    entries: Ints
    spare_keys: Ints
    spare_entries: Ints


@inline
def _insertion_sort(keys: Ints, entries: Ints, first: int, end: int) -> None:
    for place in range(first + 1, end):
        key, entry = keys[uint64(place)], entries[uint64(place)]
        at = place
        while at > first and keys[uint64(at - 1)] > key:
            keys[uint64(at)], entries[uint64(at)] = keys[uint64(at - 1)], entries[uint64(at - 1)]
            at -= 1
        keys[uint64(at)], entries[uint64(at)] = key, entry


@inline
def _merge(pairs: Sortable, first: int, middle: int, end: int) -> None:
    """Two sorted runs. Only the entries that overlap move."""
    keys, entries, spare_keys, spare_entries = pairs
    left = middle
    while left > first and keys[uint64(left - 1)] > keys[uint64(middle)]:
        left -= 1
        spare_keys[uint64(left)], spare_entries[uint64(left)] = keys[uint64(left)], entries[uint64(left)]
    at, right = left, middle
    while left < middle:
        if right < end and keys[uint64(right)] < spare_keys[uint64(left)]:
            keys[uint64(at)], entries[uint64(at)] = keys[uint64(right)], entries[uint64(right)]
            right += 1
        else:
            keys[uint64(at)], entries[uint64(at)] = spare_keys[uint64(left)], spare_entries[uint64(left)]
            left += 1
        at += 1


@helper
def sort_by_key(pairs: Sortable, first: int, end: int) -> None:
    for low in range(first, end, _RUN):
        _insertion_sort(pairs.keys, pairs.entries, low, min(low + _RUN, end))
    width = _RUN
    while width < end - first:
        for low in range(first, end - width, 2 * width):
            _merge(pairs, low, low + width, min(low + 2 * width, end))
        width *= 2
