"""A random far place is nearly always bad, so a far move rates many in one walk along a lane."""

from ..board.placing import HOPELESS
from ..board.state import NONE, Board, Node
from ..board.trial import cost_change, end_of, is_pinned
from ..chance import below
from ..cost import slope_after
from ..jit import helper, inline

_FURTHEST = 256  # places in one walk, which caps its cost on a long lane
_SKIP_SCALES = 7  # a walk skips up to 2, 4, ... or 128 places, each as often
_MOST_MISSES = 8  # hopeless places in a row that end a walk
_PLACES_ACROSS = 4  # later ones are far in time


@inline
def _change(node: Node, start: int) -> int:
    return cost_change(node, min(max(start, node.earliest), node.latest))


@helper
def scout_lane(board: Board, job: int, forward: bool, exchanging: bool, limit: int) -> int:
    """Return the best job to pass or exchange with, if those between moved up as one block and links did not matter.

    It skips a random number of near ones, which would otherwise win every time.
    """
    nodes = board.nodes
    state = board.state[0]
    node = nodes[job]
    most_skipped = 2 << below(state, _SKIP_SCALES)
    skipped = below(state, most_skipped)
    most_misses = _MOST_MISSES if exchanging else 1
    filling = -node.duration if forward else node.duration  # how the jobs between move to fill the job's place
    passing = 0  # their change in cost if they do
    slope = 0  # of their cost
    misses = 0
    best = float(HOPELESS)
    best_other = NONE
    other = job
    for place in range(_FURTHEST):
        other = nodes[other].next if forward else nodes[other].prev
        partner = nodes[other]
        if is_pinned(partner) or partner.start < node.earliest:
            break
        state.looks += 1
        start = end_of(partner) - node.duration if forward else partner.start
        change = float(_change(node, start))
        too_far = change > limit + node.relief
        if exchanging:
            partner_change = _change(partner, node.start)
            too_far = partner.earliest > node.start or (too_far and partner_change > 0)
            change += partner_change + float(slope) * (partner.duration - node.duration)
            slope += slope_after(partner, partner.start - 1)
        else:
            passing += _change(partner, partner.start + filling)
            change += passing
        misses = misses + 1 if too_far else 0
        if misses == most_misses:
            break
        if place >= skipped and change < best and not too_far:
            best = change
            best_other = other
    return best_other


@helper
def scout_across(board: Board, job: int, other: int, exchanging: bool, limit: int) -> int:
    """Find a job from `other` on to follow or exchange with, which looks within the limit if both lanes are packed.

    In a packed lane, each unit of time at a job's place costs the rest about its relief over its duration.
    """
    nodes = board.nodes
    node = nodes[job]
    for _ in range(_PLACES_ACROSS):
        partner = nodes[other]
        if partner.next == NONE:
            break
        crowding = partner.relief / max(partner.duration, 1)
        if exchanging:
            change = float(_change(node, partner.start) + _change(partner, node.start))
            change += (crowding - node.relief / node.duration) * (node.duration - partner.duration)
        else:
            change = _change(node, end_of(partner)) + crowding * node.duration - node.relief
        if change <= limit and partner.duration > 0:
            return other
        other = partner.next
    return NONE
