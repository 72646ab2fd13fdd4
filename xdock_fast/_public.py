"""This module holds every public name of the package."""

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
from ._report import gantt, write_report, write_sheets
from ._simulate import simulate
from ._solve import solve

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
    "write_sheets",
]
