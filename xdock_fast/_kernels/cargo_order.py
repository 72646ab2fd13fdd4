"""The cheapest order in which to complete some trucks' cargo, if the inbound teams were a fluid and no truck queued.

The last truck of a set is then ready when the work of all the set's sources is done. A set of trucks is the bits of an
integer. Sets of the first few trucks are solved in a table. A* takes trucks off the end of the whole set, and reads
from that table what the first few of the rest must cost (a pattern database).
"""

from typing import NamedTuple

from numpy import int64, uint64

from .arrays import Ints, Records, record
from .heap import pop, push
from .jit import inline, kernel

MOST_TRUCKS = 63
RESIDUES = 67  # the powers of two below 2**63 all leave another remainder of this, which spares a search for the bit
_SCATTER = 0x2545F4914F6CDD1D  # odd, with no pattern in its bits


class Trucks(NamedTuple):
    due: Ints  # the last start that adds nothing to its cost
    late_rate: Ints
    needed_by: Ints  # for each source, a set of trucks
    work: Ints  # for each source
    ready_by: Ints  # for each multiple of `work_step`, a time before which so much work is not ready
    work_step: int


@record
class Remainder:
    """A slot in a hash table: the trucks that are left, and the least known cost of those taken off."""

    trucks: int  # with all bits flipped, so that 0 is an empty slot
    cost: int


@record
class Progress:
    waiting: int  # entries in the heap
    stored: int  # remainders in the hash table


class Frontier(NamedTuple):
    least_costs: Ints  # the table, for each set of the first trucks
    remainders: Records[Remainder]  # a power of two
    heap: Ints  # of a bound, in multiples of `cost_step`, times the count of slots, plus a slot
    cost_step: int
    cost_now: Ints  # scratch: each truck's, by its bit's residue
    progress: Records[Progress]  # one record


@kernel
def fill_table(trucks: Trucks, table: Ints, first: int, end: int) -> None:
    """Turn these sets' entries from their sources' work into their least cost. The sets before must be done."""
    for subset in range(max(first, 1), end):
        ready = trucks.ready_by[table[subset] // trucks.work_step]
        least, last = 2**62, 0
        while 1 << last <= subset:
            cost = table[subset & ~(1 << last)] + trucks.late_rate[last] * max(ready - trucks.due[last], 0)
            least = min(least, cost) if subset >> last & 1 else least
            last += 1
        table[subset] = least


@inline
def _scattered(trucks: int) -> int:
    """Unsigned, since only then may the product overflow."""
    return int(int64((uint64(trucks ^ (trucks >> 31)) * uint64(_SCATTER)) >> uint64(32)))


@inline
def _entry(frontier: Frontier, slot: int) -> int:
    remainder = frontier.remainders[slot]
    bound = remainder.cost + frontier.least_costs[~remainder.trucks & (len(frontier.least_costs) - 1)]
    return bound // frontier.cost_step * len(frontier.remainders) + slot


@inline
def _take_off(frontier: Frontier, left: int, cost: int, last: int) -> None:
    """Queue what remains if the trucks in `last` are the last of those left, unless it was reached at no more cost."""
    left &= ~last
    while last:
        cost += frontier.cost_now[(last & -last) % RESIDUES]
        last &= last - 1
    remainders, progress = frontier.remainders, frontier.progress[0]
    slot = _scattered(left) & (len(remainders) - 1)
    while remainders[slot].trucks != 0 and remainders[slot].trucks != ~left:
        slot = (slot + 1) & (len(remainders) - 1)
    if remainders[slot].trucks == 0:
        progress.stored += 1
    elif remainders[slot].cost <= cost:
        return
    remainders[slot].trucks, remainders[slot].cost = ~left, cost
    push(frontier.heap, progress.waiting, _entry(frontier, slot))
    progress.waiting += 1


@inline
def _expand(trucks: Trucks, frontier: Frontier, left: int, cost: int) -> None:
    """Some source is done last, and with it all the trucks that need it."""
    work, alone = 0, 0  # `alone` has the trucks with a source that no other needs
    for source in range(len(trucks.work)):
        needing = trucks.needed_by[source] & left
        work += trucks.work[source] if needing else 0
        alone |= needing if needing & (needing - 1) == 0 else 0
    ready, on_time = trucks.ready_by[work // trucks.work_step], 0
    for truck in range(len(trucks.due)):
        frontier.cost_now[(1 << truck) % RESIDUES] = trucks.late_rate[truck] * max(ready - trucks.due[truck], 0)
        on_time |= 1 << truck if ready <= trucks.due[truck] else 0
    if on_time & left:  # they lose nothing by going last
        _take_off(frontier, left, cost, on_time & left)
        return
    for source in range(len(trucks.work)):
        needing = trucks.needed_by[source] & left
        # Where one of several could go last by itself, it is never worse to begin with that one.
        if needing and (needing & alone == 0 or needing & (needing - 1) == 0):
            _take_off(frontier, left, cost, needing)


@kernel
def search_orders(trucks: Trucks, frontier: Frontier, expansions: int) -> bool:
    """Expand the remainders with the lowest bounds. False once the lowest is in the table, or the room is used up.

    Every order passes through a remainder in the heap, so the heap's least entry bounds them all.
    """
    progress, slots = frontier.progress[0], len(frontier.remainders)
    if progress.stored == 0:
        _take_off(frontier, ~(-1 << len(trucks.due)), 0, 0)
    for _ in range(expansions):
        slot = frontier.heap[0] % slots
        remainder = frontier.remainders[slot]
        is_full = max(progress.stored, progress.waiting) + len(trucks.work) > len(frontier.heap)
        if ~remainder.trucks < len(frontier.least_costs) or is_full:
            return False
        entry = pop(frontier.heap, progress.waiting)
        progress.waiting -= 1
        if entry == _entry(frontier, slot):  # or else it has since been reached at less cost
            _expand(trucks, frontier, ~remainder.trucks, remainder.cost)
    return True
