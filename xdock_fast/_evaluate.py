"""This module holds the public `Evaluator`."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._common.values import InputError, Ints, counted, one_of, shown, whole
from ._files.moves_file import Moves
from ._model.instance import Instance, job_name, side_slices
from ._model.options import GREEDY_FUNCTIONS
from ._model.options.parameters import checked_value
from ._model.schedule import Schedule
from ._request import Options, Request

if TYPE_CHECKING:
    from ._solver.evaluating import Timed

_KEYS_AT_ONCE = 50_000  # of a population: their orders stay in the processor's cache, and Ctrl-C is soon heard
_MOST_WORK = 10_000  # units for one improvement, whose stages are listed ahead
# Each local search, with the method whose kernels it runs on and the parameters that it uses.
_SEARCHES = {
    "tabu": ("rgts", ("tabu_tenure", "tabu_candidates", "heat")),
    "descent": ("sa", ("chain_depth",)),
    "anneal": ("sa", ("chain_depth", "heat")),
}


class Evaluation:
    """It is a plan that an `Evaluator` has made.

    Attributes:
        cost: its earliness and tardiness together.
    """

    def __init__(self, _evaluator: "Evaluator", _timed: "Timed") -> None:
        self._evaluator = _evaluator
        self._timed = _timed
        self.cost = _timed.cost

    @cached_property
    def schedule(self) -> Schedule:
        """Return the plan on numbered teams. It is made when first asked for, and has passed the checker."""
        return self._evaluator._kernels.schedule(self._timed)

    def __repr__(self) -> str:
        return f"<Evaluation for {self._evaluator.instance.name!r}: cost {self.cost}>"


def _array(given: Any, kinds: str, dimensions: int, wanted: str) -> NDArray[Any]:
    """Return it as an array of one of NumPy's kinds, without a copy if it is one."""
    try:
        array = np.asarray(given)
    except ValueError:
        raise InputError(f"{wanted}, but its rows differ in length") from None
    if array.ndim != dimensions or (array.size and array.dtype.kind not in kinds):
        raise InputError(f"{wanted}, not {shown(given)}")
    return array


def _stable_order(keys: NDArray[Any]) -> Ints:
    """Return each row's order. The stable sort takes three times as long, so only rows with ties get it."""
    order = keys.argsort()
    ascending = np.sort(keys)
    has_ties = (ascending[:, 1:] == ascending[:, :-1]).any(axis=1)
    if has_ties.any():
        order[has_ties] = keys[has_ties].argsort(kind="stable")
    return order


class Evaluator:
    """It costs your own sequences and priorities, with the kernels. A job is its position in `instance.ids`.

    Without breaks or shifts, every plan's times are optimal for its sequences. Threads may share an evaluator.

    Args:
        instance: a day with fixed teams, or with shifts that give theirs.
        teams: (inbound, outbound), in place of the instance's own.

    Attributes:
        instance: the day with those teams, which its schedules are checked against.

    Raises:
        InputError: if the day has no jobs, or leaves its teams to be chosen.
    """

    def __init__(self, instance: Instance, teams: str | Sequence[int] | None = None) -> None:
        request = Request(instance, Options(teams=teams, threads=1))
        if not len(instance):
            raise InputError("the day has no jobs, so there is nothing to evaluate")
        if request.chosen:
            cure = "give each shift its counts" if instance.shifts else "give teams=(3, 2), for instance"
            raise InputError(f"an evaluator needs fixed teams, and these are left to be chosen: {cure}")
        from ._solver.evaluating import Evaluating  # numba takes a while to load

        self.instance = request.instance
        self._teams = request.most_teams
        self._kernels = Evaluating(request)

    def __reduce__(self) -> tuple[Any, ...]:
        return Evaluator, (self.instance,)

    def _sequences(self, side: int, name: str, given: Any) -> list[Ints]:
        if isinstance(given, str | Mapping) or not isinstance(given, Iterable):
            raise InputError(f"{name} must be a list with a list of jobs for each team, not {shown(given)}")
        sequences = [_array(one, "iu", 1, f"{name} must have a list of whole numbers for each team") for one in given]
        if len(sequences) > self._teams[side]:
            raise InputError(
                f"{name} has {len(sequences)} lists, but the side has {counted(self._teams[side], 'team')}"
            )
        own = side_slices(self.instance)[name]
        for team, jobs in enumerate(sequences, 1):
            if len(strangers := jobs[(jobs < own.start) | (jobs >= own.stop)]):
                raise InputError(f"{name} team {team} has job {strangers[0]}, which is no {name} job's position")
            if len(jobs) and team > self._kernels.dock.teams[side]:
                raise InputError(f"{name} team {team} is past the limit of {self._kernels.dock.teams[side]:,} teams")
        return [jobs.astype(np.int64) for jobs in sequences]

    def from_sequences(self, inbound: Iterable[ArrayLike] = (), outbound: Iterable[ArrayLike] = ()) -> Evaluation:
        """Time the jobs that each team does, in the order given.

        Args:
            inbound: a list of jobs for each team, from team 1 on. Teams without a list stay idle.
            outbound: the same.

        Returns:
            The plan with just these sequences.

        Raises:
            InputError: unless each job is there once, on its own side, and fits its team's shifts.
        """
        sides = self._sequences(0, "inbound", inbound), self._sequences(1, "outbound", outbound)
        order = np.concatenate([np.zeros(0, dtype=np.int64), *sides[0], *sides[1]])
        times_listed = np.bincount(order, minlength=len(self.instance))
        if len(wrong := np.flatnonzero(times_listed != 1)):
            job = int(wrong[0])
            listed = counted(times_listed[job], "time")
            raise InputError(f"{job_name(self.instance, job)}, at position {job}, is listed {listed}, and not once")
        team = np.empty_like(order)
        for sequences in sides:
            for number, jobs in enumerate(sequences, 1):
                team[jobs] = number
        return Evaluation(self, self._kernels.from_teams(order, team))

    def _keys(self, given: ArrayLike, dimensions: int, wanted: str) -> NDArray[Any]:
        keys = _array(given, "iuf", dimensions, wanted)
        if keys.shape[-1] != len(self.instance):
            raise InputError(f"{wanted}: {len(self.instance):,} of them, and not {keys.shape[-1]:,}")
        return keys

    def _orders(self, keys: NDArray[Any], first_row: int | None = None) -> Ints:
        if np.isnan(keys).any():
            row, job = np.argwhere(np.isnan(keys))[0].tolist()
            where = "" if first_row is None else f"row {first_row + row}: "
            raise InputError(f"{where}the key of {job_name(self.instance, job)}, at position {job}, is NaN")
        sides = side_slices(self.instance).values()
        return np.hstack([side.start + _stable_order(keys[:, side]) for side in sides])

    def from_priorities(self, keys: ArrayLike) -> Evaluation:
        """Deal each side's jobs out by their keys, each to the team that can start it first, and then time them.

        Args:
            keys: a number for each job, lowest first. Of equal ones, the earlier in the instance goes first.

        Returns:
            The plan.

        Raises:
            InputError: unless there is one number for each job.
        """
        row = self._keys(keys, 1, "the keys must be a number for each job")
        return Evaluation(self, self._kernels.from_order(self._orders(row[None])[0]))

    def costs(self, population: ArrayLike) -> Ints:
        """Cost many rows of keys as `from_priorities` does, in compiled code that releases the GIL.

        Args:
            population: a 2-D array, with a row for each plan and a column for each job.

        Returns:
            Each row's cost.

        Raises:
            InputError: unless each row has one number for each job.
        """
        keys = self._keys(population, 2, "a population must be a 2-D array whose rows have a number for each job")
        costs = np.empty(len(keys), dtype=np.int64)
        rows = max(1, _KEYS_AT_ONCE // len(self.instance))
        for first in range(0, len(keys), rows):
            costs[first : first + rows] = self._kernels.costs(self._orders(keys[first : first + rows], first))
        return costs

    def construct(
        self, greedy: str = "latest-start", *, rcl_width: int = 3, chain_depth: int = 3, seed: int = 0
    ) -> Evaluation:
        """Make one greedy randomized construction, as `rg` does, and time it. No local search follows.

        Args:
            greedy: "due-time", "latest-start", "slack" or "marginal-cost".
            rcl_width: each job is drawn from the next so many by that function.
            chain_depth: the most jobs that placing one may eject in turn.
            seed: of the random draws.

        Returns:
            The plan.

        Raises:
            InputError: for an argument out of range.
        """
        function = one_of(greedy, GREEDY_FUNCTIONS, "greedy")
        width = whole(checked_value("rcl_width", rcl_width), "rcl_width")
        options = Options(method="rg", seed=seed, parameters={"chain_depth": chain_depth})
        return Evaluation(self, self._kernels.constructed(function, width, options))

    def improve(
        self,
        found: Evaluation,
        method: str = "tabu",
        *,
        work_limit: float = 0.01,
        seed: int = 0,
        parameters: Mapping[str, float] | None = None,
        moves: Moves | None = None,
        without: Collection[str] = (),
    ) -> Evaluation:
        """Run one local search from a plan, on this thread. The same arguments give the same plan.

        Args:
            found: a plan that this evaluator, or one for the same day, has made.
            method: "tabu", "descent" or "anneal".
            work_limit: about the units of work for its moves, each a second of an ordinary core.
            seed: of the random draws.
            parameters: as for `solve`, of those that this search uses.
            moves: as for `solve`.
            without: names of moves to switch off.

        Returns:
            A plan that costs no more.

        Raises:
            InputError: for a plan of another day, or an argument out of range.
        """
        is_ours = isinstance(found, Evaluation) and (
            found._evaluator is self or found._evaluator.instance == self.instance
        )
        if not is_ours:
            raise InputError(f"improve takes a plan that an evaluator for this day has made, not {shown(found)}")
        runs_on, used = _SEARCHES[one_of(method, _SEARCHES, "method")]
        options = Options(
            method=runs_on, work_limit=work_limit, seed=seed, parameters=parameters, moves=moves, without=without
        )
        for name in options.parameters or ():
            one_of(name, used, f"a parameter of {method}")
        for name in options.without:
            if name in GREEDY_FUNCTIONS:
                raise InputError(f"improve constructs nothing, so it cannot do without {name}")
        if work_limit is None or work_limit > _MOST_WORK:
            raise InputError(f"the work limit must be at most {_MOST_WORK:,} units, not {shown(work_limit)}")
        return Evaluation(self, self._kernels.improved(found._timed, method, work_limit, options))
