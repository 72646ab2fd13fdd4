"""This is the command `xdock profile`."""

import json

from ... import _files, _profile
from ..._files.task_log import check_log_path
from ..options import File, Given, Log, Method, Seed, Teams, Threads, limits, reading, taking
from ..output import JsonOutput, check_json_path, live_progress, say, say_table, write_json
from ..summary import headline

_MOVE_HEADINGS = (
    *("move", "tried", "rejected", "accepted", "improving", "new bests"),
    *("cost gained", "cost lost", "ns each", "jobs shifted each"),
)


def _move_row(move: _profile.MoveProfile) -> tuple[object, ...]:
    counts = move.tried, move.rejected, move.accepted, move.improving, move.new_bests
    nanoseconds = move.nanoseconds and round(move.nanoseconds)
    return move.name, *counts, move.gain, move.loss, nanoseconds, move.jobs_shifted


@taking(limits, reading)
def profile(
    file: File,
    limits: Given,
    reading: Given,
    method: Method = "auto",
    teams: Teams = None,
    seed: Seed = 0,
    threads: Threads = None,
    output: JsonOutput = None,
    log: Log = None,
) -> None:
    """Solve, and show what each move costs and earns, and where the time goes."""
    instance = _files.read(file, **reading)
    check_json_path(output, "a profile", file)
    if log:
        check_log_path(log, file, reading["links"])
    with live_progress() as progress:
        found = _profile.profile(
            instance, method=method, teams=teams, seed=seed, threads=threads, progress=progress, log=log, **limits
        )
    write_json(output, json.dumps(found.as_dict(), indent=1))
    if output == "-":
        return
    for line in (*headline(found.result), ""):
        say(line)
    say_table(_MOVE_HEADINGS, map(_move_row, found.moves))
    say()
    total = sum(found.phases.values()) or 1
    say_table(
        ("phase", "thread seconds", "%"),
        ((name, seconds, round(100 * seconds / total)) for name, seconds in found.phases.items()),
    )
    say()
    say(f"inside kernels: {found.kernel_share:.0%} of the threads' time")
