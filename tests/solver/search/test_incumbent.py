import numpy as np
from hypothesis import given
from support.days import random_day, seeds
from support.engine import checked_cost, dock_of, new_context

from xdock_fast._solver.dock.plans.excerpt import cut
from xdock_fast._solver.dock.plans.splice import splice
from xdock_fast._solver.moves.editor import BoardEditor
from xdock_fast._solver.moves.improve import annealed
from xdock_fast._solver.search.incumbent import Incumbent


@given(seeds)
def test_merging_in_place_equals_splicing_whole_plans(seed):
    day = random_day(seed, 30, breaks=seed % 2)
    context = new_context(seed)
    dock = dock_of(day)
    random = context.random
    editor = BoardEditor(dock, random)
    editor.dispatch(dock.best_start + random.integers(-5, 5, len(dock)), dock.home_pool)
    best = Incumbent(dock, editor.plan())
    expected = editor.plan()
    open_tasks = []
    for opens in random.integers(0, 25, 6).tolist():
        excerpt = cut(dock, best.plan, opens, opens + 18)
        if len(excerpt.jobs):
            found = annealed(BoardEditor(excerpt.dock, random).load(excerpt.plan), context, 0.5, 500)
            found = splice(excerpt.dock, excerpt.plan, found)
            open_tasks.append((excerpt, found, best.version, excerpt.pasted(expected, found)))
        if len(open_tasks) == 3:
            *task, whole = open_tasks.pop(random.integers(3))
            best.merge(*task)
            expected = splice(dock, expected, whole) if task[1].cost < task[0].plan.cost else best.plan
            assert checked_cost(day, dock, best.plan) == best.plan.cost == expected.cost
            expected = best.plan._replace(start=best.plan.start.copy(), pool=np.array(best.plan.pool))


@given(seeds)
def test_changes_to_neighbouring_periods_are_all_kept_unless_freight_ties_them(seed):
    day = random_day(seed, 40, breaks=seed % 2, transfer_time=seed % 3)
    context = new_context(seed)
    dock = dock_of(day)
    editor = BoardEditor(dock, context.random)
    editor.dispatch(dock.best_start + context.random.integers(0, 9, len(dock)), dock.home_pool)
    best = Incumbent(dock, editor.plan())
    tasks = []
    for opens in range(0, 60, 15):
        excerpt = cut(dock, best.plan, opens, opens + 15)
        if len(excerpt.jobs):
            found = annealed(BoardEditor(excerpt.dock, context.random).load(excerpt.plan), context, 0.5, 500)
            tasks.append((excerpt, splice(excerpt.dock, excerpt.plan, found), best.version))
    with_every_gain = best.plan.cost + sum(found.cost - excerpt.plan.cost for excerpt, found, _ in tasks)
    for task in tasks:
        best.merge(*task)
    assert checked_cost(day, dock, best.plan) == best.plan.cost
    assert day.transfer_time or best.plan.cost == with_every_gain
