"""This module holds a plan in its public form, and the checker's verdict on it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .._common.values import InputError, Ints, frozen, refrozen, shown, whole
from .hours import Span
from .jobs import SIDES
from .settings import Settings

MAX_START = 2**61


def shift_counts(given: Any, number: int) -> tuple[int, int]:
    if isinstance(given, Mapping):
        given = [given.get(f"{side}_teams") for side in SIDES]
    if isinstance(given, str) or not hasattr(given, "__len__") or len(given) != 2:
        raise InputError(f"the plan's shift {number} needs 'inbound_teams' and 'outbound_teams', not {shown(given)}")
    inbound, outbound = (
        whole(count, f"the plan's shift {number}: '{side}_teams'", 0) for side, count in zip(SIDES, given, strict=True)
    )
    return inbound, outbound


@dataclass(frozen=True, eq=False)
class Schedule:
    """It is a plan. Its arrays have an entry for each job, in the instance's order: inbound first.

    Attributes:
        start: each job's.
        team: each job's, numbered from 1 on each side. With shifts, it is a lane, which any team on duty may work.
        inbound_teams: their count; with shifts, the most on duty at once.
        outbound_teams: the same.
        teams_chosen: whether the teams were chosen, and so count in the cost.
        shifts: each shift's inbound and outbound teams.
        rank: of the jobs that are ready, a free team takes the one with the lowest. By default, the starts.
        not_before: no job is ready sooner. By default, the starts.
        now: in a re-plan, the jobs that start before it have begun, and no rule is held against them.

    Raises:
        InputError: if a value is not a whole number in range, or the arrays differ in length.
    """

    start: Ints
    team: Ints
    inbound_teams: int
    outbound_teams: int
    teams_chosen: bool = False
    shifts: tuple[tuple[int, int], ...] = ()
    rank: Ints | None = None
    not_before: Ints | None = None
    now: int | None = None
    _shift_spans: tuple[Span, ...] = field(default=(), repr=False)  # the hours of `shifts`, if they are known
    _settings: Settings | None = field(default=None, repr=False)  # those of its file that its instance does not give
    _overdue_wait: int = field(default=0, repr=False)  # that it was made with

    def __post_init__(self) -> None:
        optional = [key for key in ("rank", "not_before") if getattr(self, key) is not None]
        for key in ("start", "team", *optional):
            given = np.asarray(getattr(self, key))
            if given.ndim != 1:
                raise InputError(f"a schedule's {key!r} must have one value for each job")
            if given.dtype.kind != "i" or np.any((given > MAX_START) | (given < -MAX_START)):
                for job, value in enumerate(given if given.dtype.kind in "mM" else given.tolist()):
                    whole(value, f"a schedule's {key}[{job}]", -MAX_START, MAX_START)
            vars(self)[key] = frozen(given)
            if len(given) != len(self.start):
                raise InputError(f"a schedule has {len(self.start)} starts but {len(given)} {key}s")
        for key in ("inbound_teams", "outbound_teams"):
            vars(self)[key] = whole(getattr(self, key), repr(key), 0)
        if self.now is not None:
            vars(self)["now"] = whole(self.now, "a schedule's 'now'")
        vars(self)["shifts"] = tuple(shift_counts(counts, number) for number, counts in enumerate(self.shifts, 1))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Schedule):
            return NotImplemented
        public = (key for key in vars(self) if not key.startswith("_"))
        return all(np.array_equal(getattr(self, key), getattr(other, key)) for key in public)

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(refrozen(state))

    def __hash__(self) -> int:
        return hash(self.start.tobytes())


@dataclass(frozen=True)
class Verdict:
    """It holds the checker's answer. It is true if the plan is feasible.

    Attributes:
        violations: every broken rule, in words.
        earliness_cost: of all the jobs that end early.
        tardiness_cost: of all that end late.
        team_cost: of the teams, if they were chosen.
        late_jobs: how many end late.
        miss_cost: of all that end after their last call.
    """

    violations: tuple[str, ...]
    earliness_cost: int
    tardiness_cost: int
    team_cost: int
    late_jobs: int
    miss_cost: int = 0

    @property
    def feasible(self) -> bool:
        """Tell whether no rule is broken."""
        return not self.violations

    @property
    def cost(self) -> int:
        """Return earliness, tardiness, misses and teams together."""
        return self.earliness_cost + self.tardiness_cost + self.miss_cost + self.team_cost

    def __bool__(self) -> bool:
        return self.feasible
