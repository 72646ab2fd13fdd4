"""This is the command `xdock solve`."""

import sys
from pathlib import Path
from typing import Annotated

from typer import Option

from ... import _files, _report, _solve
from ..._common.values import InputError, printable
from ..._files.json_formats import plan_bytes
from ..._files.task_log import check_log_path
from ..options import File, Freeze, Given, Log, Method, Seed, Teams, Threads, limits, reading, taking
from ..output import live_progress, say
from ..summary import headline, say_plan, what_moved


@taking(limits, reading)
def solve(
    file: File,
    limits: Given,
    reading: Given,
    method: Method = "auto",
    formulation: Annotated[
        str, Option(metavar="time-indexed|disjunctive|disjunctive-full", help="For --method exact.")
    ] = "time-indexed",
    teams: Teams = None,
    seed: Seed = 0,
    threads: Threads = None,
    from_plan: Annotated[
        Path | None, Option("--from", metavar="PLAN", help="Start from an earlier plan, matched by id.")
    ] = None,
    freeze: Freeze = None,
    output: Annotated[
        str | None, Option("--output", "-o", metavar="PLAN.json|.csv|.xlsx|-", help="Write the plan; - prints JSON.")
    ] = None,
    report: Annotated[Path | None, Option(metavar="PAGE.html", help="Write a page with a Gantt chart.")] = None,
    sheets: Annotated[
        Path | None, Option(metavar="FILE.html", help="Write the work for the floor: a page for each shift and team.")
    ] = None,
    log: Log = None,
) -> None:
    """Schedule a day, and prove how far from optimal the plan can be."""
    instance = _files.read(file, **reading)
    if output not in (None, "-"):
        _files.check_plan_path(str(output), instance)
        inputs = filter(None, (file, reading["links"]))
        if Path(str(output)).exists() and any(given.samefile(str(output)) for given in inputs):
            raise InputError(f"{output}: the plan would overwrite its own input")
    if log:
        check_log_path(log, file, reading["links"], output)
    if report:
        _report.check_report_path(report, instance)
    if sheets:
        _report.check_report_path(sheets, instance, _report.SHEETS)
    if sheets and report and sheets.resolve() == report.resolve():
        raise InputError(f"{sheets}: the sheets would overwrite the report")
    with live_progress() as progress:
        result = _solve.solve(
            instance,
            method=method,
            formulation=formulation,
            teams=teams,
            seed=seed,
            threads=threads,
            from_plan=from_plan,
            freeze=freeze,
            compare_teams=report is not None,
            progress=progress,
            log=log,
            **limits,
        )
    if output == "-":
        sys.stdout.write(plan_bytes(result).decode())
    elif output:
        _files.write(result, output)
    if report:
        _report.write_report(result, report)
    if sheets:
        _report.write_sheets(result, sheets)
    for line in (*headline(result), *(what_moved(result) if from_plan else ())):
        print(printable(line), file=sys.stderr if output == "-" else sys.stdout)
    written = [str(path) for path in (output, report, sheets) if path]
    if not written:
        say_plan(result)
    elif output != "-":
        say("wrote " + " and ".join(written))
