"""Shares the time among operators by what each has gained lately (adaptive weights, and stride scheduling)."""

from collections.abc import Collection, Mapping

from ..running.context import TaskContext

_TASK_OVERHEAD = 1e6  # nanoseconds for each task, on the leading thread
_USUAL_SHARE = 0.35  # of the time goes by the weights, so that an operator that has not paid is still tried
_FADED_GAIN = 4  # units of cost: gains that have faded below this give way to the usual shares
_FORGETTING = 4  # a task fades the old gains by about this many times its share of all the time so far
_FIRST_GUESS = 1e7  # nanoseconds for an operator's first task


class TimeShares:
    def __init__(self, names: Collection[str]) -> None:
        self._usual = dict.fromkeys(names, 1 / len(names))
        self.spent = 0.0  # by all
        self._gain = dict.fromkeys(names, 0.0)  # both fade, so that early gains do not rule for ever
        self._recent = dict.fromkeys(self._gain, 1.0)
        self._last_spent = dict.fromkeys(self._gain, _TASK_OVERHEAD)
        self._untried = set(names)
        # Work done, over the share: the operator furthest behind goes next.
        self._clock = dict.fromkeys(self._gain, 0.0)

    def weigh(self, weights: Mapping[str, float]) -> None:
        """`weights` says how to share the time that gains do not decide."""
        total = sum(weights[name] for name in self._usual)
        self._usual = {name: weights[name] / total for name in self._usual}

    def _share(self, name: str) -> float:
        recent = sum(self._recent.values())
        rates = {}
        for other, gain in self._gain.items():
            rates[other] = gain / self._recent[other] + _FADED_GAIN * self._usual[other] / recent
        earned = rates[name] / sum(rates.values())
        return _USUAL_SHARE * self._usual[name] + (1 - _USUAL_SHARE) * earned

    def _turn(self, name: str) -> float:
        """An operator's first task waits until its usual share could have paid for it."""
        return _FIRST_GUESS / self._usual[name] if name in self._untried else self._clock[name]

    def in_turn(self) -> list[str]:
        return sorted(self._clock, key=self._turn)

    def charge(self, name: str) -> None:
        """For a task of this operator. Those before it had nothing to do: they keep their turn, but save up no time."""
        now = self._turn(name)
        self._untried.discard(name)
        self._clock = {other: max(clock, now) for other, clock in self._clock.items()}
        self._clock[name] += self._last_spent[name] / self._share(name)

    def note(self, name: str, gain: int, context: TaskContext) -> None:
        spent = context.spent + _TASK_OVERHEAD
        self.spent += spent
        self._clock[name] += (spent - self._last_spent[name]) / self._share(name)  # it was charged a guess
        self._last_spent[name] = spent
        fading = 1 - _FORGETTING * spent / (self.spent + _FORGETTING * spent)
        for other in self._gain:
            self._gain[other] *= fading
            self._recent[other] = self._recent[other] * fading + 1.0
        self._gain[name] += gain
        self._recent[name] += spent
