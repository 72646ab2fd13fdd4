"""The evaluator beside `scipy.optimize.linprog`, which times the same sequences, in one run on one thread."""

import time

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

import xdock_fast as xd

from ..samples import INSTANCES
from ..tables import print_table, significant

_ROWS = 20_000
_PROGRAMS = 50  # of those rows


def timing_program(instance: xd.Instance, schedule: xd.Schedule) -> dict[str, object]:
    """Return linprog's arguments for the schedule's sequences. It leaves miss costs out.

    The variables are starts, earliness, tardiness, and how far each job ends ahead of time within its window.
    """
    jobs = len(instance)
    line = np.where(np.arange(jobs) < instance.inbound_count, schedule.team, -schedule.team)
    order = np.lexsort((schedule.start, line))
    is_next = line[order[:-1]] == line[order[1:]]
    first = np.append(order[:-1][is_next], instance.link_source)
    second = np.append(order[1:][is_next], instance.link_target)
    lag = instance.duration[first]
    lag[np.count_nonzero(is_next) :] += instance.transfer_time
    starts = sparse.eye_array(jobs, 4 * jobs, format="csr")
    highest = np.append(np.full(3 * jobs, np.inf), instance.due - instance.due_from)
    each = sparse.eye_array(jobs)
    return {
        "c": np.concatenate([np.zeros(jobs), instance.earliness_costs, instance.tardiness_costs, np.zeros(jobs)]),
        "A_ub": starts[first] - starts[second],
        "b_ub": -lag,
        "A_eq": sparse.hstack([each, each, -each, each]),
        "b_eq": instance.due - instance.duration,
        "bounds": np.column_stack([np.append(instance.release, np.zeros(3 * jobs)), highest]),
    }


def _rates(evaluator: xd.Evaluator, population: np.ndarray) -> list[str]:
    """Building the programs is not timed."""
    programs = [
        timing_program(evaluator.instance, evaluator.from_priorities(keys).schedule) for keys in population[:_PROGRAMS]
    ]
    began = time.perf_counter()
    costs = evaluator.costs(population)
    ours = len(population) / (time.perf_counter() - began)
    began = time.perf_counter()
    optima = [round(linprog(**program).fun) for program in programs]
    theirs = len(programs) / (time.perf_counter() - began)
    assert optima == costs[:_PROGRAMS].tolist()
    return [significant(rate) for rate in (ours, theirs, ours / theirs)]


def main() -> None:
    day = xd.read(INSTANCES / "classic-80x82.json")
    random = np.random.default_rng(1)
    noise = random.normal(0, day.duration.mean(), (_ROWS, len(day)))
    populations = {
        "random": random.random(noise.shape),
        "due times, a duration off": day.due + noise,
        "the same, in whole numbers": (day.due + noise).astype(np.int64),
    }
    evaluator = xd.Evaluator(day)
    rows = ((keys, *_rates(evaluator, population)) for keys, population in populations.items())
    print_table(("Keys", "Evaluator, a second", "linprog, a second", "Times as many"), rows)


if __name__ == "__main__":
    main()
