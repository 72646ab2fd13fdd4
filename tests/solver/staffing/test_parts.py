"""Choosing a staff section by section, on days so small that brute force can judge the pieces' sum."""

from contextlib import contextmanager

import numpy as np
import pytest
from hypothesis import given, settings
from support.days import as_dicts, random_day, seeds
from support.engine import solve
from support.references import brute_force, brute_force_with_shifts, is_on_duty

import xdock_fast as xd
from xdock_fast._request import Options, Request
from xdock_fast._solver.engine import Engine
from xdock_fast._solver.prices.tuning import SECTIONS
from xdock_fast._solver.staffing.tuning import PARTS

FEWER = settings(max_examples=1 + settings.default.max_examples // 3)  # each example is a whole solve
DAILY = ["06:00-14:00", "14:00-22:00", "22:00-06:00"]


@contextmanager
def tiny_pieces(most_jobs=6000):
    with pytest.MonkeyPatch.context() as patch:
        for name, value in {"least_jobs": 2, "least_jobs_a_team": 0, "usual_jobs": 2, "most_busy": 100}.items():
            patch.setattr(SECTIONS, name, value)
        for name, value in {"most_jobs": most_jobs, "large_jobs": 2, "small_jobs": 2, "least_shifts": 0}.items():
            patch.setattr(PARTS, name, value)
        yield


def staffing_after(day, **options):
    engine = Engine(Request(day, Options(threads=1, **options)))
    return engine.solve(), engine.planner


def two_shift_day(seed):
    arguments = as_dicts(random_day(seed, 5, chosen=True))
    shifts = [{"start": 0, "end": 3 + seed % 4}, {"start": 2 + seed % 3, "end": 9, "team_cost": seed % 9}]
    return xd.Instance(**arguments | {"shifts": shifts, "team_cost": 5})


@FEWER
@given(seeds)
def test_the_sections_of_some_staffs_bound_every_other(seed):
    day = random_day(seed, 5, breaks=seed % 2, chosen=True, team_cost=3)
    with tiny_pieces():
        result, staffing = staffing_after(day, iterations=20)
    assert result.lower_bound <= brute_force(day)
    least, most, _ = staffing.rules.staffs
    for staff in np.ndindex(*np.minimum(most, 3) + 1):
        if np.all(staff >= least):
            assert staffing.bound_at(staff) <= brute_force(day, staff) + 3 * sum(staff)


@pytest.mark.parametrize("most_jobs", [0, 6000], ids=["by the hour", "by price"])
@FEWER
@given(seeds)
def test_the_parts_share_the_jobs_and_wages_and_their_bounds_add_up_to_a_true_one(most_jobs, seed):
    day = two_shift_day(seed)
    with tiny_pieces(most_jobs):
        result, staffing = staffing_after(day, iterations=30)
    whole = staffing.decomposition.whole
    parts = staffing.decomposition.whole.smallest()
    assert sorted(np.concatenate([part.jobs for part in parts])) == list(range(len(day)))
    assert np.array_equal(sum(part.staffs.wage for part in parts), whole.staffs.wage)
    assert min(part.staffs.wage.min() for part in parts) >= 0
    assert whole.bound() <= brute_force_with_shifts(day) <= result.cost


def test_such_days_are_divided():
    with tiny_pieces(0):
        counts = [
            len(staffing_after(two_shift_day(seed), iterations=1)[1].decomposition.whole.parts) for seed in range(10)
        ]
    assert sum(count > 1 for count in counts) > 5


@pytest.fixture(scope="module")
def long_roster():
    return xd.generate(400, 400, seed=3, teams=4, shifts=DAILY).replace(breaks=[{"start": 700, "end": 730}])


def test_a_shift_at_a_seam_gets_the_teams_that_its_busier_part_needs(long_roster):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(PARTS, "most_jobs", 0)
        patch.setattr(PARTS, "large_jobs", 200)
        assert solve(long_roster, work_limit=2, gap=0.19).gap < 0.2


def test_parts_keep_the_doors_and_the_started_work(long_roster):
    earlier = solve(long_roster, iterations=0, max_teams=(6, 5))
    result = solve(long_roster, iterations=30, max_teams=(6, 5), from_plan=earlier, now=2000)
    started = earlier.schedule.start < 2000
    assert np.array_equal(result.schedule.start[started], earlier.schedule.start[started])
    assert result.lower_bound <= result.cost < earlier.cost
    for time in range(0, 8000, 60):
        hired = zip(long_roster.shifts, result.schedule.shifts, strict=True)
        on_duty = sum(np.array(counts) for shift, counts in hired if is_on_duty(long_roster, shift, time))
        assert np.all(on_duty <= np.array([6, 5]))


@pytest.mark.usefixtures("few_days")
def test_parts_lead_to_a_plan_for_days_that_vary(long_roster):
    result = xd.solve(long_roster, iterations=6, threads=2, arrival_spread=10)
    assert xd.check(long_roster, result.schedule).violations == ()
    assert result.schedule.rank is not None


def test_a_few_staffs_settle_the_counts_of_a_long_day():
    result, staffing = staffing_after(xd.generate(1500, 1500, seed=4), teams="auto", iterations=70)
    assert result.gap < 0.02 and len(staffing.searches) < 15
