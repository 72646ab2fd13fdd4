"""This module writes a request's exact model as a file for another solver."""

from collections.abc import Iterator

from .._common.notices import tell
from .._model.jobs import SIDES
from .._request import Request
from .dock.dock import Dock
from .engine import Engine
from .exact.candidates import Candidates
from .exact.disjunctive import Disjunctive
from .exact.limits import MOST_ENTRIES, doubt_about, refuse_oversized, too_large
from .exact.mps import mps_bytes
from .exact.time_indexed import TimeIndexed
from .problem import Problem

_SOLVER = "xdock solve"  # what to use instead of a model that is refused
_TEAMS_A_LINE = 20  # of a comment, since some solvers limit a line's length


def _candidates(request: Request, problem: Problem) -> Candidates:
    """Only a checked plan's cost narrows them. So another solver's optimum owes nothing to our bounds."""
    result = Engine(request).solve()
    if result.stopped_by == "interrupt":
        raise KeyboardInterrupt
    return Candidates.as_good_as(problem.nominal_dock, problem.rules, result.cost)


def _built(request: Request, problem: Problem) -> Disjunctive | TimeIndexed:
    formulation = request.options.formulation
    dock = problem.nominal_dock
    staffs = problem.rules.staffs
    if formulation == "disjunctive-full":
        return Disjunctive(dock, staffs, dock.earliest, dock.latest, chosen=not staffs.is_fixed)
    if formulation == "disjunctive":
        return _candidates(request, problem).disjunctive(formulation)
    built = _candidates(request, problem).time_indexed(MOST_ENTRIES)
    if built is None:
        raise too_large(dock, formulation, "its jobs have so many starts that its entries are", _SOLVER)
    return built


def _legend(built: Disjunctive | TimeIndexed, dock: Dock) -> Iterator[str]:
    """Return how to read a plan from a solution."""
    if isinstance(built, Disjunctive):
        yield f"A job ends at the time {built.origin} + {built.unit} * end(job), on the team with works(job,team) = 1."
        return
    keys = "job,pool,time" if dock.has_own_breaks else "job,time"
    yield f"A job starts at the first time with started({keys}) = 1."
    if dock.has_own_breaks:
        for number, pool in enumerate(dock.pools, 1):
            for first in range(0, len(pool.teams), _TEAMS_A_LINE):
                teams = " ".join(map(str, pool.teams[first : first + _TEAMS_A_LINE]))
                yield f"Pool {number} has the {SIDES[pool.side]} teams {teams}."


def exported(request: Request) -> bytes:
    """The request's iterations go to the search whose plan narrows the model."""
    instance = request.instance
    formulation = request.options.formulation
    problem = Problem(request)
    dock = problem.nominal_dock
    refuse_oversized(dock, formulation, _SOLVER)
    built = _built(request, problem)
    if doubt := doubt_about(dock, formulation):
        tell(f"{doubt}: a solver's integrality tolerance could hide an overlap, so check its plan.")
    comments = [
        f"The {formulation} model of a crossdock day, from xdock-fast. Its minimum is the day's optimal cost.",
        *_legend(built, dock),
        "Jobs go by their ids. A name with #N is the day's Nth job, counting the inbound ones first.",
    ]
    return mps_bytes(built.model, instance.name, instance.ids, comments)
