import json

import numpy as np
import pytest
from hypothesis import given, settings
from support.days import seeds, shift_day
from support.engine import reaching, solve
from support.files import sample
from support.processes import SameProcess, xdock
from support.references import brute_force_with_shifts, is_on_duty

import xdock_fast as xd
from xdock_fast._request import Options, Request
from xdock_fast._solver.exact import proof
from xdock_fast._solver.moves.first_plan import first_plan
from xdock_fast._solver.problem import Problem

FEWER = settings(max_examples=1 + settings.default.max_examples // 3)  # each example is several whole solves
TWO_SHIFTS = ["06:00-14:00,1,1", "14:00-22:00,1,1"]


def proven(day, **options):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(proof, "Child", SameProcess)
        result = solve(day, "exact", **options)
    assert result.status == "optimal"
    return result


@pytest.mark.parametrize("chosen", [False, True], ids=["fixed", "chosen"])
@FEWER
@given(seeds)
def test_brute_force_agrees(chosen, seed):
    day = shift_day(seed, 5 - chosen, chosen=chosen)
    optimum = brute_force_with_shifts(day)
    for method, iterations in (("rg", 8), ("rgts", 30), ("auto", 30 + 170 * chosen)):
        result = solve(day, method, iterations=iterations, stop=None if method == "auto" else reaching(optimum))
        assert result.lower_bound <= optimum <= result.cost
    assert result.cost == optimum == proven(day, iterations=seed % 3 * 4).cost


@pytest.mark.parametrize("chosen", [False, True], ids=["fixed", "chosen"])
@FEWER
@given(seeds)
def test_brute_force_agrees_with_started_work(chosen, seed):
    day = shift_day(seed, 4, chosen=chosen)
    now = 2 + seed % 7
    earlier = solve(day, "rg", iterations=0)
    started = {job: int(start) for job, start in enumerate(earlier.schedule.start) if start < now}
    optimum = brute_force_with_shifts(day, now, started, earlier.schedule.shifts)
    again = {"from_plan": earlier, "now": now}
    for result in (solve(day, "rgts", iterations=6, **again), solve(day, **again), proven(day, iterations=3, **again)):
        assert result.lower_bound <= optimum <= result.cost
        assert all(result.schedule.team[job] == earlier.schedule.team[job] for job in started)
    assert result.cost == optimum


@FEWER
@given(seeds)
def test_every_method_gives_checked_plans_on_larger_days(seed):
    day = shift_day(seed, 30, chosen=seed % 3 == 0)
    doors = (2, 1) if seed % 6 == 0 else None
    results = [solve(day, method, iterations=12, max_teams=doors) for method in ("rgts", "auto")]
    assert max(result.lower_bound for result in results) <= min(result.cost for result in results)
    assert not doors or all(one.schedule.inbound_teams <= 2 and one.schedule.outbound_teams <= 1 for one in results)


def test_a_few_tasks_choose_the_shifts_of_tiny_days():
    days = [shift_day(seed, 4, chosen=True) for seed in (3, 17, 122, 133, 143, 161)]
    assert [solve(day, iterations=20).cost for day in days] == [164, 256, 84, 71, 221, 107]  # by brute force


@pytest.mark.parametrize("method", ["rg", "rgts", "auto", "exact"])
def test_the_max_teams_hold_through_a_break_of_the_whole_dock(method):
    result = solve(xd.read(sample("max-teams-in-dock-break.json")), method, max_teams=(1, 1), iterations=8)
    assert (result.cost, result.schedule.inbound_teams) == (1401, 1)


@FEWER
@given(seeds)
def test_no_more_teams_than_doors_are_ever_on_duty(seed):
    day = shift_day(seed, 4, chosen=True)
    day = day.replace(breaks=[xd.Break(max(0, day.shifts[-1].start), day.shifts[-1].start + 4)])
    results = solve(day, "rgts", max_teams=(1, 1), iterations=8), solve(day, max_teams=(1, 1))
    optimum = proven(day, max_teams=(1, 1), iterations=0)
    for result in (*results, optimum):
        assert result.lower_bound <= optimum.cost <= result.cost
        for time in range(20):
            on_duty = [is_on_duty(day, shift, time) for shift in day.shifts]
            assert np.max(on_duty @ np.array(result.schedule.shifts)) <= 1


@pytest.mark.parametrize("method", ["rg", "rgts"])
def test_other_counts_are_tried_when_the_first_plan_is_the_best_for_its_own(method):
    assert solve(xd.read(sample("rg-finished.json")), method).cost == 6


@given(seeds)
def test_a_trimmed_staff_is_enough_and_can_spare_no_team(seed):
    day = shift_day(seed, 10, chosen=True)
    problem = Problem(Request(day, Options()))
    staff = problem.rules.repaired(np.full(2 * len(day.shifts), 3))
    plan = first_plan(problem.dock.staffed(staff), np.random.default_rng(0))
    trimmed = np.array(problem.rules.trimmed(staff, problem.dock.work(plan.start)))

    def is_enough(counts):
        schedule = xd.Schedule(plan.start, np.arange(len(day)) + 1, 10, 10, True, counts.reshape(2, -1).T)
        return bool(xd.check(day, schedule)) and problem.rules.allows(counts)

    assert is_enough(trimmed)
    assert not any(is_enough(trimmed - one) for one in np.eye(len(staff), dtype=int)[trimmed > 0])


def test_crews_hand_a_job_over():
    day = xd.Instance({"duration": [10], "due": [15]}, shifts=[xd.Shift(0, 10, 1), xd.Shift(10, 20, 1)])
    assert solve(day).schedule == xd.Schedule([5], [1], 1, 0, shifts=[(1, 0), (1, 0)])


def test_the_checker_counts_the_teams_on_duty():
    day = xd.Instance({"duration": [4, 4], "due": [9, 9]}, shifts=[xd.Shift(0, 6, 1), xd.Shift(0, 9, 1)])
    assert xd.check(day, xd.Schedule([2, 20], [1, 2], 2, 0))
    assert xd.check(day, xd.Schedule([3, 3], [1, 2], 2, 0)).violations == (
        "at 6 the inbound side runs 2 jobs, but has 1 team on duty",
    )
    assert "in shift 2" in xd.check(day, xd.Schedule([3, 3], [1, 2], 2, 0, False, [(1, 0), (2, 0)])).violations[0]
    assert xd.check(day, xd.Schedule([5, 5], [1, 2], 2, 0, True, [(0, 0), (2, 0)])).cost == 2000


def test_a_large_roster_is_chosen_with_a_small_gap():
    day = xd.generate(150, 150, teams=6, shifts=["06:00-14:00", "14:00-22:00", "22:00-06:00", "02:00-10:00,cost=700"])
    assert solve(day, work_limit=5, gap=0.039).gap < 0.04


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"shifts": [xd.Shift(0, 5, 1), xd.Shift(5, 9)]}, "shift 2: 'inbound_teams' is missing"),
        ({"shifts": [xd.Shift(0, 5, 1), xd.Shift(5, 9, 0)]}, "shift 2 ends last"),
        ({"shifts": [xd.Shift(5, 5)]}, "shift 1: 'end' must be at least 6"),
        ({"shifts": [xd.Shift(0, 5, breaks=(xd.Break(4, 6),))]}, "shift 1: break 1 is not within"),
        ({"shifts": [xd.Shift(0, 9, breaks=(xd.Break(4, 6), xd.Break(5, 7)))]}, "shift 1: two of its breaks overlap"),
        ({"shifts": [{"start": 0, "end": 5, "teams": 1}]}, "shift 1: unknown key 'teams'"),
        ({"shifts": [xd.Shift(0, 5)], "inbound_teams": 1}, "beside shifts"),
        ({"shifts": [xd.Shift(0, 5)], "breaks": [xd.Break(1, 2, teams=(1,))]}, "break 1 names team numbers"),
    ],
)
def test_contradictions_name_the_shift(changes, message):
    with pytest.raises(xd.InputError, match=message):
        xd.Instance({"duration": [1], "due": [1]}, **changes)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"teams": (1, 1)}, "beside shifts"),
        ({"max_teams": (1, 1)}, "2,1 at once"),
        ({"method": "exact", "formulation": "disjunctive"}, "cannot express shifts"),
    ],
)
def test_options_that_do_not_fit(options, message):
    with pytest.raises(xd.InputError, match=message):
        xd.solve(xd.read(sample("shift-leak.csv"), shifts=[*TWO_SHIFTS, "10:00-12:00,1,0"]), **options)


def test_times_of_day_repeat_on_the_days_that_have_trucks():
    day = xd.read(sample("two-days.csv"), shifts=["06:00-14:00,cost=5,break=10:00-10:15"])
    assert day.shifts == tuple(
        xd.Shift(360 + at, 840 + at, team_cost=5, breaks=(xd.Break(600 + at, 615 + at),)) for at in (0, 1440, 2880)
    )
    assert xd.read(sample("two-waves.csv"), shifts=["22:00-06:00"]).shifts == (
        xd.Shift(-120, 360),
        xd.Shift(1320, 1800),  # two trucks wait for it
    )


@pytest.mark.parametrize("teams", [None, "auto"])
@pytest.mark.parametrize("suffix", [".json", ".csv", ".xlsx"])
def test_files_keep_the_shifts(suffix, teams, tmp_path):
    day = xd.read(sample("shift-leak.csv"), shifts=[*TWO_SHIFTS, "20:00-21:30,0,1,cost=3,break=20:10-20:20"])
    result = solve(day, teams=teams)
    xd.write(day, tmp_path / "day.json")
    xd.write(result, tmp_path / f"plan{suffix}")
    assert xd.read(tmp_path / "day.json") == day
    assert xd.read_plan(tmp_path / f"plan{suffix}", day) == result.schedule
    again = solve(xd.read(sample("shift-leak.csv")), from_plan=tmp_path / f"plan{suffix}", iterations=0)
    assert (again.instance, again.schedule) == (result.instance, result.schedule)


def test_the_commands_show_shifts_and_overtime():
    arguments = (sample("shift-leak.csv"), "--shift", TWO_SHIFTS[0], "--shift", TWO_SHIFTS[1], "--iterations", 60)
    assert "work runs 35 minutes past the last shift" in xdock("solve", *arguments).stdout
    assert json.loads(xdock("solve", *arguments, "-o", "-").stdout)["shifts"][1] == {
        "inbound_teams": 1,
        "outbound_teams": 1,
    }
    assert "2  14:00 to 22:00        2         0" in xdock("teams", *arguments).stdout


def test_the_chart_draws_teams_on_duty():
    figure = xd.gantt(solve(xd.read(sample("shift-leak.csv"), shifts=[*TWO_SHIFTS, "10:00-12:00,2,0"])))
    assert np.max(next(trace.y for trace in figure.data if trace.name == "inbound teams on duty")) == 3
