"""This module says what each move costs and earns."""

from dataclasses import dataclass, field, replace
from typing import Any

from ._model.instance import Instance
from ._model.options import CONSTRUCTION, QUEUE
from ._model.result import Result
from ._request import Options, Request


@dataclass(frozen=True)
class MoveProfile:
    """It says what one kind of move has cost and earned in a solve.

    Attributes:
        name: the move's, as `without` takes it, or "ejection-chain in construction" or "queue".
        tried: how many were tried.
        accepted: how many of those were kept.
        improving: how many of those lowered the cost.
        gain: the cost that they saved. Much of it only wins back the `loss` of this move and of others.
        nanoseconds: of processor time for one try, or None if there was none. Moves on the board are timed on the final
            plan. Construction and the queue are timed in the solve, with all that they do between their tries.
        jobs_shifted: for each try. For the queue, the jobs that were served afresh.
        loss: the cost that the kept ones added.
        new_bests: how many took their jobs below the best cost so far. None for construction and the queue.
        rejected: how many tries of an own move made no sense.
    """

    name: str
    tried: int
    accepted: int
    improving: int
    gain: int
    nanoseconds: float | None
    jobs_shifted: float
    loss: int = 0
    new_bests: int | None = None
    rejected: int = 0


@dataclass(frozen=True)
class Profile:
    """It says where a solve's time went.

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
    """Sum up the tallies of all of a move's variants."""
    tried = int(tallies["tried"].sum())
    return MoveProfile(
        name=name,
        tried=tried,
        accepted=int(tallies["accepted"].sum()),
        improving=int(tallies["improving"].sum()),
        gain=int(tallies["gain"].sum()),
        nanoseconds=nanoseconds if tried else None,
        jobs_shifted=int(tallies["shifted"].sum()) / max(tried, 1),
        loss=int(tallies["loss"].sum()),
        new_bests=int(tallies["new_bests"].sum()),
        rejected=int(tallies["rejected"].sum()),
    )


def _phase_profile(name: str, tallies: Any, seconds: float) -> MoveProfile:
    """Return the row of a phase that has one kind of move, and took so much processor time."""
    nanoseconds = 1e9 * seconds / max(1, int(tallies["tried"].sum()))
    return replace(_move_profile(name, tallies, nanoseconds), new_bests=None)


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
    request = Request(instance, Options(**options).applicable())

    from ._solver.engine import Engine
    from ._solver.moves.construction import CONSTRUCTION_PHASE
    from ._solver.moves.stopwatch import move_nanoseconds
    from ._solver.running.mix import CONSTRUCTION_CHAINS, QUEUE_MOVES
    from ._solver.waves.queue_editor import QUEUE_PHASE

    engine = Engine(request)
    totals = engine.run.totals
    totals.kernel_seconds = 0.0
    result = engine.solve()
    moves = []
    for kind, name in enumerate(engine.run.repertoire.moves):
        tallies = totals.tallies[engine.run.repertoire.variants_of(kind)]
        nanoseconds = None
        if tallies["tried"].any() and result.stopped_by != "interrupt":
            search = engine.planner.best_search()
            nanoseconds = move_nanoseconds(search.dock, search.plan, engine.run, kind)
        moves.append(_move_profile(name, tallies, nanoseconds))
    seconds = totals.processor_seconds
    moves.append(_phase_profile(CONSTRUCTION, totals.tallies[CONSTRUCTION_CHAINS:][:1], seconds[CONSTRUCTION_PHASE]))
    if request.options.method in ("auto", "exact"):
        moves.append(_phase_profile(QUEUE, totals.tallies[QUEUE_MOVES:], seconds[QUEUE_PHASE]))
    kernel_share = totals.kernel_seconds / (request.threads * result.seconds)
    return Profile(tuple(moves), dict(totals.seconds.most_common()), result, kernel_share)
