"""This module checks a solve's options."""

import math
import os
import time
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from numbers import Real

import numpy as np

from ._common.cores import usable_cores
from ._common.notices import noting, tell, tell_of
from ._common.values import UNSTATED, InputError, about, error_about, one_of, shown, whole
from ._files import read_written_plan, time_in
from ._files.moves_file import Moves, read_moves
from ._files.settings.inheriting import inherited
from ._files.task_log import check_log_path
from ._model.calendar.layout import as_planned, staffed, with_settings
from ._model.calendar.working_time import working_time
from ._model.clock import DAY
from ._model.hours import Counts, Span, given_counts, most_on_duty
from ._model.instance import (
    Instance,
    check_overflow,
    has_fixed_teams,
    has_own_rate,
    has_records,
    notes_of,
    records_of,
    side_counts,
    with_notes,
)
from ._model.options import (
    FORMULATIONS,
    GREEDY_FUNCTIONS,
    MAX_SEED,
    METHODS,
    MOVES,
    names_in,
    read_max_teams,
    read_teams,
)
from ._model.options.own_moves import Move
from ._model.options.parameters import checked_parameters
from ._model.past.begun import Past, past_of
from ._model.past.earlier import WrittenPlan
from ._model.past.freeze import Frozen, frozen_in
from ._model.past.records import ARRIVED
from ._model.result import Progress, Result
from ._model.schedule import Schedule
from ._model.settings import SPREADS, Settings
from ._model.spread import Spread

MAX_THREADS = 512
_LEAST_SECONDS = 3  # of the default time limit: an ordinary day is then within a percent
_JOBS_A_SECOND = 400  # a longer day gets a second more for so many
_MOST_SECONDS = 60.0  # as long as anyone waits without having asked for it


def _is_fraction(value: object) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and 0 <= value <= 1  # type: ignore[operator]


@dataclass(frozen=True, kw_only=True)
class Options:
    """These are the options as `solve` documents them."""

    method: str = "auto"
    formulation: str = "time-indexed"
    teams: str | Sequence[int] | None = None
    max_teams: str | Sequence[int] | None = None
    time_limit: float | None = None
    work_limit: float | None = None
    iterations: int | None = None
    seed: int = 0
    threads: int | None = None
    from_plan: str | os.PathLike[str] | Result | Schedule | None = None
    now: int | str | None = None
    freeze: int | None = None
    overdue_wait: int = 0
    without: Collection[str] = ()
    compare_teams: bool = False
    progress: Callable[[Progress], object] | None = None
    stop: Callable[[Progress], object] | None = None
    gap: float | None = None
    arrival_spread: float | None = None
    duration_spread: float | None = None
    log: str | os.PathLike[str] | None = None
    parameters: Mapping[str, float] | None = None
    moves: Moves | None = None

    def __post_init__(self) -> None:
        one_of(self.method, METHODS, "method")
        one_of(self.formulation, FORMULATIONS, "formulation")
        for name, unit, limit in (("time", "seconds", self.time_limit), ("work", "units", self.work_limit)):
            if limit is not None and (not isinstance(limit, Real) or not 0 <= limit < math.inf):
                cause = f"the {name} limit must be a number of {unit}, 0 or more, not {shown(limit)}"
                raise error_about(cause, f"{name}-limit")
        for key, least, most in (("iterations", 0, 2**62), ("seed", 0, MAX_SEED), ("threads", 1, MAX_THREADS)):
            if getattr(self, key) is not None or key == "seed":
                vars(self)[key] = whole(getattr(self, key), key, least, most)
        self._check_live_day()
        vars(self)["without"] = names_in(self.without)
        with about("parameter"):
            vars(self)["parameters"] = checked_parameters(self.parameters, self.method)
        with about("moves"):
            vars(self)["moves"] = read_moves(self.moves)
        with about("without"):
            self._check_without()
        if self.gap is not None and not _is_fraction(self.gap):
            cause = f"the gap must be a fraction from 0 to 1, such as 0.01 for 1%; not {shown(self.gap)}"
            raise error_about(cause, "gap")
        for key in ("progress", "stop"):
            if getattr(self, key) is not None and not callable(getattr(self, key)):
                raise InputError(f"{key} must be a function that takes a Progress, not {shown(getattr(self, key))}")
        if any(_spread_of(self.settings())) and self.method == "exact":
            cause = "no method proves the lowest mean cost, so a spread cannot go with the method exact"
            raise error_about(cause, "method", *SPREADS)

    def _check_live_day(self) -> None:
        with about("overdue-wait"):
            vars(self)["overdue_wait"] = whole(self.overdue_wait, "the overdue wait", 0)
        if self.from_plan is None and read_teams(self.teams) == "keep":
            raise error_about("--teams keep keeps an earlier plan's counts, so it needs --from PLAN", "teams")
        if self.freeze is None:
            return
        with about("freeze"):
            vars(self)["freeze"] = whole(self.freeze, "the freeze", 0)
            if self.from_plan is None or self.now is None:
                raise InputError("--freeze holds an earlier plan's next jobs, so it needs --from PLAN and --now TIME")
            if self.method == "exact" and self.formulation != FORMULATIONS[0]:
                raise InputError("the disjunctive model cannot express a freeze; use --formulation time-indexed")

    def _check_without(self) -> None:
        own_names = tuple(move.__name__ for move in self.own_moves)
        for name in self.without:
            one_of(name, MOVES + own_names + GREEDY_FUNCTIONS, "what to do without")
        if set(GREEDY_FUNCTIONS) <= set(self.without):
            raise InputError("at least one greedy function must stay on")

    @property
    def own_moves(self) -> tuple[Move, ...]:
        return vars(self)["moves"]

    def applicable(self) -> "Options":
        """Return the options without those that the method would pass over, each of which gets a notice."""
        options = self
        if self.method != "exact" and self.formulation != FORMULATIONS[0]:
            tell(f"The formulation {self.formulation} does not apply: it is for the method exact, not {self.method}.")
            options = replace(options, formulation=FORMULATIONS[0])
        constructs = self.method in ("rg", "rgts") or options.formulation != FORMULATIONS[0]
        if not constructs and (greedy := [name for name in self.without if name in GREEDY_FUNCTIONS]):
            tell(f"--without {','.join(greedy)} does not apply: the method {self.method} has no greedy functions.")
            options = replace(options, without=[name for name in self.without if name not in greedy])
        return options

    def settings(self) -> Settings:
        """Return those of the options that a plan carries."""
        spread = Spread.checked(*(0 if one is None else one for one in (self.arrival_spread, self.duration_spread)))
        return Settings(
            teams=read_teams(self.teams),
            max_teams=read_max_teams(self.max_teams),
            arrival_spread=None if self.arrival_spread is None else spread.arrival,
            duration_spread=None if self.duration_spread is None else spread.duration,
        )


def _spread_of(settings: Settings) -> Spread:
    return Spread(settings.arrival_spread or 0.0, settings.duration_spread or 0.0)


def _tell_of_unused_records(instance: Instance) -> None:
    if has_records(instance):
        records = records_of(instance)
        if np.any(np.array(records[:-1]) != UNSTATED) or np.any(records.status > ARRIVED):
            tell("The day is planned as booked. Its actual times and statuses count only with --now TIME.")


def _tell_of_unused_miss_costs(instance: Instance) -> None:
    has_none = instance._last_call == UNSTATED
    if instance.miss_cost and has_none.all() and len(instance):
        cause = "No truck has a last call, so the miss cost does not apply"
        tell(f"{cause}. A table's is in a column such as Latest departure, or the one that --column last_call= names.")
    else:
        jobs = np.flatnonzero(has_none & has_own_rate(instance, "miss_cost") & (instance.miss_costs > 0))
        tell_of("These have a miss cost but no last call, so they never pay it", list(jobs), instance.ids.__getitem__)


class Request:
    """It holds options applied to one instance, with the defaults filled in.

    A request that `follows_plan` takes the earlier plan as it stands: with its own present time and all its shifts.
    """

    def __init__(self, instance: Instance, options: Options, *, follows_plan: bool = False) -> None:
        if not isinstance(instance, Instance):
            raise InputError(f"expected an Instance, as read() gives, not {shown(instance)}")
        if options.log is not None:
            check_log_path(options.log, options.from_plan)
        if follows_plan and isinstance(options.from_plan, Schedule):
            instance = as_planned(instance, options.from_plan)
        self.options = options
        self._follows_plan = follows_plan
        with noting() as told:
            from_file = self._earlier_from_file(instance)
            began = time.perf_counter()
            self.earlier = from_file or self._earlier_in_memory(instance)
            self.now = self._now(instance)
            self.settings = self._settings(instance)
            self._lay_out(instance, None)
            self.past = self._past()
            self.frozen = self._frozen()
            if self.now is not None and not follows_plan and not self.past.timing.has_begun.all():
                self._lay_out(instance, (self.now, int(self.frozen.start.max(initial=self.past.last_event))))
            _tell_of_unused_miss_costs(self.instance)
        self.instance: Instance = with_notes(self.instance, notices=(*notes_of(instance).notices, *told))
        self.spread = _spread_of(self.settings)
        self.threads = options.threads or usable_cores()
        self.time_limit = self._time_limit()
        self.seconds = time.perf_counter() - began  # these count against the time limit; reading a file does not

    def carried_settings(self) -> Settings:
        """Return the settings that the plan is to carry beside its instance's."""
        doors = self.settings.max_teams if isinstance(self.settings.max_teams, tuple) else None
        return Settings(
            teams="keep" if self.keeps_teams else None,
            max_teams=doors,
            arrival_spread=self.spread.arrival,
            duration_spread=self.spread.duration,
        )

    def earlier_counts(self) -> tuple[Counts | None, ...]:
        """Return the earlier plan's counts for each shift, or for the day. None stands for those that it lacks."""
        earlier = self.earlier
        if self.instance.shifts:
            return tuple((earlier or WrittenPlan.empty()).counts_for(self.instance))
        if not earlier or earlier.shifts:
            return (None,)
        return (earlier.hired() if self.keeps_teams else earlier.teams,)

    @property
    def keeps_teams(self) -> bool:
        return self.settings.teams == "keep"

    def kept_teams(self) -> Counts:
        """Return the earlier plan's counts for the whole day, with a team for each side that has jobs."""
        assert self.earlier
        inbound, outbound = np.maximum(self.earlier.hired(), np.minimum(side_counts(self.instance), 1)).tolist()
        return inbound, outbound

    @about("now")
    def _now(self, instance: Instance) -> int | None:
        if self.options.now is not None:
            return time_in(instance, self.options.now, "now", self.earlier.first_time() if self.earlier else 0)
        return self.earlier.now if self.earlier and self._follows_plan else None

    def _settings(self, instance: Instance) -> Settings:
        asked = self.options.settings()
        if not self.earlier or isinstance(self.options.from_plan, Schedule):
            return asked
        if self.options.method == "exact":
            asked = replace(asked, arrival_spread=0, duration_spread=0)
        settings = inherited(instance, asked, self.earlier, follows_plan=self._follows_plan)
        has_policy = np.any(self.earlier.slots.columns["not_before"] != UNSTATED)
        if has_policy and not self._follows_plan and not any(_spread_of(settings)):
            tell("The plan's order and not-before times count only with --arrival-spread or --duration-spread.")
        return settings

    def _kept_shifts(self, instance: Instance) -> list[Span]:
        """Return the earlier plan's shifts that have begun, but for those of days that the table has left behind."""
        spans = self.earlier.shift_spans if self.earlier else ()
        if self._follows_plan:
            return list(spans)
        if self.now is None or not spans:
            return []
        first_day = min(working_time(instance)[0], self.now) - DAY
        return [(start, end) for start, end in spans if start < self.now and end > first_day]

    @about("teams", "shift", "break")
    def _lay_out(self, instance: Instance, present: Span | None) -> None:
        self.instance = with_settings(instance, self.settings, present, self._kept_shifts(instance))
        self.chosen = not has_fixed_teams(self.instance)
        self.most_teams = self._most_teams()

    def _past(self) -> Past:
        if self.now is None:
            _tell_of_unused_records(self.instance)
            return Past.none(self.instance)
        check_overflow(self.instance, self.now + self.options.overdue_wait)
        return past_of(self.instance, self.earlier, self.now, self.most_teams, self.options.overdue_wait)

    def _frozen(self) -> Frozen:
        if not self.options.freeze or not self.earlier:
            return Frozen.none(len(self.instance))
        frozen = frozen_in(self.instance, self.earlier, self.past, self.options.freeze, self.most_teams)
        check_overflow(self.instance, int(frozen.start.max(initial=0)))
        return frozen

    @about("teams", "max-teams")
    def _most_teams(self) -> Counts:
        instance = self.instance
        doors = self.settings.max_teams if isinstance(self.settings.max_teams, tuple) else (2**62, 2**62)
        if any(jobs and not most for jobs, most in zip(side_counts(instance), doors, strict=True)):
            raise InputError("max teams must be at least 1 on a side that has jobs")
        if self.keeps_teams and not instance.shifts:
            kept = self.kept_teams()
            return min(kept[0], doors[0]), min(kept[1], doors[1])
        if self.chosen:
            return doors
        fixed = instance.inbound_teams or 0, instance.outbound_teams or 0
        if counts := given_counts(instance.shifts):
            fixed = most_on_duty(instance.shifts, counts)
        if fixed[0] > doors[0] or fixed[1] > doors[1]:
            raise InputError(
                f"the fixed teams, {fixed[0]},{fixed[1]} at once, are more than the max teams, "
                f"{doors[0]},{doors[1]}; add --teams auto to choose within that limit, or give another --max-teams"
            )
        return fixed

    def _time_limit(self) -> float:
        if self.options.time_limit is not None:
            return float(self.options.time_limit)
        if self.options.iterations is not None or self.options.work_limit is not None:
            return math.inf
        if self.options.method == "exact":
            return _MOST_SECONDS
        return min(_MOST_SECONDS, _LEAST_SECONDS + len(self.instance) / _JOBS_A_SECOND)

    @about("from")
    def _earlier_from_file(self, instance: Instance) -> WrittenPlan | None:
        given = self.options.from_plan
        if given is None or isinstance(given, Result | Schedule):
            return None
        return read_written_plan(given, staffed(instance, self.options.settings()))

    def _earlier_in_memory(self, instance: Instance) -> WrittenPlan | None:
        given = self.options.from_plan
        if isinstance(given, Result):
            return WrittenPlan.of_result(given, instance)
        if isinstance(given, Schedule):
            if len(given.start) != len(instance):
                raise InputError("a schedule has no ids to match a changed day by: pass the Result or a plan file")
            return WrittenPlan.of_schedule(given, instance)
        return None
