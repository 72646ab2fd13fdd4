"""This module builds the kernels' queue for a dock, anneals it, and turns its order into starts."""

import numpy as np

from ..dock.dock import Dock
from ..dock.plans.priority_rules import fitted
from ..kernels.arrays import Floats, Ints, Singles, Structs, blank, copied
from ..kernels.board.state import NONE
from ..kernels.cost import set_curves
from ..kernels.duty import Crossing, Duty
from ..kernels.infinity import NEVER
from ..kernels.queue.annealing import anneal_queue
from ..kernels.queue.state import STEPS_PER_MOVE, Checkpoint, Queue, QueuedJob, QueueState
from ..kernels.simd import WIDTH, aligned_zeros, in_vectors
from ..running.mix import QUEUE_MOVES
from ..running.task import TaskContext
from ..work import WORK, count
from .unloading import Unloading

QUEUE_PHASE = "queue"
_SLICE = 1_000_000  # steps between two looks at the clock
_LEAST_STAGES = 12  # temperatures in one annealing, however short
_OVERRUN = 1000  # times the highest rate, for a start past a job's window: no temperature makes that worth while
_FLUID_ENTRIES = 64  # in the table of a fluid's times, for each inbound job


def _singles(length: int, value: float = 0) -> Singles:
    singles = aligned_zeros(length)[:length]
    singles[:] = value
    return singles


def _queued_jobs(dock: Dock, opens: int, first_link: Ints) -> Structs[QueuedJob]:
    jobs = blank(QueuedJob, len(dock))
    jobs["earliest"] = dock.earliest - opens
    jobs["latest"] = dock.latest - opens
    jobs["duration"] = dock.duration
    set_curves(jobs, dock.curves.later_by(-opens))
    jobs["safe_until"] = np.minimum(jobs["latest"], jobs["last_call"])
    jobs["first_link"], jobs["end_link"] = first_link[:-1], first_link[1:]
    return jobs


def _counted_from(opens: int, duty: Duty) -> Duty:
    return Duty(np.where(np.abs(duty.begins) < NEVER, duty.begins - opens, duty.begins), duty.teams)


def _crossings_from(opens: int, crossings: Structs[Crossing]) -> Structs[Crossing]:
    moved = copied(crossings)
    for key in ("before", "after", "least_after"):
        moved[key] -= opens
    return moved


def _full_duty(duty: Duty, teams: int, closes: int) -> tuple[float, float]:
    """Return the longest stretch before this time with all teams on duty, in which a job need not ask."""
    lengths = np.diff(np.clip(duty.begins, 0, closes))
    is_full = duty.teams[:-1] == teams
    step = int(np.where(is_full, lengths, -1).argmax())
    if duty.teams[step] != teams:
        return 0.0, 0.0
    return float(duty.begins[step]), float(duty.begins[step + 1])


class QueueEditor:
    """It holds one thread's queue of a dock's jobs that are not pinned, at first in the order of these starts."""

    def __init__(self, dock: Dock, start: Ints, random: np.random.Generator) -> None:
        self._dock = dock
        self._opens = int(dock.earliest.min())
        self._jobs = np.flatnonzero(dock.home_pool == NONE)
        queued = dock.subset(self._jobs)
        self._queued = queued
        order = np.lexsort((start[self._jobs], queued.side))
        teams = max(1, dock.teams[0]), max(1, dock.teams[1])
        width = in_vectors(max(teams))
        free_before = _singles(width * (len(queued) + 2), np.inf)
        rows = free_before.reshape(-1, width)
        rows[0, : teams[0]] = 0
        rows[queued.inbound_count + 1, : teams[1]] = 0
        inbound_duty, outbound_duty = (_counted_from(self._opens, duty) for duty in dock.free_duties)
        inbound_crossings, outbound_crossings = (_crossings_from(self._opens, own) for own in dock.free_crossings)
        closes = int((start[self._jobs] + queued.duration).max(initial=0)) - self._opens
        linked = queued.link_lists()
        self.queue = Queue(
            order=order,
            kept_order=order.copy(),
            place=np.append(np.argsort(order), len(order)),
            jobs=_queued_jobs(queued, self._opens, linked.first),
            links=linked.jobs,
            first_truck=np.zeros(queued.inbound_count, dtype=np.int64),
            cargo=_singles(len(queued) + 1),
            handed=np.zeros(2 * len(queued.source), dtype=np.int64),
            checkpoints=blank(Checkpoint, len(queued) + 2),
            free_before=free_before,
            free=_singles(width + WIDTH, np.inf),
            duties=(inbound_duty, outbound_duty),
            crossings=(inbound_crossings, outbound_crossings),
            full_duty=(_full_duty(inbound_duty, teams[0], closes), _full_duty(outbound_duty, teams[1], closes)),
            unloaded_by=_singles(0),
            state=blank(QueueState),
        )
        state = self.queue.state[0]
        state.random = int(random.integers(1, 2**62))
        state.inbound_jobs = queued.inbound_count
        state.inbound_teams, state.outbound_teams = teams
        state.transfer = dock.transfer
        state.overrun_rate = _OVERRUN * float(dock.delay_rate.max() + 1)
        state.least_cost = float(queued.late_costs(queued.earliest).sum())

    def anneal(self, context: TaskContext, heats: tuple[float, float], steps: int) -> None:
        """Cool from the first temperature down to the second, and then with no step uphill."""
        self._anneal(self.queue, context, heats, steps)

    def anneal_trucks(self, context: TaskContext, heats: tuple[float, float], steps: int, delay: float) -> None:
        """Order the trucks against a fluid inbound side that is this much behind, and then their sources to suit.

        With real teams, any change to the cargo's order reshuffles all later ends, and that noise hides what it gains.
        """
        queued = self._queued
        if not len(queued.source):
            return
        unloading = Unloading(queued, np.arange(queued.inbound_count), self._dock.free_duties[0])
        work, step = np.linspace(0, unloading.work, _FLUID_ENTRIES * queued.inbound_count, retstep=True)
        unloaded_by = unloading.time_for(work) + (unloading.opens - self._opens)
        ready = (unloaded_by + queued.transfer + delay).astype(np.float32)
        ready[0] = 0  # trucks that need no cargo wait for none
        self.queue.state[0].entries_a_work = 1 / step
        self._anneal(self.queue._replace(unloaded_by=ready), context, heats, steps)
        self._order_sources(np.interp(self.queue.checkpoints["cargo"][2:], work, unloaded_by + delay))

    def _order_sources(self, unloaded_by: Floats) -> None:
        """`unloaded_by` says, for each truck's place, when the fluid has its cargo."""
        queue = self.queue
        jobs = queue.jobs[: len(queue.first_truck)]
        needed_by = np.append(unloaded_by, np.inf)[queue.place[queue.first_truck]]
        last_start = np.minimum(np.where(jobs["late_rate"] > 0, jobs["ideal"], jobs["latest"]), jobs["last_call"])
        start = np.maximum(np.minimum(needed_by - jobs["duration"], last_start), jobs["earliest"])
        queue.order[: len(jobs)] = queue.kept_order[: len(jobs)] = np.argsort(start, kind="stable")

    @staticmethod
    def _anneal(queue: Queue, context: TaskContext, heats: tuple[float, float], steps: int) -> None:
        if not context.mix.repertoire.has_built_in_moves:
            return
        state = queue.state[0]
        tallies = context.tallies[QUEUE_MOVES:]
        stages = max(_LEAST_STAGES, steps // _SLICE)
        steps_before = int(state.steps)
        tried_before = int(tallies[0].tried)
        with context.phase(QUEUE_PHASE):
            for temperature in [*np.geomspace(*heats, stages - 1).tolist(), 0.0]:
                cost = anneal_queue(queue, temperature, steps // stages, tallies)
                count(WORK.queue_step, steps // stages if cost > state.least_cost else 0)
                if cost <= state.least_cost or context.must_stop():
                    break
        steps_done = int(state.steps) - steps_before
        tallies[0].shifted += steps_done - STEPS_PER_MOVE * (tallies[0].tried - tried_before)

    def starts(self) -> Ints | None:
        """Return whole starts, each as early as the order lets it be, or None on an overrun."""
        return fitted(self._dock, self._dock.earliest, self._jobs[self.queue.order])
