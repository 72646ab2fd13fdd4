"""SWOGA: a genetic algorithm in which every child is improved by squeaky-wheel optimisation.

This is a reconstruction from the thesis's one-sentence description of Li, Lim and Rodrigues's method, and not their
code. A squeaky wheel builds a plan from priorities, blames the jobs that cost most, and moves those up the list.
"""

from collections.abc import Callable

import numpy as np

import xdock_fast as xd

from .lpga import Costed, evolved

POPULATION = 12
ROUNDS = 3  # of blaming, for each child
BLAMED_JOBS = 2  # in a round


def blamed(instance: xd.Instance, keys: np.ndarray, start: np.ndarray, random: np.random.Generator) -> np.ndarray:
    """Return the keys with some dear jobs moved: a late one forward with its sources, and an early one back."""
    lateness = start + instance.duration - instance.due
    blame = np.where(lateness > 0, instance.tardiness_costs, instance.earliness_costs) * np.abs(lateness)
    moved = keys.copy()
    for job in random.choice(len(keys), BLAMED_JOBS, p=blame / blame.sum()):
        step = random.exponential(instance.duration.mean())
        if lateness[job] > 0:
            moved[job] -= step
            moved[instance.link_source[instance.link_target == job]] -= step * random.random()
        else:
            moved[job] += step
    return moved


def squeaky_wheel(evaluator: xd.Evaluator, keys: np.ndarray, random: np.random.Generator) -> tuple[np.ndarray, int]:
    """Return the best keys of a few rounds, and their cost."""
    best = evaluator.from_priorities(keys)
    for _ in range(ROUNDS):
        if not best.cost:
            break
        tried = blamed(evaluator.instance, keys, best.schedule.start, random)
        found = evaluator.from_priorities(tried)
        if found.cost <= best.cost:
            keys = tried
            best = found
    return keys, best.cost


def improved(evaluator: xd.Evaluator, born: np.ndarray, random: np.random.Generator) -> Costed:
    keys, costs = zip(*(squeaky_wheel(evaluator, child, random) for child in born), strict=True)
    return np.array(keys), np.array(costs)


def swoga(instance: xd.Instance, *, seed: int, time_limit: float, report: Callable[[int], None]) -> xd.Schedule:
    return evolved(instance, POPULATION, improved, seed, time_limit, report)
