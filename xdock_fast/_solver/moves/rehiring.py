"""Local search on the shifts' counts adds, drops or moves a team, and judges that on the hours that it touches."""

from collections.abc import Iterator

import numpy as np

from ..dock.dock import Dock, Plan
from ..dock.plans.excerpt import Period
from ..dock.plans.splice import splice
from ..dock.staff import one_more
from ..dock.staff_rules import StaffRules
from ..kernels.arrays import Ints
from ..running.task import TaskContext
from .editor import BoardEditor
from .improve import annealed, time_exactly
from .repair import POLISH, polished


class REHIRING:
    margin = 13  # typical durations on both sides of a shift, in which work may be done instead
    partners = 2  # shifts with which a task tries to exchange a team
    hope = 0.9  # wages: annealing seldom saves a step that loses more than this before it
    steps = 300  # of annealing for each job: many quick steps beat a few thorough ones


def hours_around(dock: Dock, rules: StaffRules, plan: Plan, count: int, widening: int = 1) -> Period:
    """Return a count's hours with a margin. Those of a last shift run on until the plan's work is done."""
    margin = widening * REHIRING.margin * dock.typical_duration
    opens = int(rules.opens[count])
    closes = int(rules.closes[count])
    if rules.stays[count]:
        closes = max(opens, int((plan.start + dock.duration).max()))
    return opens - margin, closes + margin


def _steps(rules: StaffRules, count: int, random: np.random.Generator) -> Iterator[Ints]:
    own = one_more(count, len(rules.opens))
    yield from (-own, own)
    partners = rules.staffs.free_counts
    partners = partners[(rules.crews.side[partners] == rules.crews.side[count]) & (partners != count)]
    for partner in random.permutation(partners)[: REHIRING.partners]:
        handover = own - one_more(partner, len(own))
        yield from (handover, -handover)


def _replanned(dock: Dock, plan: Plan, most_cost: float, context: TaskContext) -> Plan | None:
    """Return a plan for the dock's staff in this one's order, or None if it looks like costing more than that."""
    editor = BoardEditor(dock, context.random, rival=plan)
    if not editor.dispatch(plan.start, plan.pool):
        return None
    time_exactly(editor, context)
    found = editor.plan()
    if dock.total(found) > most_cost:
        return None
    return dock.trimmed(splice(dock, found, annealed(editor, context, POLISH.heat, REHIRING.steps * len(dock))))


def rehired(dock: Dock, plan: Plan, count: int, context: TaskContext) -> Plan:
    """Try the steps of one count. One that gains is taken again."""
    rules = dock.hiring
    assert rules
    for step in _steps(rules, count, context.random):
        while rules.allows(plan.staff + step) and not context.must_stop():
            changed = dock.staffed(tuple((plan.staff + step).tolist()))
            cost = dock.total(plan)
            found = _replanned(changed, plan, cost + REHIRING.hope * rules.staffs.wage[count], context)
            plan = splice(dock, plan, found or plan)
            if dock.total(plan) == cost or plan.staff != changed.staff:
                break
    return plan


def restaffed(dock: Dock, plan: Plan, context: TaskContext) -> Plan | None:
    """Return a polished plan for the dock's staff, in the order of this one; None if the work does not fit."""
    editor = BoardEditor(dock, context.random)
    if not editor.dispatch(plan.start, plan.pool):
        return None
    time_exactly(editor, context)
    return polished(editor, editor.plan(), len(dock), context)
