"""A first guess at the team counts."""

import math

import numpy as np

from .._dock.dock import Dock, Teams
from .._dock.rules import rush_targets
from .._moves.editor import BoardEditor
from .._search.run import Run
from .pair_bounds import Hiring

FIRST_LOAD = 0.75  # about where an ordinary dock is cheapest
TIME_SHARE = 0.2  # the guess may take this much of the time limit


def rough_cost(dock: Dock, wages: int, run: Run) -> int:
    """Start everything well ahead, as a good plan does in a rush, and let exact timing take back what it can."""
    editor = BoardEditor(dock, run.random)
    if not editor.dispatch(rush_targets(dock), dock.home_pool):
        editor.dispatch(dock.best_start, dock.home_pool)
    run.hear_cost(int(editor.trial.cost) + wages)  # which a first plan can match, even if it is given no time
    editor.time_exactly(run.must_stop, 30 * (len(dock) + 1000))
    return int(editor.trial.cost) + wages


def first_teams(dock: Dock, hiring: Hiring, run: Run) -> Teams:
    """From the workload, then downhill on the cost of list schedules."""
    if hiring.least == hiring.most:
        return hiring.least
    span = int((dock.best_start + dock.duration).max() - dock.best_start.min())
    work = np.bincount(dock.side, dock.duration, minlength=2)
    teams, costs = hiring.allowed(*(math.ceil(side / span / FIRST_LOAD) for side in work)), {}
    stride, must_end = max(1, max(teams) // 2), (1 - TIME_SHARE) * run.seconds_left()

    def cost(pair: Teams) -> float:
        if pair not in costs:
            if run.must_stop() or run.seconds_left() < must_end:
                return math.inf
            costs[pair] = rough_cost(dock.staffed(pair), hiring.team_cost * sum(pair), run)
        return costs[pair]

    while stride:
        steps = ((0, 0), (1, 1), (1, 0), (0, 1), (-1, 0), (0, -1))
        best = min((hiring.allowed(teams[0] + stride * a, teams[1] + stride * b) for a, b in steps), key=cost)
        teams, stride = best, stride // 2 if best == teams else stride * 2
    return teams
