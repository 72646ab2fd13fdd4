"""OR-Tools CP-SAT, on a model of ours and on PyJobShop's. Building a model is not timed."""

import numpy as np
from ortools.sat.python import cp_model

import xdock_fast as xd
from xdock_fast._solver.kernels.arrays import Ints

from .plans import checked_cost, given_plan
from .trace import Trace, best_of

_WORKERS = (2, 8)  # more workers than cores give it more kinds of search, which often wins
_SPARE_DURATIONS = 10  # past the given plan's last start and the last due time, a better plan has ample room


class _Recorder(cp_model.CpSolverSolutionCallback):
    """It keeps the starts, since after presolve the objective can be above what they cost."""

    def __init__(self, starts: list[cp_model.IntVar]) -> None:
        super().__init__()
        self._places = [start.index for start in starts]
        self.plans: list[tuple[float, Ints]] = []

    def on_solution_callback(self) -> None:
        self.plans.append((self.wall_time, np.array(self.response_proto.solution)[self._places]))


def _horizon(day: xd.Instance, given: list[int]) -> int:
    return int(max(*given, day.due.max()) + _SPARE_DURATIONS * day.duration.max())


def _solved(day: xd.Instance, model: cp_model.CpModel, starts: list[cp_model.IntVar], limit: float, seed: int) -> Trace:
    """The best at each time of a run with each number of workers."""
    given = 0.0, checked_cost(day, given_plan(day).start)
    runs = []
    for workers in _WORKERS:
        solver = cp_model.CpSolver()
        solver.parameters.max_time_in_seconds = limit
        solver.parameters.num_workers = workers
        solver.parameters.random_seed = seed
        recorder = _Recorder(starts)
        solver.solve(model, recorder)
        steps = [(seconds, checked_cost(day, start)) for seconds, start in recorder.plans]
        runs.append(Trace.of([given, *steps], limit))
    return best_of(runs)


def cumulative(day: xd.Instance, limit: float, seed: int) -> Trace:
    """With a cumulative constraint for each side."""
    model = cp_model.CpModel()
    given = given_plan(day).start.tolist()
    horizon = _horizon(day, given)
    starts = []
    costs = []
    intervals = []
    for job, first in enumerate(given):
        ideal = int(day.due[job] - day.duration[job])
        starts.append(model.new_int_var(int(day.release[job]), horizon, ""))
        model.add_hint(starts[job], first)
        intervals.append(model.new_fixed_size_interval_var(starts[job], int(day.duration[job]), ""))
        for sign, rates in ((-1, day.earliness_costs), (1, day.tardiness_costs)):
            miss = model.new_int_var(0, horizon + abs(ideal), "")
            model.add_max_equality(miss, [0, sign * (starts[job] - ideal)])
            model.add_hint(miss, max(0, sign * (first - ideal)))
            costs.append(int(rates[job]) * miss)
    for source, target in zip(day.link_source, day.link_target, strict=True):
        model.add(starts[target] >= starts[source] + int(day.duration[source]) + day.transfer_time)
    sides = intervals[: day.inbound_count], intervals[day.inbound_count :]
    for side, teams in zip(sides, (day.inbound_teams, day.outbound_teams), strict=True):
        model.add_cumulative(side, [1] * len(side), teams)
    model.minimize(sum(costs))
    return _solved(day, model, starts, limit, seed)


def py_job_shop(day: xd.Instance, limit: float, seed: int) -> Trace | None:
    """None if jobs have costs of their own: PyJobShop has one weight a job, for earliness and tardiness alike."""
    from pyjobshop import Model, ScheduledTask, Solution
    from pyjobshop.solvers.ortools import CPModel

    if np.any(day.earliness_costs != day.earliness_cost) or np.any(day.tardiness_costs != day.tardiness_cost):
        return None
    model = Model()
    given = given_plan(day).start.tolist()
    horizon = _horizon(day, given)
    tasks = []
    placed = []
    sides = [model.add_renewable(day.inbound_teams), model.add_renewable(day.outbound_teams)]
    for job, first in enumerate(given):
        side = int(job >= day.inbound_count)
        duration = int(day.duration[job])
        order = model.add_job(release_date=int(day.release[job]), due_date=int(day.due[job]), deadline=horizon)
        tasks.append(model.add_task(order, earliest_start=int(day.release[job]), latest_end=horizon))
        model.add_mode(tasks[job], sides[side], duration, demands=1)
        placed.append(ScheduledTask(job, [side], first, first + duration))
    for source, target in zip(day.link_source, day.link_target, strict=True):
        model.add_end_before_start(tasks[source], tasks[target], day.transfer_time)
    model.set_objective(weight_total_earliness=day.earliness_cost, weight_total_tardiness=day.tardiness_cost)
    data = model.data()
    built = CPModel(data)
    built.variables.warmstart(Solution(data, placed))
    return _solved(day, built.model, [task.start for task in built.variables.task_vars], limit, seed)
