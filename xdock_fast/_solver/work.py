"""Counted work is what a thread has done, in seconds of an ordinary core, however busy the machine is."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass


class WORK:
    """It holds the work of each kind of step, as fitted to processor times over many kinds of day."""

    solve = 5e-3  # setting it up and checking its plan, however small the day
    task = 1.2e-3  # handing it out and merging it
    kernel_call = 8e-5  # with the Python that leads up to it
    job = 6e-7  # that is cut out, spliced or list-scheduled
    glance = 3e-9  # at a job, to see whether it is in a period
    dealt_node = 7e-7  # onto a board
    board_step = 1.4e-8
    timing_step = 1e-7
    link_step = 1.4e-9  # more in either step, for each link that a job has
    queue_step = 1.3e-8
    band_cell = 1.2e-9  # in one step of the relaxation
    team_cell = 1.3e-9  # the same
    chord = 1.4e-8  # of its projection
    priced_job = 2.2e-6  # finding its cheapest start
    priced_start = 6e-9  # that is looked at for it
    fluid_job = 4e-7  # in one step of a backlog's prices
    cargo_entry = 1.5e-8  # in the cargo bound's table, for each truck
    cargo_set = 3e-7  # that its search stores
    played_job = 2.5e-8  # on one simulated day
    played_hours = 8e-8  # more for that job, where teams come and go
    played_link = 2e-8
    staff_bound = 2e-4  # for one range of staffs
    staff_duty = 2e-4  # laying one side's teams out over time, to check a staff or trim it
    model_entry = 5e-4  # of a model's matrix, for HiGHS to solve the root: it varies tenfold either way
    node_entry = 1e-6  # and each later node


@dataclass
class Meter:
    """It holds one thread's counts. A task has its own, which says when it `began` on the work clock."""

    began: float | None = None
    work: float = 0.0
    kernel_seconds: float | None = None  # of processor time inside kernels; None if nobody asks


class _OwnMeter(threading.local):
    def __init__(self) -> None:
        self.meter = Meter()


THREAD = _OwnMeter()


def count(rate: float, steps: float = 1) -> None:
    """Add so many steps at one of the rates in `WORK` to this thread's meter."""
    THREAD.meter.work += rate * steps


@contextmanager
def counting_on(meter: Meter) -> Iterator[None]:
    usual = THREAD.meter
    THREAD.meter = meter
    try:
        yield
    finally:
        THREAD.meter = usual
