"""What a saved plan carries: its settings, and the planner's own columns."""

import openpyxl
import pytest
from support import CASES, xdock

import xdock_fast as xd

BREAKS = ["12:00-12:30", "14:00-22:00,1-2", "06:00-14:00,3-4"]
QUICK = {"iterations": 30, "threads": 1}


@pytest.fixture(scope="module")
def morning():
    return xd.solve(xd.read(CASES / "day.csv", breaks=BREAKS), teams=(4, 4), from_plan=CASES / "day-plan.csv", **QUICK)


@pytest.mark.parametrize("suffix", [".json", ".csv", ".xlsx"])
def test_a_re_plan_keeps_the_teams_and_breaks(suffix, morning, tmp_path, caplog):
    xd.write(morning, tmp_path / f"plan{suffix}")
    result = xd.solve(xd.read(CASES / "day-late-r09.csv"), from_plan=tmp_path / f"plan{suffix}", now="09:30", **QUICK)
    assert (result.cost, result.instance.breaks) == (525, morning.instance.breaks)
    assert "--teams 4,4, --break 12:00-12:30" in caplog.text


@pytest.mark.parametrize("suffix", [".json", ".csv", ".xlsx"])
@pytest.mark.parametrize(("table", "zone"), [("three.csv", None), ("clock-change.csv", "America/New_York")])
@pytest.mark.parametrize("count", [2, 1500])
def test_every_setting_comes_back(suffix, table, zone, count, tmp_path):
    breaks = ["23:00-01:00,in,2,4-5", *(xd.Break(start * 9 - 5, start * 9, "outbound", (7,)) for start in range(count))]
    given = {"earliness_cost": 2, "tardiness_cost": 7, "team_cost": 9, "transfer_time": 3, "breaks": breaks}
    day = xd.read(CASES / table, timezone=zone, **given)
    xd.write(xd.solve(day, teams=(1, day.outbound_count), iterations=0), tmp_path / f"plan{suffix}")
    result = xd.solve(xd.read(CASES / table, timezone=zone), from_plan=tmp_path / f"plan{suffix}", iterations=0)
    assert result.instance == day.replace(inbound_teams=1, outbound_teams=day.outbound_count)


def test_options_go_before_the_plans_settings(morning, caplog):
    result = xd.solve(xd.read(CASES / "day.csv", breaks=["none"]), teams="auto", from_plan=morning, iterations=0)
    assert (result.instance.breaks, result.schedule.teams_chosen) == ((), True)
    assert "do not hold: 06:00-14:00,3-4" in caplog.text


def test_check_holds_a_plan_to_its_own_breaks(morning, tmp_path):
    xd.write(morning, tmp_path / "plan.csv")
    text = (tmp_path / "plan.csv").read_text()
    (tmp_path / "plan.csv").write_text(text.replace("R10,10:50", "R10,11:50"))
    assert "break from 12:00 to 12:30" in xdock("check", CASES / "day.csv", tmp_path / "plan.csv").stdout


def test_a_plain_repair_moves_fewer_trucks_than_the_search():
    day, again = (
        xd.read(CASES / "day-late-r01.csv", breaks=BREAKS),
        {"from_plan": CASES / "day-plan.csv", "now": "05:45"},
    )
    repaired, searched = (xd.solve(day, teams=(4, 4), iterations=count, **again) for count in (0, 40))
    assert searched.cost == 1045
    assert len(repaired.changes) < len(searched.changes)


def test_the_planners_columns_are_carried_through(morning, tmp_path):
    xd.write(morning, tmp_path / "plan.xlsx")
    headings, *rows = openpyxl.load_workbook(tmp_path / "plan.xlsx").active.values
    first = next(dict(zip(headings, row, strict=True)) for row in rows if row[2] == "R01")
    assert [first[key] for key in ("Carrier", "Door", "ETA", "Pallets", "Sources")] == [
        "Alder",
        "1",
        "06:00",
        "22",
        None,
    ]


def test_own_columns_with_our_names_do_not_disturb_reading_back(tmp_path, caplog):
    (tmp_path / "day.csv").write_text(
        "Truck,Side,Arrival,Duration,Due,Team,Crew,Start,Ref\nA,in,8:00,5,9:00,=1+1,9,x,y"
    )
    result = xd.solve(xd.read(tmp_path / "day.csv"), iterations=0)
    xd.write(result, tmp_path / "plan.csv")
    caplog.clear()
    assert xd.read_plan(tmp_path / "plan.csv", result.instance) == result.schedule
    assert (caplog.text, "'=1+1" in (tmp_path / "plan.csv").read_text()) == ("", True)


def test_output_follows_the_zone_through_a_clock_change(tmp_path):
    day = xd.read(CASES / "clock-change.csv", timezone="Europe/Madrid")
    xd.write(xd.solve(day, iterations=0), tmp_path / "plan.csv")
    assert "A,2026-03-28 22:30+01:00" in (tmp_path / "plan.csv").read_text()
    assert "B,2026-03-29 12:00+02:00" in (tmp_path / "plan.csv").read_text()


@pytest.mark.parametrize(
    ("day", "plan", "code", "said"),
    [
        ("three.csv", "three-plan-total.csv", 0, "feasible: cost 15 "),
        ("three.csv", "three-plan-typed.xlsx", 2, "row 2, column 'start': the cell holds the plain number 800"),
        ("one-team.json", "one-team.plan.json", 0, "the file fixes 1,0"),
    ],
)
def test_check(day, plan, code, said):
    run = xdock("check", CASES / day, CASES / plan)
    assert (run.returncode, said in run.stdout + run.stderr) == (code, True)
