"""This module holds the solver's kernels, one step at a time, for a user's own method."""

import threading
from typing import NamedTuple

import numpy as np

from .._common.values import InputError
from .._model.hours import SPARE_TEAMS, given_counts
from .._model.instance import job_name
from .._model.schedule import Schedule
from .._request import Options, Request
from .delivery import passed, schedule_for
from .dock.dock import Plan
from .dock.plans.splice import splice
from .dock.whole import pools_of, useful_teams, whole_dock
from .kernels.arrays import Ints
from .moves.construction import construct_on
from .moves.decoder import Decoder, without_shifts
from .moves.editor import BoardEditor
from .moves.improve import annealed, descended, tabu_searched
from .moves.own_moves import addresses_of
from .running.mix import Repertoire
from .running.run import Run
from .running.task import TaskContext
from .search.baselines.passes import drawn_heat
from .warm_up import warm_up
from .work import WORK


class Timed(NamedTuple):
    """It is a plan whose starts are the best for its teams' sequences."""

    start: Ints
    team: Ints
    cost: int


def _on_board(editor: BoardEditor, team: Ints | None = None) -> Timed:
    plan = editor.plan()
    return Timed(plan.start, editor.teams() if team is None else team, plan.cost)


def _context(options: Options) -> TaskContext:
    warm_up(options.method)
    repertoire = Repertoire(options.without, options.parameters, addresses_of(options.own_moves))
    return Run(seed=options.seed, threads=1, repeatable=True, repertoire=repertoire).context()


class Evaluating:
    """The request has fixed teams. Each thread that calls gets a board of its own."""

    def __init__(self, request: Request) -> None:
        warm_up("evaluate")
        self._request = request
        instance = request.instance
        inbound, outbound = (
            min(given, useful + SPARE_TEAMS) if useful else 0
            for given, useful in zip(request.most_teams, useful_teams(instance), strict=True)
        )
        self.dock = whole_dock(instance, (inbound, outbound))
        if counts := given_counts(instance.shifts):
            self.dock = self.dock.staffed(tuple(np.array(counts).T.ravel().tolist()))
        self._decoded_dock = without_shifts(self.dock)
        self._own = threading.local()

    @property
    def _decoder(self) -> Decoder:
        if not hasattr(self._own, "decoder"):
            self._own.decoder = Decoder(self._decoded_dock)
        return self._own.decoder

    def costs(self, orders: Ints) -> Ints:
        return self._decoder.costs(orders)

    def from_order(self, order: Ints) -> Timed:
        self.costs(order[None])
        return _on_board(self._decoder)

    def from_teams(self, order: Ints, team: Ints) -> Timed:
        job = self._decoder.misfit(order, team)
        if job is not None:
            raise InputError(f"{job_name(self._request.instance, job)} fits in no later shift of team {team[job]}")
        return _on_board(self._decoder, team)

    def constructed(self, function: str, width: int, options: Options) -> Timed:
        context = _context(options)
        editor = BoardEditor(self.dock, context.random, all_breaks=True)
        if not construct_on(editor, context, function, width, context.mix.repertoire.chain_depth):
            raise AssertionError("the horizon is too short for a construction")
        editor.time_exactly()
        return _on_board(editor)

    def _plan(self, timed: Timed) -> Plan:
        dock = self.dock
        return dock.plan(timed.start, pools_of(dock.pools, dock.inbound_count, timed.team))

    def improved(self, timed: Timed, method: str, work: float, options: Options) -> Timed:
        context = _context(options)
        plan = self._plan(timed)
        editor = BoardEditor.holding(self.dock, plan, context.random)
        steps = max(1, int(work / WORK.board_step))
        if method == "descent":
            found = descended(editor, context, steps)
        else:
            heat = drawn_heat(context.random, context.mix.repertoire.parameters["heat"], steps / len(self.dock))
            found = (tabu_searched if method == "tabu" else annealed)(editor, context, heat, steps)
        editor.load(splice(self.dock, plan, found)).time_exactly()
        return _on_board(editor)

    def schedule(self, timed: Timed) -> Schedule:
        schedule = schedule_for(self._request, timed.start, timed.team, ())
        if passed(self._request, schedule).cost != timed.cost:
            raise AssertionError("xdock-fast gave a plan another cost than the checker does; please report this")
        return schedule
