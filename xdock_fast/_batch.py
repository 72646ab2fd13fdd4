"""Instances x methods x seeds, on local cores or a Dask cluster, to one CSV that a killed run picks up again."""

import codecs
import csv
import io
import logging
import os
import queue
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import replace
from functools import lru_cache, partial
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

from ._common.child import Child, can_start_children
from ._common.cores import allowed_cores, usable_cores
from ._common.extras import needing
from ._common.values import InputError, printable
from ._files import read
from ._files.disk import PathLike, check_writable, naming, write_bytes
from ._files.tables.sheets.saving import csv_text, guarded
from ._model.instance import Instance
from ._request import Options, Request

_log = logging.getLogger("xdock_fast")

Row = dict[str, str]
COLUMNS = (
    *("instance", "method", "seed", "status", "cost", "lower_bound", "gap", "seconds", "seconds_to_best"),
    *("inbound_teams", "outbound_teams", "settings", "error", "work"),
)


class _Case(NamedTuple):
    instance: str
    method: str
    seed: int


def _solve_case(instance: Instance, options: Options) -> dict[str, Any]:
    """Runs in a worker. It is a plain function, since pickling a kernel would drop its compiled code."""
    from ._solver.engine import Engine

    result = Engine(Request(instance, options)).solve()
    return {
        "status": result.status,
        "cost": result.cost,
        "lower_bound": result.lower_bound,
        "gap": round(result.gap, 6),
        "seconds": round(result.seconds, 3),
        "seconds_to_best": round(result.seconds_to_best, 3),
        "work": round(result.work, 3),
        "inbound_teams": result.schedule.inbound_teams,
        "outbound_teams": result.schedule.outbound_teams,
    }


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
def _local(workers: int, methods: Sequence[str]) -> Iterator[tuple[Executor, Callable[[], int]]]:
    from ._solver.warm_up import warm_up

    if not can_start_children():
        raise InputError("a batch needs a Python interpreter for its workers, and this program has none; use solve")
    warm_up(*methods)  # once here, so that the workers find it on disk
    pool = _LocalPool(workers)
    try:
        yield pool, lambda: workers
    finally:
        pool.close()


@contextmanager
def _cluster(address: str) -> Iterator[tuple[Executor, Callable[[], int]]]:
    with needing("cluster", "--scheduler"):
        from distributed import Client
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {printable(address)}: {error}") from None
    with client:
        if not client.nthreads():
            _log.warning("The Dask cluster at %s has no workers yet, so the batch waits for one.", printable(address))

        # A few more than can run, so that workers never wait and yet the instances are not all in memory.
        def capacity() -> int:
            threads = sum(client.nthreads().values())
            return 2 * threads + 2

        yield client.get_executor(pure=False), capacity


def _with_work_column(table: bytes) -> bytes:
    """Return a table from before the column `work` with that column, empty. No cell holds a line break."""
    header, *lines = table.splitlines()
    return b"".join(line + b"\r\n" for line in (header + b",work", *(line + b"," for line in lines if line)))


def _saved_rows(output: Path, settings: str) -> list[Row]:
    """The rows of an earlier run, less a last line that a kill cut short. Starts the file if it is new."""
    header = csv_text([COLUMNS]).encode()
    older_header = csv_text([COLUMNS[:-1]]).encode()
    data = output.read_bytes() if output.exists() else b""
    mark = codecs.BOM_UTF8 if data.startswith(codecs.BOM_UTF8) else b""  # Excel adds one when it saves the table
    data = data.removeprefix(mark)
    if header.startswith(data) or older_header.startswith(data):
        output.write_bytes(header)
        return []
    headings = data.splitlines()[0]
    if headings not in (header.strip(), older_header.strip()):
        raise InputError("exists and is not a batch table; choose another --output")
    whole = data[: data.rfind(b"\n") + 1]
    if headings == older_header.strip():
        whole = _with_work_column(whole)
    rows = list(csv.DictReader(io.StringIO(whole.decode(errors="replace"), newline="")))
    if other := next((row["settings"] for row in rows if row["settings"] != settings), None):
        raise InputError(f"holds runs with other settings ({printable(other)}); choose another --output")
    if whole != data:
        write_bytes(output, mark + whole)
    return rows


def _append(output: Path, row: dict[str, Any]) -> Row:
    cells = [printable(row[key]) if isinstance(row.get(key), str) else row.get(key, "") for key in COLUMNS]
    line = csv_text([cells])
    with naming(output), output.open("ab") as file:
        file.write(line.encode())
        file.flush()
        os.fsync(file.fileno())
    return dict(zip(COLUMNS, next(csv.reader([line])), strict=True))


def _cases(files: Iterable[PathLike] | PathLike, methods: Sequence[str], seeds: Iterable[int] | int) -> list[_Case]:
    """Each once."""
    paths = map(os.path.normpath, [files] if isinstance(files, str | os.PathLike) else files)
    every = product(paths, methods, [seeds] if isinstance(seeds, int) else seeds)
    return list(dict.fromkeys(map(_Case._make, every)))


def _settings_text(given: Mapping[str, Any]) -> str:
    pairs = (f"{key}={value}" for key, value in sorted(given.items()) if value not in (None, (), [], {}))
    return printable(" ".join(pairs))


def _done_before(cases: list[_Case], output: Path, settings: str) -> dict[_Case, Row]:
    check_writable(output)
    with naming(output):
        saved = {(row["instance"], row["method"], row["seed"]): row for row in _saved_rows(output, settings)}
    as_written = {case: (guarded(printable(case.instance)), case.method, str(case.seed)) for case in cases}
    return {case: saved[key] for case, key in as_written.items() if key in saved}


def _failure(error: BaseException) -> dict[str, Any]:
    return {"status": "error", "error": " ".join(str(error).split()) or type(error).__name__}


def _outcomes(
    cases: list[_Case], submit: Callable[[_Case], Future[dict[str, Any]]], capacity: Callable[[], int]
) -> Iterator[tuple[_Case, dict[str, Any]]]:
    """As they finish, with no more running than there is capacity for."""
    waiting = deque(cases)
    running: dict[Future[dict[str, Any]], _Case] = {}
    while waiting or running:
        for _ in range(min(len(waiting), capacity() - len(running))):
            case = waiting.popleft()
            try:
                running[submit(case)] = case
            except InputError as error:
                yield case, _failure(error)
        for future in wait(running, 1, FIRST_COMPLETED).done:
            if future.cancelled():
                raise InputError("the cluster has gone; run the same command again to resume")
            failure = future.exception()
            yield running.pop(future), _failure(failure) if failure else future.result()


def batch(
    files: Iterable[PathLike] | PathLike,
    output: PathLike,
    *,
    methods: Sequence[str] = ("auto",),
    seeds: Iterable[int] | int = (0,),
    threads: int = 1,
    workers: int | None = None,
    scheduler: str | None = None,
    reading: Mapping[str, Any] | None = None,
    progress: Callable[[int, int], object] | None = None,
    **options: Any,
) -> list[Row]:
    """Solve every file with every method and seed, skipping what `output` already holds.

    Args:
        files: instance files or tables of trucks.
        output: the CSV file that gets a row as each solve ends. Call again with the same one to resume.
        methods: as for `solve`.
        seeds: one seed, or several.
        threads: for each solve.
        workers: local solves at once. By default, as many as the cores hold.
        scheduler: the address of a Dask cluster to run on instead. It needs the extra `cluster`.
        reading: the options of `read`.
        progress: called with the rows done and the rows wanted.
        **options: those of `solve`, except the spreads and `log`.

    Returns:
        A row for each file, method and seed, as text by column. One that failed has the status "error".

    Raises:
        InputError: for a bad option, an `output` that holds other settings, or a cluster that does not answer.
    """
    base = Options(threads=threads, **options)
    if base.arrival_spread or base.duration_spread:
        raise InputError(
            "a batch table has no column for the mean cost, so it takes no spread; use solve for each file"
        )
    if base.log is not None:
        raise InputError("a log is of one solve, so a batch takes none; use solve for the run that you want to see")
    methods = [methods] if isinstance(methods, str) else methods
    cases = _cases(files, methods, seeds)
    options_for = {(case.method, case.seed): replace(base, method=case.method, seed=case.seed) for case in cases}
    workers = max(1, usable_cores() // threads) if workers is None else workers
    if scheduler is None and not 1 <= workers * threads <= allowed_cores():
        raise InputError(
            f"workers times threads must be between 1 and the {allowed_cores()} cores here, or the timings mean nothing"
        )
    table = Path(output)
    settings = _settings_text({**(reading or {}), **options, "threads": threads})
    rows = _done_before(cases, table, settings)
    report = progress or (lambda done, wanted: None)
    report(len(rows), len(cases))
    if waiting := [case for case in cases if case not in rows]:
        load = lru_cache(maxsize=1)(partial(read, **(reading or {})))
        with _cluster(scheduler) if scheduler else _local(workers, methods) as (executor, capacity):

            def submit(case: _Case) -> Future[dict[str, Any]]:
                return executor.submit(_solve_case, load(case.instance), options_for[case.method, case.seed])

            for case, outcome in _outcomes(waiting, submit, capacity):
                rows[case] = _append(table, {**case._asdict(), "settings": settings, **outcome})
                report(len(rows), len(cases))
    return [rows[case] for case in cases]
