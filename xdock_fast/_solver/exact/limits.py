"""This module says which models can be built and trusted."""

import logging

from ..._common.values import InputError
from ..dock.dock import Dock
from ..prices.grid import time_unit

_log = logging.getLogger("xdock_fast")
MOST_ENTRIES = 5_000_000  # in a matrix, which limits the time and memory to build and load it
_LONGEST_DISJUNCTIVE_DAY = 400_000  # G times HiGHS's integrality tolerance must stay below half a time step
_MOST_STEPS_A_JOB = 100  # finer times make a model too large, but branching on the prices does not mind them
_FEW_JOBS = 40  # with more, the disjunctive model is no use


def _steps(dock: Dock) -> int:
    span = (dock.latest + dock.duration).max() - dock.earliest.min()
    return int(span) // time_unit(dock)


def doubt_about(dock: Dock, formulation: str) -> str | None:
    """Return why a solver's tolerances could give this model a wrong optimum, if they could."""
    if formulation == "time-indexed" or _steps(dock) <= _LONGEST_DISJUNCTIVE_DAY:
        return None
    return f"The disjunctive model is not reliable over {_steps(dock):,} time steps"


def usable_formulation(dock: Dock, formulation: str) -> str:
    if doubt := doubt_about(dock, formulation):
        _log.warning("%s, so the prices prove instead.", doubt)
        return "time-indexed"
    return formulation


def time_indexed_entries(dock: Dock, starts_a_job: float) -> float:
    """Estimate the entries.

    A start is in two rows for its job, two for the teams, and one for each of its job's links.
    """
    return starts_a_job * (4 * len(dock) + 2 * len(dock.source))


def _disjunctive_entries(dock: Dock) -> int:
    """Estimate the entries. Each pair of a side's jobs has 14 for each team."""
    jobs = dock.inbound_count, len(dock) - dock.inbound_count
    return sum(7 * count * count * teams for count, teams in zip(jobs, dock.teams, strict=True))


def too_large(dock: Dock, formulation: str, size: str, solver: str) -> InputError:
    """`solver` is how the user would ask for the search, which has no such limit."""
    instead = f"--formulation time-indexed or {solver}"
    if formulation == "time-indexed":
        instead = f"{solver}, which also proves a bound"
        if len(dock) < _FEW_JOBS:
            instead += ", or --formulation disjunctive"
    return InputError(f"the {formulation} model is too large: {size} past the limit of {MOST_ENTRIES:,}; use {instead}")


def refuse_oversized(dock: Dock, formulation: str, solver: str = "--method auto") -> None:
    """Raise InputError for a model that could not be built."""
    if formulation == "time-indexed":
        steps_a_job = min(dock.typical_duration // time_unit(dock), _MOST_STEPS_A_JOB)
        entries = int(time_indexed_entries(dock, 2 * steps_a_job)) + 8 * len(dock)
    elif dock.shifts or any(pool.breaks for pool in dock.pools):
        hours = "shifts" if dock.shifts else "breaks"
        raise InputError(f"the disjunctive model cannot express {hours}; use --formulation time-indexed or {solver}")
    else:
        entries = _disjunctive_entries(dock)
    if entries > MOST_ENTRIES:
        raise too_large(dock, formulation, f"about {entries:,} entries,", solver)
