"""This is the command `xdock teams`."""

from ... import _files, _solve
from ..._files.task_log import check_log_path
from ..._model.result import Result
from ..._report.as_read import columns_as_read, day_as_read
from ..._report.wording import (
    SHIFT_OPTIONS,
    SHIFT_OPTIONS_NOTE,
    gap_in_words,
    shift_option_rows,
    shift_rows,
    warnings_about,
)
from ..options import File, Given, Log, Method, Seed, Threads, limits, reading, taking
from ..output import cost_line, live_progress, say, say_table


def _say_shifts(result: Result) -> None:
    say_table(("shift", "hours", "inbound", "outbound", "cost of a team", "teams' cost"), shift_rows(result))
    say()
    if rows := shift_option_rows(result):
        say_table(("shift", "hours", *SHIFT_OPTIONS), rows)
        say(SHIFT_OPTIONS_NOTE)
        say()
    say(cost_line(result.verdict))
    for line in warnings_about(result.instance, result.schedule):
        say(line)
    say(gap_in_words(result))


def _say_options(result: Result) -> None:
    hired = result.schedule.inbound_teams, result.schedule.outbound_teams
    has_misses = any(option.verdict.miss_cost for option in result.team_options)
    rows = []
    for option in result.team_options:
        pair = option.inbound_teams, option.outbound_teams
        verdict = option.verdict
        misses = [verdict.miss_cost] if has_misses else []
        parts = verdict.team_cost, verdict.earliness_cost, verdict.tardiness_cost, *misses, verdict.late_jobs
        rows.append((*pair, *parts, option.cost, option.lower_bound, "best" if pair == hired else ""))
    headings = "inbound", "outbound", "teams' cost", "earliness", "tardiness", *(["misses"] if has_misses else [])
    say_table((*headings, "late trucks", "total", "no plan below", ""), rows)
    say()


@taking(limits, reading)
def teams(
    file: File,
    limits: Given,
    reading: Given,
    method: Method = "auto",
    seed: Seed = 0,
    threads: Threads = None,
    log: Log = None,
) -> None:
    """Show how many teams to hire, for the day or for each shift, and what a team more or fewer would cost."""
    instance = _files.read(file, **reading)
    if log:
        check_log_path(log, file, reading["links"])
    with live_progress() as progress:
        result = _solve.solve(
            instance,
            method=method,
            teams="auto",
            seed=seed,
            threads=threads,
            compare_teams=True,
            progress=progress,
            log=log,
            **limits,
        )
    for line in (*day_as_read(result.instance), *columns_as_read(instance), ""):
        say(line)
    advice = f"Hire {result.schedule.inbound_teams} inbound and {result.schedule.outbound_teams} outbound"
    if instance.shifts:
        _say_shifts(result)
    elif result.simulation:
        say(f"{advice}. {gap_in_words(result)}")
    else:
        _say_options(result)
        say(f"{advice}, for a cost of {result.cost}. {gap_in_words(result)}")
