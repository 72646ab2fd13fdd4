"""Every kernel that a method may call is made ready before the clock starts: from the disk cache, or by compiling.

Compiling is done in child processes, side by side, and never on the caller's thread: LLVM's callbacks swallow Ctrl-C.
"""

import contextlib
import logging
import pkgutil
import queue
import threading
from collections import defaultdict
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from importlib import import_module

from .._common.child import Child, ChildError, can_start_children
from .._common.cores import usable_cores
from .._model.options import METHODS
from .kernels import jit
from .running.watch import Watch

_log = logging.getLogger("xdock_fast")

_ROOT = jit.__name__.rpartition(".")[0]
_PRICED = ("moves.anneal", "moves.neighbourhood", "queue", "bounds", "prices")
# The kernels' files and folders that each method needs, beyond those that all do.
_NEEDS = {
    "rg": ("moves.construct", "moves.anneal", "moves.neighbourhood"),
    "rgts": ("moves.construct", "moves.anneal", "moves.tabu", "moves.neighbourhood"),
    "sa": ("moves.anneal", "moves.neighbourhood"),
    "auto": _PRICED,
    "exact": _PRICED,
    "evaluate": ("board", "evaluation"),
    "simulate": ("simulation.simulating",),
    "spread": ("simulation",),
}
_ALWAYS = ("board", "dealing", "groups", "list_scheduling")
_SHARE_THE_MOVES = ("anneal", "neighbourhood", "tabu", "construct")
_SECONDS_A_KERNEL = 1.4  # to compile, on average, on one core of an ordinary server
_MOST_SPEED_UP = 3  # from more cores: the slowest batch is about a third of the work


def _build(names: list[str]) -> None:
    for name in names:
        import_module(name.rpartition(".")[0])
        jit.build(name)


def _batch_of(name: str) -> str:
    """Kernels that share their helpers are compiled by one process."""
    file = name.rpartition(".")[0]
    if file.endswith(_SHARE_THE_MOVES):
        return "moves"
    if ".board." in file or ".evaluation." in file:
        return "board"
    return "simulation" if ".simulation." in file else file


def _batches(names: list[str]) -> list[list[str]]:
    """Put the slowest first: the moves, and then the queue."""
    batches = defaultdict(list)
    for name in names:
        batches[_batch_of(name)].append(name)
    return [batches[key] for key in sorted(batches, key=lambda key: (key != "moves", ".queue." not in key, key))]


def _build_in_child(batches: "queue.SimpleQueue[list[str]]", must_stop: Callable[[], bool]) -> None:
    """What fails here is compiled again by the parent, which then shows the error."""
    with contextlib.suppress(ChildError, OSError, queue.Empty), contextlib.closing(Child()) as child:
        while True:
            child.call(_build, batches.get_nowait(), must_stop=must_stop)


def _build_side_by_side(names: list[str], must_stop: Callable[[], bool]) -> None:
    batches: queue.SimpleQueue[list[str]] = queue.SimpleQueue()
    for batch in _batches(names):
        batches.put(batch)
    count = min(usable_cores(), batches.qsize())
    with ThreadPoolExecutor(count) as threads:
        for _ in range(count):
            threads.submit(_build_in_child, batches, must_stop)


def _give_notice(kernels: int, processes: int, is_cached: bool) -> None:
    estimate = _SECONDS_A_KERNEL * kernels / min(processes, _MOST_SPEED_UP)
    seconds = 5 * max(1, round(estimate / 5))
    how_often = "once" if is_cached else "on every run, as no cache folder is writable; NUMBA_CACHE_DIR names one"
    _log.warning(
        "Compiling the solver for this machine: about %d seconds, %s. A time limit starts after.", seconds, how_often
    )


def _make_ready(names: list[str], must_stop: Callable[[], bool]) -> None:
    missing = [name for name in names if not jit.load(name)]
    if not missing:
        return
    is_cached = all(map(jit.can_be_cached, missing))
    has_children = is_cached and can_start_children()
    _give_notice(len(missing), usable_cores() if has_children else 1, is_cached)
    if has_children:
        _build_side_by_side(missing, must_stop)
    for name in missing:
        if not must_stop() and not jit.load(name):
            jit.build(name)


def _warm(names: list[str]) -> None:
    if names := [name for name in names if not jit.is_loaded(name)]:
        abandoned = threading.Event()
        Watch(abandoned.set).over(partial(_make_ready, names, abandoned.is_set))


def warm_up(*methods: str) -> None:
    """Compile the kernels for these methods, or for "evaluate", "simulate" or "spread"."""
    places = [place for method in methods for place in _NEEDS[method]]
    if set(methods) & set(METHODS):
        places += _ALWAYS
    prefixes = tuple(f"{_ROOT}.{place}." for place in places)
    _warm([name for name in list(jit.KERNELS) if name.startswith(prefixes)])


def every_kernel() -> list[str]:
    for module in pkgutil.walk_packages(import_module(_ROOT).__path__, f"{_ROOT}."):
        import_module(module.name)
    return [name for name in jit.KERNELS if name.startswith(_ROOT)]


def compile_all() -> list[str]:
    """Compile every kernel, and return the kernels that are not in the disk cache even so."""
    names = every_kernel()
    _warm(names)
    return [name for name in names if not jit.is_on_disk(name)]
