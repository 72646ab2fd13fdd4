"""This module says what each label of a batch stands for: options of `solve`, or a user's own method."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import fields
from typing import Any, NamedTuple

from .._common.values import InputError, check_keys, printable, shown
from .._files.moves_file import read_moves
from .._model.options import FORMULATIONS, METHODS, names_in
from .._model.options.parameters import named_values
from .._request import Options

OwnMethod = Callable[..., Any]
Methods = Iterable[str] | Mapping[str, Mapping[str, Any] | OwnMethod | str] | str

_KNOWN = [field.name for field in fields(Options)]
_USUAL = {"formulation": FORMULATIONS[0], "compare_teams": False}


class Label(NamedTuple):
    """`text` has the options that are its own, as the table shows them."""

    options: Options
    text: str = ""
    function: OwnMethod | None = None

    @property
    def functions(self) -> tuple[Callable[..., Any], ...]:
        """Return all the user's code that it runs."""
        return (self.function,) if self.function else self.options.own_moves


def options_text(given: Mapping[str, Any]) -> str:
    shown_values = {**given, "moves": [move.__name__ for move in given.get("moves") or ()]}
    pairs = (f"{key}={value}" for key, value in sorted(shown_values.items()) if value not in (None, (), [], {}))
    return printable(" ".join(pairs))


def is_same_text(one: str, other: str) -> bool:
    """Tell whether two texts have the same options, however Python, the command or an earlier release spelt them."""
    return _plain(one) == _plain(other)


def _plain(text: str) -> str:
    for key, usual in _USUAL.items():
        text = text.replace(f"{key}={usual}", "")
    return re.sub(r",(?=\))|\.0\b|[][()'\" ]", "", text)


def normalized(given: Mapping[str, Any]) -> dict[str, Any]:
    """Return the options with their files of moves read, and their parameters under their own names."""
    check_keys(given, _KNOWN, (), "")
    return {
        **given,
        "moves": read_moves(given.get("moves")),
        "parameters": named_values(given.get("parameters")),
        "without": names_in(given.get("without")),
    }


def _checked(options: Options) -> Options:
    if options.arrival_spread or options.duration_spread:
        raise InputError(
            "a batch table has no column for the mean cost, so it takes no spread; use solve for each file"
        )
    if options.log is not None:
        raise InputError("a log is of one solve, so a batch takes none; use solve for the run that you want to see")
    return options


def _own_method(function: OwnMethod, shared: Mapping[str, Any]) -> Label:
    """Label a user's method, which gets only those of the batch's options that describe the day and the budget."""
    if shared.get("now") is not None or shared.get("from_plan") is not None:
        raise InputError("a function is told of no earlier plan and no present time, so it cannot re-plan")
    options = Options(**{**shared, "moves": (), "parameters": {}, "without": ()})
    return Label(_checked(options), "method=own", function)


def _label(name: str, given: object, shared: Mapping[str, Any]) -> Label:
    if callable(given):
        return _own_method(given, shared)
    given = {"method": given} if isinstance(given, str) else given
    if not isinstance(given, Mapping):
        raise InputError(f"it must be a dict of options or a function, not {shown(given)}")
    if "seed" in given:
        raise InputError("it cannot have a seed: every label runs with the batch's seeds")
    own = normalized({"method": name if name in METHODS else "auto", **given})
    options = {**shared, **own}
    options["parameters"] = {**shared["parameters"], **own["parameters"]}
    for key in ("moves", "without"):
        options[key] = (*shared[key], *own[key])
    if own["method"] == name:
        del own["method"]
    return Label(_checked(Options(**options)).applicable(), options_text(own))


def labels_of(methods: Methods, shared: Mapping[str, Any]) -> dict[str, Label]:
    """`shared` has the batch's own options, normalized. A label's replace them, but its lists add to theirs."""
    if not isinstance(methods, Mapping):
        names = [methods] if isinstance(methods, str) else methods
        return {name: _label(name, {"method": name}, shared) for name in names}
    labels = {}
    for name, given in methods.items():
        if not isinstance(name, str) or not name.strip():
            raise InputError(f"a label must be text, not {shown(name)}")
        try:
            labels[name] = _label(name, given, shared)
        except InputError as error:
            raise InputError(f"the label {shown(name)}: {error}") from None
    return labels
