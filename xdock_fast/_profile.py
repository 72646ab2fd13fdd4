"""What each move costs and earns."""

from dataclasses import dataclass, field
from typing import Any

from ._model.instance import Instance
from ._model.options import MOVES
from ._model.result import Result
from ._request import Options, Request

CONSTRUCTION = "ejection-chain in construction"
QUEUE = "queue"


@dataclass(frozen=True)
class MoveProfile:
    """What one kind of move has cost and earned in a solve.

    Attributes:
        name: the move's, as `without` takes it, or "ejection-chain in construction" or "queue".
        tried: how many were tried.
        accepted: how many of those were kept.
        improving: how many of those lowered the cost.
        gain: the cost that they saved.
        nanoseconds: for one try, or None if there was none. All but the queue's are timed on the final plan.
        jobs_shifted: for each try. For the queue, the jobs that were served afresh.
    """

    name: str
    tried: int
    accepted: int
    improving: int
    gain: int
    nanoseconds: float | None
    jobs_shifted: float


@dataclass(frozen=True)
class Profile:
    """Where a solve's time went.

    Attributes:
        moves: a `MoveProfile` for each kind of move.
        phases: the seconds in each phase, summed over the threads.
        result: the solve's.
        kernel_share: of all the threads' time. The rest is Python, and waiting for the GIL or for work.
    """

    moves: tuple[MoveProfile, ...]
    phases: dict[str, float]
    result: Result = field(repr=False)
    kernel_share: float = 0.0

    def as_dict(self) -> dict[str, Any]:
        """Return the figures as plain values, ready for JSON."""
        solve = {key: getattr(self.result, key) for key in ("method", "seed", "seconds", "work", "cost", "lower_bound")}
        return {
            "instance": self.result.instance.name,
            **solve,
            "moves": [dict(vars(move)) for move in self.moves],
            "phases": self.phases,
            "kernel_share": self.kernel_share,
        }


def _move_profile(name: str, tallies: Any, nanoseconds: float | None) -> MoveProfile:
    """From the tallies of all of a move's variants."""
    tried = int(tallies["tried"].sum())
    return MoveProfile(
        name=name,
        tried=tried,
        accepted=int(tallies["accepted"].sum()),
        improving=int(tallies["improving"].sum()),
        gain=int(tallies["gain"].sum()),
        nanoseconds=nanoseconds if tried else None,
        jobs_shifted=int(tallies["shifted"].sum()) / max(tried, 1),
    )


def profile(instance: Instance, **options: Any) -> Profile:
    """Solve, and report on each move and on the time by phase.

    Args:
        instance: the day to solve.
        **options: those of `solve`.

    Returns:
        The figures, with the solve's own result.

    Raises:
        InputError: as `solve` does.
    """
    request = Request(instance, Options(**options))

    from ._solver.engine import Engine
    from ._solver.moves.stopwatch import move_nanoseconds
    from ._solver.running.mix import CONSTRUCTION_CHAINS, KIND, QUEUE_MOVES
    from ._solver.waves.queue_editor import QUEUE_PHASE

    engine = Engine(request)
    totals = engine.run.totals
    totals.kernel_seconds = 0.0
    result = engine.solve()
    tallies = totals.tallies
    timings: dict[str, float | None] = {}
    if len(instance) and result.stopped_by != "interrupt":
        search = engine.planner.best_search()
        timings = dict(zip(MOVES, move_nanoseconds(search.dock, search.plan, tallies), strict=True))
    in_search = tallies[:CONSTRUCTION_CHAINS]
    kinds = KIND[:CONSTRUCTION_CHAINS]
    moves = [_move_profile(name, in_search[kinds == kind], timings.get(name)) for kind, name in enumerate(MOVES)]
    moves.append(_move_profile(CONSTRUCTION, tallies[CONSTRUCTION_CHAINS:QUEUE_MOVES], timings.get("ejection-chain")))
    if request.options.method in ("auto", "exact"):
        nanoseconds = 1e9 * totals.seconds[QUEUE_PHASE] / max(1, int(tallies[QUEUE_MOVES].tried))
        moves.append(_move_profile(QUEUE, tallies[QUEUE_MOVES:], nanoseconds))
    kernel_share = totals.kernel_seconds / (request.threads * result.seconds)
    return Profile(tuple(moves), dict(totals.seconds.most_common()), result, kernel_share)
