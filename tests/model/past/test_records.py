"""What has begun, when it ends and what it costs. A late minute costs 100, and an early one 1."""

import re

import numpy as np
import pandas
import pytest
from support.files import sample

import xdock_fast as xd

FORMATS = [".json", ".csv", ".xlsx"]
HEADER = "Truck,Direction,ETA,Duration,Due,Sources"
TWO_SHIFTS = ["06:00-14:00", "14:00-22:00"]


def solve(day, **options):
    return xd.solve(day, **{"iterations": 20, "threads": 1, **options})


def rows_of(result, *columns):
    frame = result.to_frame().set_index("id")
    texts = frame[list(columns)].map(lambda cell: f"{cell:%H:%M}" if hasattr(cell, "hour") else cell)
    return {name: tuple(row) if len(columns) > 1 else row[0] for name, *row in texts.itertuples()}


@pytest.fixture(params=FORMATS)
def saved(request, tmp_path):
    def save(day, **options):
        xd.write(solve(day, **options), tmp_path / f"plan{request.param}")
        return tmp_path / f"plan{request.param}"

    return save


def test_finished_work_is_not_done_again(saved):
    plan = saved(xd.read(sample("done-again.csv")), teams=(1, 1))
    result = solve(xd.read(sample("done-again-2.csv")), from_plan=plan, now="12:00")
    assert (result.cost, result.status) == (500, "optimal")
    assert rows_of(result, "start", "progress") == {
        "A1": ("07:05", "done"),
        "R1": ("08:00", "done"),
        "A2": ("13:00", "planned"),
    }


@pytest.mark.parametrize(
    "hours", [{"breaks": ["12:00-12:30"]}, {"shifts": ["06:00-12:00,1,1", "12:30-20:00,1,1"]}], ids=["break", "shift"]
)
@pytest.mark.parametrize("now", ["11:30", "12:02", "12:10"])
def test_work_that_overruns_its_hours_keeps_its_start(hours, now, saved):
    plan = saved(xd.read(sample("overrun-break.csv"), **hours), teams=(1, 1) if "breaks" in hours else None)
    result = solve(xd.read(sample("overrun-break-2.csv")), from_plan=plan, now=now)
    assert (result.cost, rows_of(result, "start", "end")["A1"]) == (1000, ("11:00", "12:05"))


def test_a_new_team_count_holds_from_now(saved):
    day = xd.read(sample("sick.csv"))
    result = solve(day, from_plan=saved(day, teams=(2, 0)), now="11:00", teams=(1, 0))
    assert (result.cost, result.changes) == (0, ())


def test_a_running_job_takes_a_team_even_if_its_own_has_gone(table):
    day = table(HEADER, "A,In,07:00,30,07:30,", "B,In,07:00,90,08:30,", "C,In,08:00,30,08:30,")
    earlier = xd.Schedule([420, 420, 480], [1, 2, 1], 2, 0)
    result = solve(day, from_plan=earlier, now="07:45", teams=(1, 0))
    assert rows_of(result, "team", "start") == {"A": (1, "07:00"), "B": (2, "07:00"), "C": (1, "08:30")}
    (fault,) = xd.check(result.instance, xd.Schedule([420, 420, 480], [1, 2, 1], 1, 0, now=465)).violations
    assert fault == "at 08:00 the inbound side runs 2 jobs, but has 1 team on duty"


def test_actual_times_count_only_with_now(caplog):
    day = xd.read(sample("actual-ignored.csv"))
    assert solve(day, teams=(1, 0)).cost == 0
    assert "only with --now" in caplog.text
    assert (day.arrived, day.started) == ((570, None), (None, None))
    assert rows_of(solve(day, teams=(1, 0), now="10:00"), "start") == {"A1": "10:00", "A2": "11:00"}


def test_a_truck_that_came_early_need_not_wait_for_its_booking(table):
    day = table(f"{HEADER},Gate in", "A,In,10:00,30,09:00,,08:10", breaks=["08:30-08:45"])
    assert rows_of(solve(day, teams=(1, 0), now="08:15"), "start") == {"A": "08:45"}


def test_an_overdue_truck_is_listed_and_has_not_begun(table, caplog):
    earlier = solve(table(HEADER, "A,In,07:00,30,07:30,", "B,In,08:00,30,08:30,"), teams=(1, 0))
    day = table(f"{HEADER},Llegada real", "A,In,07:00,30,07:30,,07:00", "B,In,08:00,30,08:30,,")
    assert rows_of(solve(day, from_plan=earlier, now="09:00"), "start") == {"A": "07:00", "B": "09:00"}
    assert re.search(r"Overdue.*: B \(booked 08:00\)", caplog.text)


@pytest.mark.parametrize(
    ("before", "after", "now", "hired"),
    [("past-hire-0", "past-hire", "09:30", 1), ("past-hire", "past-hire-2", "14:30", 3)],
)
def test_a_shift_that_has_begun_keeps_its_counts(before, after, now, hired, saved):
    plan = saved(xd.read(sample(f"{before}.csv"), shifts=TWO_SHIFTS))
    result = solve(xd.read(sample(f"{after}.csv")), from_plan=plan, now=now)
    assert (result.schedule.shifts, result.status) == (((hired, 0), (1, 0)), "optimal")


@pytest.mark.parametrize(("first_duration", "teams"), [(30, 1), (40, 1), (41, 2)])
def test_a_job_that_ends_now_hands_its_team_on(first_duration, teams):
    first = {
        "id": "A",
        "duration": first_duration,
        "due": max(40, first_duration),
        "started": 0,
        "status": "in progress",
    }
    day = xd.Instance([first, {"id": "B", "duration": 30, "due": 70, "started": 40}])
    result = solve(day, now=40)
    assert (result.cost, result.lower_bound) == (1000 * teams, 1000 * teams)


def test_without_a_plan_a_past_shift_had_the_teams_that_its_work_shows(table):
    rows = "A,In,07:00,40,07:40,,07:00", "B,In,07:00,40,07:40,,07:00", "C,In,16:00,40,16:40,,"
    result = solve(table(f"{HEADER},Actual start", *rows, shifts=TWO_SHIFTS), now="15:00")
    assert (result.schedule.shifts, result.cost) == (((2, 0), (1, 0)), 3000)


def test_a_last_shift_that_has_begun_gains_a_team_for_a_new_side(table, caplog):
    earlier = solve(table(HEADER, "A,In,07:00,40,07:40,", shifts=["06:00-14:00"]))
    result = solve(table(HEADER, "A,In,07:00,40,07:40,", "R,Out,,30,12:00,A"), from_plan=earlier, now="09:00")
    assert result.schedule.shifts == ((1, 1),)
    assert "gains one" in caplog.text


def test_a_running_job_does_not_end_before_now():
    day = xd.read(sample("in-progress-ends-before-now.json"))
    found = xd.simulate(day, solve(day), now=99)
    assert (found.late_jobs, found.costs.min()) == (1, 9)
    assert np.mean(found.costs == 9) < 0.1  # its end is drawn among the later ones, and not cut off at now


FINISHED_DAY = (
    f"{HEADER},Status,Check-in,Inicio de descarga,Finished",
    "A,In,07:00,40,07:40,,Terminado,07:10,07:15,08:20",
    "B,In,08:00,40,09:00,,Completed,08:30,08:35,09:05",
    "R,Out,,30,10:00,A B,Departed,,09:20,09:45",
)


@pytest.mark.parametrize(
    ("now", "expected"),
    [
        ("07:05", {"A": ("07:05", "07:45", "planned"), "B": ("08:20", "09:00", "planned")}),
        ("07:15", {"A": ("07:15", "07:55", "running"), "B": ("08:20", "09:00", "planned")}),
        ("08:10", {"A": ("07:15", "08:10", "running"), "B": ("08:20", "09:00", "planned")}),
        ("08:33", {"A": ("07:15", "08:20", "done"), "B": ("08:33", "09:13", "planned")}),
        ("23:00", {"A": ("07:15", "08:20", "done"), "B": ("08:35", "09:05", "done")}),
    ],
)
@pytest.mark.parametrize("method", ["auto", "rg", "rgts", "exact"])
def test_a_finished_day_is_replayed_from_any_hour(now, expected, method, table):
    result = solve(table(*FINISHED_DAY), teams=(1, 1), now=now, method=method)
    assert expected.items() <= rows_of(result, "start", "end", "progress").items()


def test_a_re_plan_reads_back_and_checks_at_its_real_ends(table, saved):
    day = table(*FINISHED_DAY).replace(inbound_teams=1, outbound_teams=1)
    schedule = xd.read_plan(saved(day, now="09:30"), day)
    assert (schedule.now, xd.check(day, schedule).cost) == (570, 4000 + 500 + 10)
    assert xd.simulate(day, schedule).costs.min() >= 4500


def test_check_holds_only_the_future_to_the_rules(table):
    day = table(HEADER, "A,In,07:00,40,07:40,", "B,In,07:00,40,09:00,", "R,Out,,30,10:00,A B", breaks=["06:00-06:30"])
    day = day.replace(inbound_teams=1, outbound_teams=1)
    start = [370, 380, 390]
    team = [5, 5, 1]
    assert xd.check(day, xd.Schedule(start, team, 1, 1, now=391))
    assert "before the cargo" in xd.check(day, xd.Schedule(start, team, 1, 1, now=390)).violations[0]


def test_check_holds_a_plan_to_the_records(table):
    day = table(*FINISHED_DAY).replace(inbound_teams=1, outbound_teams=1)
    (fault,) = xd.check(day, xd.Schedule([420, 515, 560], [1, 1, 1], 1, 1, now=600)).violations
    assert fault == "inbound job 'A' starts at 07:00, but it really started at 07:15"


def test_where_starts_are_recorded_the_plan_has_no_say(table):
    earlier = solve(table(HEADER, "A,In,07:00,30,07:30,", "B,In,08:00,30,08:30,"), teams=(1, 0))
    day = table(f"{HEADER},Actual start", "A,In,07:00,30,07:30,,", "B,In,08:00,30,08:30,,08:02")
    assert rows_of(solve(day, from_plan=earlier, now="09:00"), "start") == {"A": "09:00", "B": "08:02"}


@pytest.mark.parametrize(("now", "start"), [("07:20", "07:20"), ("12:00", "07:00")])
def test_an_empty_column_is_believed_only_in_the_first_hours(now, start, table):
    day = table(f"{HEADER},Actual start", "A,In,07:00,30,07:30,,")
    assert rows_of(solve(day, from_plan=solve(day, teams=(1, 0)), now=now), "start") == {"A": start}


def test_a_team_takes_its_next_truck_while_a_late_one_is_away(table):
    earlier = solve(table(HEADER, "A,In,07:00,40,07:40,", "B,In,07:40,40,08:20,"), teams=(1, 0))
    day = table(HEADER, "A,In,08:00,40,07:40,", "B,In,07:40,40,08:20,")
    assert rows_of(solve(day, from_plan=earlier, now="12:00"), "start") == {"A": "08:20", "B": "07:40"}


def test_a_status_alone_says_that_work_began_as_early_as_it_could(table, caplog):
    rows = "A,In,07:00,40,07:40,,Done", "B,In,07:00,40,08:20,,Unloading complete", "R,Out,,30,08:50,A B,Cargando"
    day = table(f"{HEADER},Status", *rows, "C,In,07:00,30,11:00,,Not completed")
    result = solve(day, teams=(1, 1), now="10:00")
    assert rows_of(result, "start", "end") == {
        "A": ("07:00", "07:40"),
        "B": ("07:40", "08:20"),
        "R": ("08:20", "10:00"),
        "C": ("10:30", "11:00"),
    }
    assert re.search("as early as they could: A .*B .*R ", caplog.text)


def test_a_truck_that_is_done_sooner_than_planned_frees_its_team(table):
    earlier = xd.Schedule([420, 480], [1, 1], 1, 0)
    day = table(f"{HEADER},Status", "A,In,07:00,60,08:00,,Done", "B,In,07:00,30,08:00,,")
    result = solve(day, from_plan=earlier, teams=(1, 0), now="07:30")
    assert rows_of(result, "start", "end") == {"A": ("07:00", "07:30"), "B": ("07:30", "08:00")}


def test_work_that_overlapped_in_the_last_re_plan_does_not_move(table, saved):
    earlier = solve(table(HEADER, "A,In,07:10,40,07:50,"), teams=(1, 0))
    day = table(f"{HEADER},Status", "A,In,07:10,40,07:50,,", "N,In,07:00,40,07:40,,Done")
    result = solve(day, from_plan=saved(day, from_plan=earlier, now="09:00"), now="10:00")
    assert rows_of(result, "start") == {"N": "07:00", "A": "07:10"}


def test_two_running_trucks_do_not_share_a_team(table):
    day = table(f"{HEADER},Actual start", "A,In,07:00,60,08:00,,07:00", "B,In,07:00,60,09:00,,07:10")
    result = solve(day, from_plan=xd.Schedule([420, 480], [1, 1], 2, 0), teams=(2, 0), now="07:20")
    assert rows_of(result, "team") == {"A": 1, "B": 2}


@pytest.mark.parametrize(
    ("headings", "cells", "times"),
    [
        ("Actual arrival,Actual start,Actual end", "23:55,00:05,00:50", (-5, 5, 50)),
        ("Arrival (actual),Started,Gate out", "00:20:40,00:30,", (21, 30, None)),
        ("ATA,Inicio de descarga,Inicio de carga,Fin de carga", "n/a,,00:30,01:30", (None, 30, 90)),
        ("Actual arrival date,Actual arrival time", "2027-03-10,09:00", (2 * 1440 + 540, None, None)),
        ("Actual arrival date", "3/9/2027 1:00 AM", (1440 + 60, None, None)),
    ],
)
def test_actual_times_are_read_and_leave_the_booked_day_alone(headings, cells, times, table):
    day = table(f"Date,{HEADER},{headings}", f"2027-03-08,A,In,00:10,40,01:00,,{cells}")
    assert (*day.arrived, *day.started, *day.ended) == times
    assert (day.origin, day.release.tolist()) == ("2027-03-08T00:00:00", [10])


def test_a_check_in_is_the_booked_arrival_only_where_there_is_no_other(table):
    assert table("Truck,Side,Check-in,Duration,Due", "A,In,07:10,30,09:00").release.tolist() == [430]
    assert table("Truck,Side,Slot,Check-in", "A,In,07:00-08:00,07:10").release.tolist() == [420]


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        (",07:30,07:10", "'Finished': the truck ended at 07:10, before it started at 07:30"),
        ("07:50,07:30,", "'Started'"),
    ],
)
def test_a_contradiction_names_its_row(cells, message, table):
    with pytest.raises(xd.InputError, match=f"day.csv, row 3, column {message}"):
        table(f"{HEADER},Arrived,Started,Finished", "A,In,07:00,40,08:00,,,,", f"B,In,07:00,40,08:00,,{cells}")


def test_an_actual_time_that_cannot_be_read_stops_only_a_live_day(table):
    day = table(f"{HEADER},Arrived,Finished", "A,In,07:00,40,08:00,,07:05,yes", "B,In,07:00,40,09:00,,soon,no")
    assert solve(day, teams=(1, 0)).cost == 0
    with pytest.raises(xd.InputError, match="row 3, column 'Arrived': 'soon' is not a time"):
        solve(day, now="08:00")


def test_records_are_the_same_from_python_frames_and_files(table, tmp_path):
    rows = [
        {"id": "A", "duration": 5, "due": 9, "started": 2, "ended": 8},
        {"id": "B", "duration": 5, "due": 20, "status": "done"},
    ]
    day = xd.Instance(rows, inbound_teams=1)
    columns = {"id": ["A", "B"], "duration": [5, 5], "due": [9, 20], "started": [2, None], "status": [None, "done"]}
    assert xd.Instance(columns | {"ended": np.array([8, np.nan])}, inbound_teams=1) == day
    assert xd.Instance(pandas.DataFrame(rows), inbound_teams=1) == day == day.replace(outbound=[])
    assert day.ended == (8, None) != day.replace(inbound=rows[::-1]).ended
    for instance in (day, table(*FINISHED_DAY)):
        xd.write(instance, tmp_path / "day.json")
        assert xd.read(tmp_path / "day.json") == instance
    with pytest.raises(xd.InputError, match="inbound job 'A': 'ended' is 1, before 'started' at 2"):
        xd.Instance([rows[0] | {"ended": 1}])
    with pytest.raises(xd.InputError, match="inbound job 'A': 'status' must be one of"):
        xd.Instance([rows[0] | {"status": "gone"}])


def test_an_arrival_counts_even_at_time_0():
    day = xd.Instance([{"id": "A", "release": 50, "duration": 5, "due": 5, "arrived": 0}], inbound_teams=1)
    assert solve(day, now=0).cost == 0


def test_teams_that_cannot_staff_a_new_side_are_named(table, caplog):
    earlier = solve(table(HEADER, "A,In,07:00,40,07:40,"), teams=(2, 0))
    result = solve(table(HEADER, "A,In,07:00,40,07:40,", "R,Out,,30,12:00,A"), from_plan=earlier, now="09:00")
    assert result.schedule.teams_chosen
    assert "no longer hold: --teams 2,0" in caplog.text


@pytest.mark.parametrize("formulation", ["disjunctive", "disjunctive-full"])
@pytest.mark.parametrize("teams", [(1, 1), "auto"])
def test_the_thesis_models_plan_around_running_work(formulation, teams, table):
    day = table(*FINISHED_DAY)
    options = {"teams": teams, "now": "08:45"}
    result = solve(day, method="exact", formulation=formulation, iterations=0, **options)
    assert (result.cost, result.status) == (solve(day, **options).cost, "optimal")


def test_a_time_of_day_is_on_its_own_trucks_day(table):
    days = "2027-03-08,A,In,06:00,40,07:00,,05:50", "2027-03-09,B,In,20:00,40,21:00,,21:30"
    assert table(f"Date,{HEADER},Arrived", *days).arrived == (350, 1440 + 1290)
    one_day = "A,In,06:00,40,07:00,,20:00", "B,In,20:00,40,21:00,,07:00"
    assert table(f"{HEADER},Arrived", *one_day, day_start="00:00").arrived == (1200, 420)


def test_a_column_of_words_is_not_passed_over(table):
    with pytest.raises(xd.InputError, match=r"row 2, column 'Started': 'soon' is not a time.*--column actual_start="):
        solve(table(f"{HEADER},Started", "A,In,07:00,40,08:00,,soon"), now="08:00")
