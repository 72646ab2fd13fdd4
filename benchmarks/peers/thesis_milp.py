"""HiGHS alone on the thesis's model, as `xdock export` writes it. Writing and reading the file are not timed."""

import re
import tempfile
from itertools import permutations
from pathlib import Path

import highspy
import numpy as np

import xdock_fast as xd
from xdock_fast._solver.exact.mps import job_labels

from .plans import checked_cost, given_plan
from .trace import Trace


def _values(day: xd.Instance, plan: xd.Schedule, origin: int, unit: int) -> dict[str, int]:
    """The variables that the plan sets."""
    labels = job_labels(day.ids)
    end = plan.start + day.duration
    values = {}
    lanes: dict[tuple[bool, int], list[int]] = {}
    for job, label in enumerate(labels):
        lateness = (end[job] - day.due[job]) // unit
        values[f"end({label})"] = (end[job] - origin) // unit
        values[f"early({label})"] = max(0, -lateness)
        values[f"late({label})"] = max(0, lateness)
        values[f"works({label},{plan.team[job]})"] = 1
        lanes.setdefault((job < day.inbound_count, plan.team[job]), []).append(job)
    for (_, team), jobs in lanes.items():
        for first, second in permutations(jobs, 2):
            values[f"before({labels[first]},{labels[second]},{team})"] = int(end[first] < end[second])
    return values


def thesis_milp(day: xd.Instance, limit: float, seed: int) -> Trace | None:
    """None if the model is past the size limit."""
    solver = highspy.Highs()
    solver.silent()
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "model.mps")
        try:
            xd.export(day, path, formulation="disjunctive-full")
        except xd.InputError:
            return None
        origin, unit = map(int, re.findall(r"time (\d+) \+ (\d+) \* end", path.read_text())[0])
        solver.readModel(str(path))
    for option, value in {"time_limit": float(limit), "random_seed": seed, "threads": 2, "mip_rel_gap": 0.0}.items():
        solver.setOptionValue(option, value)
    plan = given_plan(day)
    values = _values(day, plan, origin, unit)
    given = highspy.HighsSolution()
    given.col_value = [values.get(name, 0) for name in solver.getLp().col_names_]
    solver.setSolution(given)
    steps = [(0.0, checked_cost(day, plan.start))]

    def record(event: highspy.HighsCallbackEvent) -> None:
        ends = origin + unit * np.rint(event.data_out.mip_solution[: len(day)]).astype(np.int64)
        steps.append((event.data_out.running_time, checked_cost(day, ends - day.duration)))

    solver.cbMipImprovingSolution.subscribe(record)
    solver.run()
    assert round(solver.getObjectiveValue()) <= steps[0][1], "HiGHS did not take the given plan"
    return Trace.of(steps, limit)
