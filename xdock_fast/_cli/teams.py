"""xdock teams"""

from .. import _files, _solve
from .._report.as_read import columns_as_read, day_as_read
from .._report.wording import gap_in_words, shift_rows, warnings_about
from .options import File, Given, Method, Seed, Threads, limits, reading, taking
from .output import cost_line, live_progress, say, say_table


@taking(limits, reading)
def teams(
    file: File, limits: Given, reading: Given, method: Method = "auto", seed: Seed = 0, threads: Threads = None
) -> None:
    """Show what the day costs with each pair of team counts near the best, or how many to hire for each shift."""
    instance = _files.read(file, **reading)
    with live_progress() as progress:
        result = _solve.solve(
            instance,
            method=method,
            teams="auto",
            seed=seed,
            threads=threads,
            compare_teams=True,
            progress=progress,
            **limits,
        )
    for line in (*day_as_read(result.instance), *columns_as_read(instance), ""):
        say(line)
    if instance.shifts:
        say_table(("shift", "hours", "inbound", "outbound", "cost of a team", "teams' cost"), shift_rows(result))
        for line in (
            "",
            cost_line(result.verdict),
            *warnings_about(result.instance, result.schedule),
            gap_in_words(result),
        ):
            say(line)
        return
    if result.simulation:
        say(
            f"Hire {result.schedule.inbound_teams} inbound and {result.schedule.outbound_teams} outbound. "
            f"{gap_in_words(result)}"
        )
        return
    best, rows = (result.schedule.inbound_teams, result.schedule.outbound_teams), []
    for option in result.team_options:
        pair, verdict = (option.inbound_teams, option.outbound_teams), option.verdict
        parts = verdict.team_cost, verdict.earliness_cost, verdict.tardiness_cost, verdict.late_jobs
        rows.append((*pair, *parts, option.cost, option.lower_bound, "best" if pair == best else ""))
    say_table(
        ("inbound", "outbound", "teams' cost", "earliness", "tardiness", "late trucks", "total", "no plan below", ""),
        rows,
    )
    say()
    say(f"Hire {best[0]} inbound and {best[1]} outbound, for a cost of {result.cost}. {gap_in_words(result)}")
