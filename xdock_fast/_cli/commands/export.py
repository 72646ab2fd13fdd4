"""This is the command `xdock export`."""

from pathlib import Path
from typing import Annotated

from typer import Option

from ... import _export, _files
from ..options import File, Given, MaxTeams, Teams, reading, taking
from ..output import say


@taking(reading)
def export(
    file: File,
    reading: Given,
    output: Annotated[Path, Option("--output", "-o", metavar="MODEL.mps", help="Where to write it.")],
    formulation: Annotated[
        str, Option(metavar="time-indexed|disjunctive|disjunctive-full", help="The last is the thesis's model.")
    ] = "time-indexed",
    teams: Teams = None,
    max_teams: MaxTeams = None,
) -> None:
    """Write an exact model of the day for another solver, in free MPS."""
    instance = _files.read(file, **reading)
    _export.export(instance, output, formulation=formulation, teams=teams, max_teams=max_teams)
    say(f"wrote {output}")
