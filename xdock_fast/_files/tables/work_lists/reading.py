"""This module reads a work list back as a plan, after a planner's edits."""

from ...._common.notices import tell
from ...._common.text import plain
from ...._common.values import InputError, shown, whole
from ...._model.hours import Counts, most_on_duty
from ...._model.instance import Instance, has_fixed_teams
from ...._model.jobs import SIDES
from ...._model.past.earlier import Slot, Slots, WrittenPlan, job_keys
from ...._model.schedule import MAX_START
from ...._model.settings import Settings
from ...._model.work_list import HEADINGS
from ...disk import PathLike
from ...settings.saved import Saved, parse_entries
from ..reading import Findings, Reading
from ..sheets.cells import ONE_SECOND, id_text, is_blank, parse_number
from ..sheets.header import Table, TableRow
from ..sheets.opening import parse_sheets
from ..sheets.saving import guarded, sheet_text
from ..sheets.sheet import Sheet
from ..times.in_cells import parse_moment
from ..times.in_options import minutes_from_origin
from ..trucks.links import IdIndex
from ..vocabulary import side_named
from .settings import entries_in_cells, entries_on_sheet, is_settings_sheet, settings_text

_NEEDED = ("direction", "team", "id", "start")
_WANTED = (*_NEEDED, "end", "teams_hired", "staffing", "settings", "rank", "not_before")


def _number(value: object) -> object:
    number = parse_number(value, "point")
    return value if number is None else number


class _WorkListReader:
    def __init__(self, instance: Instance, saved: Saved, is_text: bool) -> None:
        self._instance = instance
        self._saved = saved
        self.findings = Findings()
        keys = job_keys(instance)
        written = [(side, guarded(sheet_text(name)) if is_text else sheet_text(name)) for side, name in keys]
        # An id as it was written goes before another job's id that happens to look the same.
        spellings = (keys, [(side, name.strip()) for side, name in written], written)
        self._jobs = {key: job for spelling in spellings for job, key in enumerate(spelling)}
        self._ids = {side: IdIndex(name for its_side, name in self._jobs if its_side == side) for side in SIDES}
        self._has_clock_times = bool(instance.origin) and instance.due.max(initial=0) < 10**6
        self.slots: dict[tuple[str, str], Slot] = {}
        self.hired = dict.fromkeys(SIDES, 0)
        self.staffing: str | None = None

    def _time(self, value: object, job: int | None) -> int:
        moment = parse_moment(value)
        if moment.is_number and self._has_clock_times:
            raise InputError(f"{shown(value)} is a plain number among clock times; write it like 14:30")
        try:
            near = int(self._instance.due[job or 0]) if len(self._instance) else 0
            minutes = minutes_from_origin(self._instance, moment, near - self._saved.slip)
        except InputError as error:
            raise InputError(f"{shown(value)} {error}") from None
        if abs(minutes - round(minutes)) > ONE_SECOND:
            raise InputError(f"{shown(value)} is not a whole minute")
        return round(minutes) + self._saved.slip

    def _real_end(self, row: TableRow, job: int | None, start: int) -> int | None:
        """Return the end of a job that had begun. Any other ends after its duration."""
        if job is None or is_blank(row["end"]):
            return None
        end = self._time(row["end"], job)
        if self._saved.now is not None and start <= self._saved.now:
            return end if start < self._saved.now else None
        if end != start + self._instance.duration[job]:
            self.findings.notice(row.cell("end"), "is not the start plus the duration; only the start counts.")
        return None

    def add(self, row: TableRow) -> None:
        column = "direction"
        try:
            if (side := side_named(str(row[column]))) is None:
                raise InputError(f"the side must be inbound or outbound, not {shown(row[column] or '')}")
            for column in _NEEDED:
                if row[column] is None:
                    raise InputError("a value is needed here")
            column = "id"
            name = id_text(row[column])
            job = self._jobs.get((side, self._ids[side].find(name) or name))
            key = side, name if job is None else self._instance.ids[job]
            if key in self.slots:
                raise InputError(f"duplicate id {shown(name)}")
            column = "team"
            team = whole(_number(row[column]), "the team")
            column = "start"
            start = self._time(row[column], job)
            column = "end"
            end = self._real_end(row, job, start)
            column = "rank"
            rank = None if is_blank(row[column]) else whole(_number(row[column]), "the order", -MAX_START, MAX_START)
            column = "not_before"
            not_before = None if is_blank(row[column]) else self._time(row[column], job)
            self.slots[key] = Slot(team, start, end, rank, not_before)
            column = "teams_hired"
            if row[column] is not None:
                self.hired[side] = max(self.hired[side], whole(_number(row[column]), "the count of teams", 0))
            staffing = plain(row["staffing"] or "")
            if staffing not in ("", "fixed", "chosen"):
                self.findings.notice(row.cell("staffing"), "is neither fixed nor chosen, so the teams count as fixed.")
            self.staffing = self.staffing or staffing or None
        except InputError as error:
            self.findings.fault(row.cell(column), error)

    def _side_teams(self, side: str, is_chosen: bool) -> int:
        saved = self._saved
        settings = saved.settings or Settings()
        slots = (slot for (its_side, _), slot in self.slots.items() if its_side == side)
        used = max([0, *(slot.team for slot in slots if saved.now is None or slot.start > saved.now)])
        if is_chosen:
            may_idle = saved.hires or saved.now is not None or settings.arrival_spread or settings.duration_spread
            used = max(used, saved.kept_teams[SIDES.index(side)])
            return max(used, self.hired[side]) if may_idle else used  # otherwise a planner's edits may free a team
        in_settings = settings.teams[SIDES.index(side)] if isinstance(settings.teams, tuple) else 0
        return self.hired[side] or in_settings or getattr(self._instance, f"{side}_teams") or used

    def teams(self, is_chosen: bool) -> Counts:
        counts = [self._side_teams(side, is_chosen) for side in SIDES]
        shifts = self._instance.shifts
        hires = self._saved.hires
        if hires and len(hires) == len(shifts):  # a side without jobs has no row to say its lanes
            counts = list(map(max, counts, most_on_duty(shifts, hires)))
        return counts[0], counts[1]


def _saved(table: Table, sheets: list[Sheet], instance: Instance) -> Saved:
    """A sheet of settings goes before the list's column, which is only its copy."""
    column = list(table.values(table.position["settings"])) if table.has("settings") else []
    if sheet := next(filter(is_settings_sheet, sheets), None):
        entries = entries_on_sheet(sheet)
        parts = sorted(settings_text(entries).split(" & "))
        if any(sorted(str(cell).split(" & ")) != parts for cell in set(column)):
            tell(f"{sheet.place}: these settings hold, and not those in the work list's column, which differ.")
        return parse_entries(entries, instance)
    in_cells = entries_in_cells(column, table.headings)
    return parse_entries(in_cells, instance) if in_cells else Saved()


def parse_work_list(path: PathLike, data: bytes, instance: Instance) -> WrittenPlan:
    reading = Reading()
    sheets = parse_sheets(path, data, reading)
    sheet = max(sheets, key=lambda sheet: len(Table(sheet, _WANTED, reading).position))
    table = Table(sheet, _WANTED, reading, whole=True)
    table.prefer(HEADINGS)
    if not table.has("not_before"):  # a planner's own Order column is a purchase order
        table.position.pop("rank", None)
    table.require(*_NEEDED)
    saved = _saved(table, sheets, instance)
    reader = _WorkListReader(instance, saved, is_text=not sheet.title)
    for row in table.rows(reader.findings):
        if row["start"] is not None or not (row.is_total() or row["direction"] is row["team"] is None):
            reader.add(row)
        elif row["settings"] is None:
            reader.findings.notice(row.first_cell(), "is in a row with no work, which is skipped.")
    reader.findings.conclude()
    is_chosen = not has_fixed_teams(instance) if reader.staffing is None else reader.staffing == "chosen"
    return WrittenPlan(
        Slots.from_rows(reader.slots),
        reader.teams(is_chosen),
        is_chosen,
        shifts=saved.hires,
        shift_spans=saved.shift_spans,
        settings=saved.settings,
        now=saved.now,
        misfits=saved.misfits,
        stated_teams=(reader.hired["inbound"], reader.hired["outbound"]),
    )
