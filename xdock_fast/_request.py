"""A solve's options, checked."""

import math
import os
import time
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any

from ._files import read_plan_record, time_in
from ._files.settings.saved import settings_of, with_plan_settings
from ._model.calendar.daily_breaks import with_daily_breaks
from ._model.cores import usable_cores
from ._model.hours import given_counts, most_on_duty
from ._model.instance import Instance, check_overflow, has_fixed_teams, side_counts, with_teams
from ._model.options import FORMULATIONS, GREEDY_FUNCTIONS, METHODS, MOVES
from ._model.past.earlier import PlanRecord
from ._model.schedule import Progress, Result, Schedule
from ._model.spread import Spread
from ._model.values import InputError, one_of, shown, whole

MAX_THREADS = 512


def _pair(given: Any, what: str) -> tuple[int, int]:
    if isinstance(given, str):
        parts = given.split(",")
        given = (
            [int(part) for part in parts]
            if all(part.strip().isdecimal() and len(part) < 20 for part in parts)
            else given
        )
    if isinstance(given, str) or not hasattr(given, "__len__") or len(given) != 2:
        raise InputError(f"{what} must be two counts, inbound and outbound, such as 3,2; not {shown(given)}")
    return whole(given[0], f"{what}: the inbound count", 0), whole(given[1], f"{what}: the outbound count", 0)


def staffed(instance: Instance, teams: str | Sequence[int] | None) -> Instance:
    """The instance with the `teams` option applied."""
    if teams is None:
        return instance
    return with_teams(instance, None if isinstance(teams, str) and teams == "auto" else _pair(teams, "teams"))


@dataclass(frozen=True, kw_only=True)
class Options:
    """As `solve` documents them."""

    method: str = "auto"
    formulation: str = "time-indexed"
    teams: str | Sequence[int] | None = None
    max_teams: str | Sequence[int] | None = None
    time_limit: float | None = None
    iterations: int | None = None
    seed: int = 0
    threads: int | None = None
    from_plan: str | os.PathLike[str] | Result | Schedule | None = None
    now: int | str | None = None
    without: Collection[str] = ()
    compare_teams: bool = False
    progress: Callable[[Progress], object] | None = None
    stop: Callable[[Progress], object] | None = None
    gap: float | None = None
    arrival_spread: float = 0
    duration_spread: float = 0

    def __post_init__(self) -> None:
        one_of(self.method, METHODS, "method")
        one_of(self.formulation, FORMULATIONS, "formulation")
        limit = self.time_limit
        if limit is not None and (not isinstance(limit, Real) or not 0 <= limit < math.inf):
            raise InputError(f"the time limit must be a number of seconds, 0 or more, not {shown(limit)}")
        for key, least, most in (("iterations", 0, 2**62), ("seed", 0, 2**64), ("threads", 1, MAX_THREADS)):
            if getattr(self, key) is not None or key == "seed":
                vars(self)[key] = whole(getattr(self, key), key, least, most)
        vars(self)["without"] = (self.without,) if isinstance(self.without, str) else tuple(self.without)
        for name in self.without:
            one_of(name, MOVES + GREEDY_FUNCTIONS, "what to do without")
        if set(GREEDY_FUNCTIONS) <= set(self.without):
            raise InputError("at least one greedy function must stay on")
        if self.gap is not None and (
            isinstance(self.gap, bool) or not isinstance(self.gap, Real) or not 0 <= self.gap <= 1
        ):
            raise InputError(f"the gap must be a fraction from 0 to 1, such as 0.01 for 1%; not {shown(self.gap)}")
        for key in ("progress", "stop"):
            if getattr(self, key) is not None and not callable(getattr(self, key)):
                raise InputError(f"{key} must be a function that takes a Progress, not {shown(getattr(self, key))}")
        if any(Spread.checked(self.arrival_spread, self.duration_spread)) and self.method == "exact":
            raise InputError("no method proves the lowest mean cost, so a spread cannot go with the method exact")
        if self.now is not None and self.from_plan is None:
            raise InputError("--now needs --from: the earlier plan says which jobs have started")
        for key in ("teams", "max_teams"):
            if getattr(self, key) is not None and not (key == "teams" and str(self.teams) == "auto"):
                vars(self)[key] = _pair(getattr(self, key), key.replace("_", " "))


class Request:
    """Options applied to one instance, with the defaults filled in."""

    def __init__(self, instance: Instance, options: Options) -> None:
        if not isinstance(instance, Instance):
            raise InputError(f"expected an Instance, as read() gives, not {shown(instance)}")
        self.options, self.instance = options, staffed(instance, options.teams)
        from_file = self._earlier_from_file()
        began = time.perf_counter()
        self.earlier = from_file or self._earlier_in_memory()
        if self.earlier and not isinstance(options.from_plan, Schedule):
            self.instance = with_plan_settings(self.instance, self.earlier, teams=options.teams)
        self.chosen = not has_fixed_teams(self.instance)
        self.most_teams = self._most_teams()
        self.spread = Spread.checked(options.arrival_spread, options.duration_spread)
        self.threads = options.threads or usable_cores()
        self.time_limit = self._time_limit()
        self.now = None if options.now is None else max(0, time_in(instance, options.now, "now"))
        if self.now:
            check_overflow(instance, self.now)
        self.instance = with_daily_breaks(self.instance, self.now or 0)
        self.seconds = time.perf_counter() - began  # these count against the time limit; reading a file does not

    def _most_teams(self) -> tuple[int, int]:
        instance = self.instance
        doors = (2**62, 2**62) if self.options.max_teams is None else _pair(self.options.max_teams, "max teams")
        if any(jobs and not most for jobs, most in zip(side_counts(instance), doors, strict=True)):
            raise InputError("max teams must be at least 1 on a side that has jobs")
        if self.chosen:
            return doors
        counts = given_counts(instance.shifts)
        fixed = (
            most_on_duty(instance.shifts, counts)
            if counts
            else (instance.inbound_teams or 0, instance.outbound_teams or 0)
        )
        if fixed[0] > doors[0] or fixed[1] > doors[1]:
            raise InputError(
                f"the fixed teams, {fixed[0]},{fixed[1]} at once, are more than the max teams, "
                f"{doors[0]},{doors[1]}; add --teams auto to choose within that limit"
            )
        return fixed

    def _time_limit(self) -> float:
        if self.options.time_limit is not None:
            return float(self.options.time_limit)
        if self.options.iterations is not None:
            return math.inf
        return 60.0 if self.options.method == "exact" else min(60.0, 3 + len(self.instance) / 400)

    def _earlier_from_file(self) -> PlanRecord | None:
        given = self.options.from_plan
        return None if given is None or isinstance(given, Result | Schedule) else read_plan_record(given, self.instance)

    def _earlier_in_memory(self) -> PlanRecord | None:
        given = self.options.from_plan
        if isinstance(given, Result):
            return replace(
                PlanRecord.of(given.schedule, given.instance, self.instance), settings=settings_of(given.instance)
            )
        if isinstance(given, Schedule):
            if len(given.start) != len(self.instance):
                raise InputError("a schedule has no ids to match a changed day by: pass the Result or a plan file")
            return PlanRecord.of(given, self.instance, self.instance)
        return None
