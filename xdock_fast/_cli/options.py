"""This module holds options that several commands take."""

import functools
import inspect
import re
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from .._common.values import InputError, about, error_about, shown
from .._files.tables.sheets.cells import parse_number
from .._model.options import GREEDY_FUNCTIONS, MOVES
from .._model.options.parameters import DEFAULTS

_MOST_SEEDS = 100_000  # in one range: more is a slip of the finger
_PARAMETERS = ", ".join(DEFAULTS).replace("_", "-")

Given = dict[str, Any]
Command = Callable[..., None]

File = Annotated[
    Path, Argument(metavar="FILE", help="An instance (.json) or a table of trucks (.csv, .tsv, .txt, .xlsx).")
]
Method = Annotated[
    str, Option(metavar="auto|rg|rgts|sa|exact", help="auto is the best there is; exact proves the optimum.")
]
Teams = Annotated[
    str | None,
    Option(
        metavar="auto|keep|IN,OUT",
        help="Choose the team counts, keep and pay an earlier plan's, or fix them. Default: as the file has it.",
    ),
]
Freeze = Annotated[
    int | None,
    Option(metavar="MINUTES", help="With --from and --now: work planned to start so soon keeps its team and order."),
]
OverdueWait = Annotated[
    int | None, Option(metavar="MINUTES", help="With --now: an overdue truck is expected in so long. Default: 0.")
]
MaxTeams = Annotated[str | None, Option(metavar="IN,OUT|none", help="The most teams that may be chosen.")]
Shifts = Annotated[
    list[str] | None,
    Option(
        "--shift",
        metavar="START-END[,IN,OUT]",
        help="Such as 06:00-14:00,5,3; also cost=N, break=10:00-10:30, days=Mon-Fri. Repeatable.",
    ),
]
Seed = Annotated[int, Option(metavar="N", help="The random seed.")]
Threads = Annotated[int | None, Option(metavar="N", help="Default: every usable core.")]
Log = Annotated[Path | None, Option(metavar="FILE.csv", help="Write a row for each task of the search.")]


def limits(
    time_limit: Annotated[
        float | None, Option(metavar="SECONDS", help="Wall time for a solve. Default: 3 to 60, by size.")
    ] = None,
    work_limit: Annotated[
        float | None,
        Option(metavar="UNITS", help="Counted work, about a core's second each, for a plan that repeats."),
    ] = None,
    iterations: Annotated[
        int | None, Option(metavar="N", help="Stop after N search tasks, for a plan that repeats.")
    ] = None,
    max_teams: MaxTeams = None,
    now: Annotated[
        str | None, Option(metavar="TIME", help="The present time: what has begun stays, and the rest is planned.")
    ] = None,
    overdue_wait: OverdueWait = None,
    without: Annotated[
        list[str] | None,
        Option(metavar="NAME", help=f"Switch off a move or greedy function: {', '.join(MOVES + GREEDY_FUNCTIONS)}."),
    ] = None,
    parameters: Annotated[
        list[str] | None,
        Option("--parameter", metavar="NAME=VALUE", help=f"Set a number of the search: {_PARAMETERS}. Repeatable."),
    ] = None,
    moves: Annotated[list[Path] | None, Option(metavar="FILE.py", help="Add the own moves in this file.")] = None,
    gap: Annotated[float | None, Option(metavar="FRACTION", help="End once the proven gap is this small.")] = None,
    arrival_spread: Annotated[
        float | None, Option(metavar="MINUTES", help="Plan for arrivals with this standard deviation.")
    ] = None,
    duration_spread: Annotated[
        float | None, Option(metavar="PERCENT", help="Plan for durations with this standard deviation.")
    ] = None,
) -> Given:
    rare = {"arrival_spread": arrival_spread, "duration_spread": duration_spread, "overdue_wait": overdue_wait}
    given = {
        "time_limit": time_limit,
        "work_limit": work_limit,
        "iterations": iterations,
        "max_teams": max_teams,
        "without": without or (),
        "parameters": parameters,
        "moves": moves,
        "gap": gap,
        "now": now,
    }
    return given | {key: value for key, value in rare.items() if value is not None}


def reading(
    earliness_cost: Annotated[
        int | None, Option(metavar="N", help="For each minute early, unless a truck has its own.")
    ] = None,
    tardiness_cost: Annotated[
        int | None, Option(metavar="N", help="For each minute late, unless a truck has its own.")
    ] = None,
    miss_cost: Annotated[
        int | None, Option(metavar="N", help="Once, for ending after the last call, unless a truck has its own.")
    ] = None,
    grace: Annotated[
        str | None, Option(metavar="MINUTES[,MINUTES]", help="Widen every due window by so much, before and after.")
    ] = None,
    team_cost: Annotated[int | None, Option(metavar="N", help="For each chosen team.")] = None,
    transfer_time: Annotated[
        int | None, Option(metavar="MINUTES", help="From a source's end to the start of what it feeds.")
    ] = None,
    breaks: Annotated[
        list[str] | None,
        Option(
            "--break",
            metavar="START-END[,SIDE][,TEAMS]",
            help="Such as 12:00-12:30,inbound,1-3,days=Sat, or none. Repeatable.",
        ),
    ] = None,
    shifts: Shifts = None,
    links: Annotated[
        Path | None, Option(metavar="FILE", help="Tables: a pallet or shipment table that links the trucks.")
    ] = None,
    columns: Annotated[
        list[str] | None, Option("--column", metavar="FIELD=HEADING", help="Tables: such as due=Cutoff. Repeatable.")
    ] = None,
    values: Annotated[
        list[str] | None,
        Option("--value", metavar="FIELD:TEXT=MEANING", help="Tables: such as status:Hecho=done. Repeatable."),
    ] = None,
    sheet: Annotated[str | None, Option(metavar="NAME", help="Tables: the sheet with the trucks.")] = None,
    encoding: Annotated[str | None, Option(metavar="NAME", help="Tables: such as cp1252.")] = None,
    date_order: Annotated[str | None, Option(metavar="dmy|mdy|ymd", help="Tables: what comes first in a date.")] = None,
    day_start: Annotated[
        str | None, Option(metavar="HH:MM", help="Tables: earlier undated times are on the next day.")
    ] = None,
    timezone: Annotated[str | None, Option(metavar="ZONE", help="Tables: of dated times, options and output.")] = None,
    numbers: Annotated[
        str | None, Option(metavar="minutes|hours|hhmm|excel", help="Tables: what a plain number means as a time.")
    ] = None,
    decimal: Annotated[
        str | None, Option(metavar="point|comma", help="Tables: the decimal mark in a number like 1.234.")
    ] = None,
    rounding: Annotated[
        str | None, Option("--round", metavar="safe|nearest|up|down", help="Tables: how to get whole minutes.")
    ] = None,
    side: Annotated[
        str | None, Option(metavar="inbound|outbound", help="Tables: the direction of rows that give none.")
    ] = None,
    duration: Annotated[
        float | None, Option(metavar="MINUTES", help="Tables: the duration of rows that give none.")
    ] = None,
    due_after: Annotated[
        int | None, Option(metavar="MINUTES", help="Tables: a row with no due time is due this long after its arrival.")
    ] = None,
    minutes_per: Annotated[
        list[str] | None, Option(metavar="COLUMN=MINUTES", help="Tables: adds to --duration for each unit. Repeatable.")
    ] = None,
    link_by: Annotated[
        str | None, Option(metavar="COLUMN", help="Tables: link trucks that share a value there, such as a route.")
    ] = None,
    where: Annotated[
        list[str] | None, Option(metavar="COLUMN=VALUE", help="Tables: keep only these rows. Repeatable.")
    ] = None,
) -> Given:
    given = dict(locals())
    wanted: dict[str, list[str]] = {}
    for name, value in _pairs(where, "where", "COLUMN=VALUE, such as Site=East"):
        wanted.setdefault(name, []).append(value)
    mapped = _pairs(columns, "column", "FIELD=HEADING, such as due=Cutoff")
    rates = _pairs(minutes_per, "minutes-per", "COLUMN=MINUTES, such as Pallets=1.5")
    return given | {
        "columns": {field.lower(): name for field, name in mapped},
        "values": _meanings(values),
        "minutes_per": {name: _number_or_text(value) for name, value in rates},
        "where": wanted,
        "breaks": breaks or (),
        "shifts": shifts or (),
    }


def _seed_range(text: str) -> range:
    """Return these seeds, or none if the text is neither a number nor a range."""
    found = re.fullmatch(r"(\d{1,18})(?:-(\d{1,18}))?", text.strip())
    if not found:
        return range(0)
    first, last = int(found[1]), int(found[2] or found[1])
    return range(first, last + 1)


@about("seeds")
def seeds_in(text: str) -> list[int]:
    seeds: list[int] = []
    for part in map(_seed_range, text.split(",")):
        if not 0 < len(part) <= _MOST_SEEDS:
            raise InputError(f"--seeds must list numbers or ranges, such as 1,2,5-9; not {shown(text)}")
        seeds += part
    return seeds


def _number_or_text(text: str) -> float | str:
    """Text is passed on, for `read` to refuse."""
    number = parse_number(text, "point")
    return text if number is None else number


def _meanings(texts: list[str] | None) -> dict[str, dict[str, str]]:
    """The text may itself have a colon or an equals sign."""
    meanings: dict[str, dict[str, str]] = {}
    for text in texts or ():
        found = re.fullmatch(r"([^:]+):(.*)=(.*)", text, re.DOTALL)
        if not found:
            cause = f"--value must be FIELD:TEXT=MEANING, such as status:Hecho=done, not {shown(text)}"
            raise error_about(cause, "value")
        field, written, meaning = map(str.strip, found.groups())
        meanings.setdefault(field, {})[written] = meaning
    return meanings


def _pairs(texts: list[str] | None, option: str, form: str) -> list[tuple[str, str]]:
    for text in texts or ():
        if "=" not in text:
            raise error_about(f"--{option} must be {form}, not {shown(text)}", option)
    return [(left.strip(), right.strip()) for left, _, right in (text.partition("=") for text in texts or ())]


def taking(*groups: Callable[..., Given]) -> Callable[[Command], Command]:
    """Give a command each group's options. It receives what a group returns in the parameter of the group's name."""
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
