"""Ways into the engine."""

import xdock_fast as xd

from .references import refereed_cost


def dock_of(day):
    from xdock_fast._solver.dock.whole import whole_dock

    return whole_dock(day, (day.inbound_teams, day.outbound_teams))


def new_context(seed=0):
    """A task's context, on whose meter this thread counts from now on."""
    from xdock_fast._solver.running.run import Run
    from xdock_fast._solver.work import THREAD

    context = Run(seed=seed, threads=1).context()
    THREAD.meter = context.meter
    return context


def constructed(dock, context, function, width, chain_depth=3):
    from xdock_fast._solver.moves.construction import construct_on
    from xdock_fast._solver.moves.editor import BoardEditor

    editor = BoardEditor(dock, context.random)
    assert construct_on(editor, context, function, width, chain_depth)
    return editor


def checked_cost(day, dock, plan):
    """The independent checker's cost for one of the engine's plans, which must be feasible."""
    from xdock_fast._solver.dock.plans.team_numbers import deal_teams

    verdict = xd.check(day, xd.Schedule(plan.start, deal_teams(dock, plan), *dock.teams))
    assert verdict.violations == ()
    return verdict.cost


def solve(day, method="auto", **options):
    usual_limit = {} if "work_limit" in options else {"iterations": 40}
    result = xd.solve(day, method=method, **{**usual_limit, "threads": 1, **options})
    assert refereed_cost(result.instance, result.schedule) == result.cost
    return result


def reaching(cost):
    """A `stop` for a test that only asks whether a known optimum is found."""
    return lambda progress: progress.cost <= cost
