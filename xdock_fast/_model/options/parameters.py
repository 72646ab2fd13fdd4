"""This module holds the numbers of a search that a user may set."""

import contextlib
from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Real

from ..._common.values import InputError, one_of, shown, whole
from . import METHODS


@dataclass(frozen=True)
class Parameter:
    """It is a number of the search that `parameters=` can set.

    Attributes:
        name: as Python takes it. The command line takes it with dashes too.
        default: an int where only whole numbers are allowed, and otherwise a float.
        low: the least value allowed.
        high: the greatest.
        methods: those that use it.
        meaning: in words.
    """

    name: str
    default: float
    low: float
    high: float
    methods: tuple[str, ...]
    meaning: str


_GRASP = "rg", "rgts"
_COOLING = "rgts", "sa"
_PARAMETERS = (
    # A longer one would freeze the few jobs that a candidate list has.
    Parameter("tabu_tenure", 3, 0, 1000, ("rgts",), "A moved job is tabu for so many iterations, or up to 5 more."),
    # These are the moves of two jobs. With more, a wave of trailers gets too few iterations.
    Parameter("tabu_candidates", 48, 1, 10_000, ("rgts",), "A tabu iteration compares so many moves."),
    # With the narrower ones, these go from greedy to loose.
    Parameter("rcl_width", 12, 1, 1000, _GRASP, "The widest restricted candidate list has so many jobs."),
    Parameter("rcl_choices", 5, 1, 5, _GRASP, "So many widths are drawn among, from the widest down; 1 fixes it."),
    # Deeper chains seldom fit.
    Parameter("chain_depth", 3, 0, 12, METHODS, "An ejection chain ejects at most so many jobs."),
    # No one heat suits all days, so each pass draws its own.
    Parameter(
        "heat",
        0.6,
        0.0,
        0.99,
        _COOLING,
        "A pass starts at most at this quantile of the uphill moves, and at least at a fifth of it.",
    ),
    # A task must stay short.
    Parameter("pass_steps", 200_000, 100, 10**9, _COOLING, "Passes grow until they take so many steps for each job."),
)
_BY_NAME = {parameter.name: parameter for parameter in _PARAMETERS}
DEFAULTS = {parameter.name: parameter.default for parameter in _PARAMETERS}


def parameters() -> tuple[Parameter, ...]:
    """List the numbers that `solve(parameters=...)` can set. None of them needs compiling again.

    Returns:
        A `Parameter` for each.
    """
    return _PARAMETERS


def checked_value(name: str, value: object) -> float:
    parameter = _BY_NAME[name]
    if isinstance(value, bool) or not isinstance(value, Real) or not parameter.low <= value <= parameter.high:  # type: ignore[operator]
        raise InputError(f"{name} must be a number from {parameter.low:,} to {parameter.high:,}, not {shown(value)}")
    return whole(value, name) if isinstance(parameter.default, int) else float(value)


def _pair(text: object) -> tuple[str, object]:
    name, equals, value = str(text).partition("=")
    if not equals:
        raise InputError(f"a parameter must be NAME=VALUE, such as tabu-tenure=10; not {shown(text)}")
    with contextlib.suppress(ValueError):
        return name.strip(), float(value)
    return name.strip(), value


def named_values(given: object) -> dict[str, float]:
    """Return the parameters in a dict, or in texts such as tabu-tenure=10, under their own names and in one order."""
    if isinstance(given, Mapping | None):
        pairs = list((given or {}).items())
    else:
        pairs = list(map(_pair, given if isinstance(given, list | tuple) else [given]))
    values = {one_of(str(key).replace("-", "_"), _BY_NAME, "a parameter"): value for key, value in pairs}
    return {name: checked_value(name, values[name]) for name in sorted(values)}


def checked_parameters(given: object, method: str) -> dict[str, float]:
    values = named_values(given)
    for name in values:
        if method not in (users := _BY_NAME[name].methods):
            raise InputError(f"the method {method} does not use the parameter {name}, which is for {', '.join(users)}")
    return values
