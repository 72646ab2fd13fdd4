"""This module words a result for people."""

from collections.abc import Iterator

from .._common.values import counted, listed
from .._model.result import Result
from .._model.work_list import work_list
from .._report.as_read import columns_as_read, day_as_read
from .._report.live_day import ChangeRow, calls, change_counts, change_rows, standing
from .._report.wording import mean_in_words, percent, spreads_shown, warnings_about
from .output import cost_line, say, say_table

_SMALL_DAY = 60  # jobs: about a screen
_MOST_CHANGES = 40  # that are listed, so that the headline stays in view


def headline(result: Result) -> Iterator[str]:
    instance = result.instance
    schedule = result.schedule
    yield f"{instance.name}: {instance.inbound_count} inbound and {instance.outbound_count} outbound jobs"
    yield from (f"  {line}" for line in (*day_as_read(instance), *columns_as_read(instance)))
    if day := standing(result):
        yield f"now {day.now}: {day.done:,} done, {len(day.running):,} running, {day.to_come:,} to come"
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
    if shown := spreads_shown(result):
        yield f"this dock varies by {' '.join(shown.options)} ({shown.grounds})"
    run = f"method {result.method}, seed {result.seed}, {result.seconds:.2f} s"
    yield f"{run}, stopped by: {result.stopped_by}; plan checked"


def _change_line(row: ChangeRow) -> str:
    how = f"{row.before} -> {row.after}"
    if not row.before or not row.after:
        how = f"new, {row.after}" if row.after else f"dropped, was {row.before}"
    return f"  {row.side} {row.id}: {how}{' (has begun)' if row.has_begun else ''}"


def _changed_teams(result: Result) -> Iterator[str]:
    changed = [call for call in calls(result) if call.before]
    for hours, counts, before in changed[:_MOST_CHANGES]:
        old, new = (f"{pair[0]} inbound + {pair[1]} outbound" for pair in (before or counts, counts))
        yield f"teams changed{' for the shift ' if hours else ''}{hours}: {old} -> {new}"
    if len(changed) > _MOST_CHANGES:
        yield f"  and for {counted(len(changed) - _MOST_CHANGES, 'later shift')}"
    if changed and result.schedule.teams_chosen and not result._settings.teams:
        yield "  --teams keep holds the earlier plan's counts"


def what_moved(result: Result) -> Iterator[str]:
    counts = change_counts(result)
    yield from _changed_teams(result)
    off_plan = f"; {counts.off_plan} began otherwise than planned" if counts.off_plan else ""
    yield f"against the earlier plan: {counts.moved} moved, {counts.new} new, {counts.dropped} dropped{off_plan}"
    yield from map(_change_line, change_rows(result, _MOST_CHANGES))
    if len(result.changes) > _MOST_CHANGES:
        yield f"  and {len(result.changes) - _MOST_CHANGES} later changes"


def say_plan(result: Result) -> None:
    say()
    if len(result.instance) > _SMALL_DAY:
        say("For the plan itself, add --output plan.xlsx (or .csv, .json), or --report plan.html.")
        return
    headings, *rows = work_list(result.instance, result.schedule, as_text=True)
    more = [headings.index(name) for name in ("order", "not before") if result.simulation]
    more += [headings.index("progress")] if result.now is not None else []
    shown = ("side", "team", "id", "start", "end", "due", "early", "late", "cost", *(str(headings[at]) for at in more))
    say_table(shown, [(*row[:9], *(row[at] for at in more)) for row in rows])
