"""This is the command `xdock template`."""

from pathlib import Path
from typing import Annotated

from typer import Argument

from ..._files.tables.template import write_template
from ..output import say


def template(file: Annotated[Path, Argument(metavar="FILE", help="A new .xlsx or .csv file.")]) -> None:
    """Write a filled-in table of trucks to start from."""
    write_template(file)
    say(f"wrote {file}; put your trucks in it, then run: xdock solve {file} --report plan.html")
