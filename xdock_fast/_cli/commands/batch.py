"""This is the command `xdock batch`."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from ... import _batch
from ..._batch.summary import Rows
from ..._common.values import counted, printable
from ..options import Given, Teams, limits, reading, seeds_in, taking
from ..output import progress_bar, say, say_table, warn

_HEADINGS = (
    *("method", "runs", "proven", "mean % above best", "worst %", "mean gap %"),
    *("mean seconds to best", "mean primal integral"),
)


def _summary_row(figures: dict[str, Any]) -> tuple[object, ...]:
    counts = figures["runs"], figures["proven"]
    percents = (100 * figures[key] for key in ("mean_above_best", "worst_above_best", "mean_gap"))
    integral = figures["mean_primal_integral"]
    return figures["method"], *counts, *percents, figures["mean_seconds_to_best"], integral and f"{integral:.4f}"


def _say_summary(rows: Rows) -> None:
    say_table(_HEADINGS, map(_summary_row, rows.summary))
    for error in dict.fromkeys(row["error"] for row in rows if row["error"]):
        warn(printable(f"failed: {error}"))


@taking(limits, reading)
def batch(
    files: Annotated[list[Path], Argument(metavar="FILES...")],
    limits: Given,
    reading: Given,
    methods: Annotated[
        str | None, Option("--methods", "--method", metavar="A,B", help="Such as auto,rgts. Default: auto.")
    ] = None,
    experiment: Annotated[
        Path | None, Option(metavar="FILE.toml", help="Labels to run, with a table of options for each.")
    ] = None,
    seeds: Annotated[str, Option("--seeds", "--seed", metavar="LIST", help="Such as 1,2,5-9.")] = "0",
    output: Annotated[
        Path, Option("--output", "-o", metavar="TABLE.csv", help="Rows already there are not run again.")
    ] = Path("batch.csv"),
    formulation: Annotated[str, Option(metavar="NAME", help="For the method exact.")] = "time-indexed",
    teams: Teams = None,
    threads: Annotated[int, Option(metavar="N", help="For each solve.")] = 1,
    workers: Annotated[
        int | None, Option(metavar="N", help="Local solves at once. Default: as many as the cores hold.")
    ] = None,
    scheduler: Annotated[str | None, Option(metavar="ADDRESS", help="Run on this Dask cluster.")] = None,
    best_known: Annotated[
        Path | None, Option(metavar="FILE.csv", help="The columns instance and best_cost, for the summary.")
    ] = None,
    traces: Annotated[Path | None, Option(metavar="FILE.csv", help="Write every run's history.")] = None,
) -> None:
    """Solve instances x methods x seeds into one CSV. Run it again to resume."""
    with progress_bar("solving") as progress:
        rows = _batch.batch(
            files,
            output,
            methods=[method.strip() for method in methods.split(",")] if methods is not None else None,
            experiment=experiment,
            best_known=best_known,
            traces=traces,
            seeds=seeds_in(seeds),
            threads=threads,
            workers=workers,
            scheduler=scheduler,
            reading=reading,
            progress=progress,
            formulation=formulation,
            teams=teams,
            **limits,
        )
    _say_summary(rows)
    say(f"{output}: {counted(len(rows), 'row')}, {sum(row['status'] == 'error' for row in rows)} failed")
