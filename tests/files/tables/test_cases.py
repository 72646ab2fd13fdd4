"""Small files that were once misread or refused, each with its right result."""

import re
from datetime import datetime, time, timedelta

import openpyxl
import pytest
from support.files import sample
from support.processes import xdock

import xdock_fast as xd

MADRID = {"timezone": "Europe/Madrid"}


def solved(name, teams=(1, 1), **reading):
    return xd.solve(xd.read(sample(name), **reading), teams=teams, iterations=20, threads=1)


@pytest.mark.parametrize(
    ("name", "options", "cost", "notice"),
    [
        ("closed-early.csv", {"breaks": ["22:00-06:00"]}, 3000, ""),
        ("outbound-only.csv", {"teams": (1, 2), "breaks": ["00:00-14:00,2"]}, 6000, ""),
        ("late-shift.csv", {"teams": (2, 1), "breaks": ["00:00-14:00,2"]}, 6000, ""),
        ("two-days.csv", {"breaks": ["12:00-12:30"]}, 18000, ""),
        ("three.csv", {"breaks": ["1200-1230"]}, 0, "read as 20:00 to 20:30; plain numbers.*touches no work"),
        ("three.csv", {"breaks": ["12-13"]}, 0, "read as 00:12 to 00:13"),
        ("three.csv", {"breaks": ["12:30-1:00"]}, 63015, "12:30 to 01:00; it lasts 12.5 hours"),
        ("three.csv", {"breaks": ["1200-1230"], "numbers": "hhmm"}, 4500, ""),
        ("clock-change.csv", {"breaks": ["2026-03-29 12:00-2026-03-29 12:30"], **MADRID}, 30, ""),
        ("clock-change.csv", {"breaks": ["12:00-12:30"], **MADRID}, 30, ""),
        ("two-headings.xlsx", {"columns": {"arrival": "Gate time"}}, 3000, ""),
        ("zone-numbers.csv", {}, 0, "taken for a place"),
        ("date-rollover.csv", {}, 0, "long before its cargo arrives"),
        ("two-waves.csv", {}, 0, ""),
        ("plus-zero.csv", {}, 78015, "due before the truck arrives: K2"),
        ("status-words.csv", {}, 18000, "planned: 'Rescheduled', 'Postponed'.*K2, K4, K5"),
        ("status-keep.csv", {}, 0, "Avoid door 3"),
        ("struck-out.xlsx", {}, 18000, "hidden.*K2.*struck out.*K3"),
        ("same-truck.csv", {}, 0, "both sides.*sources column.*T1"),
        ("arrival-window.csv", MADRID, 0, "is a window, so its start is taken"),
        ("year-first.csv", {}, 0, "year first"),
        ("two-line-cell.csv", {}, 0, ""),
        ("sheet-names.xlsx", {}, 0, ""),
        ("part-minutes.csv", {}, 0, "rounded up"),
        ("empty-id.csv", {}, 0, ""),
        ("cost-thousands.csv", {}, 15000, ""),
        ("far-column.xlsx", {}, 0, ""),
        ("merged-cells.xlsx", {"teams": (1, 2)}, 5020, "left out 2 cancelled.*A2, A3"),
        ("merged-date.xlsx", {}, 0, ""),
        ("strict.xlsx", {}, 0, ""),
        ("arrival-hour.csv", {}, 3000, ""),
        ("no-due.csv", {"due_after": 60}, 15, ""),
        ("same-route.csv", {}, 0, ""),
        ("slots.csv", {}, 0, "stands in for the duration"),
        ("one-side.csv", {"side": "outbound"}, 0, ""),
        ("routes.csv", {"link_by": "Destination"}, 9000, ""),
        ("two-sites.csv", {"where": {"Site": "East"}}, 0, ""),
        ("two-sites.csv", {"where": {"site": ["east", "West"]}}, 6000, ""),
    ],
)
def test_the_right_cost(name, options, cost, notice, caplog):
    assert solved(name, **options).cost == cost
    assert re.search(notice, caplog.text, re.DOTALL)


@pytest.mark.parametrize(
    ("name", "field", "values"),
    [
        ("resaved-duration.csv", "duration", [45, 75]),
        ("slots.csv", "duration", [45, 60]),
        ("slots.csv", "release", [480, 600]),
        ("status-keep.csv", "release", [480, 540, 600, 660]),
        ("sheet-names.xlsx", "due", [600, 660]),
        ("arrival-window.csv", "release", [480, 540]),
        ("year-first.csv", "due", [1500]),
        ("merged-date.xlsx", "due", [480, 600, 1920, 2040]),
        ("strict.xlsx", "release", [420]),
        ("same-route.csv", "link_source", [0, 1]),
        ("date-rollover.csv", "due", [1410, 1470, 1560]),
    ],
)
def test_the_right_values(name, field, values):
    assert getattr(xd.read(sample(name)), field).tolist() == values


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("typed-number.xlsx", {}, "row 3, column 'Due'.*plain number 11"),
        ("typed-duration.xlsx", {}, "row 3, column 'Duration'.*plain number 45"),
        ("open-quote.csv", {}, "quotation mark"),
        ("no-due.csv", {}, "--due-after MINUTES"),
        ("three.csv", {"breaks": ["12:00-12:30,days=Mon"]}, "days= needs a table with dates"),
        ("two-days.csv", {"shifts": ["06:00-14:00,days=Mon-Frx"]}, "'Frx' is not a weekday"),
        (
            "two-days.csv",
            {"shifts": ["06:00-14:00,break=13:50-14:10"]},
            "its break 13:50-14:10 is not within the shift",
        ),
        ("night.csv", {"shifts": ["06:00-14:00,1,0"]}, r"\(2027-03-09 06:00 to 2027-03-09 14:00\) ends last"),
        ("one-side.csv", {}, "--side inbound"),
        ("three.csv", {"columns": {"duration": ""}}, "--duration MINUTES or --minutes-per"),
        ("two-sites.csv", {"where": {"Site": "North"}}, "no row matches.*'East', 'West'"),
        ("two-sites.csv", {"link_by": "Route"}, "--link-by Route: there is no such heading"),
        ("three.csv", {"breaks": ["0900-0930"]}, "write 09:00"),
        ("three.csv", {"breaks": ["00:00-23:30"]}, "'M1' fits between its teams' daily breaks on no day"),
    ],
)
def test_a_refusal_names_the_cause(name, options, message):
    with pytest.raises(xd.InputError, match=message):
        solved(name, **options)


def test_every_due_time_before_its_truck_or_cargo_is_told(caplog):
    xd.read(sample("twelve-hour.csv"))
    assert re.search("before the truck arrives: K2.*before its cargo arrives: M1", caplog.text, re.DOTALL)


def test_a_stay_of_days_among_stays_of_hours_is_told(table, caplog):
    rows = (f"{name},in,2026-03-17 08:00,5,2026-03-{day} 10:00" for name, day in zip("ABC", (17, 17, 19), strict=True))
    table("id,side,arrival,duration,due", *rows)
    assert re.search(r"a stay of days.*: C \(", caplog.text)


def test_now_is_read_like_a_cell():
    day = xd.read(sample("three-late.csv"))
    with pytest.raises(xd.InputError, match="write 09:30"):
        xd.solve(day, from_plan=sample("three-plan.csv"), now="0930")
    earlier = solved("clock-change.csv", **MADRID)
    assert xd.solve(earlier.instance, from_plan=earlier, now="2026-03-29 11:00", iterations=0).now == 1440 + 600


@pytest.mark.parametrize("now", [datetime(1900, 1, 1, 9), datetime(2026, 3, 17, 9), time(9)])
def test_now_may_be_a_datetime_on_a_table_without_dates(now):
    earlier = solved("no-date.csv")
    assert xd.solve(earlier.instance, from_plan=earlier, now=now, iterations=0).now == 540


def test_a_daily_break_holds_on_whatever_day_a_plan_reaches():
    day = xd.read(sample("no-date.csv"), breaks=["12:00-12:30"])
    (fault,) = xd.check(day, xd.Schedule([480, 30 * 1440 + 720], [1, 1], 1, 0)).violations
    assert "break from 12:00+30" in fault


def test_durations_from_options(table):
    rows = ("id,side,due,duration,Pallets,Slot", "A,in,9:00,,20,", "B,in,9:00,7,20,", "C,in,,,,23:30 - 00:15")
    assert table(*rows, minutes_per={"Pallets": 1.5}).duration.tolist() == [30, 7, 45]
    assert table(*rows, minutes_per={"Pallets": 1.5}, duration=5).duration.tolist() == [35, 7, 5]


def test_link_by_takes_the_first_truck_that_can_be_caught_or_else_the_last(table):
    inbound = ("A,in,8:00,30,9:00,N;S", "B,in,9:45,30,11:00,n", "C,in,13:00,30,14:00,N")
    outbound = ("Y,out,,30,12:00,N", "X,out,,30,10:00,N", "Z,out,,30,10:00,S")
    day = table("id,side,arrival,duration,due,Route", *inbound, *outbound, link_by="Route")
    links = {day.ids[source] + day.ids[target] for source, target in zip(day.link_source, day.link_target, strict=True)}
    assert links == {"AX", "AZ", "BY", "CY"}


def test_offsets_west_of_utc_are_not_windows(table):
    day = table("id,side,arrival,duration,due", "A,in,2026-03-17 03:00-05:00,30,2026-03-17 12:00-05:00")
    assert (day.origin, day.due.tolist()) == ("2026-03-17T00:00:00-05:00", [720])


def test_ordinal_dates(table):
    assert table("id,side,duration,due", 'A,in,5,"Mar 17th, 2026 08:00"').origin == "2026-03-17T00:00:00"


def test_excels_escapes_and_the_1904_calendar(tmp_path):
    workbook = openpyxl.Workbook()
    workbook.epoch = datetime(1904, 1, 1)
    for row in (["id", "side", "duration", "due", "sources"], ["A", "in", 5, time(23)], ["B", "in", 5, time(23)]):
        workbook.active.append(row)
    workbook.active.append(["C", "out", 5, timedelta(hours=25), "A_x000D_\nB"])
    workbook.active["D4"].number_format = "h:mm"
    workbook.save(tmp_path / "day.xlsx")
    day = xd.read(tmp_path / "day.xlsx")
    assert (day.due.tolist(), day.link_source.tolist()) == ([1380, 1380, 1500], [0, 1])


def test_too_many_rows_are_refused_before_they_are_read(table, monkeypatch):
    monkeypatch.setattr("xdock_fast._files.tables.trucks.sheet_roles.MAX_JOBS", 200)
    rows = ["id,side,duration,due", *(f"T{number},in,5,never" for number in range(201))]
    with pytest.raises(xd.InputError, match="201 rows are past the limit"):
        table(*rows)


def test_a_cell_may_be_very_long(table):
    assert len(table("id,side,duration,due,notes", "A,in,5,9:00," + "x" * 200_000)) == 1


def test_the_summary_and_the_report_start_with_the_day_as_read(tmp_path):
    arguments = ("--teams", "1,1", "--break", "7:00-7:30", "--report", tmp_path / "day.html")
    summary = xdock("solve", sample("last-call.csv"), *arguments).stdout
    page = (tmp_path / "day.html").read_text()
    for text in ("span 09:00 to 10:00; 0 links", "every day: 07:00-07:30", "due from", "missed: M1 (ends 10:30"):
        assert text in summary
        assert text in page


def links_of(day):
    return {(day.ids[source], day.ids[target]) for source, target in zip(day.link_source, day.link_target, strict=True)}


ROUTES = (
    "Truck,Side,ETA,Duration,Due,Sources,Status",
    "North,In,2027-03-08 23:00,40,2027-03-08 23:50,,",
    "North,In,2027-03-09 23:00,40,2027-03-09 23:50,,",
    "North,In,2027-03-10 23:00,40,2027-03-10 23:50,,Cancelled",
    *(f"City,Out,,30,2027-03-{date} 02:00,North," for date in ("09", "10", "11")),
)


def test_a_night_route_takes_the_run_that_it_can_catch_unless_that_is_cancelled(table):
    assert links_of(table(*ROUTES)) == {
        ("North (2027-03-08)", "City (2027-03-09)"),
        ("North (2027-03-09)", "City (2027-03-10)"),
    }
    with pytest.raises(xd.InputError, match=r"row 8.*duplicate id 'North': it is also in row 2, on the same date"):
        table(*ROUTES, ROUTES[1].replace("23:00", "22:00"))


@pytest.mark.parametrize(("lines", "dates"), [("North,City", ["08", "09"]), ("North,City,2027-03-09", ["09"])])
def test_a_table_of_links_goes_by_date(lines, dates, tmp_path):
    (tmp_path / "links.csv").write_text(f"Inbound,Outbound,Date\n{lines}")
    day = xd.read(sample("same-route.csv"), columns={"sources": ""}, links=tmp_path / "links.csv")
    assert links_of(day) == {(f"North (2027-03-{date})", f"City (2027-03-{date})") for date in dates}


@pytest.mark.parametrize("date", ["2027-03-08", "2027-03-09"])
def test_a_route_keeps_its_place_as_other_dates_come_and_go(date, tmp_path):
    both = xd.read(sample("same-route.csv"))
    one = xd.read(sample("same-route.csv"), where={"Date": date})
    assert one.ids == ("North", "City")
    for before, after in ((both, one), (one, both)):
        xd.write(xd.solve(before, teams=(1, 1)), tmp_path / "plan.csv")
        changes = xd.solve(after, from_plan=tmp_path / "plan.csv").changes
        assert [date in change.id for change in changes] == [False, False]


@pytest.mark.parametrize("wanted", ["2027-03-08", "8 Mar 2027", datetime(2027, 3, 8), datetime(2027, 3, 8).date()])
def test_a_date_matches_that_days_cells(wanted, table):
    assert xd.read(sample("where-date.xlsx"), where={"Date": wanted}).ids == ("A1",)
    rows = "A,In,5,3/8/2027 9:00 AM", "B,In,5,8/3/2027 9:00 AM", "C,In,5,3/13/2027 9:00 AM"
    assert table("id,side,duration,due", *rows, where={"due": wanted}).ids == ("A",)


def test_due_after_fills_only_the_gaps(table):
    rows = "id,side,arrival,duration,due", "A,in,23:30,5,", "B,in,23:00,5,23:10"
    assert table(*rows, due_after=45).due.tolist() == [1455, 1390]
    with pytest.raises(xd.InputError, match=r"row 4, column 'due'.*--due-after"):
        table(*rows, "C,out,,5,", due_after=45)


def test_merged_headings_and_a_truck_of_several_lines(tmp_path):
    workbook = openpyxl.Workbook()
    rows = [["id", "side", "duration", "due", "sources"], [None, None, "min"], ["A", "in", 5, 50], ["B", None, 5, 60]]
    for row in [*rows, ["R", "out", 5, 90, "A"], [None, None, None, None, "B"]]:
        workbook.active.append(row)
    for cells in ("A1:A2", "B1:B2", "D1:D2", "B3:B4", "A5:A6", "B5:B6", "C5:C6", "D5:D6"):
        workbook.active.merge_cells(cells)
    workbook.save(tmp_path / "day.xlsx")
    assert links_of(xd.read(tmp_path / "day.xlsx")) == {("A", "R"), ("B", "R")}
