"""One rule says who is next. It shares work among operators by their gains, and among a day's parts by their gaps."""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Generic, NamedTuple, Protocol, TypeVar

from ..work import WORK
from .task import Merge, Task, TaskContext


class SCHEDULER:
    """An operator's promise is the share of the gap that it would close, at its recent rate, in as much time again."""

    first_task = 0.015  # seconds, as a guess, and for one whose length is free: another operator may want its thread
    forgetting = 3  # gains fade as this power of the time so far, since what paid early need not pay now
    worth_of_bound = 0.35  # of a gain in cost, since plans come first
    least_horizon = 0.4  # seconds for a promise, so that the first gains count in full
    fair_promise = 0.06  # which doubles an operator's weight
    sharpness = 1.2  # the exponent on a promise: a large day has no time to spare for the second best
    hope = 0.1  # of the best operator's earnings go to an untried one, which could be better still


Claimant = TypeVar("Claimant", bound=Hashable)


class Turns(Generic[Claimant]):
    """It shares the work in proportion to weights: whoever will have had least for its weight goes next."""

    def __init__(self) -> None:
        self.had: defaultdict[Claimant, float] = defaultdict(float)  # seconds on the run's clock
        self._last_task: dict[Claimant, float] = {}

    def next_task(
        self,
        claimants: Iterable[Claimant],
        weight: Callable[[Claimant], float],
        task_for: Callable[[Claimant], Task | None],
    ) -> Task | None:
        """Return the task of the first in turn that has one."""

        def claim(claimant: Claimant) -> float:
            return weight(claimant) / (self.had[claimant] + self._guess(claimant))

        for claimant in sorted(claimants, key=claim, reverse=True):
            if task := task_for(claimant):
                return self._charged(claimant, task)
        return None

    def longest_task(self) -> float:
        """Return the most for a task whose length is free: as much as all before it, so that a first try is short."""
        return max(SCHEDULER.first_task, sum(self.had.values()))

    def fade(self, share: float) -> None:
        """Forget all but this share of what each has had, so that present weights count for more than past ones."""
        for claimant in self.had:
            self.had[claimant] *= share

    def _guess(self, claimant: Claimant) -> float:
        return self._last_task.get(claimant, SCHEDULER.first_task)

    def _charged(self, claimant: Claimant, task: Task) -> Task:
        """Charge for the task as for the last one, until it has ended and its own time is known."""
        guess = self._guess(claimant)
        self.had[claimant] += guess

        def settle(merge: Merge, context: TaskContext) -> None:
            self.had[claimant] = max(0.0, self.had[claimant] - guess) + context.spent
            self._last_task[claimant] = context.spent + WORK.task
            merge()

        return task.merged_by(settle)


class Operator(NamedTuple):
    """`task` returns what it can do now, if anything. A probe is tried at once, to see what kind of day it is.

    `trust` is its weight before any gains, which multiply it. It is above 0, so that every operator is tried.
    """

    task: Callable[[], Task | None]
    trust: Callable[[], float] = lambda: 1.0
    is_probe: bool = False


class Standing(Protocol):
    def cost(self) -> int: ...

    def bound(self) -> int: ...


@dataclass
class _Record:
    """It says what an operator has lately gained, as a share of the gap, and the time that it took."""

    gain: float = 0.0
    spent: float = 0.0


class Scheduler:
    """It shares the work among operators by their trust, and by how fast each has lately closed the gap."""

    def __init__(self, operators: Mapping[str, Operator], standing: Standing) -> None:
        self._operators = operators
        self._standing = standing
        self._turns = Turns[str]()
        self._records: dict[str, _Record] = {}  # of those that have been tried
        self._spent = SCHEDULER.first_task  # by all

    def next_task(self) -> Task | None:
        return self._turns.next_task(self._operators, self._weights().__getitem__, self._task_of)

    def _earned(self, record: _Record) -> float:
        promise = record.gain * max(self._spent, SCHEDULER.least_horizon) / (record.spent + SCHEDULER.first_task)
        return (promise / SCHEDULER.fair_promise) ** SCHEDULER.sharpness

    def _weights(self) -> dict[str, float]:
        earned = {name: self._earned(record) for name, record in self._records.items()}
        hope = SCHEDULER.hope * max(earned.values(), default=0)
        return {
            name: operator.trust() * (1 + earned.get(name, math.inf if operator.is_probe else hope))
            for name, operator in self._operators.items()
        }

    def _task_of(self, name: str) -> Task | None:
        task = self._operators[name].task()
        if not task:
            return None
        record = self._records.setdefault(name, _Record())
        return task.named(task.operator or name).merged_by(partial(self._judge, record))

    def _judge(self, record: _Record, merge: Merge, context: TaskContext) -> None:
        """Merge a task, and credit its operator with what that gains."""
        cost = self._standing.cost()
        bound = self._standing.bound()
        merge()
        self._fade(context.spent)
        saved = cost - self._standing.cost()
        proven = self._standing.bound() - bound
        record.gain += (saved + SCHEDULER.worth_of_bound * proven) / max(1, cost - bound)
        record.spent += context.spent

    def _fade(self, spent: float) -> None:
        """Let so much more time pass."""
        past_share = self._spent / (self._spent + spent)
        self._spent += spent
        self._turns.fade(past_share)
        for record in self._records.values():
            record.gain *= past_share**SCHEDULER.forgetting
            record.spent *= past_share**SCHEDULER.forgetting
