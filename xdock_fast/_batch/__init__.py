"""A batch runs instances x methods x seeds, on local cores or a Dask cluster. A killed one picks up its CSV again."""

import os
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import FIRST_COMPLETED, Future, wait
from functools import lru_cache
from itertools import count, product
from typing import Any

from .._common.cores import allowed_cores, usable_cores
from .._common.values import InputError, shown, whole
from .._files import read
from .._files.disk import PathLike, naming
from .._files.settings.toml_file import read_experiment_file
from .._model.instance import Instance
from .._model.options import MAX_SEED
from .fingerprints import digest, digest_of_input
from .labels import Label, Methods, labels_of, normalized, options_text
from .own_code import packed
from .records import Case, Records
from .runs import Outcome, failure, prepare, run
from .summary import Rows, known_costs
from .workers import CLUSTER_GONE, Workers, cluster_workers, local_workers

Day = PathLike | Instance

_POLL_SECONDS = 1  # between two looks at a cluster's workers


def _named(files: Iterable[Day] | Day) -> dict[str, Day]:
    """Return each once, under its path or its name. Different instances of one name are numbered."""
    days: dict[str, Day] = {}
    for day in files if isinstance(files, Iterable) and not isinstance(files, str) else [files]:
        if isinstance(day, Instance):
            names = (day.name if number == 1 else f"{day.name} ({number})" for number in count(1))
            days[next(name for name in names if days.get(name, day) == day)] = day
        elif isinstance(day, str | os.PathLike):
            days[os.path.normpath(day)] = day
        else:
            raise InputError(f"a batch takes paths and instances, not {shown(day)}")
    return days


def _labels(methods: Methods | None, experiment: PathLike | None, shared: Mapping[str, Any]) -> dict[str, Label]:
    if experiment is None:
        return labels_of("auto" if methods is None else methods, shared)
    labels = labels_of(methods or (), shared)
    with naming(experiment):
        in_file = labels_of(read_experiment_file(experiment), shared)
        if both := labels.keys() & in_file.keys():
            raise InputError(f"the label {shown(min(both))} is among the methods too")
    return labels | in_file


def _local_count(workers: int | None, labels: Iterable[Label]) -> int:
    threads = max((label.options.threads or usable_cores() for label in labels), default=1)
    workers = max(1, usable_cores() // threads) if workers is None else workers
    if not 1 <= workers * threads <= allowed_cores():
        raise InputError(
            f"workers times threads must be between 1 and the {allowed_cores()} cores here, or the timings mean nothing"
        )
    return workers


def _input_digest(day: Day, reading: Mapping[str, Any]) -> str:
    own = digest_of_input(day)
    return own and digest([own, digest_of_input(reading.get("links"))])


def _outcomes(
    cases: list[Case], arguments: Callable[[Case], tuple[Any, ...]], workers: Workers
) -> Iterator[tuple[Case, Outcome]]:
    """Yield them as they finish, with no more running than there is capacity for."""
    waiting = deque(cases)
    running: dict[Future[Outcome], Case] = {}
    capacity = workers.capacity()
    while waiting or running:
        while waiting and len(running) < capacity:
            case = waiting.popleft()
            try:
                running[workers.executor.submit(run, *arguments(case))] = case
            except InputError as error:
                yield case, failure(error)
        if waiting and not running:  # the cluster has no workers
            time.sleep(_POLL_SECONDS)
        done = wait(running, _POLL_SECONDS, FIRST_COMPLETED).done
        capacity = workers.capacity()  # before any row is saved, since an unfit worker may have joined and failed it
        for future in done:
            if future.cancelled():
                raise InputError(CLUSTER_GONE)
            crash = future.exception()
            yield running.pop(future), failure(crash) if crash else future.result()


def batch(
    files: Iterable[Day] | Day,
    output: PathLike,
    *,
    methods: Methods | None = None,
    seeds: Iterable[int] | int = (0,),
    threads: int = 1,
    workers: int | None = None,
    scheduler: str | None = None,
    reading: Mapping[str, Any] | None = None,
    progress: Callable[[int, int], object] | None = None,
    experiment: PathLike | None = None,
    best_known: PathLike | None = None,
    traces: PathLike | None = None,
    **options: Any,
) -> Rows:
    """Solve every instance with every method and seed, skipping what `output` already holds.

    Args:
        files: instances, or their files, or tables of trucks.
        output: the CSV file that gets a row as each run ends. Call again with the same one to resume.
        methods: their names, by default "auto". Or a dict of labels, each with a dict of options for `solve`, or with
            a function `(instance, *, seed, time_limit, report)` that returns a `Schedule`.
        seeds: one seed, or several.
        threads: for each solve.
        workers: local solves at once. By default, as many as the cores hold.
        scheduler: the address of a Dask cluster to run on instead. It needs the extra `cluster`.
        reading: the options of `read`, for the files.
        progress: called with the rows done and the rows wanted.
        experiment: a TOML file with more labels, and a table of options for each.
        best_known: a CSV file with the columns `instance` and `best_cost`, for the summary.
        traces: a CSV file that gets every run's history.
        **options: those of `solve` for all the methods, except the spreads and `log`.

    Returns:
        A list with a row for each instance, method and seed, as text by column. One that failed has the status "error".
        The list's `summary` has a dict of figures for each method.

    Raises:
        InputError: for a bad option, an `output` that holds other settings, or a cluster that is not fit to run it.
    """
    if "method" in options or "seed" in options:
        raise InputError("a batch takes methods=[...] and seeds=[...], not method= or seed=")
    reading = reading or {}
    days = _named(files)
    if any(isinstance(day, Instance) for day in days.values()) and options_text(reading):
        raise InputError("reading is for files, and would not apply to an Instance; use its replace instead")
    shared = normalized({**options, "threads": threads})
    labels = _labels(methods, experiment, shared)
    numbers = [whole(seed, "seed", 0, MAX_SEED) for seed in (seeds if isinstance(seeds, Iterable) else [seeds])]
    cases = list(dict.fromkeys(map(Case._make, product(days, labels, numbers))))
    local_count = 0 if scheduler else _local_count(workers, labels.values())
    known = known_costs(best_known, days) if best_known is not None else {}
    inputs = {name: _input_digest(day, reading) for name, day in days.items()}
    records = Records(output, options_text({**reading, **shared}), labels, inputs)
    rows = records.reused(cases, traces)
    report = progress or (lambda done, wanted: None)
    report(len(rows), len(cases))
    if waiting := [case for case in cases if case not in rows]:
        sent = {name: packed(label, label.functions) for name, label in labels.items()}
        for label in labels.values():
            prepare(label, is_local=not scheduler)

        @lru_cache(maxsize=1)
        def instance_of(name: str) -> Instance:
            day = days[name]
            return day if isinstance(day, Instance) else read(day, **reading)

        def arguments(case: Case) -> tuple[Any, ...]:
            return instance_of(case.instance), sent[case.method], case.seed

        with cluster_workers(scheduler, sent.values()) if scheduler else local_workers(local_count) as pool:
            for case, outcome in _outcomes(waiting, arguments, pool):
                rows[case] = records.add(case, outcome)
                report(len(rows), len(cases))
    return Rows((rows[case] for case in cases), known)
