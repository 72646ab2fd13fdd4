"""The one rule for whose turn it is, on made-up operators whose gains are known."""

from collections import Counter

import pytest

from xdock_fast._solver.running.run import Run
from xdock_fast._solver.running.scheduler import Operator, Scheduler, Turns
from xdock_fast._solver.running.task import Task
from xdock_fast._solver.work import count


def lasting(work, merge=lambda: None):
    def perform(context):
        count(work)
        return merge

    return Task(perform, 1)


class Source:
    def __init__(self, next_task):
        self.next_task = next_task

    def is_finished(self):
        return False


def merged_tasks(next_task, iterations, threads=1):
    tasks = []
    run = Run(seed=0, threads=threads, iterations=iterations, repeatable=True)
    run.work_through(Source(next_task), lambda task, context: tasks.append((task.operator, context.work)))
    return tasks


def shares(tasks):
    work = Counter()
    for operator, own in tasks:
        work[operator] += own
    return {operator: own / work.total() for operator, own in work.items()}


class Gap:
    def __init__(self):
        self.lowest = 10**6
        self.proven = 0

    def cost(self):
        return self.lowest

    def bound(self):
        return self.proven

    def saving(self, amount):
        def merge():
            self.lowest -= amount()

        return Operator(lambda: lasting(0.02, merge))

    def proving(self, amount):
        def merge():
            self.proven += amount

        return Operator(lambda: lasting(0.02, merge))


@pytest.mark.parametrize("threads", [1, 3])
def test_turns_share_the_work_by_weight_however_long_the_tasks(threads):
    turns = Turns()
    weights = {"long": 1, "short": 3, "idle": 9}

    def task_for(name):
        return None if name == "idle" else lasting(0.1 if name == "long" else 0.01).named(name)

    tasks = merged_tasks(lambda: turns.next_task(weights, weights.get, task_for), 300, threads)
    assert shares(tasks) == pytest.approx({"long": 0.25, "short": 0.75}, abs=0.03)


@pytest.mark.parametrize("gains_in", ["cost", "bound"])
def test_an_operator_that_gains_gets_most_and_the_others_keep_a_floor(gains_in):
    gap = Gap()
    useful = gap.saving(lambda: 2000) if gains_in == "cost" else gap.proving(3000)
    scheduler = Scheduler({"useless": gap.saving(lambda: 0), "useful": useful}, gap)
    assert 0.02 < shares(merged_tasks(scheduler.next_task, 300))["useless"] < 0.15


def test_the_work_follows_the_gains_when_they_move():
    gap = Gap()
    early = gap.saving(lambda: 1000 if gap.lowest > 950_000 else 0)
    scheduler = Scheduler({"early": early, "steady": gap.saving(lambda: 100)}, gap)
    tasks = merged_tasks(scheduler.next_task, 600)
    assert shares(tasks[:50])["early"] > 0.6
    assert shares(tasks[-200:])["steady"] > 0.7


def test_with_no_gains_the_trust_decides_and_a_probe_goes_first():
    gap = Gap()
    idle = gap.saving(lambda: 0)
    operators = {"high": idle._replace(trust=lambda: 3), "probe": idle._replace(is_probe=True)}
    tasks = merged_tasks(Scheduler(operators, gap).next_task, 200)
    assert tasks[0][0] == "probe"
    assert shares(tasks) == pytest.approx({"high": 0.75, "probe": 0.25}, abs=0.03)
