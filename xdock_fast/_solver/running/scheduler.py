"""Who is next. One rule shares the work: among operators by their gains, and among a day's parts by their gaps."""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Generic, NamedTuple, Protocol, TypeVar

from ..work import WORK
from .task import Merge, Task, TaskContext

_FIRST_GUESS = 0.02  # seconds for a first task
_FIRST_TRY = 0.008  # seconds for one whose length is free: another operator may soon want its thread
_FLOOR = 0.06  # of an operator's weight, beside 1 for all the gains, so that one that has not paid is still tried
_FORGETTING = 3  # gains fade as this power of the time so far, since what paid early need not pay now
_WORTH_OF_BOUND = 0.5  # of a gain in cost, since plans come first
# An operator's promise is the share of the cost that it would gain, at its recent rate, in as much time again.
_LEAST_HORIZON = 0.5  # seconds for that, so that the first gains count in full
_SHARPNESS = 1.5  # the exponent on a promise: a large day has no time to spare for the second best
_LEAST_PROMISE = 1e-4  # with less in all, the floors take over
_LARGE_PROMISE = 0.1  # with more, the gains outweigh the floors ever more

Claimant = TypeVar("Claimant", bound=Hashable)


class Turns(Generic[Claimant]):
    """Shares the work in proportion to weights: whoever will have had least for its weight goes next."""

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
        return max(_FIRST_TRY, sum(self.had.values()))

    def fade(self, share: float) -> None:
        """Forget all but this share of what each has had, so that present weights count for more than past ones."""
        for claimant in self.had:
            self.had[claimant] *= share

    def _guess(self, claimant: Claimant) -> float:
        return self._last_task.get(claimant, _FIRST_GUESS)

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

    `trust` is added to the floor of one that gains only after several tasks.
    """

    task: Callable[[], Task | None]
    trust: Callable[[], float] = lambda: 0.0
    is_probe: bool = False


class Standing(Protocol):
    def cost(self) -> int: ...

    def bound(self) -> int: ...


@dataclass
class _Record:
    """What an operator has lately gained, as a share of the cost, and the time that it took."""

    gain: float = 0.0
    spent: float = 0.0


class Scheduler:
    """Gives each operator its floor, and shares the rest of the work by how fast each has lately closed the gap."""

    def __init__(self, operators: Mapping[str, Operator], standing: Standing) -> None:
        self._operators = operators
        self._standing = standing
        self._turns = Turns[str]()
        self._records: dict[str, _Record] = {}  # of those that have been tried
        self._spent = _FIRST_GUESS  # by all

    def next_task(self) -> Task | None:
        return self._turns.next_task(self._operators, self._weights().__getitem__, self._task_of)

    def _earned(self) -> dict[str, float]:
        """Return each tried operator's weight by its gains. These add up to 1, unless the gains are tiny or large."""
        horizon = max(self._spent, _LEAST_HORIZON)
        promises = {}
        for name, record in self._records.items():
            promises[name] = (record.gain * horizon / (record.spent + _FIRST_GUESS)) ** _SHARPNESS
        total = min(sum(promises.values()), _LARGE_PROMISE**_SHARPNESS) + _LEAST_PROMISE**_SHARPNESS
        return {name: promise / total for name, promise in promises.items()}

    def _weights(self) -> dict[str, float]:
        earned = self._earned()
        # An untried one could be the best of all, so large gains of others must not put it off.
        first_floor = _FLOOR * max(1, sum(earned.values()))
        weights = {}
        for name, operator in self._operators.items():
            if name in earned:
                weights[name] = _FLOOR + operator.trust() + earned[name]
            else:
                weights[name] = math.inf if operator.is_probe else first_floor + operator.trust()
        return weights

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
        record.gain += (saved + _WORTH_OF_BOUND * proven) / max(1, cost)
        record.spent += context.spent

    def _fade(self, spent: float) -> None:
        """Let so much more time pass."""
        past_share = self._spent / (self._spent + spent)
        self._spent += spent
        self._turns.fade(past_share)
        for record in self._records.values():
            record.gain *= past_share**_FORGETTING
            record.spent *= past_share**_FORGETTING
