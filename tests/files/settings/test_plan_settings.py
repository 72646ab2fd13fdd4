"""What a saved plan carries: its settings, and the planner's own columns."""

import openpyxl
import pytest
from support.files import sample
from support.processes import xdock

import xdock_fast as xd

BREAKS = ["12:00-12:30", "14:00-22:00,1-2", "06:00-14:00,3-4"]
QUICK = {"iterations": 30, "threads": 1}


@pytest.fixture(scope="module")
def morning():
    return xd.solve(xd.read(sample("day.csv"), breaks=BREAKS), teams=(4, 4), from_plan=sample("day-plan.csv"), **QUICK)


@pytest.mark.parametrize("suffix", [".json", ".csv", ".xlsx"])
def test_a_re_plan_keeps_the_teams_and_breaks(suffix, morning, tmp_path, caplog):
    xd.write(morning, tmp_path / f"plan{suffix}")
    result = xd.solve(xd.read(sample("day-late-r09.csv")), from_plan=tmp_path / f"plan{suffix}", now="09:30", **QUICK)
    assert (result.cost, result.instance.breaks) == (525, morning.instance.breaks)
    assert "--teams 4,4, --break 12:00-12:30" in caplog.text


@pytest.mark.parametrize("suffix", [".json", ".csv", ".xlsx"])
@pytest.mark.parametrize(("table", "zone"), [("three.csv", None), ("clock-change.csv", "America/New_York")])
@pytest.mark.parametrize("count", [2, 1500])
def test_every_setting_comes_back(suffix, table, zone, count, tmp_path):
    breaks = ["23:00-01:00,in,2,4-5", *(xd.Break(start * 9 - 5, start * 9, "outbound", (7,)) for start in range(count))]
    given = {"earliness_cost": 2, "tardiness_cost": 7, "team_cost": 9, "transfer_time": 3, "breaks": breaks}
    day = xd.read(sample(table), timezone=zone, **given)
    xd.write(xd.solve(day, teams=(1, day.outbound_count), iterations=0), tmp_path / f"plan{suffix}")
    result = xd.solve(xd.read(sample(table), timezone=zone), from_plan=tmp_path / f"plan{suffix}", iterations=0)
    assert result.instance == day.replace(inbound_teams=1, outbound_teams=day.outbound_count)


def test_options_go_before_the_plans_settings(morning, caplog):
    result = xd.solve(xd.read(sample("day.csv"), breaks=["none"]), teams="auto", from_plan=morning, iterations=0)
    assert (result.instance.breaks, result.schedule.teams_chosen) == ((), True)
    assert "do not hold: 06:00-14:00,3-4" in caplog.text


def test_check_holds_a_plan_to_its_own_breaks(morning, tmp_path):
    xd.write(morning, tmp_path / "plan.csv")
    text = (tmp_path / "plan.csv").read_text()
    (tmp_path / "plan.csv").write_text(text.replace("R10,10:50", "R10,11:50"))
    assert "break from 12:00 to 12:30" in xdock("check", sample("day.csv"), tmp_path / "plan.csv").stdout


def test_a_plain_repair_moves_fewer_trucks_than_the_search():
    day = xd.read(sample("day-late-r01.csv"), breaks=BREAKS)
    again = {"from_plan": sample("day-plan.csv"), "now": "05:45"}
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
    day = xd.read(sample("clock-change.csv"), timezone="Europe/Madrid")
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
    run = xdock("check", sample(day), sample(plan))
    assert (run.returncode, said in run.stdout + run.stderr) == (code, True)


@pytest.fixture(params=[".json", ".csv", ".xlsx", "in memory"])
def saved(request, tmp_path):
    def save(table, options=None, **reading):
        result = xd.solve(xd.read(sample(table), **reading), **QUICK | (options or {}))
        if request.param == "in memory":
            return result
        xd.write(result, tmp_path / f"plan{request.param}")
        return tmp_path / f"plan{request.param}"

    return save


def re_planned(table, plan, now, reading=None, **options):
    return xd.solve(xd.read(sample(table), **reading or {}), from_plan=plan, now=now, **QUICK | options)


@pytest.mark.parametrize(("now", "minutes"), [("00:30", 30), ("23:30", -30)])
@pytest.mark.parametrize(
    "shifts", [["22:00-06:00,2,0", "06:00-14:00,1,0"], ["22:00+0-06:00+1,2,0", "06:00+1-14:00+1,1,0"]]
)
def test_nothing_moves_when_the_only_truck_before_midnight_is_gone(shifts, now, minutes, saved):
    result = re_planned("midnight-2.csv", saved("midnight.csv", shifts=shifts), now)
    assert (result.cost, result.now, [change.id for change in result.changes]) == (0, minutes, ["A1"])


def test_nothing_moves_when_a_truck_before_midnight_is_added(saved):
    result = re_planned("midnight.csv", saved("midnight-2.csv", shifts=["22:00-06:00", "06:00-14:00"]), "22:15")
    assert (result.cost, [change.id for change in result.changes]) == (3000, ["A1"])


@pytest.mark.usefixtures("few_days")
def test_a_plan_carries_its_spread(saved, caplog):
    plan = saved("spread-lost.csv", {"teams": (1, 1), "arrival_spread": 30, "duration_spread": 25.5})
    simulated = xd.simulate(xd.read(sample("spread-lost.csv")), plan)
    for found in (re_planned("spread-lost.csv", plan, "07:00").simulation, simulated):
        assert (found.arrival_spread, found.duration_spread) == (30, 25.5)
    assert re_planned("spread-lost.csv", plan, "07:00", arrival_spread=0, duration_spread=0).simulation is None
    caplog.clear()
    assert re_planned("spread-lost.csv", plan, "07:00", method="exact").status == "optimal"
    assert "no longer hold: --arrival-spread 30, --duration-spread 25.5" in caplog.text


@pytest.mark.usefixtures("few_days")
@pytest.mark.parametrize("now", [None, "07:00"])
def test_a_planners_order_and_gates_are_kept(now, tmp_path):
    day = xd.read(sample("spread-lost.csv"))
    plan = tmp_path / "plan.xlsx"
    xd.write(xd.solve(day, teams=(1, 1), arrival_spread=30, **QUICK), plan)
    book = openpyxl.load_workbook(plan)
    headings = [cell.value for cell in book.active[1]]
    for row in book.active.iter_rows(min_row=2, max_row=3):
        is_edited = row[2].value == "A2"
        row[headings.index("order")].value = 1 if is_edited else 2
        row[headings.index("not before")].value = "10:15" if is_edited else "08:05"
    book.save(plan)
    schedule = xd.solve(day, from_plan=plan, now=now, iterations=0).schedule
    assert (schedule.rank.tolist(), schedule.not_before[:2].tolist()) == ([2, 1, 1], [485, 615])


def test_a_plan_carries_its_doors(saved, caplog):
    plan = saved("doors.csv", {"max_teams": (2, 2)})
    assert re_planned("doors.csv", plan, "07:00").cost == 14_000
    assert re_planned("doors.csv", plan, "07:00", max_teams="none").cost == 4000
    caplog.clear()
    assert re_planned("doors.csv", plan, "07:00", teams=(4, 0)).cost == 0
    assert "no longer hold: --max-teams 2,2" in caplog.text


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
@pytest.mark.parametrize("more_breaks", [0, 1500])
@pytest.mark.parametrize("kept", [slice(1, None), slice(None, 0, -1), slice(-1, None)])
def test_the_settings_survive_sorting_and_deleting_rows(suffix, more_breaks, kept, tmp_path):
    shifts = ["06:00-14:00,1,0,break=10:00-10:30", "14:00-22:00,1,0,break=18:00-18:30"]
    breaks = [xd.Break(start, start + 1, "outbound") for start in range(0, 2 * more_breaks, 2)]
    plan = tmp_path / f"plan{suffix}"
    xd.write(xd.solve(xd.read(sample("week-row.csv"), shifts=shifts, breaks=breaks), **QUICK), plan)
    if suffix == ".csv":
        header, *lines = plan.read_text().splitlines()
        plan.write_text("\n".join([header, *lines[kept]]))
    else:
        book = openpyxl.load_workbook(plan)
        rows = list(book.active.values)[1:]
        book.active.delete_rows(2, len(rows))
        for row in rows[kept]:
            book.active.append(row)
        book.save(plan)
    result = re_planned("week-row-2.csv", plan, "2027-03-08 12:00")
    assert (result.cost, result.now, len(result.instance.breaks)) == (30_000, -720, more_breaks)


def test_a_side_keeps_its_teams_when_all_its_rows_are_deleted(tmp_path):
    day = xd.read(sample("done-again.csv"))
    plan = tmp_path / "plan.csv"
    xd.write(xd.solve(day, teams=(1, 3), iterations=0), plan)
    plan.write_text("\n".join(plan.read_text().splitlines()[:-1]))
    assert xd.solve(day, from_plan=plan, iterations=0).instance.outbound_teams == 3


def test_daily_shifts_stay_daily(saved):
    plan = saved("next-day.csv", shifts=["06:00-14:00,2,0", "14:00-22:00,1,0"])
    result = re_planned("next-day-2.csv", plan, "2027-03-08 20:00")
    assert (result.cost, result.instance.shifts[2]) == (18_000, xd.Shift(1440 + 360, 1440 + 840, 2, 0))


@pytest.mark.parametrize("instead", [{"reading": {"shifts": ["15:00-19:00,1,0"]}}, {"teams": (1, 0)}])
def test_shifts_that_are_replaced_are_named_and_finished_work_stays(instead, saved, caplog):
    plan = saved("extra-shift.csv", shifts=["06:00-14:00,1,0", "14:00-22:00,1,0"])
    result = re_planned("extra-shift.csv", plan, "12:00", **instead)
    assert (result.cost, result.changes) == (0, ())
    assert "do not hold: 06:00-14:00,1,0, 14:00-22:00,1,0" in caplog.text


def test_a_workbook_has_a_sheet_of_settings_that_is_read_back(tmp_path):
    day = xd.read(sample("week-row.csv"), shifts=["06:00-14:00,1,0,days=Mon-Sat"])
    plan = tmp_path / "plan.xlsx"
    xd.write(xd.solve(day, max_teams=(2, 2), iterations=0), plan)
    book = openpyxl.load_workbook(plan)
    rows = {row[0].value: row for row in book["Settings"].iter_rows()}
    assert [cell.value for cell in rows["shift"][1:]] == [
        "06:00-14:00,1,0,days=Mon-Sat",
        "shift Monday to Saturday: 06:00-14:00, with 1 inbound and 0 outbound teams",
    ]
    rows["tardiness-cost"][1].value = 1
    book.save(plan)
    assert re_planned("week-row.csv", plan, None).cost == 360
    rows["max-teams"][0].value = "max-taems"
    book.save(plan)
    with pytest.raises(xd.InputError, match=r"sheet 'Settings', row 2: .*did you mean 'max-teams'"):
        re_planned("week-row.csv", plan, None)


THREE_SHIFTS = ["06:00-14:00", "14:00-22:00", "22:00-06:00"]


@pytest.mark.parametrize("suffix", [".json", ".csv", ".xlsx"])
@pytest.mark.parametrize(
    ("table", "plan", "shifts", "cost"),
    [("night.csv", "night", THREE_SHIFTS, 6000), ("done-again-2.csv", "done-again-2", [], 58_000)],
)
def test_plans_from_before_records_and_daily_rules_check_at_their_cost(table, plan, shifts, cost, suffix):
    """One hired for a night that is no longer laid out. The other is a re-plan that took no heed of statuses."""
    plan = sample(f"{plan}.plan{suffix}")
    options = [part for shift in shifts for part in ("--shift", shift)]
    for given in (options, []):
        said = xdock("check", sample(table), plan, *given).stdout
        assert said.startswith(f"feasible: cost {cost} ")
    day = xd.read(sample(table), shifts=shifts)
    verdict = xd.check(day, xd.read_plan(plan, day))
    assert (verdict.violations, verdict.cost) == ((), cost)
    assert xd.simulate(day, plan, arrival_spread=0, duration_spread=0, days=1).mean_cost == cost


def test_saved_hours_that_do_not_fit_matter_only_if_they_are_needed(tmp_path):
    day = xd.read(sample("week-row.csv"), shifts=["06:00-14:00,1,0,days=Mon-Sat"])
    plan = tmp_path / "plan.json"
    result = xd.solve(day, iterations=0)
    xd.write(result, plan)
    assert xd.solve(day.replace(origin=None), from_plan=plan, iterations=0).schedule == result.schedule
    with pytest.raises(xd.InputError, match=r"plan.json: the plan's shifts do not fit.*days= needs.*--shift none"):
        xd.solve(xd.read(sample("doors.csv")), from_plan=plan)
