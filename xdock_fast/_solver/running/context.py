"""What one task may use and count."""

import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

import numpy as np

from ..kernels.board.state import Tallies
from .mix import MoveMix, no_tallies


@dataclass
class TaskContext:
    """Tasks share nothing that changes."""

    random: np.random.Generator
    mix: MoveMix
    must_stop: Callable[[], bool]
    tallies: Tallies = field(default_factory=no_tallies)
    seconds: Counter[str] = field(default_factory=Counter)
    kernel_seconds: float = 0.0
    work: float = 0.0  # so far: nanoseconds, as estimated from counts, and so the same on every run
    spent: float = 0.0  # once its task has ended: nanoseconds by the clock, or in a repeatable run its work

    @contextmanager
    def phase(self, name: str) -> Iterator[None]:
        began = time.perf_counter()
        yield
        self.seconds.update({name: time.perf_counter() - began})
