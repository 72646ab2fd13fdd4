"""Just-in-time crossdock scheduling. The names here and in the module `moves` are the whole public interface."""

import importlib as _importlib

from ._batch import batch
from ._common.values import InputError
from ._evaluate import Evaluation, Evaluator
from ._export import export
from ._files import read, read_plan, write
from ._generate import generate
from ._model.checker import check
from ._model.hours import Break, Shift
from ._model.instance import Instance
from ._model.options.parameters import Parameter, parameters
from ._model.result import Change, Progress, Result, ShiftOption, TeamOption
from ._model.schedule import Schedule, Verdict
from ._model.spread import Risk, Simulation
from ._profile import MoveProfile, Profile, profile
from ._report import gantt, write_report
from ._simulate import simulate
from ._solve import solve

__version__ = "0.2.0"

__all__ = [
    "Break",
    "Change",
    "Evaluation",
    "Evaluator",
    "InputError",
    "Instance",
    "MoveProfile",
    "Parameter",
    "Profile",
    "Progress",
    "Result",
    "Risk",
    "Schedule",
    "Shift",
    "ShiftOption",
    "Simulation",
    "TeamOption",
    "Verdict",
    "batch",
    "check",
    "export",
    "gantt",
    "generate",
    "parameters",
    "profile",
    "read",
    "read_plan",
    "simulate",
    "solve",
    "write",
    "write_report",
]


def __getattr__(name: str) -> object:
    """Import `moves` only when it is asked for, since it loads numba."""
    if name != "moves":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return _importlib.import_module(".moves", __name__)
