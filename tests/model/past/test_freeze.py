"""What a re-plan is asked to keep: frozen jobs, team counts and a policy."""

import math

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from support.days import SIDES, as_dicts, random_day, seeds, shift_day
from support.engine import solve
from support.files import INSTANCES, sample
from support.processes import xdock
from support.references import is_on_duty, job_cost

import xdock_fast as xd

pytestmark = pytest.mark.usefixtures("few_days")

LONG_DAY = 90


def disturbed(day, seed):
    """Some jobs come later or take longer, and the inbound side gains one."""
    random = np.random.default_rng(seed)
    arguments = as_dicts(day)
    for row in arguments["inbound"] + arguments["outbound"]:
        row["release"] += int(random.choice([0, 0, 1, 5]))
        row["duration"] += int(random.choice([0, 0, 1]))
    if day.inbound_count:
        arguments["inbound"].append({"id": "new", "duration": int(random.integers(1, 4)), "due": 6})
    return xd.Instance(**arguments, shifts=day.shifts)


def frozen_jobs(earlier, result, freeze):
    """By job, the planned start and team. The soonest comes first."""
    planned = zip(earlier.schedule.start.tolist(), earlier.schedule.team.tolist(), earlier.instance.ids, strict=True)
    places = {result.instance.ids.index(name): (start, team) for start, team, name in sorted(planned)}
    is_open = result.schedule.start >= result.now
    return {job: place for job, place in places.items() if is_open[job] and place[0] < result.now + freeze}


def assert_kept(frozen, result):
    day = result.instance
    plan = result.schedule
    free_at = {}
    for job, (start, team) in frozen.items():
        lane = job < day.inbound_count, team
        assert plan.team[job] == team
        assert plan.start[job] >= max(start, free_at.get(lane, 0))
        free_at[lane] = plan.start[job] + day.duration[job]


def frozen_optimum(result, frozen):
    """By brute force, minute by minute. The frozen jobs' starts must be those of the result."""
    day = result.instance
    plan = result.schedule
    side = [int(job >= day.inbound_count) for job in range(len(day))]
    is_free = {
        (which, team): np.ones(LONG_DAY, bool)
        for which, count in enumerate((day.inbound_teams, day.outbound_teams))
        for team in range(1, count + 1)
    }
    for (which, team), free in is_free.items():
        for pause in day.breaks:
            free[pause.start : pause.end] &= pause.side == SIDES[1 - which] or team not in (pause.teams or [team])
    ends = {}

    def places(job, teams, first):
        cargo = [ends[source] + day.transfer_time for source in day.link_source[day.link_target == job]]
        for start in range(max(first, plan.now, day.release[job], *cargo), LONG_DAY - 10):
            stretches = (is_free[side[job], team][start : start + day.duration[job]] for team in teams)
            yield from ((start, stretch) for stretch in stretches if stretch.all())

    last_end = {}
    for job in [*np.flatnonzero(plan.start < plan.now), *sorted(frozen, key=side.__getitem__)]:
        lane = side[job], plan.team[job]
        if job in frozen:
            assert plan.start[job] == next(places(job, lane[1:], max(frozen[job][0], last_end.get(lane, 0))))[0]
        ends[job] = last_end[lane] = plan.start[job] + day.duration[job]
        is_free[lane][plan.start[job] : ends[job]] = False
    waiting = [job for job in range(len(day)) if job not in ends]
    best = math.inf

    def place(count, cost):
        nonlocal best
        if count == len(waiting):
            best = cost
            return
        job = waiting[count]
        teams = [team for which, team in is_free if which == side[job]]
        for start, stretch in sorted(places(job, teams, 0), key=lambda one: job_cost(day, job, one[0])):
            if cost + job_cost(day, job, start) >= best:
                return
            ends[job] = start + day.duration[job]
            stretch[:] = False
            place(count + 1, cost + job_cost(day, job, start))
            stretch[:] = True

    place(0, sum(job_cost(day, job, plan.start[job]) for job in ends))
    return best


@given(seeds)
def test_frozen_jobs_start_as_soon_as_they_can_and_the_rest_is_optimal(seed):
    earlier = solve(random_day(seed, 4, breaks=seed % 2), iterations=2)
    freeze = 2 + seed % 5
    result = xd.solve(disturbed(earlier.instance, seed), from_plan=earlier, now=seed % 4, freeze=freeze, iterations=30)
    frozen = frozen_jobs(earlier, result, freeze)
    assert_kept(frozen, result)
    assert result.lower_bound <= frozen_optimum(result, frozen) == result.cost


@pytest.mark.parametrize("spread", [0, 1], ids=["calm", "spread"])
@given(seed=seeds)
def test_frozen_jobs_keep_team_and_order_with_shifts_and_chosen_teams(spread, seed):
    day = shift_day(seed, 14, chosen=seed % 3) if seed % 4 else random_day(seed, 14, breaks=True, chosen=True)
    search = {"iterations": 2, "threads": 1, "arrival_spread": spread, "method": ("auto", "rgts")[seed // 4 % 2]}
    earlier = xd.solve(day, **search)
    teams = "keep" if seed % 5 == 0 else None
    result = xd.solve(disturbed(day, seed), from_plan=earlier, now=seed % 7, freeze=5, teams=teams, **search)
    frozen = frozen_jobs(earlier, result, 5)
    assert_kept(frozen, result)
    plan = result.schedule
    if teams:
        assert np.all(np.array(plan.shifts) >= earlier.schedule.shifts)  # a last shift may gain one for a new side
    for job in set(np.flatnonzero(plan.start >= plan.now)) - frozen.keys() if day.shifts else ():
        hired = zip(day.shifts, plan.shifts, strict=True)
        side = int(job >= result.instance.inbound_count)
        assert plan.team[job] <= sum(counts[side] for one, counts in hired if is_on_duty(day, one, plan.start[job]))


def job(name, start, duration, **more):
    return {"id": name, "release": start, "duration": duration, "due": start + duration, **more}


def test_with_shifts_a_job_does_not_get_a_lane_without_a_team():
    # C would fit by its count of teams, but is in the way of B on team 2 and behind A on team 1.
    shifts = [xd.Shift(0, 100, 2, 0)]
    rows = [job("A", 10, 10), job("B", 20, 10)]
    day = xd.Instance(rows, shifts=shifts)
    earlier = xd.solve(day, from_plan=xd.Schedule([10, 20], [1, 2], 2, 0, shifts=((2, 0),)), iterations=0)
    result = solve(day.replace(inbound=[*rows, job("C", 15, 10)]), from_plan=earlier, now=0, freeze=30)
    assert (result.schedule.start.tolist(), result.schedule.team.tolist()) == ([10, 20, 20], [1, 2, 1])
    assert (result.cost, result.status, result.stopped_by) == (500, "feasible", "finished")


def test_a_new_source_of_a_frozen_truck_goes_first():
    day = xd.Instance([job("A", 0, 5)], [job("X", 10, 5, sources=["A"])], inbound_teams=1, outbound_teams=1)
    new = job("B", 2, 9) | {"due": 60}
    changed = day.replace(inbound=[job("A", 0, 5), new], outbound=[job("X", 10, 5, sources=["A", "B"])])
    assert solve(changed, from_plan=solve(day), now=1, freeze=20).schedule.start.tolist() == [0, 5, 14]


def test_a_job_whose_team_has_gone_is_not_frozen(caplog):
    day = xd.Instance([job("A", 10, 5), job("B", 10, 5)], inbound_teams=2)
    result = solve(day, from_plan=solve(day), teams=(1, 0), now=0, freeze=60)
    assert result.schedule.start.tolist() == [10, 15]
    assert "Not frozen, since their teams have gone: B." in caplog.text


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--freeze 60 --now 10:00", "needs --from PLAN and --now TIME"),
        ("--teams keep", "needs --from PLAN"),
        ("--now 10:00 --overdue-wait -5", "the overdue wait must be"),
    ],
)
def test_an_option_that_cannot_apply_is_refused(options, cause):
    run = xdock("solve", sample("absent.csv"), *options.split())
    assert run.returncode == 2 and cause in run.stderr


def test_a_settings_file_may_have_them_for_the_re_plans(tmp_path):
    (tmp_path / "dock.toml").write_text("freeze = 60\nteams = 'keep'\noverdue-wait = 30\ngrace = [5, 0]")
    usual = "solve", sample("lane.csv"), "--settings", "dock.toml", "--iterations", 2
    first = xdock(*usual, "-o", "plan.csv", cwd=tmp_path)
    again = xdock(*usual, "--from", "plan.csv", "--now", "12:00", cwd=tmp_path)
    assert "freeze is passed over" in first.stderr and "passed over" not in again.stderr
    assert "0 moved" in again.stdout


def test_an_absent_truck_can_be_expected_later(caplog):
    day = xd.read(sample("absent.csv"), earliness_cost=0)
    starts = [xd.solve(day, teams=(1, 1), now="10:00", overdue_wait=wait).schedule.start[1:] for wait in (0, 60)]
    assert np.array(starts).tolist() == [[600, 640], [660, 600]]
    assert caplog.text.count("give --overdue-wait MINUTES") == 1


def test_changed_counts_come_first_and_keep_holds_them_with_their_edits(tmp_path):
    shifts = "--shift", "14:00-22:00", "--shift", "22:00-06:00"
    xdock("solve", sample("walk-in-0.csv"), *shifts, "-o", "p.xlsx", cwd=tmp_path)
    again = "solve", sample("walk-in.csv"), "--from", "p.xlsx", "--now", "22:00"
    said = xdock(*again, cwd=tmp_path).stdout
    assert said.index("1 inbound + 0 outbound -> 2 inbound + 0 outbound") < said.index("0 moved")
    kept = xdock(*again, "--teams", "keep", cwd=tmp_path).stdout
    assert "teams 2000" in kept and "1+0, 1+0" in kept and "teams changed" not in kept
    book = openpyxl.load_workbook(tmp_path / "p.xlsx")
    night = [row[1] for row in book["Settings"].rows if row[0].value == "hire"][1]
    night.value = night.value.replace(",1,0", ",7,0")
    book.save(tmp_path / "p.xlsx")
    kept = xdock(*again, "--teams", "keep", cwd=tmp_path).stdout
    assert "teams 8000" in kept and "1+0, 7+0" in kept and "optimal" in kept


@pytest.mark.parametrize("suffix", [".json", ".csv", ".xlsx"])
def test_kept_teams_are_paid_even_if_idle(suffix, tmp_path):
    table = sample("needless-wait.csv")
    result = solve(xd.read(table), from_plan=solve(xd.read(table), teams=(3, 2)), teams="keep")
    assert (result.cost, result.lower_bound) == (5000, 5000)
    xd.write(result, tmp_path / f"plan{suffix}")
    assert xdock("check", table, tmp_path / f"plan{suffix}").stdout.startswith("feasible: cost 5000 ")


def test_team_numbers_stay_within_the_teams_on_duty():
    day = xd.read(sample("lane.csv"), shifts=["06:00-14:00,1,0", "14:00-22:00,3,0"])
    assert solve(day, from_plan=sample("lane-plan.csv"), now="12:00").schedule.team.tolist() == [1, 1, 2, 1]


def test_changes_are_listed_soonest_first():
    morning = xd.solve(xd.read(INSTANCES / "tuesday.csv"), teams=(4, 3), iterations=0)
    changes = xd.solve(xd.read(INSTANCES / "tuesday-1030.csv"), from_plan=morning, now="10:30", iterations=2).changes
    firsts = [min(start for start in (one.old_start, one.start) if start is not None) for one in changes]
    assert len(firsts) > 5 and firsts == sorted(firsts)


def test_a_policy_stands_unless_another_is_clearly_better():
    day = xd.generate(20, 20, seed=1)
    search = {"arrival_spread": 10, "duration_spread": 15, "threads": 1}
    earlier = xd.solve(day, iterations=150, **search)
    assert xd.solve(day, from_plan=earlier, now=0, iterations=20, seed=1, **search).changes == ()
    assert xd.solve(day, from_plan=earlier, now=120, freeze=60, iterations=20, seed=1, **search).changes == ()
    backwards = xd.Schedule(**vars(earlier.schedule) | {"not_before": earlier.schedule.start + 200})
    assert xd.solve(day, from_plan=backwards, iterations=20, **search).mean_cost < 2 * earlier.mean_cost
