"""Ways into the engine."""

import math

import xdock_fast as xd

from .references import refereed_cost


def dock_of(day):
    from xdock_fast._solver.dock.whole import whole_dock

    return whole_dock(day, (day.inbound_teams, day.outbound_teams))


def new_context(seed=0):
    from xdock_fast._solver.running.run import Run

    return Run(seed=seed, threads=1, deadline=math.inf).context()


def checked_cost(day, dock, plan):
    """The independent checker's cost for one of the engine's plans, which must be feasible."""
    from xdock_fast._solver.dock.plans.team_numbers import deal_teams

    verdict = xd.check(day, xd.Schedule(plan.start, deal_teams(dock, plan), *dock.teams))
    assert verdict.violations == ()
    return verdict.cost


def solve(day, method="auto", **options):
    result = xd.solve(day, method=method, **{"iterations": 40, "threads": 1, **options})
    assert refereed_cost(result.instance, result.schedule) == result.cost
    return result
