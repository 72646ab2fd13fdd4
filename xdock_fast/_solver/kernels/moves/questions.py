"""An own move may ask these of the board. They are public, as `xdock_fast.moves`, and trust no argument."""

import functools
import inspect
from typing import Any, cast

import numba
from numba import extending, types

from ...._common.values import MAX_JOBS, InputError
from ..board.placing import lanes_for
from ..board.state import NONE
from ..board.trial import is_pinned
from ..chance import fraction
from ..jit import OPTIONS, Function, inline
from .neighbourhood import node_near
from .own import HANDLE, MOST_PUTS, View, opened

FIRST_OTHER_NAME = MAX_JOBS  # nodes that are no jobs are named from here on, past every position in an instance
_MOST_QUESTIONS = 100_000  # in one try: a move that asks more is taken to be in an endless loop


class NonsenseError(Exception):
    """It ends a try, which then counts as rejected."""


def _question(function: Function) -> Function:
    """Make a function that only a compiled move can call, with its board and whole numbers."""
    if numba.config.DISABLE_JIT:  # type: ignore[attr-defined]
        return function

    @functools.wraps(function)
    def outside_a_move(*_: object, **__: object) -> None:
        raise InputError(f"moves.{function.__name__} works only in a move that a solve calls: pass it as moves=[...]")

    @extending.overload(outside_a_move, jit_options=OPTIONS | {"forceinline": True}, strict=False)
    @functools.wraps(function)
    def compiled_for(*arguments: Any, **named: Any) -> Function | None:
        board, *numbers = inspect.signature(function).bind(*arguments, **named).args
        return function if board == HANDLE and all(isinstance(kind, types.Integer) for kind in numbers) else None

    return cast(Function, outside_a_move)


@inline
def _count_question(view: View) -> None:
    state = view.board.state[0]
    state.looks += 1
    if state.looks > _MOST_QUESTIONS:
        raise NonsenseError


@inline
def _node(view: View, name: int) -> int:
    """Return the node of this name, or NONE if the board has none."""
    _count_question(view)
    own = view.own
    node = own.node[name] if 0 <= name < len(own.node) else name - FIRST_OTHER_NAME
    return node if name >= 0 and 0 <= node < len(own.name) and own.name[node] == name else NONE


@_question
def before(board: Any, node: int) -> int:
    """Return the node before this one on its team, or -1 if there is none."""
    view = opened(board)
    found = _node(view, int(node))
    return NONE if found == NONE else view.own.name[view.board.nodes[found].prev]


@_question
def after(board: Any, node: int) -> int:
    """Return the node after this one on its team, or -1 if there is none."""
    view = opened(board)
    found = _node(view, int(node))
    if found == NONE or view.board.nodes[found].next == NONE:
        return NONE
    return view.own.name[view.board.nodes[found].next]


@_question
def near(board: Any, job: int) -> int:
    """Return a random node of another team on the job's side, at about its time, or -1 if there is none."""
    view = opened(board)
    found = _node(view, int(job))
    if found == NONE or job >= FIRST_OTHER_NAME:
        return NONE
    other = node_near(view.board, found)
    return NONE if other == NONE else view.own.name[other]


@_question
def is_job(board: Any, node: int) -> bool:
    """Return whether the node is a job on this board, and not a break, a team's end or nothing."""
    return _node(opened(board), int(node)) != NONE and node < FIRST_OTHER_NAME


@_question
def team(board: Any, node: int) -> int:
    """Return the node's team, from 1 on each side, or -1 if it is not on this board."""
    view = opened(board)
    found = _node(view, int(node))
    if found == NONE:
        return NONE
    lane = view.board.nodes[found].lane
    inbound_lanes = view.board.state[0].inbound_lanes
    return 1 + (lane if lane < inbound_lanes else lane - inbound_lanes)


@_question
def start(board: Any, node: int) -> int:
    """Return when the node starts, or -1 if it is not on this board."""
    view = opened(board)
    found = _node(view, int(node))
    return NONE if found == NONE else view.board.nodes[found].start


@_question
def duration(board: Any, node: int) -> int:
    """Return how long the node takes, or -1 if it is not on this board. A team's end takes no time."""
    view = opened(board)
    found = _node(view, int(node))
    return NONE if found == NONE else view.board.nodes[found].duration


@_question
def due(board: Any, node: int) -> int:
    """Return when the node should end, or -1 if it is not on this board."""
    view = opened(board)
    found = _node(view, int(node))
    return NONE if found == NONE else view.board.nodes[found].ideal + view.board.nodes[found].duration


@_question
def random_below(board: Any, count: int) -> int:
    """Return a number from 0 to `count` - 1, drawn from the solve's seed. For a count below 1, it is 0."""
    view = opened(board)
    _count_question(view)
    return int(fraction(view.board.state[0]) * max(int(count), 0))


@_question
def put(board: Any, job: int, node: int) -> None:
    """Ask that the job follow the node. Up to eight puts take effect, in order, once the move returns."""
    view = opened(board)
    nodes = view.board.nodes
    moved = _node(view, int(job))
    follows = _node(view, int(node))
    count = view.own.put_count[0]
    if moved == NONE or follows == NONE or moved == follows or count == MOST_PUTS:
        raise NonsenseError
    first, lanes = lanes_for(view.board, moved)
    is_own_side = first <= nodes[follows].lane < first + lanes
    if job >= FIRST_OTHER_NAME or is_pinned(nodes[moved]) or not is_own_side or nodes[follows].next == NONE:
        raise NonsenseError
    view.own.puts[count].job = moved
    view.own.puts[count].follows = follows
    view.own.put_count[0] = count + 1
