"""This module orders some trucks' cargo most cheaply, as if the inbound teams were a fluid and no truck queued.

The last truck of a set is then ready when the work of all the set's sources is done. A set of trucks is the bits of an
integer. Sets of the first few trucks are solved in a table. A* takes trucks off the end of the whole set, and reads
from that table what the first few of the rest must cost (a pattern database).
"""

from typing import NamedTuple

from numpy import int64, uint64

from ..arrays import Ints, Structs, struct
from ..cost import late_cost
from ..heap import pop, push
from ..infinity import UNLIMITED
from ..jit import inline, kernel

MOST_TRUCKS = 63  # the bits of an integer, without its sign
RESIDUES = 67  # the powers of two below 2**63 all leave another remainder of this, which spares a search for the bit
_SCATTER = 0x2545F4914F6CDD1D  # odd, with no pattern in its bits


@struct
class Truck:
    """It has the fields of a late cost, which is what it adds to its best. So that is 0 up to `ideal`."""

    ideal: int
    last_call: int
    late_rate: int
    miss_cost: int


class Cargoes(NamedTuple):
    trucks: Structs[Truck]
    needed_by: Ints  # for each source, a set of trucks
    work: Ints  # for each source
    ready_by: Ints  # for each multiple of `work_step`, a time before which so much work is not ready
    work_step: int


@struct
class Remainder:
    """It is a slot in a hash table: the trucks that are left, and the least known cost of those taken off."""

    trucks: int  # with all bits flipped, so that 0 is an empty slot
    cost: int


@struct
class Fill:
    waiting: int  # entries in the heap
    stored: int  # remainders in the hash table


class AStar(NamedTuple):
    least_costs: Ints  # the table, for each set of the first trucks
    remainders: Structs[Remainder]  # a power of two
    heap: Ints  # of a bound, in multiples of `cost_step`, times the count of slots, plus a slot
    cost_step: int
    cost_now: Ints  # scratch: each truck's, by its bit's residue
    fill: Structs[Fill]  # one struct


@inline
def _ready_by(cargoes: Cargoes, work: int) -> int:
    """The work is rounded down, so this is never too late."""
    return cargoes.ready_by[work // cargoes.work_step]


@inline
def _is_at_most_one(trucks: int) -> bool:
    return trucks & (trucks - 1) == 0


@kernel
def fill_table(cargoes: Cargoes, table: Ints, first: int, end: int) -> None:
    """Turn these sets' entries from their sources' work into their least cost. The sets before must be done."""
    for subset in range(max(first, 1), end):
        ready = _ready_by(cargoes, table[subset])
        least = UNLIMITED
        last = 0
        while 1 << last <= subset:
            cost = table[subset & ~(1 << last)] + late_cost(cargoes.trucks[last], ready)
            is_in_subset = subset >> last & 1
            least = min(least, cost) if is_in_subset else least
            last += 1
        table[subset] = least


@inline
def _scattered(trucks: int) -> int:
    """Hash the set as unsigned, since only then may the product overflow."""
    product = uint64(trucks ^ (trucks >> 31)) * uint64(_SCATTER)
    return int(int64(product >> uint64(32)))


@inline
def _entry(search: AStar, slot: int) -> int:
    """Its bound is true, since leaving out all but the first trucks, and rounding down, can only lower it."""
    remainder = search.remainders[slot]
    first_trucks = ~remainder.trucks & (len(search.least_costs) - 1)
    bound = remainder.cost + search.least_costs[first_trucks]
    return bound // search.cost_step * len(search.remainders) + slot


@inline
def _take_off(search: AStar, left: int, cost: int, last: int) -> None:
    """Queue what remains if the trucks in `last` are the last of those left, unless it was reached at no more cost."""
    left &= ~last
    while last:
        lowest_bit = last & -last
        cost += search.cost_now[lowest_bit % RESIDUES]
        last ^= lowest_bit
    remainders = search.remainders
    fill = search.fill[0]
    slot = _scattered(left) & (len(remainders) - 1)
    while remainders[slot].trucks != 0 and remainders[slot].trucks != ~left:
        slot = (slot + 1) & (len(remainders) - 1)
    if remainders[slot].trucks == 0:
        fill.stored += 1
    elif remainders[slot].cost <= cost:
        return
    remainders[slot].trucks = ~left
    remainders[slot].cost = cost
    push(search.heap, fill.waiting, _entry(search, slot))
    fill.waiting += 1


@inline
def _expand(cargoes: Cargoes, search: AStar, left: int, cost: int) -> None:
    """Some source is done last, and with it all the trucks that need it."""
    work = 0
    alone = 0  # the trucks with a source that no other needs
    for source in range(len(cargoes.work)):
        needing = cargoes.needed_by[source] & left
        work += cargoes.work[source] if needing else 0
        alone |= needing if _is_at_most_one(needing) else 0
    ready = _ready_by(cargoes, work)
    on_time = 0
    for truck in range(len(cargoes.trucks)):
        bit = 1 << truck
        search.cost_now[bit % RESIDUES] = late_cost(cargoes.trucks[truck], ready)
        on_time |= bit if ready <= cargoes.trucks[truck].ideal else 0
    if on_time & left:  # they lose nothing by going last
        _take_off(search, left, cost, on_time & left)
        return
    for source in range(len(cargoes.work)):
        needing = cargoes.needed_by[source] & left
        # Where one of several could go last by itself, it is never worse to begin with that one.
        if needing and (needing & alone == 0 or _is_at_most_one(needing)):
            _take_off(search, left, cost, needing)


@kernel
def search_orders(cargoes: Cargoes, search: AStar, expansions: int) -> bool:
    """Expand the remainders with the lowest bounds. Return False once the lowest is in the table, or room runs out.

    Every order passes through a remainder in the heap, so the heap's least entry bounds them all.
    """
    fill = search.fill[0]
    slots = len(search.remainders)
    if fill.stored == 0:
        all_trucks = ~(-1 << len(cargoes.trucks))
        _take_off(search, all_trucks, 0, 0)
    for _ in range(expansions):
        slot = search.heap[0] % slots
        remainder = search.remainders[slot]
        is_full = max(fill.stored, fill.waiting) + len(cargoes.work) > len(search.heap)
        if ~remainder.trucks < len(search.least_costs) or is_full:
            return False
        entry = pop(search.heap, fill.waiting)
        fill.waiting -= 1
        if entry == _entry(search, slot):  # or else it has since been reached at less cost
            _expand(cargoes, search, ~remainder.trucks, remainder.cost)
    return True
