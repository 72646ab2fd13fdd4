"""LPGA: a genetic algorithm over the order of the jobs, in which every order gets its optimal timing.

This is a reconstruction from the thesis's one-sentence description of Li, Lim and Rodrigues's method, and not their
code. They time an order by a linear program; the evaluator gives the same times sooner.
"""

import time
from collections.abc import Callable

import numpy as np

import xdock_fast as xd

POPULATION = 100
MUTATED_JOBS = 2  # of a child, on average

Costed = tuple[np.ndarray, np.ndarray]  # rows of keys, and their costs
Develop = Callable[[xd.Evaluator, np.ndarray, np.random.Generator], Costed]


def first_population(instance: xd.Instance, size: int, random: np.random.Generator) -> np.ndarray:
    """Return rows of keys: the starts that end the jobs when due, from as they are to a typical duration off."""
    noise = np.linspace(0, instance.duration.mean(), size)[:, None]
    return instance.due - instance.duration + noise * random.standard_normal((size, len(instance)))


def children(instance: xd.Instance, keys: np.ndarray, costs: np.ndarray, random: np.random.Generator) -> np.ndarray:
    """Return as many rows again, by binary tournaments, uniform crossover and a few keys moved."""
    one, other = random.integers(len(keys), size=(2, 2, len(keys)))
    mothers, fathers = np.where(costs[one] <= costs[other], one, other)
    born = np.where(random.random(keys.shape) < 0.5, keys[mothers], keys[fathers])
    mutates = random.random(keys.shape) < MUTATED_JOBS / len(instance)
    born[mutates] += random.normal(0, instance.duration.mean(), np.count_nonzero(mutates))
    return born


def survivors(keys: np.ndarray, costs: np.ndarray, size: int) -> Costed:
    """Return the cheapest rows, best first. Repeats of a cost come last, so that the population stays varied."""
    is_repeat = np.ones(len(costs), dtype=bool)
    is_repeat[np.unique(costs, return_index=True)[1]] = False
    kept = np.lexsort((costs, is_repeat))[:size]
    return keys[kept], costs[kept]


def evolved(
    instance: xd.Instance, size: int, develop: Develop, seed: int, time_limit: float, report: Callable[[int], None]
) -> xd.Schedule:
    """Return the best plan of a population of this size, whose children go through `develop`."""
    ends_at = time.perf_counter() + time_limit
    random = np.random.default_rng(seed)
    evaluator = xd.Evaluator(instance)
    keys = first_population(instance, size, random)
    keys, costs = survivors(keys, evaluator.costs(keys), size)
    report(costs[0])
    while time.perf_counter() < ends_at:
        born, born_costs = develop(evaluator, children(instance, keys, costs, random), random)
        keys, costs = survivors(np.vstack([born, keys]), np.append(born_costs, costs), size)
        report(costs[0])
    return evaluator.from_priorities(keys[0]).schedule


def as_born(evaluator: xd.Evaluator, born: np.ndarray, _: np.random.Generator) -> Costed:
    return born, evaluator.costs(born)


def lpga(instance: xd.Instance, *, seed: int, time_limit: float, report: Callable[[int], None]) -> xd.Schedule:
    return evolved(instance, POPULATION, as_born, seed, time_limit, report)
