"""This module holds what a solve hands back."""

from dataclasses import dataclass, field
from typing import Any

from .hours import Counts
from .instance import Instance
from .schedule import Schedule, Verdict
from .settings import Settings
from .spread import Simulation
from .work_list import work_frame


def _gap(cost: int, lower_bound: int) -> float:
    return (cost - lower_bound) / cost if cost else 0.0


@dataclass(frozen=True)
class Progress:
    """It says how a solve stands at one moment.

    Attributes:
        seconds: since it began.
        cost: of the best plan so far.
        lower_bound: no plan costs less.
        work: the units of counted work so far, over all threads.
    """

    seconds: float
    cost: int
    lower_bound: int
    work: float = 0.0

    @property
    def gap(self) -> float:
        """Return the share of the cost that a better plan could save at most."""
        return _gap(self.cost, self.lower_bound)


@dataclass(frozen=True)
class TeamOption:
    """It is the best plan found for one pair of team counts.

    Attributes:
        inbound_teams: their count.
        outbound_teams: the same.
        verdict: the checker's, with the cost in parts.
        lower_bound: no plan with these teams costs less.
    """

    inbound_teams: int
    outbound_teams: int
    verdict: Verdict
    lower_bound: int

    @property
    def cost(self) -> int:
        """Return the cost with the teams' wages."""
        return self.verdict.cost


@dataclass(frozen=True)
class ShiftOption:
    """It says what a team fewer or more on one side of a shift adds to the best cost found, wages included.

    Attributes:
        shift: its number, from 1.
        side: "inbound" or "outbound".
        one_fewer: None if no plan was found for that staff, or it is not allowed.
        one_more: the same.
    """

    shift: int
    side: str
    one_fewer: int | None
    one_more: int | None


@dataclass(frozen=True)
class Change:
    """It says how a job differs from the earlier plan.

    Attributes:
        side: "inbound" or "outbound".
        id: the job's.
        old_team: in the earlier plan; None for a new job.
        old_start: the same.
        team: in this plan; None for a job that was dropped.
        start: the same.
    """

    side: str
    id: str
    old_team: int | None
    old_start: int | None
    team: int | None
    start: int | None


@dataclass(frozen=True, kw_only=True)
class Result:
    """It is a checked plan, a true lower bound, and how they were found.

    Attributes:
        instance: the day, with the settings that it was solved under.
        schedule: the plan.
        verdict: the checker's, with the cost in parts.
        lower_bound: no plan costs less.
        method: as it was asked for.
        seed: the same.
        seconds: of wall time, without one-off compiling.
        work: the units of counted work, over all threads. One is about a second of an ordinary core.
        stopped_by: "optimal", "time limit", "work limit", "iterations", "gap", "stop", "interrupt" or "finished".
        now: the present time of a re-plan.
        changes: from the earlier plan, if there was one, soonest first.
        history: a `Progress` for each time that the cost or the bound improved.
        team_options: the hired pair of counts and those next to it, with `compare_teams`.
        shift_options: in their place with shifts, one for each count that could be chosen, as far as time allowed.
        simulation: with a spread, the plan on days that the search never saw.
    """

    instance: Instance
    schedule: Schedule = field(repr=False)
    verdict: Verdict
    lower_bound: int
    method: str
    seed: int
    seconds: float
    work: float = 0.0
    stopped_by: str
    now: int | None = None
    changes: tuple[Change, ...] = field(default=(), repr=False)
    history: tuple[Progress, ...] = field(default=(), repr=False)
    team_options: tuple[TeamOption, ...] = field(default=(), repr=False)
    shift_options: tuple[ShiftOption, ...] = field(default=(), repr=False)
    simulation: Simulation | None = field(default=None, repr=False)
    _earlier_counts: tuple[Counts | None, ...] = field(default=(), repr=False)  # for each shift, or for the day
    _settings: Settings = field(default=Settings(), repr=False)  # those that a plan carries and an instance does not

    def __repr__(self) -> str:
        mean = "" if self.mean_cost is None else f", mean cost {self.mean_cost:,.0f}"
        figures = f"cost {self.cost}, lower bound {self.lower_bound}, {self.status}{mean}"
        return f"<Result for {self.instance.name!r} by {self.method}: {figures}>"

    def to_frame(self) -> Any:
        """Give the work list as a table.

        Returns:
            A pandas DataFrame with a row for each job, by side, team and start.

        Raises:
            InputError: if the extra `frames` is not installed.
        """
        return work_frame(self.instance, self.schedule)

    @property
    def cost(self) -> int:
        """Return earliness, tardiness, misses and chosen teams together."""
        return self.verdict.cost

    @property
    def mean_cost(self) -> float | None:
        """Return the mean cost over days that vary, or None without a spread."""
        return self.simulation.mean_cost if self.simulation else None

    @property
    def status(self) -> str:
        """It is "optimal" if the bound has met the cost, and otherwise "feasible"."""
        return "optimal" if self.lower_bound == self.cost else "feasible"

    @property
    def gap(self) -> float:
        """Return the share of the cost that a better plan could save at most."""
        return _gap(self.cost, self.lower_bound)

    @property
    def seconds_to_best(self) -> float:
        """Return when a plan of this cost was first found."""
        return next((step.seconds for step in self.history if step.cost <= self.cost), self.seconds)
