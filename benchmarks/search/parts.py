"""The parts of `auto`, each with the changes that switch it off. What stands in for a function is defined here."""

import math

import numpy as np

from xdock_fast._solver.kernels.moves.variants import MIDDLE
from xdock_fast._solver.kernels.prices.carrying import carry_over
from xdock_fast._solver.search.queues import Queues

from .trials import Changes

_QUEUE_TASK = Queues.task
_NO_COMPLIANCE = 1e-9  # and not 0, which is divided by


def _nothing(*_):
    return None


def _last_argument(*arguments):
    return arguments[-1]


def _only_from_fluid(queues):
    return _QUEUE_TASK(queues) if queues._fluid else None


def _only_from_plan(queues):
    return None if queues._fluid else _QUEUE_TASK(queues)


def _one_wave(dock):
    return [np.arange(len(dock))]


def _one_component(relaxation):
    return _one_wave(relaxation.grid.dock)


def _whole_windows(prices, cost):
    grid = prices.grid
    return grid.time_at(grid.jobs["earliest"]), grid.time_at(grid.jobs["latest"])


def _carry_over_unconditioned(old, old_price, new, work, teams, *others):
    carry_over(old, old_price, new, work, teams, *others)
    teams.compliance[:] *= _NO_COMPLIANCE


def _unpolished(editor, plan, jobs, context):
    return plan


PARTS: dict[str, Changes] = {
    "`price`, and all that needs prices": {"search.dives.Dives.price_or_dive": _nothing},
    "`dive`": {"search.dives.Dives.again": _nothing},
    "`branch`": {"search.branching.Branching.task": _nothing},
    "`backlog`": {"search.backlogs.Backlogs.task": _nothing},
    "`cargo`": {"search.cargo_bounds.CargoBounds.task": _nothing},
    "`fluid`": {"search.queues.Queues.task": _only_from_plan},
    "`queue`": {"search.queues.Queues.task": _only_from_fluid},
    "`anneal`": {"search.periods.Periods.task": _nothing},
    "`hire`": {"search.hiring.Hiring.task": _nothing, "staffing.staffing.Staffing._walking": _nothing},
    "gains in the scheduler": {"running.scheduler.SCHEDULER.fair_promise": math.inf},
    "credit in the scheduler": {"search.tuning.PRICING.credit_exponent": 0},
    "the first staff's descent": {"staffing.first_guess.downhill": _nothing},
    "the preconditioner": {"prices.relaxation.carry_over": _carry_over_unconditioned},
    "the adaptive step weight": {"prices.tuning.ROUND.rebalancing": 0},
    "tolls between breaks": {"dock.crossings._LATER_BREAKS": 0},
    "a section for each wave": {"prices.section_bounds.separate_waves": _one_wave},
    "joining sections": {"search.pricing.joined": _last_argument},
    "a dive's order with no idling": {"prices.diving.non_delay_starts": _last_argument},
    "the polish after a dive": {"moves.repair.polished": _unpolished},
    "the queue after a dive": {"prices.tuning.DIVE.far_from_bound": math.inf},
    "the polish after a queue": {"waves.queue_search.polished": _unpolished},
    "components": {"search.branching.components": _one_component},
    "pseudo-costs": {"prices.branching.pseudo_costs.PseudoCosts.note": _nothing},
    "reduced-cost fixing": {"prices.prices.Prices.windows_below": _whole_windows},
    "dives from nodes": {"prices.tuning.TREE.diving_share": 0},
    "the adaptive mix of moves": {"running.mix._DAMPING": 0},
    "far moves": {"running.mix.FAR": MIDDLE},
}
