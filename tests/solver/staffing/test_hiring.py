"""Shifts to choose: plans that hire for themselves, and the bounds on them."""

from contextlib import contextmanager

import numpy as np
import pytest
from hypothesis import given, settings
from support.days import as_dicts, random_day, seeds, shift_day
from support.engine import new_context, reaching, solve
from support.files import sample
from support.references import brute_force, brute_force_with_shifts, is_on_duty

import xdock_fast as xd
from xdock_fast._request import Options, Request
from xdock_fast._solver.dock.plans.excerpt import cut
from xdock_fast._solver.dock.plans.splice import splice
from xdock_fast._solver.engine import Engine
from xdock_fast._solver.moves.first_plan import first_plan
from xdock_fast._solver.moves.rehiring import hours_around, rehired
from xdock_fast._solver.prices.branching.tree import Tree
from xdock_fast._solver.prices.tuning import SECTIONS
from xdock_fast._solver.problem import Problem
from xdock_fast._solver.search.incumbent import Incumbent

FEWER = settings(max_examples=1 + settings.default.max_examples // 3)  # each example is a whole solve
DAILY = ["06:00-14:00", "14:00-22:00", "22:00-06:00"]


@contextmanager
def tiny_sections():
    sizes = {"least_jobs": 2, "least_jobs_a_team": 0, "usual_jobs": 2, "hiring_jobs": (2, 2), "most_busy": 100}
    with pytest.MonkeyPatch.context() as patch:
        for name, value in sizes.items():
            patch.setattr(SECTIONS, name, value)
        yield patch


def planner_after(day, **options):
    engine = Engine(Request(day, Options(threads=1, **options)))
    return engine.solve(), engine.planner


def two_shift_day(seed):
    arguments = as_dicts(random_day(seed, 5, chosen=True))
    shifts = [{"start": 0, "end": 3 + seed % 4}, {"start": 2 + seed % 3, "end": 9, "team_cost": seed % 9}]
    return xd.Instance(**arguments | {"shifts": shifts, "team_cost": 5})


def short_shifts(seed):
    """Forty jobs in overlapping shifts that are a few jobs long, and few doors."""
    shifts = [xd.Shift(start, start + 200, team_cost=300) for start in range(0, 1500, 150)]
    day = xd.generate(20, 20, seed=seed % 1000, teams=1).replace(inbound_teams=None, outbound_teams=None, shifts=shifts)
    return day, Problem(Request(day, Options(max_teams=(3, 3)))).with_chosen_staff()


def random_plan(dock, random):
    staffed = dock.staffed_near(random.integers(0, 3, len(dock.staffs.wage)))
    return staffed, first_plan(staffed, random)


def checked_total(day, dock, plan):
    """The checker's cost, with a team number for each job."""
    counts = np.reshape(plan.staff, (2, -1)).T
    verdict = xd.check(day, xd.Schedule(plan.start, np.arange(len(day)) + 1, len(day), len(day), True, counts))
    assert verdict.violations == ()
    assert dock.hiring.allows(np.array(plan.staff))
    return verdict.cost


@FEWER
@given(seeds)
def test_the_sections_of_some_staffs_bound_every_other(seed):
    day = random_day(seed, 5, breaks=seed % 2, chosen=True, team_cost=3)
    with tiny_sections():
        result, staffing = planner_after(day, iterations=20)
    assert result.lower_bound <= brute_force(day)
    least, most, _ = staffing.rules.staffs
    for staff in np.ndindex(*np.minimum(most, 3) + 1):
        if np.all(staff >= least):
            assert staffing.bound_at(staff) <= brute_force(day, staff) + 3 * sum(staff)


@pytest.mark.parametrize("most_joined", [1, 8], ids=["apart", "joined"])
@FEWER
@given(seeds)
def test_sections_share_the_wages_and_their_bounds_add_up_to_a_true_one(most_joined, seed):
    day = two_shift_day(seed)
    with tiny_sections() as patch:
        patch.setattr(SECTIONS, "most_joined", most_joined)
        result, search = planner_after(day, iterations=40)
        wages = [section.staffs.wage for section in search.pricing.sections]
    assert np.array_equal(sum(wages), search.dock.staffs.wage)
    assert np.min(wages) >= 0
    assert search.bound() <= brute_force_with_shifts(day) <= result.cost


def test_such_days_have_several_sections():
    with tiny_sections():
        counts = [len(planner_after(two_shift_day(seed), iterations=1)[1].pricing.sections) for seed in range(10)]
    assert sum(count > 1 for count in counts) > 5


@given(seeds)
def test_a_tree_alone_finds_and_proves_the_best_staff(seed):
    day = shift_day(seed, 4, chosen=True)
    day = day.replace(shifts=[xd.Shift(one.start, one.end, team_cost=1 + seed % 30) for one in day.shifts])
    optimum = brute_force_with_shifts(day)
    context = new_context(seed)
    dock, plan = random_plan(Problem(Request(day, Options())).with_chosen_staff(), context.random)
    tree = Tree(np.arange(len(dock)), dock, plan, context)
    while tree.can_grow():
        assert tree.bound() <= optimum
        subtree = tree.take()
        tree.grow(subtree, context)
        tree.put(subtree, most_bytes=seed % 2 * 1e9)
    assert tree.bound() == checked_total(day, dock, tree.best) == optimum


@given(seeds)
def test_a_splice_of_two_staffs_is_a_plan_and_no_dearer_than_either(seed):
    day, dock = short_shifts(seed)
    random = np.random.default_rng(seed)
    plans = [random_plan(dock, random)[1] for _ in range(2)]
    spliced = splice(dock, *plans)
    assert checked_total(day, dock, spliced) == dock.total(spliced) <= min(map(dock.total, plans))


@FEWER
@given(seeds)
def test_steps_that_all_start_from_one_plan_merge_into_a_better_one(seed):
    day, dock = short_shifts(seed)
    context = new_context(seed)
    dock, plan = random_plan(dock, context.random)
    incumbent = Incumbent(dock, plan)
    version = incumbent.version
    for count in context.random.permutation(len(plan.staff)).tolist():
        opens, closes = hours_around(dock, dock.hiring, plan, count, widening=0)
        excerpt = cut(dock, plan, opens - 160, closes + 160)
        before = incumbent.total
        if len(excerpt.jobs):
            incumbent.merge(excerpt, rehired(excerpt.dock, excerpt.plan, count, context), version)
        assert checked_total(day, dock, incumbent.plan) == incumbent.total <= before
    assert incumbent.total < dock.total(plan)


@pytest.mark.parametrize("method", ["auto", "rg", "rgts"])
def test_trailers_that_never_meet_get_a_shift_or_two_each(method):
    assert xd.solve(xd.read(sample("hourly-shifts.json")), method=method, iterations=1).cost <= 36_300


def test_a_lean_day_is_proven():
    result = solve(xd.read(sample("lean-45x35.json")), work_limit=10)
    assert (result.cost, result.status) == (6090, "optimal")


def test_the_first_staff_for_waves_is_sound():
    assert (
        solve(xd.read(sample("mixed-37.json")), iterations=0).cost < 30_090
    )  # the same teams in every shift, searched


@pytest.mark.parametrize("method", ["auto", "rg", "rgts"])
def test_every_method_hires_for_waves(method):
    day = xd.read(sample("mixed-37.json"))
    assert solve(day, method, work_limit=4, stop=reaching(26_000)).cost <= 26_000


@pytest.fixture(scope="module")
def long_roster():
    return xd.generate(400, 400, seed=3, teams=4, shifts=DAILY).replace(breaks=[{"start": 700, "end": 730}])


def test_a_roster_in_sections_gets_a_close_bound(long_roster, monkeypatch):
    monkeypatch.setattr(SECTIONS, "hiring_jobs", (200, 200))
    assert solve(long_roster, work_limit=3, gap=0.049).gap < 0.05


def test_hiring_keeps_the_doors_and_the_started_work(long_roster):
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
def test_hiring_leads_to_a_plan_for_days_that_vary(long_roster):
    result = xd.solve(long_roster, iterations=6, threads=2, arrival_spread=10)
    assert xd.check(long_roster, result.schedule).violations == ()
    assert result.schedule.rank is not None


def test_the_phases_of_a_profile_add_up(long_roster):
    profile = xd.profile(long_roster, iterations=30, threads=1)
    assert {"hiring", "pricing", "exact timing"} <= profile.phases.keys()
    assert min(profile.phases.values()) >= 0
    assert sum(profile.phases.values()) <= profile.result.seconds


def test_a_few_staffs_settle_the_counts_of_a_long_day():
    result, staffing = planner_after(xd.generate(1500, 1500, seed=4), teams="auto", iterations=70)
    assert result.gap < 0.02 and len(staffing.searches) < 15
