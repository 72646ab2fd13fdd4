"""Solves on the work clock with something in the solver changed, beside the same solves with nothing changed."""

import argparse
import logging
import math
from collections.abc import Mapping, Sequence
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import ExitStack
from functools import cache
from itertools import product, repeat
from multiprocessing import get_context
from pathlib import Path
from typing import NamedTuple
from unittest.mock import patch

import numpy as np

import xdock_fast as xd

SOLVER = "xdock_fast._solver"
Changes = Mapping[str, object]  # new values, by their dotted names within the solver


class Trial(NamedTuple):
    """`day` is a file, or the seed of a mixed day."""

    day: Path | int
    work: float
    seed: int
    method: str


def add_options(parser: argparse.ArgumentParser, *, fresh: int, work: list[float]) -> None:
    parser.add_argument("files", type=Path, nargs="*", help="instances, beside the mixed days")
    parser.add_argument("--fresh", type=int, default=fresh, metavar="DAYS", help="so many mixed days")
    parser.add_argument("--first-seed", type=int, default=20_000, help="of those days, and of the solves")
    parser.add_argument("--work", type=float, nargs="+", default=work, help="each day is solved with each limit")
    parser.add_argument("--method", default="auto")


def trials_for(asked: argparse.Namespace, first_seed: int) -> list[Trial]:
    days = [*asked.files, *range(first_seed, first_seed + asked.fresh)]
    return [Trial(day, work, first_seed, asked.method) for day, work in product(days, asked.work)]


def workers() -> Executor:
    return ProcessPoolExecutor(mp_context=get_context("spawn"), initializer=logging.disable)


@cache
def _instance(day: Path | int) -> xd.Instance:
    return xd.read(day) if isinstance(day, Path) else xd.generate(family="mixed", seed=day)


def outcome(trial: Trial, changes: Changes) -> tuple[float, float]:
    """Return the logarithm of the cost, and the proven gap."""
    with ExitStack() as stack:
        for name, value in changes.items():
            stack.enter_context(patch(f"{SOLVER}.{name}", value))
        result = xd.solve(_instance(trial.day), method=trial.method, work_limit=trial.work, threads=2, seed=trial.seed)
    return math.log1p(result.cost), result.gap


class Baseline:
    """The outcomes of some trials with nothing changed."""

    def __init__(self, pool: Executor, trials: Sequence[Trial]) -> None:
        self._pool = pool
        self._trials = trials
        self._usual = self._outcomes({})

    def _outcomes(self, changes: Changes) -> np.ndarray:
        return np.array(list(self._pool.map(outcome, self._trials, repeat(changes))))

    def losses(self, changes: Changes) -> np.ndarray:
        """Return what these changes add to the logarithm of the cost, and to the gap: two rows of all the trials."""
        return (self._outcomes(changes) - self._usual).T


def standard_error(values: np.ndarray) -> float:
    return float(values.std(ddof=1) / math.sqrt(len(values)))
