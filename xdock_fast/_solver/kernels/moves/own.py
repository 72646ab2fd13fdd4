"""Each of a user's own moves is a compiled function that only asks for puts, which are made and timed here."""

from collections.abc import Callable
from typing import Any, NamedTuple

from llvmlite import ir
from numba import types
from numba.core import cgutils

from ..arrays import Ints, Structs, struct
from ..board.placing import insert, mover_of
from ..board.shifting import drift, push
from ..board.state import NONE, Board, Tally
from ..board.trial import begin, link, unlink
from ..jit import helper, inline, lowered, numba_type

MOST_PUTS = 8
HANDLE = types.Opaque("board")  # points at a `View`, in which a move can reach nothing by itself
PLAIN_FUNCTIONS: dict[int, Callable[..., int]] = {}  # by what stands for their addresses with the JIT off


@struct
class Put:
    job: int
    follows: int


class OwnMoves(NamedTuple):
    """These are one board's. A move knows a job by its position in the instance, which is its `name` here."""

    addresses: Ints  # of the compiled functions
    name: Ints  # of each node
    node: Ints  # of each job's name
    puts: Structs[Put]
    put_count: Ints  # one entry


class View(NamedTuple):
    board: Board
    own: OwnMoves


_VIEW = numba_type(View)


def _emit_call(context: Any, builder: Any, address: Any, view: Any, name: Any) -> Any:
    handle = builder.bitcast(cgutils.alloca_once_value(builder, view), cgutils.voidptr_t)
    function = ir.FunctionType(name.type, [handle.type, name.type])
    return builder.call(builder.inttoptr(address, function.as_pointer()), [handle, name])


@lowered(types.int64, (types.int64, _VIEW, types.int64), _emit_call)
def _call(address: int, view: View, name: int) -> int:
    """Return 1 if the function has come to its end, and 0 if it has raised an exception."""
    return PLAIN_FUNCTIONS[address](view, name)


def _emit_opening(context: Any, builder: Any, handle: Any) -> Any:
    return builder.load(builder.bitcast(handle, context.get_value_type(_VIEW).as_pointer()))


@lowered(_VIEW, (HANDLE,), _emit_opening)
def opened(handle: Any) -> View:
    return handle


@helper
def ask(board: Board, own: OwnMoves, move: int, job: int, tally: Tally) -> int:
    """Have a move make its puts for this job. Return the first one's node, or NONE if there is nothing to try."""
    state = board.state[0]
    own.put_count[0] = 0
    makes_sense = _call(own.addresses[move], View(board, own), own.name[job])
    tally.looks += state.looks
    state.steps += state.looks
    state.looks = 0
    if not makes_sense:
        tally.tried += 1
        tally.rejected += 1
        return NONE
    return own.puts[0].follows if own.put_count[0] else NONE


@inline
def _find_places(board: Board, puts: Structs[Put]) -> None:
    """Make the puts in order, without times, and note which node each job follows in the end."""
    for index in range(len(puts)):
        unlink(board, puts[index].job)
        link(board, puts[index].job, puts[index].follows)
    for index in range(len(puts)):
        puts[index].follows = board.nodes[puts[index].job].prev


@inline
def _take_out(board: Board, puts: Structs[Put]) -> int:
    """Return about the most that moving these jobs can gain: their own costs, and what others lose by them."""
    hope = 0
    for index in range(len(puts)):
        node = board.nodes[puts[index].job]
        if node.lane != NONE:
            hope += node.cost + node.relief
            unlink(board, puts[index].job)
    return hope


@inline
def _next_to_place(board: Board, puts: Structs[Put]) -> int:
    """Return a put whose job is out and can follow its node, or NONE once all are placed."""
    for index in range(len(puts)):
        if board.nodes[puts[index].job].lane == NONE and board.nodes[puts[index].follows].lane != NONE:
            return index
    return NONE


@helper
def try_puts(board: Board, puts: Structs[Put], lean: int, limit: int) -> bool:
    """Open a trial. All the jobs leave before any is placed, so none is pushed aside by one that is about to go."""
    begin(board)
    _find_places(board, puts)
    budget = limit + _take_out(board, puts)
    for _ in range(len(puts)):
        index = _next_to_place(board, puts)
        if index == NONE:  # a job was put twice
            break
        job = puts[index].job
        budget -= board.nodes[job].cost
        if not insert(board, mover_of(board, job), puts[index].follows, lean, budget - board.state[0].delta):
            return False
        if not push(board, job, job, budget):
            return False
    drift(board)
    return board.state[0].delta <= limit
