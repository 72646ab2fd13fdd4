"""This module holds the public `export`."""

import os
from collections.abc import Sequence
from pathlib import Path

from ._common.values import InputError
from ._files.disk import check_writable, naming, write_bytes
from ._model.instance import Instance
from ._request import Options, Request

_SEARCH_TASKS = 30  # an ordinary day's plan is then near its optimum, and more would hardly narrow the model


def export(
    instance: Instance,
    path: str | os.PathLike[str],
    *,
    formulation: str = "time-indexed",
    teams: str | Sequence[int] | None = None,
    max_teams: str | Sequence[int] | None = None,
) -> None:
    """Write an exact model for another solver, in free MPS. Its minimum is the day's optimal cost.

    Args:
        instance: the day, as booked.
        path: an .mps file, which is replaced.
        formulation: "disjunctive-full" is the thesis's model. "time-indexed" and "disjunctive" leave out the starts
            and the team counts that alone cost more than the plan from a short search.
        teams: (inbound, outbound), or "auto" to have the model choose them. By default, as the instance has it.
        max_teams: the most teams that may be chosen on each side.

    Raises:
        InputError: for a bad option or path, a day without jobs, breaks or shifts in a disjunctive model, or a model
            past the size limit.
    """
    options = Options(formulation=formulation, teams=teams, max_teams=max_teams, iterations=_SEARCH_TASKS, threads=1)
    request = Request(instance, options)
    with naming(path):
        if Path(path).suffix.lower() != ".mps":
            raise InputError("a model is written to an .mps file")
    check_writable(path)
    if not len(instance):
        raise InputError("the day has no jobs, so there is no model to write")
    from ._solver.exporting import exported  # numba takes a while to load

    write_bytes(path, exported(request))
