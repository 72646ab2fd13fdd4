"""Results to standard output, progress and notices to standard error. Users' text is never read as markup."""

import logging
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, redirect_stdout, suppress
from pathlib import Path
from typing import Annotated, Any, TextIO

from rich.cells import cell_len
from typer import Option

from .._common.values import InputError, printable
from .._files.disk import check_writable, write_bytes
from .._model.result import Progress
from .._model.schedule import Verdict
from .._report.wording import percent

JsonOutput = Annotated[str | None, Option("--output", "-o", metavar="FILE.json|-", help="Write JSON; - prints it.")]


def _give_up(stream: TextIO) -> None:
    """Close a stream that has failed, or Python would try it again as it exits, and change the exit code."""
    with suppress(OSError):
        stream.close()


def warn(text: str) -> None:
    """Write to standard error, if that still takes anything."""
    try:
        print(text, file=sys.stderr, flush=True)
    except (OSError, ValueError):
        _give_up(sys.stderr)


class Notices(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        warn(printable(record.getMessage()))


class _CheckedStream:
    """It is standard output, on which a full disk or a closed pipe is an error like any other file's."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def _checked(self, method: Callable[..., Any], *arguments: str) -> Any:
        try:
            return None if self._stream.closed else method(*arguments)
        except OSError as error:
            _give_up(self._stream)
            raise InputError(f"standard output cannot be written: {error.strerror or error}") from None

    def write(self, text: str) -> Any:
        return self._checked(self._stream.write, text)

    def flush(self) -> None:
        self._checked(self._stream.flush)


@contextmanager
def checked_output() -> Iterator[None]:
    stream: Any = sys.stdout and _CheckedStream(sys.stdout)
    with redirect_stdout(stream):
        try:
            yield
        finally:
            if stream:
                stream.flush()


def say(line: str = "") -> None:
    print(printable(line))


def _cell(value: object) -> str:
    if isinstance(value, int | float):
        return f"{value:,.2f}" if isinstance(value, float) else f"{value:,}"
    return "" if value is None else printable(value)


def say_table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print plain aligned columns, never cut to the terminal's width, so that a pipe gets all of them."""
    body = list(rows)
    cells = [list(headings), *([_cell(value) for value in row] for row in body)]
    widths = [max(map(cell_len, column)) for column in zip(*cells, strict=True)]
    numeric = [any(isinstance(row[index], int | float) for row in body) for index in range(len(headings))]
    for row in cells:
        pads = [" " * (width - cell_len(text)) for text, width in zip(row, widths, strict=True)]
        padded = (pad + text if right else text + pad for text, pad, right in zip(row, pads, numeric, strict=True))
        say("  ".join(padded).rstrip())


def cost_line(verdict: Verdict) -> str:
    teams = f" + teams {verdict.team_cost}" if verdict.team_cost else ""
    misses = f" + misses {verdict.miss_cost}" if verdict.miss_cost else ""
    parts = f"earliness {verdict.earliness_cost} + tardiness {verdict.tardiness_cost}{misses}{teams}"
    return f"cost {verdict.cost} = {parts}"


@contextmanager
def live_progress() -> Iterator[Callable[[Progress], None] | None]:
    """Yield a callback for `solve` that keeps one line up to date, if standard error is a terminal."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.live import Live
    from rich.text import Text

    latest: list[tuple[Progress, float]] = []

    def line() -> Text:
        if not latest:
            return Text("starting")
        step, heard = latest[-1]
        seconds = step.seconds + time.perf_counter() - heard
        figures = f"cost {step.cost:,}  bound {step.lower_bound:,}  gap {percent(step.gap)}"
        return Text(f"{seconds:5.1f} s  {figures}  (Ctrl-C keeps this plan)")

    with Live(
        console=Console(stderr=True), get_renderable=line, refresh_per_second=5, transient=True, redirect_stdout=False
    ):
        yield lambda step: latest.append((step, time.perf_counter()))


@contextmanager
def progress_bar(title: str) -> Iterator[Callable[[int, int], None]]:
    """Yield a callback that takes how much is done and how much is wanted. It shows only on a terminal."""
    from rich import progress
    from rich.console import Console

    with progress.Progress(
        *progress.Progress.get_default_columns(),
        progress.MofNCompleteColumn(),
        console=Console(stderr=True),
        transient=True,
        disable=not sys.stderr.isatty(),
        redirect_stdout=False,
    ) as bar:
        task = bar.add_task(title, total=None)
        yield lambda done, wanted: bar.update(task, completed=done, total=wanted)


def check_json_path(output: str | None, what: str, *inputs: Path) -> None:
    if output is not None and output != "-":
        check_writable(output)
        if not output.lower().endswith(".json") or Path(output).resolve() in [path.resolve() for path in inputs]:
            raise InputError(f"{output}: {what} is written to a .json file of its own")


def write_json(output: str | None, text: str) -> None:
    if output == "-":
        print(text)
    elif output:
        write_bytes(output, text.encode() + b"\n")
