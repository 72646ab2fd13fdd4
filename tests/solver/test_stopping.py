"""Stopping and the time limit. No test here goes by how long something took: they wait for events."""

import signal
import threading
import time
from itertools import count

import pytest
from support.files import EXAMPLE
from support.references import refereed_cost

import xdock_fast as xd
from xdock_fast._solver import closing, engine, hedging
from xdock_fast._solver.running.run import Run
from xdock_fast._solver.running.task import Task
from xdock_fast._solver.search.auto import AutoSearch
from xdock_fast._solver.staffing import first_guess

SPREAD = {"arrival_spread": 10, "duration_spread": 15}
SHIFTS = {"shifts": ["06:00-14:00", "14:00-22:00", "22:00-06:00"]}
LONG_WAIT = 60  # seconds: only a failing test waits so long
STAGES = {
    "guessing the teams": (first_guess, "first_plan", {}, {"teams": "auto"}),
    "handing out a task": (AutoSearch, "next_task", {}, {}),
    "the first policy": (hedging, "first_values", SHIFTS, SPREAD),
    "hiring for a spread": (hedging.Hedging, "_mean_cost", SHIFTS, SPREAD),
    "learning": (hedging.EvolutionStrategy, "_learn", {}, SPREAD),
}


@pytest.mark.parametrize("way", ["stop", "interrupt"])
@pytest.mark.parametrize("stage", STAGES)
def test_a_stage_that_never_looks_at_the_clock_is_still_stopped(stage, way, monkeypatch):
    owner, name, settings, options = STAGES[stage]
    real = getattr(owner, name)
    calls = count()
    callers = set()
    is_inside = threading.Event()
    was_asked = threading.Event()

    def deaf(*arguments):
        if next(calls) == 1:
            is_inside.set()
            assert was_asked.wait(LONG_WAIT)
        return real(*arguments)

    def stop(progress):
        callers.add(threading.current_thread())
        if not is_inside.is_set() or was_asked.is_set():
            return False
        if way == "interrupt":
            signal.raise_signal(signal.SIGINT)
        was_asked.set()
        return way == "stop"

    monkeypatch.setattr(owner, name, deaf)
    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        result = xd.solve(xd.generate(30, 30, **settings), iterations=30, stop=stop, **options)
    finally:
        signal.signal(signal.SIGINT, usual)
    assert (result.stopped_by, callers) == (way, {threading.current_thread()})
    assert refereed_cost(result.instance, result.schedule) == result.cost


def test_a_task_that_does_not_hear_is_left_behind():
    class Source:
        def next_task(self):
            return Task(self.task, 1)

        def task(self, context):
            run.stop("stop")
            released.wait(LONG_WAIT)
            return lambda: merged.append(True)

        def is_finished(self):
            return False

    run = Run(seed=0, threads=2)
    released = threading.Event()
    merged = []
    run.work_through(Source())
    released.set()
    assert (run.stopped_by, merged) == ("stop", [])


def test_the_search_leaves_as_much_time_as_closing_takes(monkeypatch):
    """Its first closing takes 100 s of a made-up wall clock."""
    real_closing = closing.delivered
    real_time = time.perf_counter
    delays = []
    left = []

    def slow(*arguments):
        delays.append(100)
        return real_closing(*arguments)

    def note_the_time_left(search):
        left.append(search.run.seconds_left())
        search.run.stop("stop")

    monkeypatch.setattr(time, "perf_counter", lambda: real_time() + sum(delays))
    monkeypatch.setattr(engine, "_QUICK_SECONDS", 0)
    monkeypatch.setattr(closing, "delivered", slow)
    monkeypatch.setattr(AutoSearch, "next_task", note_the_time_left)
    xd.solve(xd.generate(30, 30), time_limit=1000)
    assert left[0] < 1000 - 100 - 100


def test_with_no_time_a_spread_still_gets_a_plan_and_says_on_how_few_days_it_was_played():
    result = xd.solve(xd.generate(1000, 1000), time_limit=0, **SPREAD)
    assert 2 <= result.simulation.days == len(result.simulation.costs) < 500
    assert result.stopped_by == "time limit"


@pytest.mark.parametrize("callback", ["progress", "stop"])
def test_an_error_in_a_callback_ends_the_solve(callback):
    with pytest.raises(ZeroDivisionError):
        xd.solve(xd.generate(100, 100), time_limit=3600, **{callback: lambda _: 1 / 0})


def test_a_limit_that_is_not_reached_changes_no_plan():
    day = xd.generate(30, 30)
    options = {"iterations": 4, "threads": 2, **SPREAD}
    assert xd.solve(day, **options).schedule == xd.solve(day, time_limit=3600, **options).schedule


def test_a_long_simulation_tells_its_progress_and_can_be_left():
    day = xd.read(EXAMPLE)
    heard = []

    def progress(done, wanted):
        heard.append((done, wanted))
        if len(heard) == 3:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        xd.simulate(day, xd.solve(day), days=10**7, progress=progress)
    assert 0 < heard[0][0] < heard[2][0] < 10**5
    assert heard[0][1] == 10**7
