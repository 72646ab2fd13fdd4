"""Fixed amounts of work, in proportion to the jobs. Each workload prepares, and returns the call to be timed."""

import math
import tempfile
from collections.abc import Callable, Sequence
from functools import cache, partial
from pathlib import Path

import numpy as np

import xdock_fast as xd
from xdock_fast._files.tables.sheets.saving import csv_bytes
from xdock_fast._model.clock import clock_text
from xdock_fast._model.instance import side_of, sources_of
from xdock_fast._model.options import MOVES
from xdock_fast._model.options.own_moves import Move
from xdock_fast._model.spread import Spread
from xdock_fast._solver.dock.dock import Dock, Plan
from xdock_fast._solver.dock.plans.excerpt import cut
from xdock_fast._solver.dock.staff import StaffRange
from xdock_fast._solver.dock.whole import staff_rules, whole_dock
from xdock_fast._solver.exact.time_indexed import TimeIndexed
from xdock_fast._solver.kernels.moves.neighbourhood import sample_moves
from xdock_fast._solver.moves.construction import construct_on
from xdock_fast._solver.moves.editor import BoardEditor
from xdock_fast._solver.moves.first_plan import first_plan
from xdock_fast._solver.moves.improve import annealed, mix_on, tabu_searched
from xdock_fast._solver.moves.own_moves import addresses_of
from xdock_fast._solver.prices.multigrid import Multigrid
from xdock_fast._solver.running.mix import CONSTRUCTION_CHAINS, QUEUE_MOVES, Repertoire
from xdock_fast._solver.running.run import Run
from xdock_fast._solver.running.task import TaskContext
from xdock_fast._solver.search.search import Search
from xdock_fast._solver.simulation.simulator import Simulator
from xdock_fast._solver.waves.queue_editor import QueueEditor

SIZES = (100, 1_000, 10_000, 100_000)
Timed = Callable[[], int]  # does the work, and returns how many units it did
Workload = tuple[Callable[[int], Timed], str]

_scratch = tempfile.TemporaryDirectory()


@cache
def day(jobs: int) -> xd.Instance:
    """One rush of 100 jobs for ten teams a side, repeated back to back: each job is as hard at every size."""
    rush = xd.generate(50, 50, seed=1, teams=10, load=1.2)
    copies = range(jobs // 100)
    offsets = np.repeat(copies, 50) * int(rush.duration.sum() / 20 / 0.75)
    inbound, outbound = (
        {"duration": np.tile(rush.duration[side], len(copies)), "due": np.tile(rush.due[side], len(copies)) + offsets}
        for side in (slice(0, 50), slice(50, 100))
    )
    inbound["release"] = np.tile(rush.release[:50], len(copies)) + offsets
    sources = [[50 * copy + source for source in sources_of(rush, job)] for copy in copies for job in range(50, 100)]
    return xd.Instance(inbound, {**outbound, "sources": sources}, inbound_teams=10, outbound_teams=10)


def _run() -> Run:
    return Run(seed=1, threads=1)


@cache
def _start(jobs: int) -> tuple[Dock, Plan]:
    dock = whole_dock(day(jobs), (10, 10))
    return dock, first_plan(dock, np.random.default_rng(1))


def _by_periods(
    dock: Dock, plan: Plan, context: TaskContext, search: Callable[..., Plan], steps: int
) -> tuple[Plan, int]:
    """One pass over the day, as a solve makes it. Returns the plan and the tabu iterations."""
    iterations = 0
    for period in Search(dock, plan, _run()).tiling():
        excerpt = cut(dock, plan, *period)
        editor = BoardEditor(excerpt.dock, context.random).load(excerpt.plan)
        plan = excerpt.pasted(plan, search(editor, context, 0.3, steps * len(excerpt.dock)))
        iterations += int(editor.state.iteration)
    return plan, iterations


@cache
def _good_start(jobs: int) -> tuple[Dock, Plan]:
    """What moves and prices meet for most of a solve."""
    dock, plan = _start(jobs)
    return dock, _by_periods(dock, plan, _run().context(), annealed, 3000)[0]


def construction(jobs: int, chain_depth: int = 0) -> Timed:
    dock, _ = _start(jobs)

    def timed() -> int:
        context = _run().context()
        editor = BoardEditor(dock, context.random)
        assert construct_on(editor, context, "latest-start", 2, chain_depth) and editor.state.position == jobs
        return int(context.tallies[CONSTRUCTION_CHAINS].tried) if chain_depth else jobs

    return timed


def move(name: str, jobs: int, own: Sequence[Move] = ()) -> Timed:
    dock, plan = _good_start(jobs)
    repertoire = Repertoire(own=addresses_of(own))
    editor = BoardEditor(dock, np.random.default_rng(1)).load(plan)
    order = editor.sweep()
    variants = repertoire.single_move(repertoire.moves.index(name), repertoire.no_tallies())
    mix = mix_on(editor, repertoire, variants)
    deltas = np.empty(32 * jobs, dtype=np.int64)

    def timed() -> int:
        tallies = repertoire.no_tallies()
        editor.state.random = 88172645463325252
        editor.state.position = 0
        sample_moves(editor.board, order, mix, 0, deltas, tallies)
        assert editor.state.cost == plan.cost
        return int(tallies["tried"].sum())

    timed()  # fills in each job's relief, which later rounds find there
    return timed


def tabu(jobs: int) -> Timed:
    dock, plan = _start(jobs)

    def timed() -> int:
        better, iterations = _by_periods(dock, plan, _run().context(), tabu_searched, 2000)
        assert better.cost < plan.cost
        return iterations

    return timed


@cache
def _waves(jobs: int) -> tuple[Dock, Plan]:
    """One wave of 50 trailers for 50 trucks of 10 sources each, repeated with a lull between."""
    random = np.random.default_rng(1)
    copies = range(jobs // 100)
    offsets = np.repeat(copies, 50) * 600
    unloading, loading = (np.tile(random.integers(20, 91, 50), len(copies)) for _ in range(2))
    inbound = {"duration": unloading, "release": offsets, "due": offsets + 400, "earliness_cost": 0 * offsets}
    due = np.tile(random.integers(150, 500, 50), len(copies)) + offsets
    needs = [random.permutation(50)[:10] for _ in range(50)]
    sources = [(50 * copy + need).tolist() for copy in copies for need in needs]
    outbound = {"duration": loading, "due": due, "sources": sources}
    dock = whole_dock(xd.Instance(inbound, outbound, inbound_teams=10, outbound_teams=10), (10, 10))
    return dock, first_plan(dock, random)


def queue(jobs: int, fluid: bool = False) -> Timed:
    dock, plan = _waves(jobs)
    trailers, trucks = np.arange(jobs).reshape(2, -1, 50)
    parts = [(dock.subset(wave), plan.start[wave]) for wave in np.hstack([trailers, trucks])]

    def timed() -> int:
        context = _run().context()
        for part, start in parts:
            editor = QueueEditor(part, start, context.random)
            heats = (500.0, 50.0)
            steps = 5000 * len(part)
            if fluid:
                editor.anneal_trucks(context, heats, steps, 0.0)
            else:
                editor.anneal(context, heats, steps)
        assert context.tallies[QUEUE_MOVES].improving > len(parts)
        return int(context.tallies[QUEUE_MOVES].tried)

    return timed


def timing(jobs: int) -> Timed:
    dock, plan = _start(jobs)
    editor = BoardEditor(dock, np.random.default_rng(1))

    def timed() -> int:
        editor.load(plan).time_exactly()
        assert editor.state.cost < plan.cost
        return jobs

    return timed


def evaluator(jobs: int) -> Timed:
    instance = day(jobs)
    costing = xd.Evaluator(instance)
    noise = np.random.default_rng(1).normal(0, instance.duration.mean(), (20, jobs))
    population = instance.due - instance.duration + noise

    def timed() -> int:
        assert costing.costs(population).min() > 0
        return population.size

    return timed


def relaxation(jobs: int) -> Timed:
    dock, plan = _good_start(jobs)
    multigrid = Multigrid.around(dock, plan.start)
    multigrid.converge(_run().context(), math.inf)

    def timed() -> int:
        pricing = multigrid.relaxation.fork()
        context = _run().context()
        bounds = [pricing.price_round(context).bound for _ in range(2)]
        assert pricing.team_price.any() and max(bounds) <= plan.cost
        return 32 * len(bounds)

    return timed


def simulation(jobs: int) -> Timed:
    dock, plan = _good_start(jobs)
    simulator = Simulator.before_the_day(day(jobs), dock, Spread(10, 15))
    policy = simulator.policy(plan.start, plan.start - 30)

    def timed() -> int:
        assert simulator.costs(policy, 1, 50).min() > 0
        return 50 * jobs

    return timed


def milp_building(jobs: int) -> Timed:
    dock, plan = _start(jobs)
    owners = np.repeat(np.arange(jobs), 8)
    starts = (plan.start[:, None] + np.arange(8)).ravel()

    def timed() -> int:
        model = TimeIndexed(dock, staff_rules(dock, StaffRange.fixed(dock.teams)), owners, starts).model
        assert model.variable_count > len(starts)
        return int(model.arrays()[2].nnz)

    return timed


def loading(suffix: str, jobs: int) -> Timed:
    instance = day(jobs)
    path = Path(_scratch.name, f"{jobs}{suffix}")
    if suffix == ".json":
        xd.write(instance, path)
    else:
        clock = partial(clock_text, xd.Instance(origin="2026-03-17T00:00"))
        rows = [("id", "direction", "arrival", "duration", "due", "sources")]
        for job, name in enumerate(instance.ids):
            arrival = clock(instance.release[job]) if job < instance.inbound_count else ""
            sources = " ".join(instance.ids[source] for source in sources_of(instance, job))
            duration = str(instance.duration[job])
            rows.append((name, side_of(instance, job), arrival, duration, clock(instance.due[job]), sources))
        path.write_bytes(csv_bytes(rows))

    def timed() -> int:
        loaded = xd.read(path)
        assert len(loaded.link_source) == len(instance.link_source)
        return len(loaded)

    return timed


# Each workload, and the unit that it counts.
WORKLOADS: dict[str, Workload] = {
    "construction": (construction, "jobs"),
    "ejection-chain insertion": (partial(construction, chain_depth=3), "chains"),
    **{name: (partial(move, name), "moves") for name in MOVES},
    "tabu search": (tabu, "iterations"),
    "queue": (queue, "moves"),
    "queue, fluid inbound": (partial(queue, fluid=True), "moves"),
    "exact timing": (timing, "jobs"),
    "evaluator": (evaluator, "jobs"),
    "relaxation": (relaxation, "iterations"),
    "simulation": (simulation, "jobs"),
    "MILP building": (milp_building, "entries"),
    "JSON loading": (partial(loading, ".json"), "jobs"),
    "CSV loading": (partial(loading, ".csv"), "jobs"),
}


def own_workloads(own: Sequence[Move]) -> dict[str, Workload]:
    names = (f"{one.__name__} (own)" if one.__name__ in WORKLOADS else one.__name__ for one in own)
    return {name: (partial(move, one.__name__, own=[one]), "moves") for name, one in zip(names, own, strict=True)}
