"""Due windows, last calls and miss costs in a table."""

import pytest
from support.engine import solve
from support.files import sample

import xdock_fast as xd

HEADER = "Truck,Direction,Arrival,Duration,Due,Due from,Last call,Miss cost"


def test_an_end_within_a_window_costs_nothing():
    assert solve(xd.read(sample("due-window.csv")), teams=(1, 0)).cost == 0


def test_a_miss_cost_holds_a_truck_to_its_last_call():
    result = solve(xd.read(sample("hard-cutoff.csv"), miss_cost=10_000), teams=(0, 1))
    assert (result.cost, result.schedule.start.tolist()) == (6000, [480, 540])


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ("06:00,30,08:00-10:00,,,", (480, 600, None)),
        ("06:00,30,10:00,08:00,10:15,", (480, 600, 615)),
        ("06:00,30,08:00-10:00,09:00,,", (540, 600, None)),
        ("21:00,30,23:00-01:00,,01:30,", (1380, 1500, 1530)),
        ("21:00,30,01:00,23:00,00:30,", (1380, 1500, 1470)),
        ("2027-03-08 21:00,30,2027-03-08 23:00 to 01:00,,2027-03-09 02:00,", (1380, 1500, 1560)),
        ("5,30,90,60,80,", (60, 90, 80)),
    ],
)
def test_the_times_of_a_window(table, cells, expected):
    day = table(HEADER, f"A,in,{cells}")
    assert (day.due_from[0], day.due[0], day.last_call[0]) == expected


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        ("10:00-08:00,,,", "'Due': the window '10:00-08:00' ends before it begins"),
        ("08:00,09:00,,", "'Due from': the window ends before it begins"),
        ("08:00,soon,,", "'Due from': 'soon' is not read as a time"),
        ("08:00,,09:00,-5", "'Miss cost': a cost must be"),
        ("08:00,,09:00,2.5", "'Miss cost': a cost must be a whole number, and"),
    ],
)
def test_a_bad_cell_names_its_row(table, cells, cause):
    with pytest.raises(xd.InputError, match=f"day.csv, row 3, column {cause}"):
        table(HEADER, "A,in,06:00,30,08:00,,,", f"B,in,06:00,30,{cells}")


def test_a_truck_has_its_own_miss_cost_or_the_days(table):
    day = table(HEADER, "A,in,06:00,30,08:00,,09:00,$700", "B,in,06:00,30,08:00,,09:00,", miss_cost=20)
    assert day.miss_costs.tolist() == [700, 20]


def test_a_last_call_that_stands_in_for_the_due_time_is_still_one(table):
    day = table("Truck,Direction,Arrival,Duration,Hard deadline", "A,out,06:00,30,08:00")
    assert (day.due[0], day.last_call[0]) == (480, 480)
