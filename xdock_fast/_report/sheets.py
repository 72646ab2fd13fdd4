"""This module holds the work for the floor: a sheet for each shift and team."""

from collections.abc import Iterator
from typing import NamedTuple

from .._common.values import UNSTATED, listed, printable
from .._files.settings.words import hours_in_words
from .._files.tables.sheets.cells import id_text
from .._model.calendar.daily_breaks import breaks_during
from .._model.clock import clock_text, without_date
from .._model.hours import holds_for
from .._model.instance import notes_of, sources_of
from .._model.jobs import SIDES
from .._model.past.known import timing_of
from .._model.result import Result
from .._model.work_list import own_cell
from .rota import Team, Turn, turns_by_team
from .template import filled

_LINE = 125  # letters across A4, in the sheets' type
_WIDEST = 20  # letters: a longer cell wraps
_BETWEEN = 2  # letters' worth of space between two columns
_MOST_SOURCES = 12  # that are named for one truck


class Sheet(NamedTuple):
    title: str
    shift: str  # empty if there are none
    hours: str
    headings: list[str]
    rows: list[list[str]]
    left_out: list[str]  # the table's own columns that do not fit


def _width(heading: str, cells: list[str]) -> int:
    """A heading wraps between its words."""
    return min(max(map(len, [*heading.split(), *cells])), _WIDEST) + _BETWEEN


class _Writer:
    def __init__(self, result: Result) -> None:
        self._instance = result.instance
        self._schedule = result.schedule
        self._timing = timing_of(self._instance, self._schedule)
        self._beside = ""  # a clock time whose date the sheet's head has shown

    def _clock(self, time: int) -> str:
        return without_date(clock_text(self._instance, time), self._beside)

    def _due(self, job: int) -> str:
        return "-".join(map(self._clock, sorted({self._instance.due_from[job], self._instance.due[job]})))

    def _last_call(self, job: int) -> str:
        time = self._instance._last_call[job]
        if time == UNSTATED:
            return ""
        return f"{self._clock(time)} missed" if self._timing.end[job] > time else self._clock(time)

    def _waits_for(self, job: int) -> str:
        """Name what is still to come when the plan is made."""
        timing = self._timing
        if timing.has_begun[job]:
            return ""
        waits = []
        if timing.arrival[job] > (self._schedule.now or 0):
            waits.append(f"arrival {self._clock(timing.arrival[job])}")
        sources = [source for source in sources_of(self._instance, job) if not timing.is_done[source]]
        if sources:
            sources.sort(key=lambda source: -timing.end[source])
            names = listed((self._instance.ids[source] for source in sources), _MOST_SOURCES)
            waits.append(f"{names}, ready at {self._clock(timing.end[sources[0]] + self._instance.transfer_time)}")
        return "; ".join(waits)

    def _remarks(self, turn: Turn, team: Team) -> str:
        job = turn.job
        remarks = ["running"] if self._timing.is_running[job] else []
        if turn.start > self._schedule.start[job]:
            remarks.append(f"take over at {self._clock(turn.start)}")
        elif team.number != turn.lane:
            remarks.append(f"team {turn.lane} in the work list")
        if turn.end < self._timing.end[job]:
            remarks.append(f"hand over at {self._clock(turn.end)}")
        return ", ".join(remarks)

    def _plan_columns(self, turns: list[Turn], team: Team) -> dict[str, list[str]]:
        jobs = [turn.job for turn in turns]
        not_before = self._schedule.not_before
        return {
            "Truck": [self._instance.ids[job] for job in jobs],
            "Start": [self._clock(self._schedule.start[job]) for job in jobs],
            "End": [self._clock(self._timing.end[job]) for job in jobs],
            "Due": list(map(self._due, jobs)),
            "Last call": list(map(self._last_call, jobs)),
            "Not before": [] if not_before is None else [self._clock(not_before[job]) for job in jobs],
            "Waits for": list(map(self._waits_for, jobs)),
            "Note": [self._remarks(turn, team) for turn in turns],
        }

    def _own_columns(self, turns: list[Turn]) -> Iterator[tuple[str, list[str]]]:
        """Yield the table's columns that tell the floor more than the plan's do."""
        table = notes_of(self._instance).table
        for place, heading in enumerate(table.own_headings):
            if heading not in table.planned_by:
                cells = (own_cell(table.own_rows[turn.job][place], as_text=True) for turn in turns)
                yield heading, ["" if cell is None else id_text(cell) for cell in cells]

    def _hours(self, side: str, team: Team, turns: list[Turn]) -> str:
        """Say when the team's work begins and ends, and which breaks it has meanwhile."""
        if not turns:
            return ""
        instance = self._instance
        opens = turns[0].start
        closes = turns[-1].end
        breaks = [
            *breaks_during(instance, opens, closes),
            *(instance.shifts[team.shift].breaks if instance.shifts else ()),
        ]
        own = sorted((pause.start, pause.end) for pause in breaks if holds_for(pause, side, team.number))
        work = f"Work from {clock_text(instance, opens)} to {self._clock(closes)}"
        return "; ".join([work, *(f"break {self._clock(start)} to {self._clock(end)}" for start, end in own)])

    def sheet(self, side: str, team: Team, turns: list[Turn]) -> Sheet:
        shifts = self._instance.shifts
        self._beside = clock_text(self._instance, turns[0].start) if turns else ""
        columns = [(heading, cells) for heading, cells in self._plan_columns(turns, team).items() if any(cells)]
        room = _LINE - sum(_width(*column) for column in columns)
        left_out = []
        for heading, cells in self._own_columns(turns):
            if any(cells) and _width(heading, cells) > room:
                left_out.append(heading)
            elif any(cells):
                room -= _width(heading, cells)
                columns.append((heading, cells))
        rows = [list(map(printable, row)) for row in zip(*(cells for _, cells in columns), strict=True)]
        title = f"{side.capitalize()} team {team.number}"
        shift = f"Shift {team.shift + 1}: {hours_in_words(self._instance, shifts[team.shift])}" if shifts else ""
        return Sheet(title, shift, self._hours(side, team, turns), [heading for heading, _ in columns], rows, left_out)


def _hired(result: Result, side: str) -> Iterator[Team]:
    """Yield the teams whose hours are not over. More than there are trucks would only be empty sheets."""
    instance = result.instance
    schedule = result.schedule
    for place, pair in enumerate(schedule.shifts or [(schedule.inbound_teams, schedule.outbound_teams)]):
        if not instance.shifts or result.now is None or instance.shifts[place].end > result.now:
            count = min(pair[SIDES.index(side)], getattr(instance, f"{side}_count"))
            yield from (Team(place, number) for number in range(1, count + 1))


def sheets_of(result: Result) -> list[Sheet]:
    """Return them by shift, side and team."""
    writer = _Writer(result)
    shifts = result.instance.shifts
    found = {}
    for side in SIDES:
        work = turns_by_team(result, side)
        for team in {*_hired(result, side), *work}:
            start = shifts[team.shift].start if shifts else 0
            found[start, team.shift, side, team.number] = writer.sheet(side, team, work.get(team, []))
    return [found[key] for key in sorted(found)]


def sheets_page(result: Result) -> str:
    now = None if result.now is None else clock_text(result.instance, result.now)
    return filled("sheets.html", name=result.instance.name, now=now, sheets=sheets_of(result))
