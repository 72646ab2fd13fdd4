"""This is the command `xdock generate`."""

import sys
from functools import partial
from pathlib import Path
from typing import Annotated

from typer import Option

from ... import _files, _generate
from ..._common.values import InputError, counted, error_about, shown
from ..._files.disk import check_writable, naming
from ..._files.json_formats import instance_bytes
from ..._model.instance import Instance
from ..options import Seed, Shifts, seeds_in
from ..output import say


def _range(text: str | None, option: str) -> tuple[int, int] | None:
    if text is None:
        return None
    try:
        least, most = map(int, (text, text) if text.isdecimal() else text.replace("-", ",").split(","))
    except ValueError:
        raise error_about(f"{option} must be LEAST,MOST, such as 3,8; not {shown(text)}", option) from None
    return least, most


def is_one_file(output: str) -> bool:
    return output == "-" or output.lower().endswith(".json")


def _write(instance: Instance, path: str | Path) -> None:
    _files.write(instance, path)
    if instance.shifts:
        staff = counted(len(instance.shifts), "shift")
    elif instance.inbound_teams is None:
        staff = "teams to be chosen"
    else:
        staff = f"{instance.inbound_teams} + {instance.outbound_teams} teams"
    say(f"wrote {path}: {len(instance)} jobs, {staff}")


def generate(
    output: Annotated[str, Option("--output", "-o", metavar="FILE.json|-", help="With --seeds, a folder.")],
    inbound: Annotated[int | None, Option(metavar="N", help="Inbound jobs. The family mixed can draw them.")] = None,
    outbound: Annotated[int | None, Option(metavar="N", help="Outbound jobs.")] = None,
    family: Annotated[str, Option(metavar="|".join(_generate.FAMILIES), help="The kind of day.")] = "day",
    seed: Seed = 0,
    seeds: Annotated[str | None, Option(metavar="LIST", help="Such as 1-20, for a file each.")] = None,
    load: Annotated[float | None, Option(help="The work, over what the teams can do while trucks arrive.")] = None,
    fan_in: Annotated[str | None, Option(metavar="LEAST,MOST", help="Sources of an outbound job.")] = None,
    slack: Annotated[str | None, Option(metavar="LEAST,MOST", help="Minutes to spare before a due time.")] = None,
    duration: Annotated[str | None, Option(metavar="LEAST,MOST", help="Minutes of work.")] = None,
    waves: Annotated[float | None, Option(help="The share of trucks that arrive in waves, every eight hours.")] = None,
    windows: Annotated[
        float, Option(metavar="SHARE", help="Mixed: the share of trucks with a due window, and with a miss cost.")
    ] = 0,
    teams: Annotated[
        int | None, Option(metavar="N", help="Teams on the busier side. Default: by size, at most 20.")
    ] = None,
    shifts: Shifts = None,
) -> None:
    """Write a random day, or a folder of them."""
    day_of = partial(
        _generate.generate,
        inbound,
        outbound,
        family=family,
        load=load,
        fan_in=_range(fan_in, "--fan-in"),
        slack=_range(slack, "--slack"),
        duration=_range(duration, "--duration"),
        waves=waves,
        windows=windows,
        teams=teams,
        shifts=shifts or (),
    )
    if seeds is not None:
        if seed or is_one_file(output):
            raise InputError("--seeds takes the place of --seed, and needs a folder as its --output")
        for one in seeds_in(seeds):
            instance = day_of(seed=one)
            with naming(output):
                Path(output).mkdir(parents=True, exist_ok=True)
            _write(instance, Path(output, f"{instance.name}.json"))
    elif output == "-":
        sys.stdout.write(instance_bytes(day_of(seed=seed)).decode())
    else:
        check_writable(output)
        _write(day_of(seed=seed), output)
