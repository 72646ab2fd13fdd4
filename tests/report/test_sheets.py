"""The sheets for the floor."""

import itertools
import re

import numpy as np
import pytest
from hypothesis import given
from support.days import SIDES, seeds, shift_day
from support.engine import solve
from support.files import sample
from support.processes import xdock
from support.references import is_on_duty

import xdock_fast as xd
from xdock_fast._report.rota import turns_by_team
from xdock_fast._report.sheets import sheets_of


@given(seeds)
def test_every_minute_of_work_has_one_team_that_is_on_duty(seed):
    result = solve(shift_day(seed, 12, chosen=seed % 2), iterations=1)
    day = result.instance
    worked = np.zeros(len(day), int)
    for index, side in enumerate(SIDES):
        for team, turns in turns_by_team(result, side).items():
            assert 1 <= team.number <= result.schedule.shifts[team.shift][index]
            assert all(first.end <= second.start for first, second in itertools.pairwise(turns))
            for turn in turns:
                assert all(is_on_duty(day, day.shifts[team.shift], time) for time in range(turn.start, turn.end))
                worked[turn.job] += turn.end - turn.start
    assert worked.tolist() == day.duration.tolist()


def test_a_job_that_runs_past_its_shift_is_on_both_teams_sheets():
    result = solve(xd.read(sample("shading.csv"), shifts=["06:00-14:00,2,0", "14:00-22:00,1,0,break=18:00-18:30"]))
    _, second, evening = sheets_of(result)
    assert (second.title, second.shift) == ("Inbound team 2", "Shift 1: 06:00 to 14:00")
    assert second.rows == [["B", "13:20", "14:10", "14:10", "arrival 13:20", "hand over at 14:00"]]
    assert [(row[0], row[-1]) for row in evening.rows] == [("B", "take over at 14:00"), ("C", ""), ("D", "")]
    assert evening.hours == "Work from 14:00 to 20:40; break 18:00 to 18:30"


def test_a_sheet_says_what_a_truck_waits_for_and_has_the_columns_that_fit(table):
    remarks = ",".join(f"Remark {number}" for number in range(6))
    long = ",".join(["x" * 30] * 6)
    header = f"Truck,Direction,Arrival,Duration,Due,Sources,Door,Last call,{remarks}"
    day = table(header, f"A,in,06:00,30,06:30,,D1,,{long}", f"X,out,,30,07:00-07:10,A,D2,07:15,{long}", transfer_time=5)
    _, loading = sheets_of(solve(day, teams=(1, 1)))
    assert loading.headings[:7] == ["Truck", "Start", "End", "Due", "Last call", "Waits for", "Door"]
    assert loading.rows[0][:7] == ["X", "06:35", "07:05", "07:00-07:10", "07:15", "A, ready at 06:35", "D2"]
    assert loading.left_out and loading.headings[7:] + loading.left_out == remarks.split(",")


def test_a_re_plan_has_only_what_is_left():
    result = xd.solve(xd.read(sample("absent.csv")), teams=(1, 0), now="10:00", overdue_wait=60)
    (sheet,) = sheets_of(result)
    assert [(row[0], row[-1]) for row in sheet.rows] == [("HERE", ""), ("ABSENT", "arrival 11:00")]


def test_the_command_writes_them_with_all_text_as_text(tmp_path):
    (tmp_path / "day.csv").write_text("Truck,Direction,Arrival,Duration,Due,<i>\n<script>,in,06:00,30,07:00,<u>")
    assert "wrote s.html" in xdock("solve", "day.csv", "--teams", "2,0", "--sheets", "s.html", cwd=tmp_path).stdout
    page = (tmp_path / "s.html").read_text()
    assert "&lt;script&gt;" in page and not re.search("<(script|i|u)>", page)


def test_a_wrong_path_is_refused(tmp_path):
    with pytest.raises(xd.InputError, match=r"written as \.html"):
        xd.write_sheets(xd.solve(xd.Instance()), tmp_path / "sheets.pdf")
