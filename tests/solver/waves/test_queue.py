"""The queue against a plain list schedule, the checker and brute force."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import example, given
from support.days import as_dicts, random_day, seeds, shift_day, wave_day
from support.engine import checked_cost, dock_of, new_context
from support.references import brute_force

import xdock_fast as xd
from xdock_fast._request import Options, Request
from xdock_fast._solver.dock.mirror import Mirror
from xdock_fast._solver.dock.plans.excerpt import cut
from xdock_fast._solver.kernels.queue.annealing import anneal_queue
from xdock_fast._solver.moves.editor import BoardEditor
from xdock_fast._solver.moves.first_plan import first_plan, list_schedules
from xdock_fast._solver.problem import Problem
from xdock_fast._solver.running.mix import Repertoire
from xdock_fast._solver.waves.queue_editor import QueueEditor
from xdock_fast._solver.waves.queue_search import queue_annealed

FLUIDS = False, True


def listed_cost(dock, order, unloaded_by=None):
    """Tardiness, with each job on the team that is free soonest, and each truck behind the cargo of those before it."""
    free = [[0] * teams for teams in dock.teams]
    ends = {}
    needed = set()
    cost = 0
    for job in order.tolist():
        teams = free[dock.side[job]]
        start = int(dock.earliest[job])
        if dock.side[job]:
            needed |= set(dock.source[dock.target == job].tolist())
        if needed and unloaded_by:
            start = max(start, unloaded_by(dock.duration[list(needed)].sum()))
        elif needed:
            start = max(start, max(ends[source] for source in needed) + dock.transfer)
        start = max(start, min(teams))
        ends[job] = teams[teams.index(min(teams))] = start + int(dock.duration[job])
        if dock.side[job] or not unloaded_by:
            cost += int(dock.curves.late_rate[job]) * max(0, start - int(dock.curves.ideal[job]))
            cost += int(dock.curves.miss_cost[job]) if start > dock.curves.last_call[job] else 0
    return cost


def roomy(dock):
    return replace(dock, latest=dock.latest + 10_000)


def without_earliness(day):
    arguments = as_dicts(day)
    for job in arguments["inbound"] + arguments["outbound"]:
        job["earliness_cost"] = 0
    return xd.Instance(**arguments | {"breaks": [pause for pause in day.breaks if not pause.teams]})


def everything(dock):
    return np.arange(len(dock))


@pytest.mark.parametrize("teams", [None, 16, 17, 40])
@given(seeds)
def test_the_cost_after_many_moves_is_that_of_the_order(teams, seed):
    day = xd.generate(60, 60, seed=seed, teams=teams, load=3) if teams else wave_day(seed, 14)
    dock = roomy(dock_of(day))
    queue = QueueEditor(dock, dock.earliest, np.random.default_rng(seed)).queue
    for temperature in (1000.0, 5.0):
        cost = anneal_queue(queue, temperature, 4000, Repertoire().no_tallies())
        assert sorted(queue.order) == everything(dock).tolist()
        assert cost == listed_cost(dock, queue.order)


@pytest.mark.parametrize("teams", [2, 17])
@pytest.mark.parametrize("own_breaks", [False, True], ids=["common breaks", "own breaks"])
@given(seeds)
def test_with_breaks_the_cost_is_that_of_the_starts_that_it_hands_on(teams, own_breaks, seed):
    first_team = (1,) if own_breaks else None
    breaks = [xd.Break(100, 130, teams=first_team), xd.Break(150, 160), xd.Break(260, 300)]
    day = xd.generate(40, 40, seed=seed, teams=teams, load=3).replace(breaks=breaks)
    dock = roomy(dock_of(day))
    editor = QueueEditor(dock, dock.earliest, np.random.default_rng(seed))
    anneal_queue(editor.queue, 1000.0, 4000, Repertoire().no_tallies())
    inbound = dock.jobs_of(0)  # a truck may start sooner than in the queue, where it waits for earlier trucks' cargo
    assert editor.queue.checkpoints["cost"][dock.inbound_count] == dock.late_costs(editor.starts())[inbound].sum()


@given(seeds)
def test_the_cost_in_a_fluid_is_that_of_the_order(seed):
    dock = roomy(dock_of(wave_day(seed, 14)))
    queue = QueueEditor(dock, dock.earliest, np.random.default_rng(seed)).queue
    queue.state[0].entries_a_work = 1
    queue = queue._replace(unloaded_by=2 * np.arange(dock.duration.sum() + 1, dtype=np.float32))
    cost = anneal_queue(queue, 30.0, 6000, Repertoire().no_tallies())
    assert cost == listed_cost(dock, queue.order, lambda work: dock.earliest.min() + 2 * work)


@pytest.mark.parametrize("make", [lambda seed: random_day(seed, 5, breaks=seed % 2), wave_day], ids=["mixed", "wave"])
@given(seeds)
@example(5416760)  # as a wave, its first plan's order leads only to a local optimum
def test_a_queue_reaches_the_optimum_where_earliness_is_free(make, seed):
    day = without_earliness(make(seed))
    dock = dock_of(day)
    random = np.random.default_rng(seed)
    plan = first_plan(dock, random)
    tries = [{"fluid": fluid} for fluid in FLUIDS] * 6
    tries += [{"target_start": random.permutation(len(dock))} for _ in range(20)]
    plans = (
        queue_annealed(dock, plan, everything(dock), new_context(run), 8000, **how) for run, how in enumerate(tries)
    )
    assert brute_force(day) in (checked_cost(day, dock, plan) for plan in plans)


def test_a_truck_brings_all_its_sources_forward():
    # Eight trailers of 10 on one team. B needs the last four, and is on time only if they are the first four.
    inbound = [{"id": f"I{number}", "duration": 10, "due": 80, "earliness_cost": 0} for number in range(8)]
    outbound = [
        {"id": "A", "duration": 5, "due": 85, "sources": ["I0", "I1", "I2", "I3"]},
        {"id": "B", "duration": 5, "due": 45, "sources": ["I4", "I5", "I6", "I7"]},
    ]
    dock = dock_of(xd.Instance(inbound, outbound, inbound_teams=1, outbound_teams=1))
    editor = QueueEditor(dock, everything(dock), np.random.default_rng(0))
    editor.anneal_trucks(new_context(), (1.0, 1.0), 2000, 0.0)
    assert editor.starts()[8:].tolist() == [80, 40]


def test_the_polish_after_a_queue_orders_the_jobs_that_are_not_late():
    # In any order all are on time or early, but only in the order of their due times does none have to be early.
    jobs = [{"id": f"J{number}", "duration": 2, "due": 40 - 2 * number} for number in range(6)]
    dock = dock_of(xd.Instance(jobs, inbound_teams=1))
    plan = dock.plan(dock.earliest.min() + 2 * everything(dock), np.zeros(6, dtype=np.int64))
    assert queue_annealed(dock, plan, everything(dock), new_context(), 200_000).cost == 0 < plan.cost


@given(seeds)
def test_a_mirrored_plan_costs_the_same_and_keeps_its_links(seed):
    dock = dock_of(random_day(seed, 12, breaks=True, windows=False))
    plan = first_plan(dock, np.random.default_rng(seed))
    mirror = Mirror(dock)
    start = mirror.backwards(plan.start)
    other = mirror.dock
    assert other.costs(start).sum() == plan.cost
    assert np.all(start[other.source] + other.duration[other.source] + other.transfer <= start[other.target])
    assert not other.is_overbooked(start, start)
    assert mirror.forwards(start).tolist() == plan.start.tolist()


@pytest.mark.parametrize("fluid", FLUIDS)
@given(seeds)
def test_some_jobs_of_any_stretch_can_be_queued_and_put_back(fluid, seed):
    day = random_day(seed, 24, breaks=seed % 2, scale=1 + 10**7 * (seed % 3 == 0))
    context = new_context(seed)
    dock = dock_of(day)
    plan = first_plan(dock, context.random)
    excerpt = cut(dock, plan, *np.sort(context.random.choice(plan.start, 2)).tolist())
    jobs = np.flatnonzero(context.random.random(len(excerpt.jobs)) < 0.8)
    if len(jobs):
        pasted = excerpt.pasted(plan, queue_annealed(excerpt.dock, excerpt.plan, jobs, context, 3000, fluid=fluid))
        assert checked_cost(day, dock, pasted) == pasted.cost


@given(seeds)
def test_the_queue_keeps_to_shifts_and_started_work(seed):
    day = shift_day(seed, 14)
    context = new_context(seed)
    earlier = xd.solve(day, iterations=0)
    problem = Problem(Request(day, Options(from_plan=earlier, now=seed % 8)))
    dock = problem.dock.staffed(problem.earlier_teams())
    plan = next(list_schedules(dock, context.random, problem.warm_start))
    found = queue_annealed(dock, plan, everything(dock), context, 3000, fluid=FLUIDS[seed % 2])
    assert np.all((dock.earliest <= found.start) & (found.start <= dock.latest))
    assert not dock.is_overbooked(found.start, found.start)
    assert BoardEditor(dock, context.random).load(found).plan().cost == found.cost
