"""This module says where a batch runs: in processes on this machine, or on a Dask cluster."""

import logging
import queue
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any, NamedTuple

from .._common.child import Child, can_start_children
from .._common.extras import needing
from .._common.values import InputError, printable
from .fingerprints import solver_version

_log = logging.getLogger("xdock_fast")

CLUSTER_GONE = "the cluster has gone; run the same command again to resume"


class Workers(NamedTuple):
    """`capacity` says how many runs may be under way, and raises InputError once a worker is unfit."""

    executor: Executor
    capacity: Callable[[], int]


class _LocalPool(ThreadPoolExecutor):
    """Each call runs in a child process, so that one crash costs one row and solves do not share an interpreter."""

    def __init__(self, workers: int) -> None:
        super().__init__(workers)
        self._idle: queue.SimpleQueue[Child] = queue.SimpleQueue()
        self._closing = threading.Event()

    def submit(self, function: Callable[..., Any], /, *arguments: Any, **_: Any) -> Future[Any]:
        return super().submit(self._call, function, *arguments)

    def _call(self, function: Callable[..., Any], *arguments: Any) -> Any:
        try:
            child = self._idle.get_nowait()
        except queue.Empty:
            child = Child()
        try:
            return child.call(function, *arguments, must_stop=self._closing.is_set)
        finally:
            if child.is_alive():
                self._idle.put(child)

    def close(self) -> None:
        self._closing.set()
        self.shutdown(cancel_futures=True)
        while not self._idle.empty():
            self._idle.get().close()


@contextmanager
def local_workers(count: int) -> Iterator[Workers]:
    if not can_start_children():
        raise InputError("a batch needs a Python interpreter for its workers, and this program has none; use solve")
    pool = _LocalPool(count)
    try:
        yield Workers(pool, lambda: count)
    finally:
        pool.close()


def _inspection(labels: Iterable[bytes]) -> Callable[[], str]:
    """Return a function that says what is wrong with the node it runs on. It is local, so that it is sent whole."""
    version = solver_version()
    packed = list(labels)

    def fault() -> str:
        try:
            import xdock_fast._batch.fingerprints as fingerprints
            import xdock_fast._batch.runs as runs
        except ImportError as error:
            return f"does not have this version of xdock-fast ({error})"
        if fingerprints.solver_version() != version:
            return f"has xdock-fast {fingerprints.solver_version()}, and this is {version}"
        try:
            list(map(runs.unpacked, packed))
        except Exception as error:
            return f"cannot load your functions ({type(error).__name__}: {error})"
        return ""

    return fault


def _refuse_unfit(node: str, faults: dict[str, object]) -> None:
    """An exception in place of a fault is of a worker that has just gone."""
    for address, fault in faults.items():
        if isinstance(fault, str) and fault:
            cure = "install the same there, and run the batch again"
            raise InputError(f"the Dask {node} at {printable(address)} {printable(fault)}; {cure}")


@contextmanager
def cluster_workers(address: str, labels: Iterable[bytes]) -> Iterator[Workers]:
    with needing("cluster", "--scheduler"):
        from distributed import Client
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {printable(address)}: {error}") from None
    inspection = _inspection(labels)
    inspected: set[str] = set()

    def capacity() -> int:
        """Return a few more than can run, so that workers never wait and yet the instances are not all in memory."""
        try:
            threads = client.nthreads()
            if new := [worker for worker in threads if worker not in inspected]:
                _refuse_unfit("worker", client.run(inspection, workers=new, on_error="return"))
        except (OSError, RuntimeError):
            raise InputError(CLUSTER_GONE) from None
        inspected.update(threads)
        return 2 * sum(threads.values()) + 2 if threads else 0

    with client:
        _refuse_unfit("scheduler", {address: client.run_on_scheduler(_inspection(()))})
        if not client.nthreads():
            _log.warning("The Dask cluster at %s has no workers yet, so the batch waits for one.", printable(address))
        yield Workers(client.get_executor(pure=False), capacity)
