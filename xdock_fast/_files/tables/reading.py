"""This module says how a table is to be read, and what reading it has to say."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import tzinfo
from numbers import Real
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

from ..._common.advice import advice, options_in
from ..._common.notices import tell
from ..._common.text import plain
from ..._common.values import MAX_VALUE, InputError, about, counted, error_about, one_of, shown
from ..._model.jobs import SIDES
from ..disk import FileError, PathLike
from .vocabulary import COLUMN_NAMES

DATE_ORDERS = ("dmy", "mdy", "ymd")
NUMBER_MEANINGS = ("minutes", "hours", "hhmm", "excel")
ROUNDINGS = ("safe", "nearest", "up", "down")
_MOST_CURES = 50  # options at the end of one message
_MOST_FAULTS = 200  # that are listed: with more, a whole column is wrong


@dataclass(frozen=True)
class Reading:
    links: PathLike | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    values: Mapping[str, Mapping[Any, Any]] = field(default_factory=dict)  # by field, what each text means
    sheet: str | None = None
    encoding: str | None = None
    date_order: str | None = None
    day_start: str | None = None
    timezone: str | None = None
    numbers: str | None = None
    decimal: str | None = None
    rounding: str | None = None
    side: str | None = None
    duration: float | None = None
    minutes_per: Mapping[str, float] = field(default_factory=dict)
    link_by: str | None = None
    where: Mapping[str, Any] = field(default_factory=dict)  # a value, or several that will do
    due_after: float | None = None

    def __post_init__(self) -> None:
        with about("column"):
            for name in self.columns:
                one_of(name, COLUMN_NAMES, "the left side of --column")
        choices = {
            "--date-order": DATE_ORDERS,
            "--numbers": NUMBER_MEANINGS,
            "--decimal": ("point", "comma"),
            "--round": ROUNDINGS,
        }
        for value, option in zip((self.date_order, self.numbers, self.decimal, self.rounding), choices, strict=True):
            if value is not None:
                one_of(value, choices[option], option)
        self.zone()
        self._check_stand_ins()
        self._check_values()

    @about("value")
    def _check_values(self) -> None:
        if not isinstance(self.values, Mapping) or not all(isinstance(one, Mapping) for one in self.values.values()):
            raise InputError(f"values must be like {{'status': {{'Hecho': 'done'}}}}, not {shown(self.values)}")
        known = set(map(plain, (*COLUMN_NAMES, *self.minutes_per, self.link_by or "id")))
        for name in self.values:
            if plain(name) not in known:
                one_of(name, COLUMN_NAMES, "the field of --value")

    def meanings(self, name: str) -> dict[Any, Any]:
        """Return what --value says for a field, or for a column of --minutes-per or --link-by."""
        own = (meanings for key, meanings in self.values.items() if plain(key) == plain(name))
        return {text: meaning for meanings in own for text, meaning in meanings.items()}

    def _check_stand_ins(self) -> None:
        if self.side is not None:
            one_of(self.side, SIDES, "--side")
        for key in ("minutes_per", "where"):
            if not isinstance(getattr(self, key), Mapping):
                raise InputError(f"{key} must be a dict by column, not {shown(getattr(self, key))}")
        for option, minutes in (
            ("--duration", self.duration),
            ("--due-after", self.due_after),
            *(("--minutes-per", one) for one in self.minutes_per.values()),
        ):
            if minutes is not None and not (isinstance(minutes, Real) and 0 <= float(minutes) <= MAX_VALUE):
                raise error_about(f"{option} needs minutes, 0 or more, not {shown(minutes)}", option)

        if self.due_after is not None and self.due_after % 1:
            raise error_about(f"--due-after needs whole minutes, not {shown(self.due_after)}", "due-after")

    def named_columns(self) -> dict[str, str]:
        """Return the headings that options other than --column name, and those options."""
        named = dict.fromkeys(self.minutes_per, "--minutes-per") | dict.fromkeys(self.where, "--where")
        return named | ({self.link_by: "--link-by"} if self.link_by else {})

    @about("timezone")
    def zone(self) -> tzinfo | None:
        try:
            return None if self.timezone is None else ZoneInfo(self.timezone)
        except (KeyError, ValueError, OSError):
            raise InputError(f"--timezone must be a name such as Europe/Madrid, not {shown(self.timezone)}") from None


class Cell(NamedTuple):
    value: Any  # None if empty
    sheet: str  # the file, and the sheet if it is a workbook
    row: int
    column: str

    def __str__(self) -> str:
        return f"{self.sheet}, row {self.row}, column {shown(self.column)}"


class Findings:
    """It collects every fault, so that one run reports them all, and notices, so that each kind is told once."""

    def __init__(self) -> None:
        self.count = 0  # of both kinds
        self._faults: list[tuple[Cell, str]] = []
        self._options: dict[str, None] = {}  # that the faults end with
        self._notices: dict[str, list[Cell]] = defaultdict(list)
        self._cures: dict[str, dict[str, None]] = defaultdict(dict)  # by notice

    def fault(self, cell: Cell, cause: object) -> None:
        self.count += 1
        self._faults.append((cell, str(cause)))
        self._options.update(dict.fromkeys(options_in(cause)))

    def notice(self, cell: Cell, text: str, cure: str | None = None) -> None:
        """Cells with the same text share a notice, which ends with all their cures."""
        self.count += 1
        self._notices[text].append(cell)
        if cure:
            self._cures[text][cure] = None

    @property
    def has_faults(self) -> bool:
        return bool(self._faults)

    def fault_text(self) -> str | None:
        faults = sorted(self._faults, key=lambda fault: (fault[0].sheet, fault[0].row))
        lines = [f"{cell}: {cause}" for cell, cause in faults[:_MOST_FAULTS]]
        if len(faults) > _MOST_FAULTS:
            lines.append(f"and {len(faults) - _MOST_FAULTS:,} more")
        if len(lines) > 1:
            lines.insert(0, f"{counted(len(faults), 'bad cell')}:")
            if self._options:
                lines.append(advice("Those options together:", *list(self._options)[:_MOST_CURES]))
        return "\n  ".join(lines) or None

    def conclude(self) -> None:
        if faults := self.fault_text():
            raise FileError(faults)
        for text, cells in self._notices.items():
            more = f" (and {counted(len(cells) - 1, 'more cell')})" if len(cells) > 1 else ""
            cures = list(self._cures[text])[:_MOST_CURES]
            tell(advice(f"{cells[0]}{more}: {shown(cells[0].value)} {text}", *cures))
