"""Tunes numbers of the solver with Optuna, and accepts the new values only if they also win on unseen days."""

import argparse
import pkgutil
from collections.abc import Iterator

import numpy as np

from ..tables import print_table, significant
from .trials import SOLVER, Baseline, add_options, standard_error, trials_for, workers

_FURTHEST = 4  # times a number's present value, or that much less
_WORTH_OF_GAP = 0.5  # of a change in cost, as in the scheduler
_LARGE_LOSS = 0.01  # larger ones count only by their logarithm, so that one erratic day cannot decide
_UNSEEN_ROUNDS = 3  # of as many trials as it trains on
_SURE = 2  # standard errors


def numbers_in(name: str) -> Iterator[tuple[str, float]]:
    """Yield the number of this dotted name, or all those of the class that it names."""
    found = pkgutil.resolve_name(f"{SOLVER}.{name}")
    members = (
        {f"{name}.{key}": value for key, value in vars(found).items()} if isinstance(found, type) else {name: found}
    )
    yield from ((key, value) for key, value in members.items() if type(value) in (int, float))


def _suggested(trial, name: str, value: float) -> float:
    """A share stays below 1."""
    if isinstance(value, int):
        return trial.suggest_int(name, max(1, value // _FURTHEST), value * _FURTHEST, log=True)
    most = value * _FURTHEST if value >= 1 else min(value * _FURTHEST, (1 + value) / 2)
    return trial.suggest_float(name, value / _FURTHEST, most, log=True)


def scores(losses: np.ndarray) -> np.ndarray:
    cost, gap = np.arcsinh(losses / _LARGE_LOSS)
    return cost + _WORTH_OF_GAP * gap


def is_accepted(unseen: np.ndarray) -> bool:
    return bool(unseen.mean() < -_SURE * standard_error(unseen))


def best_values(training: Baseline, numbers: dict[str, float], trials: int) -> dict[str, float]:
    """Return the geometric mean of the best quarter, since the best one alone has mostly been lucky."""
    import optuna

    def objective(trial) -> float:
        values = {name: _suggested(trial, name, value) for name, value in numbers.items()}
        return float(scores(training.losses(values)).mean())

    optuna.logging.set_verbosity(optuna.logging.WARNING)
    study = optuna.create_study(sampler=optuna.samplers.TPESampler(seed=0))
    study.optimize(objective, trials)
    best = sorted(study.trials, key=lambda trial: trial.value)[: max(1, trials // 4)]
    means = {name: np.exp(np.mean([np.log(trial.params[name]) for trial in best])) for name in numbers}
    return {name: round(mean) if isinstance(numbers[name], int) else float(mean) for name, mean in means.items()}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_options(parser, fresh=30, work=[0.5, 4])
    parser.add_argument("--numbers", nargs="+", required=True, help="such as search.tuning.TRUST, or one number in it")
    parser.add_argument("--trials", type=int, default=60, help="sets of values to try")
    asked = parser.parse_args()
    numbers = dict(pair for name in asked.numbers for pair in numbers_in(name))
    seeds = [asked.first_seed + number * max(1, asked.fresh) for number in range(1 + _UNSEEN_ROUNDS)]
    with workers() as pool:
        values = best_values(Baseline(pool, trials_for(asked, seeds[0])), numbers, asked.trials)
        losses = Baseline(pool, [trial for seed in seeds[1:] for trial in trials_for(asked, seed)]).losses(values)
    print_table(("Number", "Now", "Tuned"), ((name, numbers[name], significant(values[name])) for name in numbers))
    cost, gap = losses.mean(axis=1)
    verdict = "accept" if is_accepted(scores(losses)) else "reject"
    print(f"On unseen days and seeds the cost changes by {cost:+.2%}, and the gap by {gap:+.2%}: {verdict} them.")


if __name__ == "__main__":
    main()
