"""Options that several commands take."""

import functools
import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from .._model.options import GREEDY_FUNCTIONS, MOVES
from .._model.values import InputError, shown

Given = dict[str, Any]
Command = Callable[..., None]

File = Annotated[
    Path, Argument(metavar="FILE", help="An instance (.json) or a table of trucks (.csv, .tsv, .txt, .xlsx).")
]
Method = Annotated[
    str, Option(metavar="auto|rg|rgts|exact", help="auto is the best there is; exact proves the optimum.")
]
Teams = Annotated[
    str | None, Option(metavar="auto|IN,OUT", help="Choose the team counts, or fix them. Default: as the file has it.")
]
Seed = Annotated[int, Option(metavar="N", help="The random seed.")]
Threads = Annotated[int | None, Option(metavar="N", help="Default: every usable core.")]


def limits(
    time_limit: Annotated[
        float | None, Option(metavar="SECONDS", help="Wall time for a solve. Default: 3 to 60, by size.")
    ] = None,
    iterations: Annotated[
        int | None, Option(metavar="N", help="Stop after N search tasks, for a plan that repeats.")
    ] = None,
    max_teams: Annotated[str | None, Option(metavar="IN,OUT", help="The most teams that may be chosen.")] = None,
    without: Annotated[
        list[str] | None,
        Option(metavar="NAME", help=f"Switch off a move or greedy function: {', '.join(MOVES + GREEDY_FUNCTIONS)}."),
    ] = None,
) -> Given:
    names = [name.strip() for given in without or () for name in given.split(",")]
    return {"time_limit": time_limit, "iterations": iterations, "max_teams": max_teams, "without": names}


def reading(
    earliness_cost: Annotated[
        int | None, Option(metavar="N", help="For each minute early, unless a truck has its own.")
    ] = None,
    tardiness_cost: Annotated[
        int | None, Option(metavar="N", help="For each minute late, unless a truck has its own.")
    ] = None,
    team_cost: Annotated[int | None, Option(metavar="N", help="For each chosen team.")] = None,
    transfer_time: Annotated[
        int | None, Option(metavar="MINUTES", help="From a source's end to the start of what it feeds.")
    ] = None,
    breaks: Annotated[
        list[str] | None,
        Option("--break", metavar="START-END[,SIDE][,TEAMS]", help="Such as 12:00-12:30,inbound,1-3. Repeatable."),
    ] = None,
    links: Annotated[
        Path | None, Option(metavar="FILE", help="Tables: a pallet or shipment table that links the trucks.")
    ] = None,
    columns: Annotated[
        list[str] | None, Option("--column", metavar="FIELD=HEADING", help="Tables: such as due=Cutoff. Repeatable.")
    ] = None,
    sheet: Annotated[str | None, Option(metavar="NAME", help="Tables: the sheet with the trucks.")] = None,
    encoding: Annotated[str | None, Option(metavar="NAME", help="Tables: such as cp1252.")] = None,
    date_order: Annotated[
        str | None, Option(metavar="dmy|mdy", help="Tables: whether the day or the month comes first.")
    ] = None,
    day_start: Annotated[
        str | None, Option(metavar="HH:MM", help="Tables: earlier undated times are on the next day.")
    ] = None,
    timezone: Annotated[str | None, Option(metavar="ZONE", help="Tables: for dated times without an offset.")] = None,
    numbers: Annotated[
        str | None, Option(metavar="minutes|hours|hhmm|excel", help="Tables: what a plain number means as a time.")
    ] = None,
    decimal: Annotated[
        str | None, Option(metavar="point|comma", help="Tables: the decimal mark in a number like 1.234.")
    ] = None,
    rounding: Annotated[
        str | None, Option("--round", metavar="safe|nearest|up|down", help="Tables: how to get whole minutes.")
    ] = None,
) -> Given:
    given = dict(locals())
    for mapping in columns or ():
        if "=" not in mapping:
            raise InputError(f"--column must be FIELD=HEADING, such as due=Cutoff, not {shown(mapping)}")
    pairs = (mapping.partition("=") for mapping in columns or ())
    return given | {
        "columns": {field.strip().lower(): name.strip() for field, _, name in pairs},
        "breaks": breaks or (),
    }


def taking(*groups: Callable[..., Given]) -> Callable[[Command], Command]:
    """Gives a command each group's options. It receives what a group returns in the parameter of the group's name."""
    members = {group: inspect.signature(group).parameters for group in groups}

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def with_groups(**given: Any) -> None:
            for group, parameters in members.items():
                given[group.__name__] = group(**{name: given.pop(name) for name in parameters})
            command(**given)

        names = {group.__name__ for group in groups}
        own = [parameter for parameter in inspect.signature(command).parameters.values() if parameter.name not in names]
        every = [*own, *(parameter for parameters in members.values() for parameter in parameters.values())]
        with_groups.__signature__ = inspect.Signature([one.replace(kind=one.KEYWORD_ONLY) for one in every])  # type: ignore[attr-defined]
        with_groups.__annotations__ = {parameter.name: parameter.annotation for parameter in every}
        return with_groups

    return decorate
