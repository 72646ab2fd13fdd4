"""This package holds the names and values that a solve's options take."""

import re
from collections.abc import Iterable
from typing import Any, Literal

from ..._common.values import InputError, about, shown, whole
from ..hours import Counts
from ..settings import Grace

METHODS = ("auto", "rg", "rgts", "sa", "exact")
FORMULATIONS = ("time-indexed", "disjunctive", "disjunctive-full")
# In the order of the kernels' move kinds.
MOVES = (
    "insert-left",
    "insert-right",
    "insert-other-team",
    "exchange-same-team",
    "exchange-other-team",
    "tail-exchange",
    "ejection-chain",
)
# A profile has these two rows too.
CONSTRUCTION = "ejection-chain in construction"
QUEUE = "queue"
MAX_SEED = 2**64
GREEDY_FUNCTIONS = ("due-time", "latest-start", "slack", "marginal-cost")


def names_in(given: Any) -> tuple[str, ...]:
    """Return the names that `without` has: one text or several, each of which may list more with commas."""
    texts = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    return tuple(name.strip() for text in texts if text is not None for name in str(text).split(","))


def read_counts(given: Any, what: str) -> Counts:
    """Read counts from a pair, or from text such as 3,2."""
    if isinstance(given, str):
        parts = given.split(",")
        if all(part.strip().isdecimal() and len(part) < 20 for part in parts):
            given = [int(part) for part in parts]
    if isinstance(given, str) or not hasattr(given, "__len__") or len(given) != 2:
        raise InputError(f"{what} must be two counts, inbound and outbound, such as 3,2; not {shown(given)}")
    return whole(given[0], f"{what}: the inbound count", 0), whole(given[1], f"{what}: the outbound count", 0)


@about("teams")
def read_teams(given: Any) -> Counts | Literal["auto", "keep"] | None:
    if given is None:
        return None
    return given if isinstance(given, str) and given in ("auto", "keep") else read_counts(given, "teams")  # type: ignore[return-value]


@about("grace")
def read_grace(given: Any) -> Grace | None:
    """Read one number or two, also from text such as 10,5. One holds for both ends."""
    if given is None:
        return None
    parts = [given] if isinstance(given, str) or not isinstance(given, Iterable) else list(given)
    if isinstance(given, str) and re.fullmatch(r" *\d{1,16} *(, *\d{1,16} *)?", given):
        parts = list(map(int, given.split(",")))
    if len(parts) not in (1, 2) or isinstance(parts[0], str):
        raise InputError(f"the grace must be whole minutes, such as 10, or 10,5 before and after; not {shown(given)}")
    return Grace(whole(parts[0], "the grace", 0), whole(parts[-1], "the grace", 0))


@about("max-teams")
def read_max_teams(given: Any) -> Counts | Literal["none"] | None:
    if given is None:
        return None
    return "none" if isinstance(given, str) and given == "none" else read_counts(given, "max teams")
