"""Makes every kernel that a method may call ready before the clock starts: from the disk cache, or by compiling.

Compiling is done in child processes, side by side. That also keeps Ctrl-C out of LLVM's callbacks, which swallow it.
"""

import contextlib
import logging
import queue
import signal
import threading
from collections import defaultdict
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from importlib import import_module

from .._child import Child, ChildError
from .._kernels import jit
from .._model.options import METHODS
from .._request import usable_cores

_log = logging.getLogger("xdock_fast")

_ROOT = jit.__name__.rpartition(".")[0]
_PRICED = ("moves.anneal", "moves.neighbourhood", "queue", "cargo_order", "prices", "windows")
# The kernels' files and folders that each method needs, beyond those that all do.
_NEEDS = {
    "rg": ("moves.construct", "moves.anneal"),
    "rgts": ("moves.construct", "moves.anneal", "moves.tabu", "moves.neighbourhood"),
    "auto": _PRICED,
    "exact": _PRICED,
    "simulate": ("days.simulating",),
    "spread": ("days",),
}
_ALWAYS = ("board", "groups", "serving")
_SHARE_THE_MOVES = ("anneal", "neighbourhood", "tabu", "construct")  # so one process compiles them together
_POLL_SECONDS = 0.1


def _build(names: list[str]) -> None:
    for name in names:
        import_module(name.rpartition(".")[0])
        jit.build(name)


def _batches(names: list[str]) -> list[list[str]]:
    """The slowest first."""
    batches = defaultdict(list)
    for name in names:
        file = name.rpartition(".")[0]
        batches["" if file.endswith(_SHARE_THE_MOVES) else "days" if ".days." in file else file].append(name)
    return [batches[key] for key in sorted(batches, key=lambda key: (key != "", ".queue." not in key, key))]


def _build_in_child(batches: "queue.SimpleQueue[list[str]]", ended: threading.Event) -> None:
    """What fails here is compiled again by the parent, which then shows the error."""
    with contextlib.suppress(ChildError, OSError, queue.Empty), contextlib.closing(Child()) as child:
        while True:
            child.call(_build, batches.get_nowait(), must_stop=ended.is_set)


def _build_side_by_side(names: list[str]) -> None:
    batches: queue.SimpleQueue[list[str]] = queue.SimpleQueue()
    for batch in _batches(names):
        batches.put(batch)
    count, ended = min(usable_cores(), batches.qsize()), threading.Event()
    with ThreadPoolExecutor(count) as threads:
        try:
            running = [threads.submit(_build_in_child, batches, ended) for _ in range(count)]
            while wait(running, _POLL_SECONDS).not_done:
                pass  # short waits let Ctrl-C through on every platform
        finally:
            ended.set()


@contextlib.contextmanager
def _holding_ctrl_c() -> Iterator[None]:
    if threading.current_thread() is not threading.main_thread() or not callable(signal.getsignal(signal.SIGINT)):
        yield
        return
    pressed = []
    usual = signal.signal(signal.SIGINT, lambda *_: pressed.append(True))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, usual)
    if pressed:
        signal.raise_signal(signal.SIGINT)


def _is_ready(name: str, compiling: bool = False) -> bool:
    with _holding_ctrl_c():
        if compiling and not jit.load(name):
            jit.build(name)
        return jit.load(name)


def warm_up(*methods: str) -> None:
    places = tuple(
        f"{_ROOT}.{place}." for method in methods for place in (*_ALWAYS * (method in METHODS), *_NEEDS[method])
    )
    if missing := [name for name in list(jit.KERNELS) if name.startswith(places) and not _is_ready(name)]:
        is_cached = all(map(jit.is_cached, missing))
        how_often = "once" if is_cached else "on every run, as no cache folder is writable; NUMBA_CACHE_DIR names one"
        _log.warning("Compiling the solver for this machine: some seconds, %s. The time limit starts after.", how_often)
        if is_cached:
            _build_side_by_side(missing)
        for name in missing:
            _is_ready(name, compiling=True)
