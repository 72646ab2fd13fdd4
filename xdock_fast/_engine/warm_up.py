"""Compiles, or loads from the disk cache, every kernel that a method may call, before the clock starts."""

import logging
import math
from functools import cache

import numpy as np
from numba.core import event

from .._dock.dock import whole_dock
from .._dock.splice import splice
from .._model.generator import generate
from .._moves.construction import constructed
from .._moves.editor import BoardEditor
from .._moves.first_plan import first_plan
from .._moves.improve import annealed, queue_annealed, tabu_searched
from .._prices.dive import dive, relaxation_from
from .._search.run import Run

_log = logging.getLogger("xdock_fast")


class _Announcer(event.Listener):
    announced = False

    def on_start(self, event: object) -> None:
        if not self.announced:
            self.announced = True
            _log.warning(
                "Compiling the solver for this machine: about half a minute, once. The time limit starts after."
            )

    def on_end(self, event: object) -> None:
        """Only the start is of interest."""


@cache
def warm_up(method: str) -> None:
    dock, worker = whole_dock(generate(3, 2), (2, 1)), Run(seed=0, threads=1, deadline=math.inf).worker()
    with event.install_listener("numba:compile", _Announcer()):
        plan = first_plan(dock, worker.random)
        splice(dock, plan, plan._replace(start=plan.start + 1))
        editor = BoardEditor(dock, worker.random).load(plan)
        editor.time_exactly()
        if method in ("rg", "rgts"):
            constructed(dock, worker, "due-time", 1)
        if method == "rgts":
            tabu_searched(editor, worker, 0.1, 1)
        if method in ("auto", "exact"):
            annealed(editor, worker, 0.1, 1)
            queue_annealed(editor, worker, 0.1, 1)
            relaxation = relaxation_from(dock, plan, worker)
            relaxation.price_round(worker).excess(np.arange(len(dock)), plan.start)
            dive(relaxation, worker, 0)
