"""This is the command `xdock check`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from ... import _files
from ..._common.notices import tell
from ..._common.values import counted
from ..._files.settings.inheriting import inherited
from ..._model import checker
from ..._model.calendar.layout import on_same_shifts, staffed, with_settings
from ..._model.doubts import tell_of_plan
from ..._model.hours import given_counts
from ..._model.options import read_teams
from ..._model.settings import Settings
from ..._report.wording import warnings_about
from ..options import File, Given, Teams, reading, taking
from ..output import cost_line, say


@taking(reading)
def check(
    file: File,
    plan: Annotated[Path, typer.Argument(metavar="PLAN", help="A plan (.json) or a work list (.csv, .xlsx).")],
    reading: Given,
    teams: Teams = None,
    now: Annotated[str | None, typer.Option(metavar="TIME", help="Default: the plan's own, if it has one.")] = None,
) -> None:
    """Say whether a plan is feasible, and what it costs. Exits with 1 if it is not."""
    asked = Settings(teams=read_teams(teams))
    instance = staffed(_files.read(file, **reading), asked)
    written = _files.read_written_plan(plan, instance)
    if now is not None:
        written = replace(written, now=_files.time_in(instance, now, "now", written.first_time()))
    instance = with_settings(instance, inherited(instance, asked, written, follows_plan=True), kept=written.shift_spans)
    instance, schedule = on_same_shifts(instance, written.matched(instance))
    if teams is not None:
        schedule = replace(schedule, teams_chosen=isinstance(asked.teams, str))
    elif schedule.teams_chosen and given_counts(instance.shifts):
        tell("The plan chose its own teams for the shifts, and pays for them, though the file fixes them.")
    elif schedule.teams_chosen and instance.inbound_teams is not None:
        fixed = f"{instance.inbound_teams},{instance.outbound_teams}"
        tell(
            f"The plan chose its own teams, {schedule.inbound_teams},{schedule.outbound_teams}, and pays for them, "
            f"though the file fixes {fixed}. --teams {fixed} holds it to those."
        )
    verdict = checker.check(instance, schedule)
    # A job that the plan lacks is reported as missing, and not again for its stand-in's faults.
    absent = set(written.absent(instance))
    faults = written.mismatches(instance)
    faults += [fault for fault in verdict.violations if getattr(fault, "job", None) not in absent]
    if faults:
        say(f"infeasible: {counted(len(faults), 'violation')}")
        for fault in faults:
            say(f"  {fault}")
        raise typer.Exit(1)
    say(f"feasible: {cost_line(verdict)}; {counted(verdict.late_jobs, 'late job')}")
    tell_of_plan(instance, schedule)
    for line in warnings_about(instance, schedule):
        say(line)
    if written.stated_cost not in (None, verdict.cost):
        typer.echo(f"The plan states a cost of {written.stated_cost}, but it costs {verdict.cost}.", err=True)
