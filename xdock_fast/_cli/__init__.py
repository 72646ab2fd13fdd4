"""This package holds the `xdock` command."""

import gc
import io
import logging
import sys
from typing import Annotated

import typer

from .. import __version__
from .._common.values import InputError, printable
from .commands.batch import batch
from .commands.check import check
from .commands.compile import compile_kernels
from .commands.export import export
from .commands.generate import generate
from .commands.profile import profile
from .commands.simulate import simulate
from .commands.solve import solve
from .commands.teams import teams
from .commands.template import template
from .output import Notices, checked_output, say, warn
from .settings_file import with_settings_file

app = typer.Typer(
    help="Just-in-time crossdock scheduling, with a proven limit on how far from optimal a plan is.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for command in (solve, check, simulate, generate, teams, profile, batch, export, template):
    app.command()(with_settings_file(command))
app.command("compile")(with_settings_file(compile_kernels))


def _print_version(asked: bool) -> None:
    if asked:
        say(f"xdock-fast {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[bool, typer.Option("--version", callback=_print_version, help="Print the version.")] = False,
) -> None:
    """Take --version, and do nothing else."""


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    logging.getLogger("xdock_fast").addHandler(Notices())
    try:
        with checked_output():
            app(prog_name="xdock")
    except InputError as error:
        warn("error: " + "\n".join(map(printable, str(error).split("\n"))))
        sys.exit(2)
    except KeyboardInterrupt:  # before typer has begun to watch for it
        sys.exit(130)
    finally:
        gc.freeze()  # spares the exit a sweep over all of numba's objects
