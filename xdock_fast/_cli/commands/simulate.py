"""This is the command `xdock simulate`."""

import json
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ... import _files, _simulate
from ..._model.spread import Risk
from ..options import File, Given, OverdueWait, Seed, Threads, reading, taking
from ..output import JsonOutput, check_json_path, progress_bar, say, say_table, write_json


def _say_risks(title: str, risks: tuple[Risk, ...]) -> None:
    if risks:
        say()
        rows = (
            (risk.id, risk.side, round(100 * risk.late_chance), round(risk.mean_cost), risk.cause) for risk in risks
        )
        say_table((title, "side", "late, % of days", "mean cost", "mostly because"), rows)


@taking(reading)
def simulate(
    file: File,
    plan: Annotated[Path, Argument(metavar="PLAN", help="A plan (.json) or a work list (.csv, .xlsx).")],
    reading: Given,
    arrival_spread: Annotated[
        float | None, Option(metavar="MINUTES", help="The standard deviation of arrivals. Default: the plan's, or 10.")
    ] = None,
    duration_spread: Annotated[
        float | None, Option(metavar="PERCENT", help="The same of durations. Default: the plan's, or 15.")
    ] = None,
    days: Annotated[int, Option(metavar="N", help="How many days to play.")] = 1000,
    now: Annotated[
        str | None, Option(metavar="TIME", help="What has begun by then stays. Default: the plan's own.")
    ] = None,
    overdue_wait: OverdueWait = None,
    seed: Seed = 0,
    threads: Threads = None,
    output: JsonOutput = None,
) -> None:
    """Play a plan through days on which trucks are late or early, and the work takes more or less time."""
    instance = _files.read(file, **reading)
    check_json_path(output, "a simulation", file, plan)
    with progress_bar("days") as progress:
        found = _simulate.simulate(
            instance,
            plan,
            arrival_spread=arrival_spread,
            duration_spread=duration_spread,
            days=days,
            seed=seed,
            now=now,
            overdue_wait=overdue_wait or 0,
            threads=threads,
            progress=progress,
        )
    write_json(output, json.dumps(found.as_dict(), indent=1))
    if output == "-":
        return
    spreads = f"arrivals {found.arrival_spread:g} and durations {found.duration_spread:g}% off"
    say(f"{instance.name}: {days:,} days, with {spreads}")
    keys = "mean_cost", "standard_error", "bad_day_cost", "late_jobs"
    rows = [
        (name, *(getattr(found, prefix + key) for key in keys))
        for name, prefix in (("this plan", ""), ("no plan", "no_plan_"))
    ]
    say_table(("", "mean cost", "its standard error", "a bad day (1 in 10)", "late trucks"), rows)
    if found.mean_cost > found.no_plan_mean_cost:
        say("On such days this plan does worse than none. Give `xdock solve` the same spreads for one that holds up.")
    _say_risks("most at risk", found.at_risk)
    _say_risks("with no plan", found.no_plan_at_risk)
