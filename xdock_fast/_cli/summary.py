"""A result, for people."""

from collections.abc import Iterator

from .._files.tables.work_lists.writing import work_list
from .._model.clock import clock_text
from .._model.schedule import Change, Result
from .._model.values import counted, listed
from .._report.as_read import day_as_read
from .._report.wording import mean_in_words, percent, warnings_about
from .output import cost_line, say, say_table

_SMALL_DAY = 60
_MOST_CHANGES = 40


def headline(result: Result) -> Iterator[str]:
    instance, schedule = result.instance, result.schedule
    yield f"{instance.name}: {instance.inbound_count} inbound and {instance.outbound_count} outbound jobs"
    yield from (f"  {line}" for line in day_as_read(instance))
    if result.simulation:
        yield mean_in_words(result.simulation)
        yield f"if nothing varies: {cost_line(result.verdict)}, against a lower bound of {result.lower_bound}"
    else:
        yield cost_line(result.verdict)
        yield f"lower bound {result.lower_bound}, gap {percent(result.gap)}: {result.status}"
    staffing = "chosen" if schedule.teams_chosen else "fixed"
    late = counted(result.verdict.late_jobs, "late job")
    at_once = " at most on duty" if instance.shifts else ""
    yield f"teams {schedule.inbound_teams} inbound + {schedule.outbound_teams} outbound{at_once} ({staffing}), {late}"
    if instance.shifts and schedule.teams_chosen:
        yield "hired for each shift: " + listed((f"{one}+{other}" for one, other in schedule.shifts), _MOST_CHANGES)
    yield from warnings_about(instance, schedule)
    run = f"method {result.method}, seed {result.seed}, {result.seconds:.2f} s"
    yield f"{run}, stopped by: {result.stopped_by}; plan checked"


def _change_line(result: Result, change: Change) -> str:
    old, new = (
        None if start is None else f"team {team} at {clock_text(result.instance, start)}"
        for team, start in ((change.old_team, change.old_start), (change.team, change.start))
    )
    how = f"{old} -> {new}" if old and new else f"new, {new}" if new else f"dropped, was {old}"
    return f"  {change.side} {change.id}: {how}"


def what_moved(result: Result) -> Iterator[str]:
    """The largest changes first: new and dropped jobs, then by how far the start moved."""
    new = sum(change.old_start is None for change in result.changes)
    dropped = sum(change.start is None for change in result.changes)
    yield f"against the earlier plan: {len(result.changes) - new - dropped} moved, {new} new, {dropped} dropped"

    def size(change: Change) -> float:
        return (
            float("inf") if change.start is None or change.old_start is None else abs(change.start - change.old_start)
        )

    for change in sorted(result.changes, key=size, reverse=True)[:_MOST_CHANGES]:
        yield _change_line(result, change)
    if len(result.changes) > _MOST_CHANGES:
        yield f"  and {len(result.changes) - _MOST_CHANGES} smaller changes"


def say_plan(result: Result) -> None:
    say()
    if len(result.instance) > _SMALL_DAY:
        say("For the plan itself, add --output plan.xlsx (or .csv, .json), or --report plan.html.")
        return
    headings, *rows = work_list(result, as_text=True)
    more = [headings.index(name) for name in ("order", "not before") if result.simulation]
    shown = ("side", "team", "id", "start", "end", "due", "early", "late", "cost", *(str(headings[at]) for at in more))
    say_table(shown, [(*row[:9], *(row[at] for at in more)) for row in rows if row[0]])
