"""Nothing in a table is passed over in silence, and whatever is not understood has a cure that can be pasted."""

import csv
import json
import random
import re
import zipfile
from datetime import datetime, time

import openpyxl
import pytest
from hypothesis import given
from support.days import seeds
from support.files import sample
from support.processes import pasted, xdock

import xdock_fast as xd

HEAD = "id,side,arrival,duration,due"


def solved(name, options=""):
    words = [sample(word) if re.search(r"\.(csv|xlsx|toml)$", word) else word for word in (name, *options.split())]
    return xdock("solve", *words, "--iterations", 30, "--threads", 1)


def cost_of(run):
    assert run.returncode == 0, run.stderr
    return int(re.search(r"^cost (\d+)", run.stdout, re.MULTILINE)[1])


@pytest.mark.parametrize(
    ("name", "options", "cost", "told"),
    [
        ("rate-per-hour.csv", "", 1120, ""),
        ("cancelled-stamp.csv", "", 1000, "left out 1 cancelled"),
        ("cancelled-stamp.csv", "--column cancelled=cancelled_at", 1000, ""),
        ("load-type.csv", "--side inbound", 1000, "'Load Type' holds no directions.*2 inbound and 0 outbound"),
        ("load-type.csv", "", 1000, "taken for outbound, by a word that may only name the freight: 'Floor load'"),
        ("hhmm-decimal.csv", "--numbers hhmm", 1000, "span 08:30 to 10:15"),
        ("done-after-now.csv", "--teams 1,1 --now 09:10", 11070, r"Done by their status, but .*after now.*: I1 \("),
        ("what-if.csv", "--settings what-if.toml --teams 1,2", 0, "what-if.toml: the key shift is passed over"),
        ("door.csv", "", 2000, "at one door at once: Heron and Ibis at 'Cold 1'"),
        ("left-short.csv", "--teams 1,1 --now 10:00", 16005, r"before their freight.*: O1 \(without LATE\)"),
        ("pause-at-break.csv", "--break 10:00-10:15 --break 12:00-12:30", 23500, "not pause.*Loose1.*first fits 12:30"),
        ("pause-at-break.csv", "--shift 06:00-11:00,1,0 --shift 13:00-20:00,1,0", 25500, "not pause.*first fits 13:00"),
        (
            "spanish-statuses.csv",
            "--now 08:50 --value status:hecho=done",
            1000,
            "status: 'Hecho' as done, 'Confirmado' as",
        ),
        (
            "duration-by-type.csv",
            "--column duration=Goods --value duration:Steel=45 --value duration:Parcel=15",
            1000,
            "",
        ),
        ("row-per-order.csv", "--minutes-per Pallets=2 --link-by PO", 2000, "'101' has several rows.*2 links"),
        ("blank-eta.csv", "--teams 1,1", 18080, "where that is empty from 'Appointment time'"),
        ("two-clocks.csv", "--teams 1,1 --now 09:00", 75, "'08:05' is a few minutes before the truck came"),
        ("iso-duration.csv", "", 1000, "span 08:00 to 08:30"),
        ("window-as-offset.csv", "--side outbound", 1000, "span 14:20 to 17:00"),
    ],
)
def test_the_right_result_and_what_is_told(name, options, cost, told):
    run = solved(name, options)
    assert cost_of(run) == cost
    assert re.search(told, run.stderr + run.stdout, re.DOTALL)


@pytest.mark.parametrize(
    ("name", "options", "cure", "cost"),
    [
        ("unread-status.csv", "", ["--column", "status=Appt Status"], 1000),
        ("outbound-arrival.csv", "--side outbound", ["--column", "arrival=scheduledArrivalTime"], 2000),
        ("checkin-as-booking.csv", "", ["--column", "arrival=ETA Planejado"], 2000),
        (
            "direction-words.csv",
            "",
            ["--value", "direction:Delivery=inbound", "--value", "direction:Pickup=outbound"],
            2000,
        ),
        ("rescheduled.csv", "", ["--value", "status:Rescheduled=cancelled"], 1000),
        ("manifest-trucks.csv", "--links manifest-stock.csv", ["--value", "inbound:STOCK="], 2000),
        ("manifest-trucks.csv", "--links manifest.csv", ["--column", "inbound=Inbound Appt #"], 2000),
    ],
)
def test_the_message_ends_with_its_cure(name, options, cure, cost):
    assert cure in map(pasted, solved(name, options).stderr.splitlines())
    words = [sample(word) if word.endswith(".csv") else word for word in options.split()]
    assert cost_of(xdock("solve", sample(name), *words, *cure)) == cost


@pytest.mark.parametrize(
    ("heading", "cure"),
    [("Pallet count", "--minutes-per"), ("No. of pallets", "--minutes-per"), ("Minutes for the pallets", "--column")],
)
def test_a_quantity_is_not_offered_as_the_duration(heading, cure, tmp_path):
    (tmp_path / "day.csv").write_text(f"id,side,due,{heading}\nA,in,9:00,26")
    assert pasted(xdock("solve", tmp_path / "day.csv").stderr)[0] == cure


@pytest.mark.parametrize(("options", "is_told"), [({}, True), ({"link_by": "Lane"}, False)])
def test_a_cancelled_truck_with_a_lane_is_not_said_to_have_had_no_links(options, is_told, table, caplog):
    table(f"{HEAD},Lane,Status", "A,in,8:00,5,9:00,N,Cancelled", "B,in,8:00,5,9:00,N,", "C,out,,5,10:00,N,", **options)
    assert ("had no links" in caplog.text) == is_told


def test_a_manifest_is_split_on_its_commas():
    error = solved("manifest-trucks.csv", "--links manifest.csv").stderr
    assert "'SSCC', 'PO', 'Inbound Appt #', 'Outbound Load #', 'Ship-To', 'Temp', 'Weight (lb)'" in error


def nonsense(draw):
    """A word that no vocabulary has, at times with what a shell or an option could trip over."""
    word = "zq" + "".join(draw.choices("bcdfgjklmnprstvw", k=5))
    return draw.choice(["{}", "{}", "{} x", "{}: b", "{}'s $1", '{} "#"', "{} ñ=2"]).format(word)


def clean_rows(draw):
    rows = []
    for number in range(draw.randint(3, 12)):
        arrival = 360 + 15 * number + draw.randint(0, 9)
        rows.append([f"T{number}", "in", arrival, 15 * draw.randint(1, 6), arrival + 100, "", 1, "Confirmed"])
    trailers = [row[0] for row in rows]
    for number in range(draw.randint(3, 12)):
        sources = " ".join(draw.sample(trailers, draw.randint(1, 3)))
        rows.append([f"R{number}", "out", "", 15 * draw.randint(1, 6), 700 + 20 * number, sources, 2, "Confirmed"])
    rows.append(["X", "in", 400, 30, 500, "", 3, "Cancelled"])
    draw.shuffle(rows)
    headings = "id", "direction", "arrival", "duration", "due", "sources", "late cost", "status"
    columns = dict(zip(headings, map(list, zip(*rows, strict=True)), strict=True))
    for field in ("arrival", "due"):
        columns[field] = [cell and f"{cell // 60:02d}:{cell % 60:02d}" for cell in columns[field]]
    return columns


def disguised(columns, draw):
    """A renamed status is known only by its words, so one of the two stays."""
    columns = dict(columns)
    names = {field: nonsense(draw) if draw.random() < 0.4 else field for field in columns}
    names["late cost"] = draw.choice(["late cost", f"{nonsense(draw)} late cost"])
    words = {word: nonsense(draw) for word in ("in", "out") if draw.random() < 0.4}
    if names["status"] == "status" and draw.random() < 0.5:
        words["Cancelled"] = nonsense(draw)
    for field in ("direction", "status"):
        columns[field] = [words.get(cell, cell) for cell in columns[field]]
    unit, minutes = draw.choice([("", 1), (" (min)", 1), (" (h)", 60), (" [seconds]", 1 / 60), (" (15 min slots)", 15)])
    names["duration"] += unit
    columns["duration"] = [f"{cell / minutes:g}" for cell in columns["duration"]]
    unit, minutes = draw.choice(
        [("", 1), (" (per hour)", 60), (" ($/h)", 60), (" per 15 min", 15), (" (EUR/day)", 1440)]
    )
    names["late cost"] += unit
    columns["late cost"] = [cell * minutes for cell in columns["late cost"]]
    table = [[names[field], *cells] for field, cells in columns.items()]
    count = len(columns["id"])
    strays = [["Dry"] * count, [""] * count, [draw.choice(["", "", "call first", "fragile"]) for _ in range(count)]]
    table += [[nonsense(draw), *cells] for cells in strays if draw.random() < 0.5]
    draw.shuffle(table)
    return table


def plan_and_messages(path, options):
    run = xdock("solve", path, *options, "--teams", "2,2", "--iterations", 0, "--threads", 1, "-o", "-")
    assert run.returncode in (0, 2)
    plan = json.loads(run.stdout or "{}")
    return [plan.get(key) for key in ("cost", "inbound", "outbound")], run.stderr


@given(seeds)
def test_a_disguised_table_gives_the_same_plan_or_messages_that_lead_to_it(tmp_path_factory, seed):
    path = tmp_path_factory.mktemp("disguised") / "day.csv"
    draw = random.Random(seed)

    def write(columns, separator):
        with path.open("w", newline="", encoding="utf-8") as file:
            csv.writer(file, delimiter=separator).writerows(zip(*columns, strict=True))

    columns = clean_rows(draw)
    write([[field, *cells] for field, cells in columns.items()], ",")
    expected, _ = plan_and_messages(path, [])
    write(disguised(columns, draw), draw.choice(",;\t"))
    options = []
    for _ in range(6):
        plan, messages = plan_and_messages(path, options)
        if plan == expected:
            return
        lines = messages.splitlines()[-1:] if plan[0] is None else messages.splitlines()
        cures = [word for line in lines for word in pasted(line)]
        assert cures, messages
        options += cures
    pytest.fail(f"{options} do not lead to the plan: {messages}")


def test_the_summary_and_the_report_account_for_every_column_and_word(tmp_path):
    lines = f"{HEAD},Status,Goods,,Start", "A,Unload,8:00,5,9:00,Loaded,x,y,8:00", "B,Load,8:00,5,9:00,Loaded,,,"
    (tmp_path / "day.csv").write_text("\n".join(lines))
    summary = xdock("solve", "day.csv", "--report", "day.html", cwd=tmp_path).stdout
    page = (tmp_path / "day.html").read_text().replace("&#39;", "'")
    for line in (
        "not read: 'Goods', #8, 'Start'",
        "direction: 'Unload' as inbound, 'Load' as outbound",
        "status: 'Loaded' as planned, 'Loaded' as done",
    ):
        assert line in summary
        assert line in page


@pytest.mark.parametrize(
    ("heading", "cells", "cure"),
    [
        ("Remarks", ("", "no show"), "status=Remarks"),
        ("Phase", ("Booked", "Completed"), "status=Phase"),
        ("Cancellation reason", ("", "weather"), "cancelled=Cancellation reason"),
        ("Revised ETA", ("8:10", ""), "arrival=Revised ETA"),
        ("Trailer actual start ts", ("8:10", ""), "actual_start=Trailer actual start ts"),
        ("Detention fee", ("5", "7"), "tardiness_cost=Detention fee"),
        ("Waits for", ("", "A"), "sources=Waits for"),
        ("Bound for", ("B", ""), "feeds=Bound for"),
        ("When", ("2027-03-08", "2027-03-09"), "date=When"),
        ("Created", ("7:00", "7:05"), None),
        ("Pallets", ("12", "8"), None),
        ("Carrier", ("Acme", "Best Freight"), None),
    ],
)
def test_an_unread_column_that_looks_as_if_it_matters_is_named(heading, cells, cure, table, caplog):
    lines = f"{HEAD},{heading}", f"A,in,8:00,5,9:00,{cells[0]}", f"B,out,,5,10:00,{cells[1]}"
    table(*lines)
    assert [pasted(line)[1] for line in caplog.messages if "is not read" in line] == ([cure] if cure else [])
    caplog.clear()
    table(*lines, columns={cure.partition("=")[0]: ""} if cure else {})
    assert "is not read" not in caplog.text


def test_one_cancellation_among_many_rows_is_seen(table, caplog):
    table(f"{HEAD},Remarks", *(f"T{row},in,8:00,5,9:00,{'Cancelled' * (row == 4321)}" for row in range(5000)))
    assert "--column status=Remarks" in caplog.text


@pytest.mark.parametrize(
    ("heading", "cell", "minutes"),
    [
        *(("Duration (days)", "0.5", 720), ("Duration (hhmm)", "130", 90), ("Duration (hh:mm)", "90", 90)),
        *(("workSeconds", "120", 2), ("Hours to unload", "2", 120), ("dur_ms", "60000", 1), ("Day shift work", "7", 7)),
        *(("Duration (x10 min)", "3", 30), ("Duration (max 120 min)", "3", 3), ("Duration", "P1DT1H30M", 1530)),
        *(("Duration", "PT0.5H", 30), ("Duration", "PT600S", 10), ("Duration", "0 days 00:45:00", 45)),
    ],
)
def test_a_durations_unit_is_applied(heading, cell, minutes, table):
    assert table(f"id,side,due,{heading}", f"A,in,9:00,{cell}", columns={"duration": heading}).duration == [minutes]


def test_other_units_are_applied_too(table):
    assert table("id,side,arrival (s),duration (s),due (s)", "A,in,600,120,1200").due == [20]
    assert table("id,side,arrival (hhmm),duration,due (hhmm)", "A,in,830,5,915").due == [555]
    assert table("id,side,duration,due,Late cost", ",,h,,per hour", "A,in,2,9:00,120").tardiness_costs == [2]
    assert table("id,side,duration,due", ",,h,", "A,in,2,9:00").duration == [120]
    assert table("id,side,duration,due,Late cost(s)", "A,in,2,9:00,120").tardiness_costs == [120]
    lines = "id,side,Arrival (UTC),duration,due", "A,in,2027-03-08 08:00,5,2027-03-08 10:00"
    assert table(*lines, timezone="Europe/Madrid").release == [480]
    assert table(*lines, timezone="Europe/Madrid").due == [540]


@pytest.mark.parametrize(
    ("heading", "cell", "cure"),
    [
        ("Late cost (per hour)", "100", ["--value", "tardiness_cost:100=120"]),
        ("Late cost", "2.4", ["--value", "tardiness_cost:2.4=2"]),
        ("Late cost (per truck)", "100", ["--column", "tardiness_cost="]),
        ("Late cost ($/pallet/h)", "60", ["--column", "tardiness_cost="]),
    ],
)
def test_a_rate_that_is_not_whole_by_the_minute_is_refused_with_a_cure(heading, cell, cure, tmp_path):
    (tmp_path / "day.csv").write_text(f"{HEAD},{heading}\nA,in,8:00,5,9:00,{cell}")
    refusal = xdock("solve", tmp_path / "day.csv")
    assert (refusal.returncode, pasted(refusal.stderr)) == (2, cure)
    assert xdock("solve", tmp_path / "day.csv", *cure).returncode == 0


def test_a_unit_that_is_not_applied_is_told(table, caplog):
    table("id,side,Arrival (UTC),Duration (slots),Due (h)", "A,in,8:00,2,900", numbers="hhmm")
    for text in (
        "'slots' in 'Duration (slots)' is no known unit",
        "zone of 'Arrival (UTC)'",
        "holds for 'Due (h)', and not",
    ):
        assert text in caplog.text


@pytest.mark.parametrize(
    ("cells", "dues"), [("15.0 830.0", [15, 510]), ("15.0 8.3", [900, 510]), ("15.00 830", [900, 510])]
)
def test_hhmm_with_a_point_goes_by_its_column(cells, dues, table):
    rows = (f"T{cell},in,5,{cell}" for cell in cells.split())
    assert table("id,side,duration,due", *rows, numbers="hhmm", day_start="00:00").due.tolist() == dues


def test_a_value_holds_for_any_field_and_leaves_the_work_list_as_written(table, tmp_path):
    lines = f"{HEAD},sources,Size,Gate in", "A,in,ASAP,,EOD,,Big one,-?-", "B,out,,10,9:00,A; stock,,"
    values = {
        "arrival": {"asap": "6:00", "": "7:00"},
        "due": {"E.O.D.": time(18)},
        "sources": {"STOCK": ""},
        "Size": {"bíg  ONE": 3},
        "actual_arrival": {"-?-": None},
    }
    day = table(*lines, values=values, minutes_per={"Size": 5})
    assert (day.release.tolist(), day.due.tolist(), day.duration.tolist()) == ([360, 420], [1080, 540], [15, 10])
    xd.write(xd.solve(day, now="06:00", iterations=0), tmp_path / "plan.csv")
    assert "ASAP,,,Big one" in (tmp_path / "plan.csv").read_text()


def test_values_add_up_with_those_of_a_settings_file(tmp_path):
    (tmp_path / "dock.toml").write_text('value = ["direction:Delivery=inbound", "direction:Pickup=inbound"]')
    run = xdock(
        "solve", sample("direction-words.csv"), "--settings", tmp_path / "dock.toml", "--value", "direction:pickup=out"
    )
    assert "1 inbound and 1 outbound" in run.stdout


@pytest.mark.parametrize(
    ("value", "told"),
    [
        ("status", "must be FIELD:TEXT=MEANING"),
        ("statos:a=b", "did you mean 'status'"),
        ("door:a=b", "no column is read as door"),
    ],
)
def test_a_value_that_cannot_apply_is_told(value, told):
    assert told in xdock("solve", sample("three.csv"), "--value", value).stderr


def test_a_repeated_or_empty_heading_is_named_by_its_place(tmp_path):
    (tmp_path / "day.csv").write_text("id,side,duration,Due,Due\nA,in,5,9:00,10:00")
    assert pasted(xdock("solve", tmp_path / "day.csv").stderr) == ["--column", "due=#4"]
    assert xd.read(tmp_path / "day.csv", columns={"due": "#5"}).due == [600]


def test_the_rows_of_one_truck_add_their_quantities_and_links_but_not_a_stated_duration(table, caplog, tmp_path):
    rows = "A,in,8:00,,9:00,,2,", "B,in,8:00,30,9:00,,,", "A,in,8:00,,9:00,,3,8:05", "B,in,8:00,20,9:00,,,"
    day = table(
        f"{HEAD},sources,Pallets,Gate in",
        *rows,
        "R,out,,5,11:00,A,,",
        "R,out,,5,11:00,B,,",
        minutes_per={"Pallets": 2},
        duration=1,
    )
    assert (day.duration.tolist(), day.link_source.tolist(), day.arrived[0]) == ([11, 30, 5], [0, 1], 485)
    assert "'20' differs from the truck's first row" in caplog.text
    assert "2, 3" in xd.solve(day, iterations=0).to_frame()["Pallets"].tolist()


def saved_workbook(path, rows, *, epoch=None, merged=(), change=lambda xml: xml):
    workbook = openpyxl.Workbook()
    workbook.epoch = epoch or workbook.epoch
    for row in rows:
        workbook.active.append(row)
    for cells in merged:
        workbook.active.merge_cells(cells)
    workbook.save(path)
    with zipfile.ZipFile(path) as archive:
        parts = {name: change(archive.read(name)) for name in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, data in parts.items():
            archive.writestr(name, data)
    return path


def test_a_merged_quantity_counts_once(tmp_path):
    rows = [["id", "side", "due", "Pallets", "PO"], ["A", "in", 90, 10, "P1"], [None, None, None, None, "P2"]]
    path = saved_workbook(tmp_path / "day.xlsx", rows, merged=("A2:A3", "B2:B3", "C2:C3", "D2:D3"))
    assert xd.read(path, minutes_per={"Pallets": 2}).duration == [20]


def test_formulas_that_were_saved_as_0_are_refused():
    assert (
        "row 2, column 'Late cost': '=F2*5' is a formula that was never calculated"
        in solved("formula-zero.xlsx").stderr
    )


@pytest.mark.parametrize(("value", "flag", "is_read"), [(b"0", b"1", False), (b"7", b"1", True), (b"0", b"0", True)])
def test_a_saved_value_counts_unless_the_workbook_awaits_its_calculation(value, flag, is_read, tmp_path):
    def change(xml):
        xml = xml.replace(b'fullCalcOnLoad="1"', b'fullCalcOnLoad="%s"' % flag)
        return re.sub(rb"</f><v\s*(/>|></v>)", b"</f><v>%s</v>" % value, xml)

    path = saved_workbook(
        tmp_path / "day.xlsx", [["id", "side", "duration", "due"], ["=1+6", "in", 5, 90]], change=change
    )
    if is_read:
        assert xd.read(path).ids == (value.decode(),)
    else:
        with pytest.raises(xd.InputError, match="never calculated"):
            xd.read(path)


@pytest.mark.parametrize(
    ("heading", "cells", "options"),
    [(["date", "due"], [45000, "9:00"], {}), (["due"], [45000.375], {"numbers": "excel"})],
)
def test_a_plain_serial_date_counts_from_its_workbooks_epoch(heading, cells, options, tmp_path):
    rows = [["id", "side", "duration", *heading], ["A", "in", 5, *cells]]
    day = xd.read(saved_workbook(tmp_path / "day.xlsx", rows, epoch=datetime(1904, 1, 1)), **options)
    assert (day.origin, day.due) == ("2027-03-16T00:00:00", [540])


def test_an_id_that_looks_like_an_escape_survives_a_workbook(tmp_path):
    day = xd.Instance({"id": ["B_x000A_1", "_x005F_x000D_"], "duration": [5, 5], "due": [5, 10]}, inbound_teams=1)
    result = xd.solve(day)
    xd.write(result, tmp_path / "plan.xlsx")
    assert xd.read_plan(tmp_path / "plan.xlsx", day) == result.schedule
    with zipfile.ZipFile(tmp_path / "plan.xlsx") as archive:
        assert any(b"B_x005F_x000A_1" in archive.read(name) for name in archive.namelist())


def test_dated_windows_that_pass_for_offsets_have_a_cure(tmp_path):
    rows = (f"{name},in,5,2027-03-08 08:00-10:00" for name in "AB")
    (tmp_path / "day.csv").write_text("\n".join(["id,side,duration,due", *rows]))
    cure = pasted(xdock("solve", tmp_path / "day.csv").stderr.splitlines()[0])
    assert "07:55 to 10:00" in xdock("solve", tmp_path / "day.csv", *cure).stdout


def test_a_word_that_cannot_be_printed_is_cured_as_it_is_spelt(tmp_path):
    (tmp_path / "day.csv").write_text("id,side,duration,due\nA,zq\u200d\x1b[0m,5,9:00", encoding="utf-8")
    assert xdock("solve", tmp_path / "day.csv", *pasted(xdock("solve", tmp_path / "day.csv").stderr)).returncode == 0


def test_a_pallet_table_may_have_a_total_and_ids_in_excels_exponent_form(table, tmp_path):
    (tmp_path / "links.csv").write_text("Pallet,Inbound,Outbound\nP1,1.02E+02,201\nTotal,999,999")
    day = table(
        "id,side,duration,due", "101,in,5,9:00", "102,in,5,9:00", "201,out,5,10:00", links=tmp_path / "links.csv"
    )
    assert day.link_source.tolist() == [1]


@pytest.mark.parametrize(("cell", "due"), [("08:00-09:00", 540), ("T08:00-09:00", 480)])
def test_only_a_t_makes_an_offset_of_an_undated_window(cell, due, table):
    assert table("id,side,duration,due", f"A,in,5,{cell}").due == [due]
