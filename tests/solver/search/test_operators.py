"""Which operators get the work, on days that suit the prices and on days that do not."""

import csv
from collections import Counter

import numpy as np
from support.engine import solve
from support.files import INSTANCES

import xdock_fast as xd
from xdock_fast._solver.search.pricing import Pricing
from xdock_fast._solver.search.tuning import PRICING

_BY_PRICES = ("price", "first-dive", "dive", "branch")


def share_by_prices(name, work_limit, log):
    solve(xd.read(INSTANCES / f"{name}.json"), work_limit=work_limit, log=log)
    work = Counter()
    with log.open() as table:
        for row in csv.DictReader(table):
            work[row["operator"] in _BY_PRICES] += float(row["task_work"])
    return work[True] / work.total()


def test_prices_get_the_work_as_far_as_they_prove_the_cost(tmp_path):
    assert share_by_prices("day-400x400", 0.4, tmp_path / "day.csv") > 0.6
    assert share_by_prices("lanes-120x120", 0.6, tmp_path / "wave.csv") < 0.4


def test_prices_lead_to_a_plan_however_poor_the_first_one_is():
    # One team with all the work at hand and due times far apart, which no priority rule suits.
    random = np.random.default_rng(0)
    duration = random.integers(1, 101, 600)
    due = random.integers(duration.sum() // 10, 7 * duration.sum() // 10, 600)
    jobs = {"duration": duration, "due": due, "tardiness_cost": random.integers(1, 11, 600)}
    day = xd.Instance(jobs, inbound_teams=1, earliness_cost=0)
    result = solve(day, work_limit=0.4)
    assert solve(day, iterations=0).cost > 2 * result.cost
    assert result.gap < 0.2


def test_the_bound_goes_on_rising_on_a_day_too_long_to_keep_its_relaxations(monkeypatch):
    monkeypatch.setattr(PRICING, "most_jobs_kept", 0)
    monkeypatch.setattr(PRICING, "least_work", 0)
    assert solve(xd.generate(2000, 2000, seed=1), work_limit=0.8).gap < 0.05


def test_the_bound_is_the_sum_of_the_sections_also_once_they_are_joined(monkeypatch):
    prove = Pricing.prove
    section_counts = set()

    def checked_prove(pricing, section, bound):
        before = pricing.bound
        prove(pricing, section, bound)
        assert before <= pricing.bound == sum(one.proven for one in pricing.sections)
        section_counts.add(len(pricing.sections))

    monkeypatch.setattr(Pricing, "prove", checked_prove)
    solve(xd.generate(600, 600, seed=1, load=0.6), work_limit=0.6, threads=2)
    assert len(section_counts) > 1
