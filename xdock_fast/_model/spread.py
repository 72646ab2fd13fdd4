"""This module says how far a real day strays from its table, and what comes of a plan on such days."""

from dataclasses import dataclass, field
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._common.values import error_about, shown


class Spread(NamedTuple):
    """It holds standard deviations: of an arrival in units of time, and of a duration in percent."""

    arrival: float
    duration: float

    @classmethod
    def checked(cls, arrival: object, duration: object) -> "Spread":
        found = []
        for (what, most), value in zip(MOST_SPREAD._asdict().items(), (arrival, duration), strict=True):
            if isinstance(value, bool) or not isinstance(value, Real) or not 0 <= float(value) <= most:
                cause = f"the {what} spread must be a number from 0 to {most:,}, not {shown(value)}"
                raise error_about(cause, f"{what}-spread")
            found.append(float(value))
        return cls(*found)


MOST_SPREAD = Spread(10**9, 1000)


@dataclass(frozen=True)
class Risk:
    """It is a truck that is often late.

    Attributes:
        side: "inbound" or "outbound".
        id: the job's.
        late_chance: the share of the days on which it is late.
        mean_cost: of its lateness, over all days.
        cause: the commonest, in words.
    """

    side: str
    id: str
    late_chance: float
    mean_cost: float
    cause: str


@dataclass(frozen=True, eq=False, kw_only=True)
class Simulation:
    """It sums up a plan on many days that vary, beside no plan on the same days. Costs include chosen teams.

    Attributes:
        days: how many were played.
        arrival_spread: the standard deviation of their arrivals.
        duration_spread: that of their durations, in percent.
        mean_cost: of a day.
        standard_error: of that mean.
        bad_day_cost: one day in ten is dearer.
        late_jobs: on an average day.
        at_risk: a `Risk` for each of the trucks whose lateness costs most.
        costs: for each day.
        late_chances: for each job, the share of the days on which it is late.
        no_plan_mean_cost: as `mean_cost`, if a free team just takes the ready truck that is due first.
        no_plan_standard_error: as `standard_error`, with no plan.
        no_plan_bad_day_cost: as `bad_day_cost`, with no plan.
        no_plan_late_jobs: as `late_jobs`, with no plan.
        no_plan_at_risk: as `at_risk`, with no plan.
        no_plan_costs: as `costs`, with no plan.
    """

    days: int
    arrival_spread: float
    duration_spread: float
    mean_cost: float
    standard_error: float
    bad_day_cost: float
    late_jobs: float
    at_risk: tuple[Risk, ...] = field(repr=False)
    no_plan_mean_cost: float
    no_plan_standard_error: float
    no_plan_bad_day_cost: float
    no_plan_late_jobs: float
    no_plan_at_risk: tuple[Risk, ...] = field(repr=False)
    costs: NDArray[np.float64] = field(repr=False)
    no_plan_costs: NDArray[np.float64] = field(repr=False)
    late_chances: NDArray[np.float64] = field(repr=False)

    def as_dict(self) -> dict[str, Any]:
        """Return the figures as plain values, ready for JSON, without the arrays."""
        values = {key: value for key, value in vars(self).items() if not isinstance(value, np.ndarray)}
        return values | {key: [dict(vars(risk)) for risk in values[key]] for key in ("at_risk", "no_plan_at_risk")}
