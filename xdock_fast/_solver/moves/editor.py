"""This module builds the kernels' board for a dock, and moves plans on and off it."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from itertools import accumulate

import numpy as np

from ..dock.crews import hours_off, refuse_too_many
from ..dock.dock import Dock, Plan
from ..dock.plans.priority_rules import fitted
from ..kernels.arrays import Flags, Ints, blank
from ..kernels.board.clearing import BoardLayout, clear
from ..kernels.board.dispatch import dispatch
from ..kernels.board.state import NONE, Board, BoardState, Lane, Node
from ..kernels.board.timing import Balance, Forces, balance_jobs
from ..kernels.infinity import NEVER, UNLIMITED
from ..work import WORK, count

SLICE = 1_000_000  # steps between two looks at the clock: about 10 ms
_TIMING_SLICE = 200_000  # of exact timing, whose steps miss the cache on a large board
_BACKLOG_ROOM = 2  # times what the teams need for all the work, since breaks take some of their time


def _first_closing(dock: Dock) -> int:
    """Return a time by which the work is probably done, even with a backlog."""
    ends = dock.best_start + dock.duration
    work = np.bincount(dock.side, dock.duration, minlength=2) / np.maximum(dock.teams, 1)
    backlog = int(work.max() + dock.duration.max())
    return int(ends.max()) + _BACKLOG_ROOM * backlog + dock.transfer


def _firsts(counts: Iterable[int]) -> Ints:
    """Return where blocks of these lengths begin, and where the last ends."""
    return np.array([0, *accumulate(counts)], dtype=np.int64)


def _layout(dock: Dock, first_link: Ints, pool_sizes: Ints, off: Ints) -> BoardLayout:
    breaks = np.array([pause for pool in dock.pools for pause in pool.breaks], dtype=np.int64).reshape(-1, 2)
    opens, closes = np.concatenate([breaks, off]).T.copy()
    first_break = _firsts(len(pool.breaks) for pool in dock.pools)
    columns = dock.duration, dock.earliest, dock.latest, dock.curves, dock.rest
    return BoardLayout(*columns, first_link, _firsts(pool_sizes.tolist()), first_break, opens, closes)


class BoardEditor:
    """It is one thread's board. Where breaks are many, it has only those before a closing time, put off if need be.

    The `rival` is the best plan so far for these jobs, against which savings and new bests are counted.
    """

    def __init__(
        self, dock: Dock, random: np.random.Generator, rival: Plan | None = None, *, all_breaks: bool = False
    ) -> None:
        self.dock = dock
        self._to_beat = rival and dock.total(rival) - (dock.hiring.wages(dock.staff) if dock.hiring else 0)
        self._seed = int(random.integers(1, 2**62))
        self._sweep = np.flatnonzero(dock.earliest < dock.latest)  # kept, since it is then nearly in order
        self._horizon = int((dock.latest + dock.duration).max())
        self._lay_out(_first_closing(dock) if dock.has_many_breaks and not all_breaks else self._horizon)

    @classmethod
    def holding(cls, dock: Dock, plan: Plan, random: np.random.Generator) -> "BoardEditor":
        """Return a board with this plan on it, which is also its rival."""
        return cls(dock, random, plan).load(plan)

    def _lay_out(self, closes: int) -> None:
        self._closes = closes
        dock = self.dock.closing_at(closes) if closes < self._horizon else self.dock
        self._laid = dock
        sizes = dock.pool_sizes
        if dock.has_own_breaks:  # many teams may have been named, but a pool needs no more lanes than there are jobs
            sizes = np.minimum(sizes, len(dock))
        self._sizes = sizes
        self._lane_pool = np.repeat(np.arange(len(dock.pools)), sizes)
        self._off, self._off_pool = self._hours_off()
        team_breaks = int(sizes @ [len(pool.breaks) for pool in dock.pools])
        refuse_too_many(team_breaks)
        linked = dock.link_lists()
        self._layout = _layout(dock, linked.first, sizes, self._off)
        lane_ends = 2 * (len(self._lane_pool) + 1)  # with those of the spare lane
        nodes = len(dock) + lane_ends + team_breaks + len(self._off)
        self._link_contact = nodes + linked.links
        self.board = Board(blank(Node, nodes), linked.jobs, blank(Lane, len(self._lane_pool)), blank(BoardState))
        state = self.board.state[0]
        self.state = state
        state.touched = state.waiting = NONE
        state.random = self._seed
        state.best_cost = UNLIMITED if self._to_beat is None else self._to_beat
        state.transfer = dock.transfer
        state.typical_duration = dock.typical_duration
        state.jobs = len(dock)
        state.inbound_jobs = dock.inbound_count
        state.loose = len(dock)
        state.inbound_lanes = sum(size for pool, size in zip(dock.pools, sizes, strict=True) if not pool.side)

    def _hours_off(self) -> tuple[Ints, Ints]:
        """With shifts, a lane without a team holds a pinned node. It may be on any lane, so crews can hand over."""
        dock = self._laid
        stretches = [np.zeros((0, 2), dtype=np.int64)]
        if dock.shifts:
            period = int(dock.earliest.min()), int((dock.latest + dock.duration).max())
            stretches = [hours_off(dock.duty(pool.side), dock.teams[pool.side], *period) for pool in dock.pools]
        return np.concatenate(stretches), np.repeat(np.arange(len(stretches)), list(map(len, stretches)))

    def dispatch(
        self, target_start: Ints, wished_pool: Ints, *, only: Ints | None = None, keep_pools: bool = False
    ) -> bool:
        """Clear the board, then deal out all the jobs, or only some, by their target starts."""
        dock = self.dock
        target_start = np.minimum(np.maximum(target_start, dock.earliest), dock.latest)
        pinned = dock.home_pool != NONE
        # By side, then by time, and pinned jobs first. One key sorts far quicker than three.
        key = dock.side * NEVER + 2 * target_start + np.where(pinned, 0, 1)
        order = key.argsort(kind="stable")
        if only is not None:
            order = order[np.isin(order, only)]
        wished_pool = np.where(pinned, dock.home_pool, wished_pool)
        is_held = pinned | keep_pools
        start = fitted(dock, target_start, order[~pinned[order]]) if dock.shifts else target_start
        if start is None:
            return False
        while not self._deal(order, start, wished_pool, is_held):
            if not self._has_closed_too_soon(order, start):
                return False
            self._lay_out(2 * self._closes - int(dock.best_start.min()))
        return True

    def _has_closed_too_soon(self, order: Ints, start: Ints) -> bool:
        """Tell whether the closing time may be why the jobs were not all dealt out."""
        latest = self._laid.latest
        if np.any(start[order] > latest[order]):
            return True
        first_left = order[self.board.nodes["lane"][order] == NONE][:1]
        return bool(np.any(latest[first_left] < self.dock.latest[first_left]))

    def _deal(self, order: Ints, start: Ints, wished_pool: Ints, is_held: Flags) -> bool:
        count(WORK.dealt_node, len(self.board.nodes))
        clear(self.board, self._layout)
        if self.dock.shifts:
            return self._deal_to_shifts(order, start)
        return self._dispatch(order, start, wished_pool, is_held)

    def _dispatch(self, order: Ints, start: Ints, wished_pool: Ints, is_held: Flags) -> bool:
        heap = np.arange(len(self.board.lanes))
        return dispatch(self.board, order, start, wished_pool, is_held, self._layout.pool_lanes, heap)

    def _deal_to_shifts(self, order: Ints, start: Ints) -> bool:
        """With starts at which teams are on duty, the jobs and the hours off fit the lanes in start order."""
        nodes = len(self.board.nodes)
        off = np.arange(nodes - len(self._off), nodes)
        times = np.zeros(nodes, dtype=np.int64)
        times[order] = start[order]
        times[off] = self._off[:, 0]
        pool = np.zeros(nodes, dtype=np.int64)
        pool[order] = self.dock.pool_of_side()[order]
        pool[off] = self._off_pool
        order = np.concatenate([order, off])
        order = order[np.lexsort((times[order], pool[order]))]
        return self._dispatch(order, times, pool, np.ones(nodes, dtype=bool))

    def load(self, plan: Plan) -> "BoardEditor":
        if not self.dispatch(plan.start, plan.pool, keep_pools=True) or self.state.cost != plan.cost:
            raise AssertionError("a plan does not fit its own dock")
        return self

    def saving(self) -> int:
        """Return how far below its rival the board has been. All its jobs must be placed."""
        self.state.best_cost = min(self.state.best_cost, self.state.cost)
        return 0 if self._to_beat is None else self._to_beat - int(self.state.best_cost)

    def plan(self) -> Plan:
        jobs = self.board.nodes[: len(self.dock)]
        return Plan(jobs["start"].copy(), self._lane_pool[jobs["lane"]], int(self.state.cost), self.dock.shift_teams)

    def plan_from(self, start: Ints, lane: Ints) -> Plan:
        return self.dock.plan(start, self._lane_pool[lane])

    def teams(self) -> Ints:
        """Return each job's team, if each lane is one team of its pool."""
        lane_team = [pool.teams[:size] for pool, size in zip(self.dock.pools, self._sizes, strict=True)]
        return np.concatenate(lane_team)[self.board.nodes["lane"][: len(self.dock)]]

    def sweep(self) -> Ints:
        """Return the jobs that can move, in start order."""
        self._sweep = self._sweep[self.board.nodes["start"][self._sweep].argsort(kind="stable")]
        return self._sweep

    @contextmanager
    def counting(self, rate: float) -> Iterator[None]:
        """Count the steps that kernels take on this board meanwhile as work."""
        before = int(self.state.steps)
        yield
        count(rate, int(self.state.steps) - before)
        count(WORK.link_step, (int(self.state.steps) - before) * len(self.dock.source) / len(self.dock))

    def _no_forces(self) -> Forces:
        nodes = len(self.board.nodes)
        pressure = np.zeros(nodes + len(self.dock.source), dtype=np.int64)
        return Forces(blank(Balance, nodes), pressure, self._link_contact, np.empty(nodes, dtype=np.int64))

    def time_exactly(self, must_stop: Callable[[], bool] = lambda: False, steps: int = UNLIMITED) -> bool:
        """Give the board's sequences their best start times, or get as near as this much work does: then False."""
        job = 0
        forces = self._no_forces()
        for done in range(0, steps, _TIMING_SLICE):
            with self.counting(WORK.timing_step):
                job = balance_jobs(self.board, forces, job, min(_TIMING_SLICE, steps - done))
            if job == len(self.dock) or must_stop():
                break
        return job == len(self.dock)
