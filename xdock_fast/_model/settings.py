"""It holds a dock's settings as one record, which options, an instance's own file and a saved plan all fill."""

from dataclasses import dataclass, replace
from typing import Any, Generic, Literal, NamedTuple, TypeVar

from .hours import Break, Counts, Shift

Hours = TypeVar("Hours", Break, Shift)
EVERY_DAY = (0, 1, 2, 3, 4, 5, 6)  # Monday first
NUMBERS = ("earliness_cost", "tardiness_cost", "miss_cost", "team_cost", "transfer_time")
SPREADS = ("arrival_spread", "duration_spread")


class Grace(NamedTuple):
    """It is the time by which every due window is widened."""

    before: int
    after: int


NO_GRACE = Grace(0, 0)


@dataclass(frozen=True)
class Daily(Generic[Hours]):
    """This break or shift begins on each of these weekdays. Its times are wall-clock minutes from that midnight."""

    hours: Hours
    weekdays: tuple[int, ...] = EVERY_DAY


BreakRule = Break | Daily[Break]
ShiftRule = Shift | Daily[Shift]


@dataclass(frozen=True, kw_only=True)
class Settings:
    """None stands for what is not given."""

    teams: Counts | Literal["auto", "keep"] | None = None
    max_teams: Counts | Literal["none"] | None = None
    earliness_cost: int | None = None
    tardiness_cost: int | None = None
    miss_cost: int | None = None
    grace: Grace | None = None
    team_cost: int | None = None
    transfer_time: int | None = None
    shifts: tuple[ShiftRule, ...] | None = None
    breaks: tuple[BreakRule, ...] | None = None
    arrival_spread: float | None = None
    duration_spread: float | None = None

    def given(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if value is not None}

    def over(self, other: "Settings") -> "Settings":
        """Take the other's settings in place of those that are not given."""
        return replace(other, **self.given())

    def later_by(self, minutes: int) -> "Settings":
        """Daily rules go by the wall clock, so they stay."""
        if not minutes:
            return self
        shifts = self.shifts and tuple(one if isinstance(one, Daily) else later(one, minutes) for one in self.shifts)
        breaks = self.breaks and tuple(one if isinstance(one, Daily) else later(one, minutes) for one in self.breaks)
        return replace(self, shifts=shifts, breaks=breaks)


def later(hours: Hours, minutes: int) -> Hours:
    changes: dict[str, Any] = {"start": hours.start + minutes, "end": hours.end + minutes}
    if isinstance(hours, Shift):
        changes["breaks"] = tuple(later(pause, minutes) for pause in hours.breaks)
    return replace(hours, **changes)
