"""The one door through which `benchmarks/` reaches the engine. It is as private as what it names."""

from ._child import Child, ChildError
from ._days.yard import Player
from ._dock.dock import Dock, Plan
from ._dock.excerpt import cut
from ._dock.team_numbers import deal_teams
from ._dock.waves import waves
from ._dock.whole import whole_dock
from ._exact.disjunctive import Disjunctive
from ._exact.model import solve_model
from ._exact.prover import refuse_oversized
from ._exact.time_indexed import TimeIndexed
from ._files.tables.sheets.saving import csv_bytes
from ._kernels.moves.neighbourhood import sample_moves
from ._model.clock import clock_text
from ._model.instance import side_of, sources_of
from ._model.options import MOVES
from ._model.spread import Spread
from ._moves.construction import constructed
from ._moves.editor import BoardEditor
from ._moves.first_plan import first_plan
from ._moves.improve import annealed, tabu_searched
from ._moves.mix import CONSTRUCTION_CHAINS, QUEUE_MOVES, no_tallies, single_move
from ._moves.queue_editor import QueueEditor
from ._moves.worker import Worker
from ._prices.ladder import Ladder
from ._prices.supply import Choice
from ._search.run import Run
from ._search.search import Search
from ._staffing.rules import StaffRules

__all__ = [
    "CONSTRUCTION_CHAINS",
    "MOVES",
    "QUEUE_MOVES",
    "BoardEditor",
    "Child",
    "ChildError",
    "Choice",
    "Disjunctive",
    "Dock",
    "Ladder",
    "Plan",
    "Player",
    "QueueEditor",
    "Run",
    "Search",
    "Spread",
    "StaffRules",
    "TimeIndexed",
    "Worker",
    "annealed",
    "clock_text",
    "constructed",
    "csv_bytes",
    "cut",
    "deal_teams",
    "first_plan",
    "no_tallies",
    "refuse_oversized",
    "sample_moves",
    "side_of",
    "single_move",
    "solve_model",
    "sources_of",
    "tabu_searched",
    "waves",
    "whole_dock",
]
